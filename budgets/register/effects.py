"""What the records of the register say about a reading, as components of a budget in the record's own unit.

Eurachem/CITAC CG 4, appendix G, and its examples A1 to A3.
"""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from typing import Any, get_args

from budgets.calc.budget.components import AnyComponent
from budgets.register.models import Certificate, GlasswareType, Instrument, ReferenceMaterial, Verification

# By the kind of a component, the field that holds its figure.
FIGURE_OF = {"standard": "u", "expanded": "U", "resolution": "step", "repeatability": "sd"} | dict.fromkeys(
    ("rectangular", "triangular", "trapezoidal", "u-shaped", "temperature"), "half_width"
)

_TITLES = {
    get_args(kind.model_fields["kind"].annotation)[0]: kind.model_config["title"] for kind in get_args(AnyComponent)
}


class Nature(Enum):
    LASTING = auto()  # the same error at every use of the item
    BY_LEVEL = auto()  # the same only at the same load or mark
    SCATTER = auto()  # new at each reading, and part of what a precision study sees
    PASSING = auto()  # new at each reading


@dataclass(frozen=True)
class Effect:
    nature: Nature
    component: dict[str, Any]
    # Tells it apart from the item's other effects, in a shared label. The calibration needs none.
    aspect: str = ""

    @property
    def title(self) -> str:
        return str(_TITLES[self.component["kind"]])

    @property
    def figure(self) -> float | None:
        return self.component.get(FIGURE_OF.get(self.component["kind"], ""))

    @property
    def has_the_unit(self) -> bool:
        """False where the figure is in percent or in kelvins."""
        return self.figure is not None and not self.component.get("percent") and self.component["kind"] != "temperature"

    def scaled(self, factor: float) -> dict[str, Any]:
        if not self.has_the_unit:
            return dict(self.component)
        return self.component | {FIGURE_OF[self.component["kind"]]: float(f"{(self.figure or 0) * factor:.15g}")}


def component(kind: str, figure: Decimal | float, name: str, source: str, **more: Any) -> dict[str, Any]:
    return {"kind": kind, "name": name, "source": source, FIGURE_OF[kind]: float(figure), **more}


def material_effects(material: ReferenceMaterial, certificate: Certificate) -> list[Effect]:
    lot = f", lot {material.lot}" if material.lot else ""
    return _certified(certificate, "Certified value", f"{material}{lot}, {certificate}", Nature.LASTING)


def instrument_effects(instrument: Instrument, certificate: Certificate | None) -> list[Effect]:
    # A balance's error of indication differs from load to load. Only that of its sensitivity, in percent, does not.
    by_load = instrument.is_balance and not (certificate and certificate.percent)
    nature = Nature.BY_LEVEL if by_load else Nature.LASTING
    calibration = _certified(certificate, "Calibration", f"{instrument}, {certificate}", nature) if certificate else []
    if instrument.is_balance:
        return [*calibration, *_balance_effects(instrument, certificate)]
    return [*calibration, *(_own_effect(instrument, own) for own in instrument.components)]


def _certified(certificate: Certificate, name: str, source: str, nature: Nature) -> list[Effect]:
    relative = {"percent": True} if certificate.percent else {}
    if certificate.U is not None:
        return [Effect(nature, component("expanded", certificate.U, name, source, k=float(certificate.k), **relative))]
    if certificate.tolerance is not None:
        return [Effect(nature, component("rectangular", certificate.tolerance, name, source, **relative))]
    return []


def _balance_effects(balance: Instrument, certificate: Certificate | None) -> list[Effect]:
    effects = []
    for field, kind, nature in (
        ("linearity", "rectangular", Nature.BY_LEVEL),
        ("readability", "resolution", Nature.PASSING),
        ("repeatability", "standard", Nature.SCATTER),
    ):
        figure, source = getattr(certificate, field, None), f"{balance}, {certificate}"
        if figure is None:
            figure, source = getattr(balance, field), f"{balance}, maker's figure"
        if figure is not None:
            effects.append(Effect(nature, component(kind, figure, field.capitalize(), source), field))
    return effects


def _own_effect(instrument: Instrument, own: dict[str, Any]) -> Effect:
    described = {field: value for field, value in own.items() if field != "shared"}
    described["source"] = ", ".join(filter(None, (str(instrument), own.get("source", "")[:4000])))
    if (label := own.get("shared", "").strip()) or own["kind"] == "expanded":
        return Effect(Nature.LASTING, described, label or own["name"].strip())
    if own["kind"] == "repeatability":
        return Effect(Nature.SCATTER, described)
    return Effect(
        Nature.PASSING if own["kind"] in ("resolution", "covered") else Nature.BY_LEVEL, described, own["name"]
    )


def known_scatter(glassware: GlasswareType, verification: Verification | None) -> dict[str, Any] | None:
    """The repeatability of filling: as the item's verification found it, or else the most that its standard allows."""
    name = "Repeatability of filling"
    if verification and verification.result["sd"]:
        source = f"{verification.item}, {verification}"
        return component("standard", verification.result["sd"], name, source, dof=verification.result["dof"])
    if glassware.random_error is not None:
        return component("standard", glassware.random_error, name, f"{glassware}, permitted random error")
    return None
