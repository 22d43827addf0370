"""Which values of a series are outliers."""

from pydantic import Field

from budgets.calc.studies.common import Confidence, StudyAnswer, percent
from labunc.calc.outliers import FEWEST, TEST_NAMES, OutlierStep, OutlierTest, Screening, screen
from labunc.calc.registry import calculation
from labunc.calc.rounding import beside, plain
from labunc.calc.schema import MAX_ROWS, Given, Number, Positive

MOST_NAMED = 5


class OutliersInput(Given):
    values: list[Number] = Field(min_length=FEWEST, max_length=MAX_ROWS, title="Results")
    test: OutlierTest = Field(
        title="Test",
        description="Dixon's for 3 to 10 results, the 3s rule for more, Grubbs' for any number.",
        json_schema_extra={"labels": {**TEST_NAMES}},
    )
    confidence: Confidence = 0.95
    resolution: Positive | None = Field(
        None, title="Step of the scale", description="If left out, the last decimal place that is not zero."
    )


class OutliersResult(StudyAnswer):
    outliers: list[float] = Field(title="Outliers, in order of removal")
    statistic: float | None = Field(title="Statistic of the first step")
    n: int = Field(title="Results that remain")
    mean: float = Field(title="Mean of the rest")
    sd: float = Field(title="Standard deviation of the rest")
    steps: list[OutlierStep] = Field(title="Steps")


@calculation("outliers", "Outlier test")
def outliers(given: OutliersInput) -> OutliersResult:
    """Test whether the extreme values of a series belong with the rest.

    State Pharmacopoeia of Ukraine 5.3.N.1, section 1.2; Grubbs' test as in ISO 5725-2.
    """
    screening = screen(given.values, given.test, given.confidence, given.resolution)
    removed = [given.values[index] for index in screening.removed]
    return OutliersResult(
        outliers=removed,
        statistic=screening.steps[0].statistic if screening.steps else None,
        n=screening.rest.n,
        mean=screening.rest.mean,
        sd=screening.rest.sd,
        steps=screening.steps,
        warnings=screening.warnings,
        conclusion=_finding(removed, screening) + _about_dixon(given, screening),
    )


def _finding(removed: list[float], screening: Screening) -> str:
    mean = beside(screening.rest.mean, screening.rest.sd_mean)
    if not removed:
        coarse = any(warning.code == "coarse-scale" for warning in screening.warnings)
        verdict = "The scale is too coarse to test for outliers" if coarse else "No outlier is found"
        return f"{verdict}; the mean is {mean}."
    named = ", ".join(map(plain, removed)) if len(removed) <= MOST_NAMED else f"{len(removed)} values"
    verdict = "is an outlier" if len(removed) == 1 else "are outliers"
    return f"{named} {verdict}; the mean of the other {screening.rest.n} is {mean}."


def _about_dixon(given: OutliersInput, screening: Screening) -> str:
    if all(step.test != "dixon" for step in screening.steps):
        return ""
    took_over = "" if given.test == "dixon" else ", which replaces the 3s rule for 10 values or fewer,"
    risk = round(1 - given.confidence, 2)
    return (
        f" Dixon's test{took_over} looks at both ends, so the risk of a false rejection is "
        f"{percent(2 * risk)}, twice the nominal {percent(risk)}."
    )
