from decimal import Decimal

import pytest

from compliance.calc.decision import Criteria, Limits, Reading, Uncertainty, judge, zones
from compliance.calc.presets import PRESETS
from labunc.calc.refusal import Refusal


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_every_preset_can_be_drawn(preset):
    criteria = Criteria.of(preset.example(), Limits(Decimal(0), Decimal(10)), Uncertainty(Decimal(1)))
    verdicts = [zone.verdict for zone in zones(criteria)]
    assert verdicts == verdicts[::-1]
    assert (verdicts[0], verdicts[len(verdicts) // 2]) == ("fail", "pass")


@pytest.mark.parametrize(("cap", "verdict"), [(10, "inconclusive"), (20, "pass")], ids=["CO", "NOx"])
def test_the_emission_cap_depends_on_the_pollutant(cap, verdict):
    rule = PRESETS["emissions"].completed({"max_U_percent_of_limit": cap})
    criteria = Criteria.of(rule, Limits(upper=Decimal(100)), Uncertainty(Decimal(15)))
    assert judge(criteria, Reading.of([110])).verdict == verdict


@pytest.mark.parametrize(
    ("key", "figures", "paths"),
    [("dairy", {"R": 1}, ["rule.r", "rule.n"]), ("iso-14253-1", {"accept": 0}, ["rule.accept"])],
)
def test_figures_may_neither_be_missing_nor_change_the_named_rule(key, figures, paths):
    with pytest.raises(Refusal) as caught:
        PRESETS[key].completed(figures)
    assert [fault.path for fault in caught.value.faults] == paths
