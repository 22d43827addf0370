"""What the evaluation of a round says in words."""

from collections.abc import Iterator

from labunc.calc.rounding import beside, significant
from labunc.calc.schema import Notice
from proficiency.calc.results import named
from proficiency.calc.round.result import RoundPrecision, RoundResult
from proficiency.calc.round.slips import slip_warnings

ENOUGH_PARTICIPANTS = 12


def conclusion(result: RoundResult, unit: str | None) -> str:
    counts, suffix = result.counts, f" {unit}" if unit else ""
    assigned = beside(result.assigned, min(result.u_assigned or result.sigma, result.sigma))
    unscored = f"; {counts.not_scored} not scored" if counts.not_scored else ""
    return (
        f"The assigned value is {assigned}{suffix} (u = {significant(result.u_assigned, 2)}) and sigma is "
        f"{significant(result.sigma, 3)}{suffix}. By {'z' if result.u_negligible else 'z′'}: {counts.satisfactory} "
        f"satisfactory, {counts.questionable} questionable, {counts.unsatisfactory} unsatisfactory{unscored}."
    )


def warnings(result: RoundResult) -> Iterator[Notice]:
    if result.participants < ENOUGH_PARTICIPANTS:
        yield Notice(
            code="few-participants",
            message=f"Statistics of fewer than {ENOUGH_PARTICIPANTS} results are unreliable, and this round has "
            f"{result.participants}. The assigned value and sigma should be independent of the participants.",
        )
    if not result.u_negligible:
        yield Notice(
            code="uncertain-assigned-value",
            message="The uncertainty of the assigned value is above 0.3 sigma, so the ratings use z′.",
        )
    if result.sd == 0:
        yield Notice(
            code="zero-spread",
            message="So many results are the same that their standard deviation, and with it the uncertainty of the "
            "assigned value, comes out as zero. Ask for more digits, or use the Q method, which allows for ties.",
        )
    if (check := result.reference_check) and check.differs:
        yield Notice(
            code="reference-differs",
            message=f"The participants' robust mean, {beside(check.robust_mean, check.u_difference)}, differs from "
            "the reference value by more than twice the uncertainty of the difference. Look for the cause.",
        )
    yield from slip_warnings(result.slips)
    if result.humps:
        low, high = (beside(hump, result.humps[1] - result.humps[0]) for hump in result.humps)
        yield Notice(
            code="bimodal",
            message=f"The results have two humps, near {low} and {high}. Look for two methods, units or batches "
            "of items: one consensus value may suit neither group.",
        )
    if result.precision:
        yield from _inconsistent(result.precision)


def _inconsistent(precision: RoundPrecision) -> Iterator[Notice]:
    for letter, feature, limits, statistics in (
        ("h", "mean", precision.mandel_h_critical, [lab.mandel_h for lab in precision.labs]),
        ("k", "scatter", precision.mandel_k_critical, [lab.mandel_k for lab in precision.labs]),
    ):
        rows = zip(precision.labs, statistics, strict=True)
        if labs := [row.lab for row, statistic in rows if limits and abs(statistic or 0) > limits.outlier]:
            yield Notice(
                code=f"mandel-{letter}",
                message=f"Mandel's {letter} is beyond its 1 % limit for the {feature} of: {named(labs)}. "
                "They count in the repeatability and reproducibility unless excluded.",
            )
