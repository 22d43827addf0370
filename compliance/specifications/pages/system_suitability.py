"""The page that checks the repeatability of replicate injections."""

from dataclasses import replace

from compliance.calc.columns import RESULT_IN_EVERY_ROW
from compliance.calc.system_suitability import SystemSuitabilityInput, SystemSuitabilityResult
from labunc.declarations import CalculationPage, Example, Plot, gettext_lazy
from labunc.declarations import gettext as _
from labunc.tables.shapes import RESULT, series

_RESPONSE_NAMES = (*RESULT.synonyms, "result", "area", "peak area", "signal")
_RESPONSE = replace(RESULT_IN_EVERY_ROW, title="Response", synonyms=_RESPONSE_NAMES)
_PEAK_AREAS = [10512, 10478, 10561, 10495, 10530, 10449]


def _plots(given: SystemSuitabilityInput, answer: SystemSuitabilityResult) -> list[Plot]:
    from compliance.specifications.plots import checks
    from labunc.web.plots import ACCENT, BAD, GOOD, INK, new_axes

    limits = {(row.n, row.max_rsd_percent) for row in answer.by_count}
    limits.add((answer.n, answer.max_rsd_percent))
    counts, maximum_rsds = zip(*sorted(limits), strict=True)

    axes = new_axes(height=2.8)
    axes.plot(counts, maximum_rsds, ".-", color=ACCENT, label=_("Maximum RSD"))
    if answer.rsd_percent is None:
        axes.plot(answer.n, answer.max_rsd_percent, "o", color=INK, label=_("This number of injections"))
    else:
        colour = GOOD if answer.verdict == "pass" else BAD
        axes.plot(answer.n, answer.rsd_percent, "D", color=colour, label=_("Found"))
    checks.count_along_x(axes)
    axes.set(xlabel=_("Injections"), ylabel=_("RSD, %"), ylim=(0, None))
    return [checks.finished(axes, _("The maximum RSD for each number of injections."))]


def _tone(answer: SystemSuitabilityResult) -> str:
    from compliance.results.verdicts import tone_of

    return tone_of(answer.verdict or "")


PAGE = CalculationPage(
    name="system-suitability",
    order=40,
    when=gettext_lazy("To check that replicate injections repeat well enough for an assay."),
    example=Example({"values": _PEAK_AREAS, "upper": 102}, gettext_lazy("constructed peak areas")),
    layouts=[series("values", _RESPONSE)],
    plots=_plots,
    digits={"mean": 6},
    tone=_tone,
)
