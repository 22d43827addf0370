"""The standard deviation for proficiency assessment (ISO 13528 clause 8)."""

from fractions import Fraction

from compliance.calc.horwitz import horwitz_sd, thompson_sd
from labunc.calc.refusal import Refusal
from labunc.calc.samples import exact, root
from proficiency.calc.round.document import Sigma

_ADVICE = "Set sigma to a fixed value above zero, or a percentage of an assigned value that is not zero."


def sigma_for(choice: Sigma, assigned: Fraction, participants_sd: float | None, unit: str | None) -> float:
    sigma = _by_method(choice, assigned, participants_sd, unit)
    if sigma is None:
        raise Refusal("sigma", f"Fewer than two results give no standard deviation. {_ADVICE}")
    if not sigma:
        cause = "Too many results are the same, so sigma" if choice.method == "participants" else "Sigma"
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
            averaged_out = exact(choice.repeatability_sd) ** 2 * (1 - Fraction(1, choice.replicates))
            return root(exact(choice.reproducibility_sd) ** 2 - averaged_out)
