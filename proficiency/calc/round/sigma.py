"""The standard deviation for proficiency assessment (ISO 13528 clause 8)."""

from fractions import Fraction

from compliance.calc.horwitz import horwitz_sd, thompson_sd
from labunc.calc.refusal import Refusal
from labunc.calc.samples import exact, root
from proficiency.calc.round.document import Sigma

_ADVICE = "Set sigma to a fixed value above zero, or a percentage of an assigned value that is not zero."


def sigma_for(choice: Sigma, assigned: Fraction, participants_sd: float | None, unit: str | None) -> float:
    """Return sigma by the chosen method, in the unit of the results. Refuse one that is zero or cannot be had."""
    sigma = _by_method(choice, assigned, participants_sd, unit)
    if sigma is None:
        raise Refusal("sigma", f"Fewer than two results give no standard deviation. {_ADVICE}")
    if not sigma:
        cause = "Sigma"
        if choice.method == "participants":
            cause = "Too many results are the same, so sigma"
        raise Refusal("sigma", f"{cause} is zero and no score can be given. {_ADVICE}")
    return sigma


def _by_method(choice: Sigma, assigned: Fraction, participants_sd: float | None, unit: str | None) -> float | None:
    match choice.method:
        case "participants":
            return participants_sd
        case "fixed":
            return choice.value
        case "percent":
            return float(abs(assigned) * exact(choice.value) / 100)
        case "horwitz":
            return horwitz_sd(float(assigned), unit)
        case "thompson":
            return thompson_sd(float(assigned), unit)
        case "precision":
            # σ = √(s_R² − s_r²(1 − 1/m)): a mean of m replicates averages out part of the repeatability.
            reproducibility_variance = exact(choice.reproducibility_sd) ** 2
            repeatability_variance = exact(choice.repeatability_sd) ** 2
            averaged_out = repeatability_variance * (1 - Fraction(1, choice.replicates))
            return root(reproducibility_variance - averaged_out)
