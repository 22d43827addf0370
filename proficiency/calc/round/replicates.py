"""Repeatability, reproducibility and Mandel's statistics from the participants' replicates (ISO 5725-2)."""

from collections.abc import Sequence

from budgets.calc.studies.precision import PrecisionInput, precision
from proficiency.calc.results import ParticipantResult
from proficiency.calc.round.result import ParticipantConsistency, RoundPrecision


def round_precision(results: Sequence[ParticipantResult]) -> RoundPrecision:
    """Return the precision of two or more laboratories, of which some have replicates.

    It is not robust: only excluding a result leaves it out.
    """
    study = precision(PrecisionInput(groups=[result.numbers for result in results]))
    labs = []
    for index, (result, group) in enumerate(zip(results, study.groups, strict=True)):
        h = k = None
        if study.mandel_h:
            h = study.mandel_h[index]
        if study.mandel_k:
            k = study.mandel_k[index]
        labs.append(ParticipantConsistency(lab=result.lab, n=group.n, sd=group.sd, mandel_h=h, mandel_k=k))
    return RoundPrecision(
        repeatability_sd=study.repeatability_sd,
        between_sd=study.between_sd,
        reproducibility_sd=study.total_sd,
        repeatability_limit=study.repeatability_limit,
        reproducibility_limit=study.reproducibility_limit,
        mandel_h_critical=study.mandel_h_critical,
        mandel_k_critical=study.mandel_k_critical,
        labs=labs,
    )
