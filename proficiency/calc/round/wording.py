"""What the evaluation of a round says in words."""

from collections.abc import Iterator

from budgets.calc.studies.precision import ConsistencyLimits
from labunc.calc.rounding import beside, significant
from labunc.calc.schema import Notice
from proficiency.calc.results import named
from proficiency.calc.round.result import RoundPrecision, RoundResult
from proficiency.calc.round.slips import slip_warnings

ENOUGH_PARTICIPANTS = 12


def conclusion(result: RoundResult, unit: str | None) -> str:
    """Return the two sentences that give the assigned value and sigma, and count the ratings."""
    suffix = ""
    if unit:
        suffix = f" {unit}"
    # The assigned value is rounded to the place of its uncertainty, or of sigma where that is finer.
    scale = result.sigma
    if result.u_assigned:
        scale = min(result.u_assigned, result.sigma)
    assigned = beside(result.assigned, scale)
    u = significant(result.u_assigned, 2)
    sigma = significant(result.sigma, 3)

    symbol = "z" if result.u_negligible else "z′"
    counts = result.counts
    ratings = (
        f"{counts.satisfactory} satisfactory, {counts.questionable} questionable, "
        f"{counts.unsatisfactory} unsatisfactory"
    )
    if counts.not_scored:
        ratings += f"; {counts.not_scored} not scored"
    target = f"The assigned value is {assigned}{suffix} (u = {u}) and sigma is {sigma}{suffix}."
    return f"{target} By {symbol}: {ratings}."


def warnings(result: RoundResult) -> Iterator[Notice]:
    """Yield what a reviewer should look into before trusting the scores."""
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
    check = result.reference_check
    if check and check.differs:
        yield Notice(
            code="reference-differs",
            message=f"The participants' robust mean, {beside(check.robust_mean, check.u_difference)}, differs from "
            "the reference value by more than twice the uncertainty of the difference. Look for the cause.",
        )
    yield from slip_warnings(result.slips)
    if result.humps:
        low_hump, high_hump = result.humps
        distance = high_hump - low_hump
        low = beside(low_hump, distance)
        high = beside(high_hump, distance)
        yield Notice(
            code="bimodal",
            message=f"The results have two humps, near {low} and {high}. Look for two methods, units or batches "
            "of items: one consensus value may suit neither group.",
        )
    if result.precision:
        yield from _inconsistent(result.precision)


def _inconsistent(precision: RoundPrecision) -> Iterator[Notice]:
    """Yield a warning for the laboratories whose Mandel's h is an outlier, and one for those whose k is."""
    by_h = [row.lab for row in precision.labs if _is_outlier(row.mandel_h, precision.mandel_h_critical)]
    by_k = [row.lab for row in precision.labs if _is_outlier(row.mandel_k, precision.mandel_k_critical)]
    if by_h:
        yield _mandel_warning("h", "mean", by_h)
    if by_k:
        yield _mandel_warning("k", "scatter", by_k)


def _is_outlier(statistic: float | None, limits: ConsistencyLimits | None) -> bool:
    if statistic is None or limits is None:
        return False
    return abs(statistic) > limits.outlier


def _mandel_warning(letter: str, feature: str, labs: list[str]) -> Notice:
    return Notice(
        code=f"mandel-{letter}",
        message=f"Mandel's {letter} is beyond its 1 % limit for the {feature} of: {named(labs)}. "
        "They count in the repeatability and reproducibility unless excluded.",
    )
