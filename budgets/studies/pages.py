"""The page of each study, under the analyst's question that it answers."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from labunc.web.calculation_pages import CalculationPage, Example, Plot, worked_case


class Question(NamedTuple):
    text: object
    pages: list[CalculationPage]


def plots_of(calculation: str, given: Any, answer: Any, excluded: Collection[str] = ()) -> list[Plot]:
    from budgets.studies.plots import PLOTS  # matplotlib is slow to load

    return PLOTS[calculation](given, answer, excluded)


def _page(
    name: str,
    when: object,
    case: str,
    omit: Collection[str] = (),
    digits: Mapping[str, int | str] | None = None,
    is_fine: Callable[[Any], object] | None = None,
) -> CalculationPage:
    given, source = worked_case("budgets.calc", case)
    return CalculationPage(
        name,
        when,
        Example(given, _("made-up figures") if source == "constructed" else source),
        plots=lambda given, answer: plots_of(name, given, answer),
        omit=omit,
        digits=digits or {},
        tone=(lambda answer: "good" if is_fine(answer) else "warning") if is_fine else None,
        template="studies/calculate.html",
    )


def _beside(uncertainty: str, *names: str) -> dict[str, int | str]:
    return dict.fromkeys(names, uncertainty)


_PRECISION = [
    _page(
        "describe",
        _("One series of replicates: its mean, its scatter and how well the mean is known."),
        "confidence-intervals",
        digits=_beside("half_width_mean", "mean", "interval", "interval_single"),
    ),
    _page(
        "precision",
        _("Replicates on several days, by several analysts or in several laboratories."),
        "unequal-runs",
        ("mandel_h", "mandel_k", "mandel_h_critical", "mandel_k_critical"),
        _beside("total_sd", "mean"),
    ),
    _page(
        "duplicates",
        _("Routine samples that were each analysed twice, at whatever level."),
        "pesticide-duplicates",
        ("means", "differences"),
    ),
    _page(
        "pool",
        _("Several short series that should scatter alike, to make one better estimate."),
        "bartlett",
        digits=_beside("sd", "mean"),
        is_fine=lambda found: found.homogeneous,
    ),
    _page(
        "level-dependence",
        _("Uncertainties at several levels, to find the uncertainty at any level between."),
        "fibre-linear",
        ("curve",),
    ),
]
_BIAS = [
    _page(
        "bias",
        _("Results on a reference material or a spiked sample, against the known value."),
        "recovery-with-spike-uncertainty",
        digits={"mean": 6} | _beside("u_recovery", "recovery", "interval"),
        is_fine=lambda found: not (found.significant or found.practically_significant),
    ),
    _page(
        "compare",
        _("Two methods, analysts or batches: whether they differ in mean or in scatter."),
        "two-methods",
        digits=_beside("u_difference", "mean"),
    ),
    _page(
        "glassware-verification",
        _("Weighings of water, to check a flask, pipette or burette against its tolerance."),
        "graduated-pipette",
        digits=_beside("half_width", "volumes", "deviations") | {"volume_per_gram": 6},
        is_fine=lambda found: found.within_tolerance and found.procedure_adequate,
    ),
]
_OUTLIERS = [
    _page(
        "outliers",
        _("A result that stands apart from its replicates. A test is no reason by itself to drop it."),
        "dixon-95",
        digits=_beside("sd", "mean") | {"outliers": 10, "suspect": 10},
        is_fine=lambda found: not found.outliers,
    )
]
_LINE = [
    _page(
        "calibration",
        _("Standards and their responses: linearity, LOD and LOQ, and a sample read from the line."),
        "cadmium-line",
        ("band", "residuals"),
        {"r": 6, "r_index": 6, "x0": "u_x0", "slope": "u_slope", "intercept": "u_intercept"},
    )
]
_CONDITIONS = [
    _page(
        "ruggedness",
        _("Runs in which the method's conditions were changed on purpose."),
        "two-factors",
        ("residuals",),
    ),
    _page(
        "sampling",
        _("Targets that were each sampled twice, with each sample analysed twice."),
        "sampling-duplicates",
        ("target_means",),
        _beside("measurement_sd", "mean"),
    ),
    _page(
        "inhomogeneity",
        _("A forecast for an analyte that sits in only part of the material, such as on its surface."),
        "loaf-depleted-crust",
    ),
]
_TOTAL = [
    _page(
        "top-down",
        _("A whole method's uncertainty from control results and proficiency tests, materials or recoveries."),
        "ammonium",
        ("biases_percent",),
    ),
    _page(
        "assay-uncertainty",
        _("A pharmacopoeial assay: its weighings, dilutions and signals against the permitted uncertainty."),
        "hplc-assay",
        is_fine=lambda found: found.acceptable,
    ),
    _page(
        "weighted-mean",
        _("Independent results for one quantity that differ in their uncertainty."),
        "ten-laboratories",
        ("weights",),
        _beside("uncertainty", "mean", "plain_mean"),
        lambda found: found.consistent,
    ),
    _page(
        "molar-mass",
        _("A chemical formula: its molar mass, with the uncertainty of the atomic weights."),
        "hydrate",
        digits={"value": "u", "weight": 10},
    ),
]
QUESTIONS = [
    Question(_("How precise is the method?"), _PRECISION),
    Question(_("Is there a bias?"), _BIAS),
    Question(_("Is this an outlier?"), _OUTLIERS),
    Question(_("Is the line good?"), _LINE),
    Question(_("What do the conditions and the sampling add?"), _CONDITIONS),
    Question(_("What is the uncertainty in all?"), _TOTAL),
]
PAGES = {page.name: page for question in QUESTIONS for page in question.pages}
