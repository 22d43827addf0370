"""Conformity decisions.

A batch builds `Criteria.of(rule, limits, uncertainty)` and calls `judge` for each result, all in decimals.
The registered `decision` is a thin layer on those two.
"""

from compliance.calc.decision.criteria import Criteria
from compliance.calc.decision.figures import Interval, Limits, Reading, Uncertainty
from compliance.calc.decision.judgement import SITUATIONS, Judgement, judge
from compliance.calc.decision.rules import VERDICTS, Rule, Verdict, read_rule
from compliance.calc.decision.wording import statement_of
from compliance.calc.decision.zones import RiskAtLimit, Zone, risk_at_limit, zones

__all__ = [
    "SITUATIONS", "VERDICTS", "Criteria", "Interval", "Judgement", "Limits", "Reading", "RiskAtLimit", "Rule",
    "Uncertainty", "Verdict", "Zone", "judge", "read_rule", "risk_at_limit", "statement_of", "zones",
]  # fmt: skip
