"""The figures of a budget that has no equation, as tables that its PDF and its workbook both show."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from budgets.calc.method.curve import MethodResult
from budgets.calc.method.figures import R_PER_SD, CollaborativeInput, LevelDependentInput, StatedInput, TopDownBudget
from budgets.calc.method.recoveries import RecoveriesInput
from budgets.calc.studies.top_down import (
    ROBUST_FACTOR,
    BiasFromMaterial,
    BiasFromMaterials,
    BiasFromProficiency,
    TopDownInput,
)
from budgets.stored import StoredResult
from labunc.web.templatetags.figures import plain


class Computed(NamedTuple):
    """A figure that the PDF rounds. Any other number was typed, and is shown as it was."""

    value: float


Entry = str | float | Computed | list[float] | None


class Listing(NamedTuple):
    """A table, whose entries are not yet formatted for the PDF or the workbook."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    note: str = ""


def listings(given: object, result: StoredResult) -> list[Listing]:
    """Return the tables of a budget: the parts of its uncertainty, and then the data of its kind."""
    answer: MethodResult
    if isinstance(given, TopDownInput):
        answer = TopDownBudget.model_validate(result)
    else:
        answer = MethodResult.model_validate(result)

    tables = []
    if answer.parts:
        tables.append(_parts(answer))
    if isinstance(given, TopDownInput) and isinstance(answer, TopDownBudget):
        tables.append(_precision(given))
        tables.append(_bias_evidence(given, answer))
        tables.append(_bias(given, answer))
        tables += _others(given.other_percent)
    elif isinstance(given, RecoveriesInput):
        tables += _recoveries(given, answer)
    elif isinstance(given, CollaborativeInput | StatedInput | LevelDependentInput):
        header = [_("Figure"), _("Value"), _("Unit")]
        tables.append(Listing(_("Figures as stated"), header, list(_stated(given))))
    return tables


def _parts(answer: MethodResult) -> Listing:
    rows: list[list[Entry]] = []
    for part in answer.parts:
        share = None
        if part.share is not None:
            share = round(100 * part.share, 1)
        rows.append([part.name, Computed(part.u), part.unit, share])
    if len(rows) > 1 and all(part.share for part in answer.parts):
        combined = math.hypot(*(part.u for part in answer.parts))
        rows.append([_("Combined"), Computed(combined), answer.parts[0].unit, 100])
    header = [_("Part"), _("Standard uncertainty"), _("Unit"), _("Share, %")]
    return Listing(_("Uncertainty budget"), header, rows)


def _stated(given: CollaborativeInput | StatedInput | LevelDependentInput) -> Iterator[list[Entry]]:
    if isinstance(given, LevelDependentInput):
        yield [_("Constant part s₀"), given.s0, given.unit]
        yield [_("Proportional part s₁, as a fraction of the result"), given.s1, ""]
    elif isinstance(given, StatedInput):
        yield [_("Expanded uncertainty U"), given.U, _unit_of(given)]
    else:
        unit = _unit_of(given)
        if given.R:
            limit = _("Reproducibility limit R, which is %(factor)s standard deviations") % {"factor": plain(R_PER_SD)}
            yield [limit, given.R, unit]
        else:
            yield [_("Reproducibility standard deviation"), given.reproducibility_sd, unit]
        for effect in given.others:
            yield [effect.name, effect.u, unit]
    yield [_("Coverage factor k"), given.k, ""]


def _unit_of(given: CollaborativeInput | StatedInput) -> str:
    if given.scale == "percent":
        return "%"
    return given.unit


def _precision(given: TopDownInput) -> Listing:
    rows: list[list[Entry]] = []
    for number, term in enumerate(given.precision, 1):
        name = term.name
        if not name:
            name = _("Part %(n)s") % {"n": number}
        if term.values:
            rows.append([name, Computed(term.in_percent("")), list(term.values)])
        else:
            rows.append([name, term.rsd_percent, _("Stated")])
    header = [_("Part"), _("RSD, %"), _("Control results")]
    return Listing(_("Precision within the laboratory"), header, rows, _("The parts add in quadrature."))


