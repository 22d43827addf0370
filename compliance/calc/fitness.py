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
    concentration = exact(given.concentration)
    lod = exact(given.lod)
    fraction = mass_fraction(given.concentration, given.unit)

    max_variance = _max_variance(lod, concentration, fraction)
    max_u = root(max_variance)
    fit = exact(given.u) ** 2 <= max_variance  # the squares are exact, so a u that equals the maximum is fit
    horwitz = horwitz_sd(given.concentration, given.unit)
    thompson = thompson_sd(given.concentration, given.unit)

    warnings = []
    if concentration < lod:
        warnings.append(_BELOW_LOD)
    return FitnessResult(
        conclusion=_conclusion(given, fit, max_u),
        fit=fit,
        alpha=float(_alpha(fraction)),
        max_u=max_u,
        u_percent=100 * given.u / given.concentration,
        horwitz_rsd_percent=100 * horwitz / given.concentration,
        thompson_rsd_percent=100 * thompson / given.concentration,
        horrat=given.u / horwitz,
        horrat_thompson=given.u / thompson,
        curve=_curve(lod, concentration, fraction),
        warnings=warnings,
    )


def _max_variance(lod: Fraction, concentration: Fraction, fraction: Fraction) -> Fraction:
    """Return (LOD/2)² + (αC)². `fraction` is the concentration in g/g."""
    alpha = _alpha(fraction)
    return (lod / 2) ** 2 + (alpha * concentration) ** 2


def _alpha(fraction: Fraction) -> Fraction:
    """Return the directive's α at a mass fraction in g/g."""
    micrograms_per_kg = fraction * 10**9
    for level, alpha in _ALPHAS:
        if micrograms_per_kg <= level:
            return Fraction(alpha)
    return Fraction("0.1")


def _curve(lod: Fraction, concentration: Fraction, fraction: Fraction) -> list[FitnessLevel]:
    """Return the maximum u from zero to twice the concentration, in twentieths of it."""
    curve = []
    for step in range(41):
        multiple = Fraction(step, 20)
        if multiple * fraction > 1:  # more than the pure substance
            break
        level = multiple * concentration
        max_variance = _max_variance(lod, level, multiple * fraction)
        curve.append(FitnessLevel(concentration=float(level), max_u=root(max_variance)))
    return curve


def _conclusion(given: FitnessInput, fit: bool, max_u: float) -> str:
    verdict = "fit" if fit else "not fit"
    return (
        f"The method is {verdict} for purpose at {typed(given.concentration)} {given.unit}: "
        f"its standard uncertainty is {typed(given.u)}, and may be at most {apart(max_u, [given.u])}."
    )
