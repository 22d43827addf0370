"""Release limits, system suitability, agreement and fitness for purpose."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS

suitability, agreement, fitness = (CALCULATIONS[name] for name in ("system-suitability", "agreement", "fitness"))


def release(kind, **basis):
    return CALCULATIONS["release-limits"]({"lower": 95, "upper": 105, "basis": {"kind": kind, **basis}})


def test_release_finds_the_fewest_determinations_that_reach_the_target():
    n = release("known-rsd", rsd_percent=1.2, target=[96, 103]).n
    assert release("known-rsd", rsd_percent=1.2, n=n).limits[0] <= 96
    assert release("known-rsd", rsd_percent=1.2, n=n - 1).limits[0] > 96


def test_release_limits_of_dosage_units_are_cut_to_the_specification():
    answer = release("dosage-units", process_mean=99, uniformity_limit_percent=15)
    assert answer.limits == pytest.approx([95, 103.954102])
    assert [warning.code for warning in answer.warnings] == ["beyond-specification"]


def test_release_limits_that_cross_are_refused():
    with pytest.raises(Refusal, match="leaves no release limits"):
        release("validated", max_uncertainty_percent=5.1)


@pytest.mark.parametrize(("n", "printed"), [(3, 0.41), (4, 0.59), (5, 0.73), (6, 0.85)])
def test_injection_limits_are_those_of_the_pharmacopoeia(n, printed):
    assert round(suitability({"n": n, "upper": 102}).max_rsd_percent, 2) == printed


@pytest.mark.parametrize(("step", "verdict"), [(0.41, "pass"), (0.42, "fail")])
def test_injections_are_judged_at_their_own_number(step, verdict):
    assert suitability({"values": [100 - step, 100, 100 + step], "upper": 102}).verdict == verdict


@pytest.mark.parametrize(
    ("values", "basis"),
    [
        ([10.1, 10.6], {"kind": "intervals", "half_widths": [0.3, 0.4]}),
        ([1000000.1, 1000000.383], {"kind": "reproducibility", "sd": 0.1}),
    ],
)
def test_a_difference_exactly_on_its_limit_agrees(values, basis):
    assert agreement({"values": values, "basis": basis}).agree
    assert not agreement({"values": [values[0], values[1] + 1e-6], "basis": basis}).agree


def test_a_dispute_by_horwitz_needs_a_mass_fraction():
    with pytest.raises(Refusal, match="unit: “mg/L” is not a mass fraction"):
        agreement({"values": [1, 2], "unit": "mg/L", "basis": {"kind": "horwitz"}})


@pytest.mark.parametrize(
    ("concentration", "alpha"), [(0.05, 0.2), (0.0505, 0.18), (0.5, 0.18), (1, 0.15), (10, 0.12), (10.001, 0.1)]
)
def test_alpha_holds_up_to_and_including_its_level(concentration, alpha):
    assert fitness({"concentration": concentration, "unit": "mg/kg", "lod": 0, "u": 1}).alpha == alpha


@pytest.mark.parametrize(("u", "fit"), [(0.5, True), (0.5000001, False)])
def test_an_uncertainty_exactly_at_the_maximum_is_fit(u, fit):
    assert fitness({"concentration": 2, "unit": "µg/kg", "lod": 0.6, "u": u}).fit is fit


sizes = st.sampled_from([0, 5e-324, 1e-200, 0.5, 95, 100, 105, 1e17, 1e100])


@given(sizes, sizes, sizes)
def test_extreme_input_gives_an_answer_or_a_refusal(a, b, c):
    dosage = {"kind": "dosage-units", "process_mean": b, "uniformity_rsd_percent": c}
    inputs = [
        ("release-limits", {"lower": a, "upper": b, "basis": {"kind": "known-rsd", "rsd_percent": c, "n": 2}}),
        (
            "release-limits",
            {"lower": a, "upper": b, "basis": {"kind": "known-rsd", "rsd_percent": c, "target": [c, c]}},
        ),
        ("release-limits", {"lower": a, "upper": b, "basis": dosage}),
        ("system-suitability", {"values": [a, -b, c], "upper": c}),
        ("agreement", {"values": [a, b], "unit": "ppb", "basis": {"kind": "thompson"}}),
        ("agreement", {"values": [a, -b], "basis": {"kind": "repeatability", "sd": c}}),
        ("fitness", {"concentration": a, "unit": "%", "lod": b, "u": c}),
        ("sequential-assay", {"approach": 2, "values": [a, b, c], "lower": a, "upper": c}),
        (
            "sequential-assay",
            {"approach": 3, "values": [a, b] * 3, "lower": 95, "upper": 105, "dossier": {"sd": c, "n": 2}},
        ),
    ]
    for name, data in inputs:
        with suppress(Refusal):
            assert CALCULATIONS[name](data).conclusion