def _bias_evidence(given: TopDownInput, answer: TopDownBudget) -> Listing:
    """Return the table of the evidence on bias, with its rows numbered and the bias of each."""
    evidence = given.bias
    if isinstance(evidence, BiasFromProficiency):
        table = _proficiency_tests(evidence)
    elif isinstance(evidence, BiasFromMaterial):
        table = _one_material(evidence)
    elif isinstance(evidence, BiasFromMaterials):
        header = [_("Material"), _("u of the certified value, %")]
        materials = [[row.u_percent] for row in evidence.materials]
        table = Listing(_("Results on reference materials"), header, materials)
    else:
        recoveries = [[recovery] for recovery in evidence.recoveries_percent]
        table = Listing(_("Recoveries of spikes"), [_("Spike"), _("Recovery, %")], recoveries)

    # The first title of each header is that of the column of numbers.
    rows: list[list[Entry]] = []
    pairs = zip(table.rows, answer.biases_percent, strict=True)
    for number, (row, bias) in enumerate(pairs, 1):
        rows.append([str(number), *row, Computed(bias)])
    return table._replace(header=[*table.header, _("Bias, %")], rows=rows)


def _proficiency_tests(evidence: BiasFromProficiency) -> Listing:
    header = [_("Round"), _("Own result"), _("Assigned value"), _("RSD between laboratories, %"), _("Participants")]
    rows = [[row.result, row.assigned, row.sd_percent, row.participants] for row in evidence.rounds]
    note = ""
    if evidence.robust:
        note = _("The assigned values are medians or robust means, so their uncertainty is multiplied by %(by)s.")
        note %= {"by": plain(ROBUST_FACTOR)}
    return Listing(_("Results in proficiency tests"), header, rows, note)


def _one_material(evidence: BiasFromMaterial) -> Listing:
    header = [_("Material"), _("Certified value"), _("Its u"), _("Mean found"), "s", "n"]
    sample = evidence.sample.summary()
    mean = float(f"{sample.mean:.6g}")
    row: list[Entry] = [evidence.certified, evidence.u, mean, Computed(sample.sd), sample.n]
    note = ""
    if evidence.sample.values:
        note = _("Results: %(values)s") % {"values": "; ".join(map(plain, evidence.sample.values))}
    return Listing(_("Results on a reference material"), header, [row], note)


def _bias(given: TopDownInput, answer: TopDownBudget) -> Listing:
    rows: list[list[Entry]] = [
        [_("Root mean square of the biases"), Computed(answer.rms_bias_percent)],
        [_("Standard uncertainty of the reference values"), Computed(answer.u_reference_percent)],
    ]
    if u_mean := given.bias.evidence().u_mean:
        rows.append([_("Standard uncertainty of the mean found"), Computed(u_mean)])
    rows.append([_("These in quadrature: the standard uncertainty from bias"), Computed(answer.u_bias_percent)])
    return Listing(_("Uncertainty from bias"), [_("Term"), "%"], rows)


def _others(figures: list[float]) -> list[Listing]:
    """Return the table of other effects, or no table where there are none."""
    if not figures:
        return []
    rows: list[list[Entry]] = [[str(number), u] for number, u in enumerate(figures, 1)]
    return [Listing(_("Other effects"), [_("Effect"), _("Standard uncertainty, %")], rows)]


def _recoveries(given: RecoveriesInput, answer: MethodResult) -> list[Listing]:
    header = [_("Analyte"), "n", _("Mean recovery, %"), _("Precision, %"), _("Bias, %"), "u, %", "U, %"]
    rows: list[list[Entry]] = []
    for line in answer.analytes:
        figures = (line.mean_percent, line.u_precision_percent, line.u_bias_percent, line.u_percent, line.U_percent)
        rows.append([line.analyte, line.n, *map(Computed, figures)])
    note = _(
        "Precision is the relative standard deviation of the recoveries. Bias is the root mean square of their "
        "differences from 100 %%, in quadrature with the %(spike)s %% standard uncertainty of the spike."
    ) % {"spike": plain(given.u_spike_percent)}
    data: list[list[Entry]] = [[row.analyte, row.recoveries_percent] for row in given.analytes]
    return [
        Listing(_("Uncertainty by analyte"), header, rows, note),
        *_others(given.other_percent),
        Listing(_("Recoveries"), [_("Analyte"), _("Recoveries, %")], data),
    ]
