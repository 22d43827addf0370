"""Fitness for purpose by the maximum standard uncertainty (Directive 2005/4/EC)."""

from fractions import Fraction

from pydantic import Field

from compliance.calc.horwitz import horwitz_sd, mass_fraction, thompson_sd
from compliance.calc.limits import apart, typed
from labunc.calc.registry import calculation
from labunc.calc.samples import exact, root
from labunc.calc.schema import Answer, Found, Given, Label, NonNegative, Notice, Positive

# α up to and including each concentration, in µg/kg.
_ALPHAS = ((50, "0.2"), (500, "0.18"), (1000, "0.15"), (10_000, "0.12"))
_BELOW_LOD = Notice(
    code="below-lod", message="The concentration is below the limit of detection, so the method cannot measure it."
)


class FitnessInput(Given):
    concentration: Positive = Field(title="Concentration of interest", description="Usually the legal limit.")
    unit: Label = Field(title="Unit", description="A mass fraction, such as µg/kg; of all three figures.")
    lod: NonNegative = Field(title="Limit of detection")
    u: Positive = Field(title="Standard uncertainty", description="At that concentration; not the expanded one.")


class FitnessLevel(Found):
    concentration: float = Field(title="Concentration")
    max_u: float = Field(title="Maximum standard uncertainty")


class FitnessResult(Answer):
    conclusion: str = Field(title="Conclusion")
    fit: bool = Field(title="Fit for purpose")
    alpha: float = Field(title="α")
    max_u: float = Field(title="Maximum standard uncertainty")
    u_percent: float = Field(title="Standard uncertainty, %")
    horwitz_rsd_percent: float = Field(title="Horwitz RSD, %")
    thompson_rsd_percent: float = Field(title="Thompson RSD, %")
    horrat: float = Field(title="HorRat (u over the Horwitz sd)")
    horrat_thompson: float = Field(title="u over the Thompson sd")
    curve: list[FitnessLevel] = Field(title="The maximum at other concentrations")


@calculation("fitness", "Fitness for purpose")
def fitness(given: FitnessInput) -> FitnessResult:
    """Check a method's standard uncertainty against the largest that EU food law allows at a concentration.

    Directive 2005/4/EC: max u = √((LOD/2)² + (αC)²).
    """
    concentration, lod = exact(given.concentration), exact(given.lod)
    fraction = mass_fraction(given.concentration, given.unit)

    def max_variance(times: Fraction) -> Fraction:
        return (lod / 2) ** 2 + (_alpha(times * fraction) * times * concentration) ** 2

    variance = max_variance(Fraction(1))
    fit, max_u = exact(given.u) ** 2 <= variance, root(variance)
    horwitz, thompson = (sd(given.concentration, given.unit) for sd in (horwitz_sd, thompson_sd))
    multiples = [Fraction(step, 20) for step in range(41) if step * fraction <= 20]
    return FitnessResult(
        conclusion=f"The method is {'fit' if fit else 'not fit'} for purpose at {typed(given.concentration)} "
        f"{given.unit}: its standard uncertainty is {typed(given.u)}, and may be at most {apart(max_u, [given.u])}.",
        fit=fit,
        alpha=float(_alpha(fraction)),
        max_u=max_u,
        u_percent=100 * given.u / given.concentration,
        horwitz_rsd_percent=100 * horwitz / given.concentration,
        thompson_rsd_percent=100 * thompson / given.concentration,
        horrat=given.u / horwitz,
        horrat_thompson=given.u / thompson,
        curve=[FitnessLevel(concentration=float(x * concentration), max_u=root(max_variance(x))) for x in multiples],
        warnings=[_BELOW_LOD] if concentration < lod else [],
    )


def _alpha(fraction: Fraction) -> Fraction:
    return Fraction(next((alpha for level, alpha in _ALPHAS if fraction * 10**9 <= level), "0.1"))
