"""A balance, or another instrument, as a component."""

from typing import Literal

from pydantic import ConfigDict, Field

from budgets.references.base import Basis, Expansion, Place, RecordId
from budgets.register.effects import Nature, instrument_effects
from budgets.register.models import Instrument
from budgets.register.references.base import Covered, Use, find, written_out
from labunc.calc.decimals import at_most
from labunc.calc.refusal import Refusal, within
from labunc.calc.rounding import plain
from labunc.calc.schema import Notice


class BalanceUse(Use):
    model_config = ConfigDict(title="Balance from the register")
    kind: Literal["balance"]
    balance: RecordId = Field(title="Balance", json_schema_extra={"pick": "balance"})
    weighing: Literal["difference", "once"] = Field(
        "difference",
        title="Weighing",
        description="Tare and gross are two readings, and each has its own errors.",
        json_schema_extra={"labels": {"difference": "By difference", "once": "One reading"}},
    )
    covered: Covered = False

    def expand(self, place: Place) -> Expansion:
        balance = find(Instrument.objects.filter(kind=Instrument.Kind.BALANCE), self.balance, "balance")
        certificate = balance.in_force()
        with within("balance"):
            factor = place.factor_from_equipment(balance.unit)
            _check_load(balance, abs(place.value or 0) / place.factor_from_equipment("g"))
        effects = instrument_effects(balance, certificate)
        if not any(effect.figure for effect in effects if effect.nature in (Nature.LASTING, Nature.BY_LEVEL)):
            raise Refusal("balance", f"Nothing says how true {balance.code} reads. Enter its linearity or its U.")
        readings = 2 if self.weighing == "difference" else 1
        components = [
            # An error of sensitivity acts on the difference, once.
            written_out(
                effect,
                factor,
                self.label_for(effect, balance.shared_label),
                self.covered,
                times=1 if effect.nature is Nature.LASTING else readings,
            )
            for effect in effects
        ]
        return Expansion(components, [Basis(balance, balance.due)], [] if certificate else [_uncalibrated(balance)])


class InstrumentUse(Use):
    model_config = ConfigDict(title="Registered instrument")
    kind: Literal["instrument"]
    instrument: RecordId = Field(title="Instrument", json_schema_extra={"pick": "instrument"})
    covered: Covered = False

    def expand(self, place: Place) -> Expansion:
        instrument = find(Instrument.objects.filter(kind=Instrument.Kind.OTHER), self.instrument, "instrument")
        certificate = instrument.in_force()
        effects = instrument_effects(instrument, certificate)
        if not effects:
            raise Refusal("instrument", f"{instrument.code} has no figures yet. Enter its components or a certificate.")
        with within("instrument"):
            fits_any_unit = not instrument.unit and not any(effect.has_the_unit for effect in effects)
            factor = 1.0 if fits_any_unit else place.factor_from_equipment(instrument.unit)
        label = instrument.shared_label
        components = [written_out(effect, factor, self.label_for(effect, label), self.covered) for effect in effects]
        notices = [] if certificate else [_uncalibrated(instrument)]
        return Expansion(components, [Basis(instrument, instrument.due)], notices)


def _check_load(balance: Instrument, grams: float) -> None:
    if balance.capacity is not None and not at_most(grams, float(balance.capacity)):
        raise Refusal("", f"{plain(grams)} g is beyond the capacity of {balance.code}, {balance.capacity:f} g.")


def _uncalibrated(instrument: Instrument) -> Notice:
    return Notice(code="no-certificate", message=f"{instrument} has no calibration certificate.")
