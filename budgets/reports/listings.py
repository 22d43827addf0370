"""The figures of a budget that has no equation, as tables that its PDF and its workbook both show."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from budgets.calc.method.curve import MethodResult
from budgets.calc.method.figures import R_PER_SD, CollaborativeInput, LevelDependentInput, StatedInput, TopDownBudget
from budgets.calc.method.recoveries import RecoveriesInput
from budgets.calc.studies.top_down import (
    ROBUST_FACTOR,
    BiasFromMaterial,
    BiasFromMaterials,
    BiasFromProficiency,
    TopDownInput,
)
from labunc.web.templatetags.figures import plain


class Computed(NamedTuple):
    """A figure that the PDF rounds. Any other number was typed, and is shown as it was."""

    value: float


Entry = str | float | Computed | list[float] | None


class Listing(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    note: str = ""


def listings(given: object, result: dict[str, Any]) -> list[Listing]:
    found = (TopDownBudget if isinstance(given, TopDownInput) else MethodResult).model_validate(result)
    tables = [_parts(found)] if found.parts else []
    match given, found:
        case TopDownInput() as top_down, TopDownBudget() as estimate:
            tables += [_precision(top_down), _bias_evidence(top_down, estimate), _bias(top_down, estimate)]
            tables += _others(top_down.other_percent)
        case RecoveriesInput() as table, _:
            tables += _recoveries(table, found)
        case (CollaborativeInput() | StatedInput() | LevelDependentInput()) as typed, _:
            tables.append(Listing(_("Figures as stated"), [_("Figure"), _("Value"), _("Unit")], list(_stated(typed))))
    return tables


def _parts(found: MethodResult) -> Listing:
    rows: list[list[Entry]] = [
        [part.name, Computed(part.u), part.unit, None if part.share is None else round(100 * part.share, 1)]
        for part in found.parts
    ]
    if len(rows) > 1 and all(part.share for part in found.parts):
        rows.append([_("Combined"), Computed(math.hypot(*(part.u for part in found.parts))), found.parts[0].unit, 100])
    return Listing(_("Uncertainty budget"), [_("Part"), _("Standard uncertainty"), _("Unit"), _("Share, %")], rows)


def _stated(given: CollaborativeInput | StatedInput | LevelDependentInput) -> Iterator[list[Entry]]:
    if isinstance(given, LevelDependentInput):
        yield [_("Constant part s₀"), given.s0, given.unit]
        yield [_("Proportional part s₁, as a fraction of the result"), given.s1, ""]
    else:
        unit = "%" if given.scale == "percent" else given.unit
        if isinstance(given, StatedInput):
            yield [_("Expanded uncertainty U"), given.U, unit]
        else:
            limit = _("Reproducibility limit R, which is %(factor)s standard deviations") % {"factor": plain(R_PER_SD)}
            yield [
                limit if given.R else _("Reproducibility standard deviation"),
                given.R or given.reproducibility_sd,
                unit,
            ]
            for effect in given.others:
                yield [effect.name, effect.u, unit]
    yield [_("Coverage factor k"), given.k, ""]


def _precision(given: TopDownInput) -> Listing:
    rows: list[list[Entry]] = [
        [
            term.name or _("Part %(n)s") % {"n": number},
            Computed(term.in_percent("")) if term.values else term.rsd_percent,
            list(term.values) if term.values else _("Stated"),
        ]
        for number, term in enumerate(given.precision, 1)
    ]
    header = [_("Part"), _("RSD, %"), _("Control results")]
    return Listing(_("Precision within the laboratory"), header, rows, _("The parts add in quadrature."))


def _bias_evidence(given: TopDownInput, found: TopDownBudget) -> Listing:
    evidence, note = given.bias, ""
    rows: list[list[Entry]]
    if isinstance(evidence, BiasFromProficiency):
        title, first = _("Results in proficiency tests"), _("Round")
        header = [_("Own result"), _("Assigned value"), _("RSD between laboratories, %"), _("Participants")]
        rows = [[row.result, row.assigned, row.sd_percent, row.participants] for row in evidence.rounds]
        if evidence.robust:
            note = _("The assigned values are medians or robust means, so their uncertainty is multiplied by %(by)s.")
            note %= {"by": plain(ROBUST_FACTOR)}
    elif isinstance(evidence, BiasFromMaterial):
        title, first, sample = _("Results on a reference material"), _("Material"), evidence.sample.summary()
        header = [_("Certified value"), _("Its u"), _("Mean found"), "s", "n"]
        rows = [[evidence.certified, evidence.u, float(f"{sample.mean:.6g}"), Computed(sample.sd), sample.n]]
        if evidence.sample.values:
            note = _("Results: %(values)s") % {"values": "; ".join(map(plain, evidence.sample.values))}
    elif isinstance(evidence, BiasFromMaterials):
        title, first, header = _("Results on reference materials"), _("Material"), [_("u of the certified value, %")]
        rows = [[row.u_percent] for row in evidence.materials]
    else:
        title, first, header = _("Recoveries of spikes"), _("Spike"), [_("Recovery, %")]
        rows = [[recovery] for recovery in evidence.recoveries_percent]
    pairs = enumerate(zip(rows, found.biases_percent, strict=True), 1)
    return Listing(
        title, [first, *header, _("Bias, %")], [[str(n), *row, Computed(bias)] for n, (row, bias) in pairs], note
    )


def _bias(given: TopDownInput, found: TopDownBudget) -> Listing:
    rows: list[list[Entry]] = [
        [_("Root mean square of the biases"), Computed(found.rms_bias_percent)],
        [_("Standard uncertainty of the reference values"), Computed(found.u_reference_percent)],
    ]
    if u_mean := given.bias.evidence().u_mean:
        rows.append([_("Standard uncertainty of the mean found"), Computed(u_mean)])
    rows.append([_("These in quadrature: the standard uncertainty from bias"), Computed(found.u_bias_percent)])
    return Listing(_("Uncertainty from bias"), [_("Term"), "%"], rows)


def _others(figures: list[float]) -> list[Listing]:
    rows: list[list[Entry]] = [[str(number), u] for number, u in enumerate(figures, 1)]
    return [Listing(_("Other effects"), [_("Effect"), _("Standard uncertainty, %")], rows)] if rows else []


def _recoveries(given: RecoveriesInput, found: MethodResult) -> list[Listing]:
    header = [_("Analyte"), "n", _("Mean recovery, %"), _("Precision, %"), _("Bias, %"), "u, %", "U, %"]
    rows: list[list[Entry]] = []
    for line in found.analytes:
        figures = (line.mean_percent, line.u_precision_percent, line.u_bias_percent, line.u_percent, line.U_percent)
        rows.append([line.analyte, line.n, *map(Computed, figures)])
    note = _(
        "Precision is the relative standard deviation of the recoveries. Bias is the root mean square of their "
        "differences from 100 %%, in quadrature with the %(spike)s %% standard uncertainty of the spike."
    ) % {"spike": plain(given.u_spike_percent)}
    data: list[list[Entry]] = [[row.analyte, row.recoveries_percent] for row in given.analytes]
    return [
        Listing(_("Uncertainty by analyte"), header, rows, note),
        *_others(given.other_percent),
        Listing(_("Recoveries"), [_("Analyte"), _("Recoveries, %")], data),
    ]
