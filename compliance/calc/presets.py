"""The named decision rules that a specification picks from."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from compliance.calc.decision import Rule, read_rule
from labunc.calc.refusal import Fault, Refusal
from labunc.calc.validation import REQUIRED


class Preset(NamedTuple):
    """A named decision rule from a standard or a law: the fields that it fixes, and those left to the user."""

    key: str
    title: str
    sentence: str
    source: str
    rule: Mapping[str, Any]
    # The fields of the rule that the user must give, each with a figure fit only to draw an example.
    supply: Mapping[str, float] = {}
    # The U that the source allows where a laboratory has shown that its own is no larger. Never applied unasked.
    default_U_percent: float | None = None

    def completed(self, figures: Mapping[str, Any] | None = None) -> Rule:
        """Return the rule with the user's figures. They may add to it, but not change what its name stands for."""
        if figures is None:
            figures = {}
        given = {name: figure for name, figure in figures.items() if figure is not None}

        faults = []
        for name in self.supply:
            if name not in given:
                faults.append(Fault(f"rule.{name}", REQUIRED))
        for name, fixed in self.rule.items():
            if name in given and given[name] != fixed:
                faults.append(Fault(f"rule.{name}", f"This is {fixed} in the rule “{self.title}”."))
        if faults:
            raise Refusal.of(faults)
        return read_rule({**given, **self.rule})

    def example(self) -> Rule:
        """Return the rule with example figures, for a picture of the zones with limits of 0 and 10 and U = 1."""
        return self.completed(self.supply)


_ASME = "ASME B89.7.3.1"
_ILAC = "ILAC-G8:09/2019"

_PRESETS = [
    Preset(
        "simple",
        "Simple acceptance",
        "A result within the limits passes, and both sides share the risk of one that is near a limit.",
        _ILAC,
        {"kind": "simple"},
    ),
    Preset(
        "four-to-one",
        "The 4:1 rule",
        "Simple acceptance between two limits, provided that the tolerance is at least four times 2U.",
        f"{_ASME}; MIL-STD 45662A",
        {"kind": "simple", "min_ratio": 4},
    ),
    Preset(
        "iso-14253-1",
        "ISO 14253-1",
        "Conformity is proved from U inside the limits and nonconformity beyond U outside; between, neither is.",
        "ISO 14253-1",
        {"kind": "transition", "accept": 1, "reject": 1},
    ),
    Preset(
        "asme-n-to-one",
        "ASME simple acceptance, N:1",
        "Simple acceptance between two limits, provided that the tolerance is at least N times 2U.",
        _ASME,
        {"kind": "simple"},
        {"min_ratio": 4},
    ),
    Preset(
        "asme-stringent-acceptance",
        "ASME stringent acceptance, relaxed rejection",
        "A result passes only from an agreed guard band inside the limits, which protects the customer.",
        _ASME,
        {"kind": "guarded-acceptance"},
        {"factor": 1},
    ),
    Preset(
        "asme-relaxed-acceptance",
        "ASME relaxed acceptance, stringent rejection",
        "A result fails only beyond an agreed guard band outside the limits, which protects the producer.",
        _ASME,
        {"kind": "guarded-rejection"},
        {"factor": 1},
    ),
    Preset(
        "asme-transition-inside",
        "ASME stringent acceptance, simple rejection",
        "A result fails outside the limits, and is inconclusive in an agreed guard band just inside them.",
        _ASME,
        {"kind": "transition", "reject": 0},
        {"accept": 1},
    ),
    Preset(
        "asme-transition-outside",
        "ASME simple acceptance, transition zone outside",
        "A result passes within the limits, and is inconclusive in an agreed guard band just outside them.",
        _ASME,
        {"kind": "transition", "accept": 0},
        {"reject": 1},
    ),
    Preset(
        "ilac-g8-binary",
        "ILAC-G8 binary, with a guard band",
        "A result passes from U inside the limits, and otherwise fails.",
        _ILAC,
        {"kind": "guarded-acceptance", "factor": 1},
    ),
    Preset(
        "ilac-g8-four-outcomes",
        "ILAC-G8 four outcomes",
        "A pass or a failure within U of a limit is reported as conditional.",
        _ILAC,
        {"kind": "non-binary", "factor": 1},
    ),
    Preset(
        "probability",
        "Probability of conformance",
        "A result passes where the probability that the true value is within the limits reaches an agreed figure.",
        "JCGM 106",
        {"kind": "probability"},
        {"minimum": 0.95},
    ),
    Preset(
        "eu-contaminants",
        "EU contaminants in food",
        "The mean of at least two analyses, corrected for recovery, fails only beyond U outside the limit.",
        "Directive 2005/4/EC",
        {"kind": "guarded-rejection", "factor": 1, "min_results": 2},
    ),
    Preset(
        "pesticide-residues",
        "EU pesticide residues",
        "A residue fails only where the result less U is still above the limit. A specification can set U to 50 %.",
        "SANTE/12682/2019",
        {"kind": "guarded-rejection", "factor": 1},
        default_U_percent=50,
    ),
    Preset(
        "patulin",
        "EU patulin",
        "A first result within 20 % of the limit is repeated, and the mean fails only beyond U outside the limit.",
        "Directive 2003/78/EC",
        {"kind": "guarded-rejection", "factor": 1, "repeat_within_percent": 20},
    ),
    Preset(
        "emissions",
        "EU emissions",
        "A result fails only beyond U above the limit, provided that U is within the cap for that pollutant.",
        "Directive 2000/76/EC",
        {"kind": "guarded-rejection", "factor": 1},
        {"max_U_percent_of_limit": 20},
    ),
    Preset(
        "fuels",
        "Fuels, 0.59 R",
        "A result fails only beyond 0.59 times the method's reproducibility limit outside the limit.",
        "Italian ministerial decree of 10 February 2000",
        {"kind": "reproducibility"},
        {"R": 2},
    ),
    Preset(
        "dairy",
        "Dairy critical difference",
        "A mean fails only beyond the critical difference, from the method's r and R, outside the limit.",
        "Regulation (EC) 213/2001",
        {"kind": "critical-difference"},
        {"R": 2, "r": 1, "n": 2},
    ),
    Preset(
        "protective-equipment",
        "Personal protective equipment",
        "A result passes only where its whole interval lies within the limits.",
        "CEN proposal (2002) for Directive 89/686/EEC",
        {"kind": "guarded-acceptance", "factor": 1},
    ),
]
PRESETS = {preset.key: preset for preset in _PRESETS}
