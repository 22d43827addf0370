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
        """Return the components of one weighing, from the balance and its certificate in force."""
        balances = Instrument.objects.filter(kind=Instrument.Kind.BALANCE)
        balance = find(balances, self.balance, "balance")
        certificate = balance.in_force()
        with within("balance"):
            factor = place.factor_from_equipment(balance.unit)
            grams = abs(place.value or 0) / place.factor_from_equipment("g")
            _check_load(balance, grams)
        effects = instrument_effects(balance, certificate)
        systematic = [effect for effect in effects if effect.nature in (Nature.LASTING, Nature.BY_LEVEL)]
        if not any(effect.figure for effect in systematic):
            raise Refusal("balance", f"Nothing says how true {balance.code} reads. Enter its linearity or its U.")

        components = []
        for effect in effects:
            # Tare and gross each have their errors, but an error of sensitivity acts on the difference, once.
            times = 1
            if self.weighing == "difference" and effect.nature is not Nature.LASTING:
                times = 2
            label = self.label_for(effect, balance.shared_label)
            components.append(written_out(effect, factor, label, self.covered, times))
        expansion = Expansion(components, [Basis(balance, balance.due)])
        if certificate is None:
            expansion.notices.append(_uncalibrated(balance))
        return expansion


class InstrumentUse(Use):
    model_config = ConfigDict(title="Registered instrument")
    kind: Literal["instrument"]
    instrument: RecordId = Field(title="Instrument", json_schema_extra={"pick": "instrument"})
    covered: Covered = False

    def expand(self, place: Place) -> Expansion:
        """Return the components of one reading, from the instrument and its certificate in force."""
        instrument = find(Instrument.objects.filter(kind=Instrument.Kind.OTHER), self.instrument, "instrument")
        certificate = instrument.in_force()
        effects = instrument_effects(instrument, certificate)
        if not effects:
            raise Refusal("instrument", f"{instrument.code} has no figures yet. Enter its components or a certificate.")
        # An instrument with no unit, and with only relative figures, fits an input in any unit.
        factor = 1.0
        if instrument.unit or any(effect.has_the_unit for effect in effects):
            with within("instrument"):
                factor = place.factor_from_equipment(instrument.unit)

        components = []
        for effect in effects:
            label = self.label_for(effect, instrument.shared_label)
            components.append(written_out(effect, factor, label, self.covered))
        expansion = Expansion(components, [Basis(instrument, instrument.due)])
        if certificate is None:
            expansion.notices.append(_uncalibrated(instrument))
        return expansion


def _check_load(balance: Instrument, grams: float) -> None:
    if balance.capacity is not None and not at_most(grams, float(balance.capacity)):
        raise Refusal("", f"{plain(grams)} g is beyond the capacity of {balance.code}, {balance.capacity:f} g.")


def _uncalibrated(instrument: Instrument) -> Notice:
    return Notice(code="no-certificate", message=f"{instrument} has no calibration certificate.")
