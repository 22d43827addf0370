"""The scatter from taking a few portions of a material that holds the analyte at two levels."""

from pydantic import Field

from budgets.calc.studies.common import StudyAnswer, two_digits
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.samples import exact, root
from labunc.calc.schema import Count, Given, NonNegative


class InhomogeneityInput(Given):
    portions: Count = Field(title="Portions taken", description="Of equal size, drawn at random and combined.")
    fraction: float = Field(
        strict=True, ge=0, le=1, title="Fraction at the first level", description="Of all portions; 0 to 1."
    )
    level_1: NonNegative = Field(title="First level")
    level_2: NonNegative = Field(title="Level in the other portions")


class InhomogeneityResult(StudyAnswer):
    rsd_percent: float = Field(title="Relative standard deviation, %")
    mean: float = Field(title="Mean level")
    sd: float = Field(title="Standard deviation of the combined sample")


@calculation("inhomogeneity", "Inhomogeneity")
def inhomogeneity(given: InhomogeneityInput) -> InhomogeneityResult:
    """Estimate the effect of an uneven analyte, such as a surface residue, where it cannot be measured.

    Eurachem/CITAC CG 4 A4.6: the number of portions drawn at the first level is binomial.
    """
    p = exact(given.fraction)
    level_1 = exact(given.level_1)
    level_2 = exact(given.level_2)
    mean = p * level_1 + (1 - p) * level_2
    if not mean:
        field = "level_1" if level_1 == level_2 == 0 else "fraction"
        raise Refusal(field, "The mean level is zero, so there is no relative standard deviation.")
    variance_of_one_portion = p * (1 - p) * (level_1 - level_2) ** 2
    variance = variance_of_one_portion / given.portions
    rsd = 100 * root(variance / mean**2)
    return InhomogeneityResult(
        rsd_percent=rsd,
        mean=float(mean),
        sd=root(variance),
        conclusion=f"Inhomogeneity adds a relative standard uncertainty of {two_digits(rsd)} %.",
    )
