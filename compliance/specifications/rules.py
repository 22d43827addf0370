"""Decision rules as people pick and see them: a name, a sentence, a picture and the risk at the limit."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import get_language

from compliance.calc.decision import RiskAtLimit, read_rule, risk_at_limit
from compliance.calc.decision.rules import KINDS, BaseRule
from compliance.calc.presets import PRESETS, Preset
from labunc.calc.refusal import Refusal

OWN = "own-"  # before the kind of a rule that is no preset
ADDITIONS = tuple(BaseRule.model_fields)
# These are in the unit of a limit, so a picture that has no unit is drawn without them, or with R = 2.8 u.
_DRAWN_WITH = {"R": 1.4, "r": 0.7, "round_to_decimals": None, "max_U_percent_of_limit": None, "min_ratio": None}


class Illustration(NamedTuple):
    title: str
    sentence: str
    source: str
    svg: str
    risk: RiskAtLimit | None
    is_example: bool  # drawn with other figures than the user's


class RuleChoice(NamedTuple):
    """A preset, or a kind of rule with figures of one's own."""

    preset: Preset | None
    kind: str

    @classmethod
    def named(cls, name: str) -> "RuleChoice":
        """Return the choice that a form's value stands for. An unknown one is simple acceptance."""
        if name.startswith(OWN) and name.removeprefix(OWN) in KINDS:
            return cls(None, name.removeprefix(OWN))
        preset = PRESETS.get(name, PRESETS["simple"])
        return cls(preset, preset.rule["kind"])

    @classmethod
    def of(cls, rule: Mapping[str, Any]) -> "RuleChoice":
        """Return the choice that a stored rule was made with."""
        return cls.named(rule.get("preset") or OWN + rule["kind"])

    @property
    def name(self) -> str:
        """Its value in a form."""
        return self.preset.key if self.preset else OWN + self.kind

    @property
    def open_figures(self) -> list[str]:
        """The names of the figures that the choice leaves to the user."""
        fixed = self.preset.rule if self.preset else ("kind",)
        return [name for name in KINDS[self.kind].model_fields if name not in fixed]

    def written(self, figures: Mapping[str, Any]) -> dict[str, Any]:
        """Return the rule with some figures, as the API takes it."""
        return ({"preset": self.preset.key} if self.preset else {"kind": self.kind}) | dict(figures)

    def illustrated(self, figures: Mapping[str, Any]) -> Illustration:
        """Return the rule's picture and risks. Example figures stand in for those that are not given yet."""
        from compliance.specifications.plots.zones import example_criteria, rule_plot

        preset = self.preset
        usual, fixed = (preset.supply, preset.rule) if preset else ({}, {"kind": self.kind})
        stand_ins = {name: figure for name, figure in _DRAWN_WITH.items() if name in self.open_figures}
        try:
            rule = read_rule({**usual, **figures, **stand_ins, **fixed})
            svg, risk = rule_plot(rule, get_language()), risk_at_limit(example_criteria(rule))
        except Refusal:  # its figures are still being typed
            svg, risk = "", None
        is_example = bool(set(usual) - set(figures) - set(stand_ins)) or "R" in stand_ins
        if preset:
            return Illustration(preset.title, preset.sentence, preset.source, svg, risk, is_example)
        return Illustration(str(KINDS[self.kind].model_config.get("title")), "", "", svg, risk, is_example)
