"""Fields, checks and wording that several studies have in common."""

from collections.abc import Sized
from typing import Annotated

from pydantic import AfterValidator, Field

from labunc.calc.refusal import Refusal
from labunc.calc.rounding import beside, plain, significant
from labunc.calc.samples import Summary
from labunc.calc.schema import Answer, Notice, Number


def _not_zero(number: float) -> float:
    if number == 0:
        raise ValueError("Cannot be zero, since the figures are taken relative to it.")
    return number


NonZero = Annotated[Number, AfterValidator(_not_zero)]
Confidence = Annotated[
    float,
    Field(strict=True, ge=0.5, lt=1, title="Confidence level", description="As a fraction: 0.95 is 95 %."),
]
CURVE_POINTS = 51


class StudyAnswer(Answer):
    conclusion: str = Field(title="Conclusion")


def percent(probability: float) -> str:
    return f"{plain(100 * probability)} %"


def require_one_each(path: str, entries: Sized, others: Sized, what: str) -> None:
    if len(entries) != len(others):
        raise Refusal(path, f"Give one for each of the {len(others)} {what}; there are {len(entries)}.")


def no_scatter(observation: str) -> Notice:
    return Notice(
        code="zero-scatter",
        message=f"{observation}, so a standard deviation of zero is reported. The true scatter is hidden by "
        "rounding: record more digits, or allow for the resolution.",
    )


def no_relative(cause: str) -> Notice:
    return Notice(code="zero-mean", message=f"{cause}, so no relative figure can be given.")


def negative_variance(source: str, explained_by: str) -> Notice:
    return Notice(
        code="negative-variance",
        message=f"The {source} differ less than {explained_by} predicts; their variance is taken as zero.",
    )


def rsd_percent(sample: Summary, path: str) -> float:
    """For a study that has no answer without it."""
    if sample.rsd_percent is None:
        raise Refusal(path, "The mean is zero, so there is no relative standard deviation.")
    return sample.rsd_percent


def two_digits(number: float) -> str:
    return significant(number, 2)


def span(low: float, high: float) -> str:
    """The ends of an interval, to the digits that its width supports."""
    half_width = high / 2 - low / 2
    return f"{beside(low, half_width)} to {beside(high, half_width)}"
