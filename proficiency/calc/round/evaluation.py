"""Evaluating one measurand of a round."""

import math
from collections import Counter
from collections.abc import Sequence

from labunc.calc.decimals import at_most
from labunc.calc.refusal import Refusal
from labunc.calc.registry import Progress, calculation, unwatched
from labunc.calc.samples import exact
from labunc.calc.schema import Notice
from proficiency.calc.ratings import COVERAGE
from proficiency.calc.results import ParticipantResult, count_results, removed_by_three_s
from proficiency.calc.robust.figures import Figures, Laboratories
from proficiency.calc.round import shape, wording
from proficiency.calc.round.consensus import FEWEST, Centre, Estimates, estimate, estimator_of
from proficiency.calc.round.document import AssignedByReference, RoundInput
from proficiency.calc.round.replicates import round_precision
from proficiency.calc.round.result import (
    Estimator,
    EstimatorRow,
    KernelDensity,
    LikelySlip,
    RatingCounts,
    ReferenceCheck,
    RoundResult,
)
from proficiency.calc.round.scores import Target, score_all
from proficiency.calc.round.sigma import sigma_for
from proficiency.calc.round.slips import find_slips

LONG_ABOVE = 5000  # results, counting replicates


def _is_long(given: RoundInput) -> bool:
    return count_results(given.results) > LONG_ABOVE


def _precheck(given: RoundInput) -> None:
    """Refuse what can be seen without the statistics."""
    assigned = given.assigned
    if isinstance(assigned, AssignedByReference):
        sigma_for(given.sigma, exact(assigned.value), participants_sd=1, unit=given.unit)
        return
    usable = (result for result in given.results if result.status == "used")
    if not all(next(usable, None) for _ in range(FEWEST)):
        raise Refusal(
            "results",
            "A consensus needs at least two results that are numbers and not excluded. Give a reference value.",
        )
    sigma_for(given.sigma, exact(1e-9), participants_sd=1, unit=given.unit)  # a level that any mass fraction can have


@calculation("pt-round", "Proficiency round", is_long=_is_long, precheck=_precheck)
def pt_round(given: RoundInput, progress: Progress = unwatched) -> RoundResult:
    """Set the assigned value and sigma of one measurand, and score every participant.

    ISO 13528; State Pharmacopoeia of Ukraine 5.3.N.1, 6.4.4.1.
    """
    _precheck(given)
    statuses = [result.status for result in given.results]
    used = [result for result, status in zip(given.results, statuses, strict=True) if status == "used"]
    labs = Laboratories.typed([result.numbers for result in used])
    estimates = estimate(labs, progress)
    chosen = None if isinstance(given.assigned, AssignedByReference) else estimator_of(given.assigned)
    target = _target(given, estimates)
    humps, density = _shape(labs.means, estimates)
    precision = round_precision(used) if labs.has_replicates and len(labs) >= FEWEST else None
    progress(0.8)
    scored = Laboratories.typed([r.numbers for r in given.results if r.numbers]) if "excluded" in statuses else labs
    scores = score_all(given.results, statuses, scored.means, target)
    result = RoundResult(
        conclusion="",
        assigned=target.value,
        u_assigned=target.u,
        sd=estimates.centres[chosen].sd if chosen else None,
        sigma=target.sigma,
        u_negligible=target.u_negligible,
        rated_by="z" if target.u_negligible else "z_prime",
        participants=estimates.centres[chosen].participants if chosen else len(labs),
        counts=RatingCounts.of(Counter(score.rating for score in scores)),
        scores=scores,
        estimators=[_row(name, centre, chosen) for name, centre in estimates.centres.items()],
        reference_check=_reference_check(target, estimates.robust) if not chosen and estimates.robust else None,
        slips=_slips(given, estimates, target),
        humps=humps,
        density=density,
        precision=precision,
    )
    result.warnings = [*wording.warnings(result), *(_screened(used, estimates) if chosen == "mean" else [])]
    result.conclusion = wording.conclusion(result, given.unit)
    return result


def _target(given: RoundInput, estimates: Estimates) -> Target:
    if isinstance(given.assigned, AssignedByReference):
        assigned, u = exact(given.assigned.value), given.assigned.u
        sd = estimates.robust.sd if estimates.robust else None
    elif centre := estimates.centres.get(estimator_of(given.assigned)):
        assigned, u, sd = centre.value, centre.u, centre.sd
    else:
        raise Refusal("assigned", "Algorithm A does not settle on these results. Exclude blunders, or use q-hampel.")
    return Target(assigned, u, sigma_for(given.sigma, assigned, sd, given.unit))


def _row(name: Estimator, centre: Centre, chosen: Estimator | None) -> EstimatorRow:
    value, sd, u, participants = centre
    return EstimatorRow(
        estimator=name, centre=float(value), sd=sd, u=u, participants=participants, chosen=name == chosen
    )


def _reference_check(target: Target, robust: Centre) -> ReferenceCheck:
    """ISO 13528 7.8."""
    difference, u = float(robust.value - target.assigned), math.hypot(robust.u, target.u)
    return ReferenceCheck(
        robust_mean=float(robust.value),
        difference=difference,
        u_difference=u,
        differs=not at_most(abs(difference), COVERAGE * u),
    )


def _slips(given: RoundInput, estimates: Estimates, target: Target) -> list[LikelySlip]:
    """Judged from the most robust figures, since slips may have dragged the chosen ones along."""
    robust = estimates.centres.get("q-hampel")
    if robust is None:
        return find_slips(given.results, target.value, target.sigma)
    centre = target.value if isinstance(given.assigned, AssignedByReference) else float(robust.value)
    spread = robust.sd if given.sigma.method == "participants" else max(robust.sd, target.sigma)
    return find_slips(given.results, centre, spread)


def _shape(means: Figures, estimates: Estimates) -> tuple[list[float], KernelDensity | None]:
    robust = estimates.centres.get("q-hampel")
    width = shape.bandwidth(means, robust.sd) if robust else 0
    if not width:
        return [], None
    humps = shape.find_humps(means, width)
    return humps, shape.kernel_density(means, width, humps)


def _screened(used: Sequence[ParticipantResult], estimates: Estimates) -> list[Notice]:
    assert estimates.screening
    removed = [used[index].lab for index in estimates.screening.removed]
    return [*removed_by_three_s(removed), *estimates.screening.warnings]
