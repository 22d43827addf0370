"""The report and the sheet of a budget that has no equation."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from budgets.calc.budget.propagation import coverage_probability
from budgets.calc.method.curve import Curve, MethodResult
from budgets.models import Kind
from budgets.reports.chart import contribution_chart
from budgets.reports.listings import Computed, Entry, Listing, listings
from budgets.templatetags.budgets import at_levels
from labunc.reports import Answer, Block, Column, Facts, Heading, Notice, Table
from labunc.reports.workbook import Cell, Sheet
from labunc.web.templatetags.figures import percent, plain, sig, worded

WIDTHS = (44, *[18] * 6)
MOST_ABREAST = 1000  # of a series in one row of the sheet


def figure_blocks(kind: str, given: object, result: dict[str, Any], scope: list[tuple[str, str]]) -> Iterator[Block]:
    found = MethodResult.model_validate(result)
    detail = _(
        "U is the expanded uncertainty: the combined standard uncertainty multiplied by the coverage factor "
        "k = %(k)s, which for a normal distribution gives a coverage probability of about %(probability)s."
    ) % {"k": plain(found.k, 3), "probability": coverage_in_words(coverage_probability(found.k, None))}
    yield Answer(_statement(found), detail)
    yield from (Notice(worded(warning.message)) for warning in found.warnings)
    yield Facts([*scope, *_basis(kind, given)])
    for number, listing in enumerate(listings(given, result)):
        yield Heading(listing.title)
        yield _table(listing)
        if number == 0 and found.curve:
            yield from _shape(found, found.curve)


def write_figures(sheet: Sheet, kind: str, given: object, result: dict[str, Any]) -> None:
    found = MethodResult.model_validate(result)
    sheet.add(_statement(found), style="strong")
    for label, words in _basis(kind, given):
        if words:
            sheet.add(label, words)
    if found.U_percent is not None:
        sheet.add(_("Expanded uncertainty, %"), found.U_percent)
    for listing in listings(given, result):
        sheet.add()
        sheet.add(listing.title, style="strong")
        sheet.table(listing.header, (cells for row in listing.rows for cells in _sheet_rows(row)))
        if listing.note:
            sheet.add(listing.note, style="muted")


def coverage_in_words(probability: float) -> str:
    """Never rounded up to a certainty."""
    return percent(min(probability, 0.9999), 0 if probability < 0.994 else 2)


def _statement(found: MethodResult) -> str:
    return f"{worded(found.statement)}, k\u00a0=\u00a0{plain(found.k, 3)}"


def _basis(kind: str, given: object) -> list[tuple[str, str]]:
    approaches: dict[str, str] = {
        Kind.TOP_DOWN: _("Top-down, from precision within the laboratory and evidence on bias (Nordtest TR 537)"),
        Kind.RECOVERIES: _("Top-down for each analyte, from its quality-control recoveries (Nordtest TR 537)"),
        Kind.COLLABORATIVE: _("The reproducibility of a collaborative study (Eurachem/CITAC CG 4, section 7.6)"),
        Kind.LEVEL_DEPENDENT: _("A constant and a proportional part (Eurachem/CITAC CG 4, appendix E.4)"),
        Kind.STATED: _("A stated figure"),
    }
    return [(_("Evaluated by"), approaches[kind]), (_("Source"), getattr(given, "source", ""))]


def _shape(found: MethodResult, curve: Curve) -> Iterator[Block]:
    if curve.s0 and curve.s1:
        columns = [Column(f"{title}, {curve.unit}".rstrip(", "), "right") for title in (_("Result"), "U")]
        rows = [[plain(level), sig(U, 2), percent(relative)] for level, U, relative in at_levels(curve.model_dump())]
        yield Heading(_("At some levels"), 2)
        yield Table([*columns, Column(_("Relative U"), "right")], rows)
    elif len(parts := [(part.name, part.u) for part in found.parts if part.share]) > 1:
        caption = _("The combined standard uncertainty, and its parts.")
        yield contribution_chart((_("Combined"), curve.s0 or 100 * curve.s1), parts, found.parts[0].unit, caption)


def _table(listing: Listing) -> Table:
    def column(index: int, title: str) -> Column:
        entries = [row[index] for row in listing.rows]
        if any(isinstance(entry, Computed | int | float) for entry in entries):
            return Column(title, "right", 1)
        return Column(title, width=6 if any(isinstance(entry, list) for entry in entries) else 1 if index else 1.7)

    columns = [column(index, title) for index, title in enumerate(listing.header)]
    return Table(columns, [[_printed(entry) for entry in row] for row in listing.rows], listing.note)


def _printed(entry: Entry) -> str:
    if isinstance(entry, Computed):
        return sig(entry.value)
    if isinstance(entry, list):
        return "; ".join(map(plain, entry))
    return entry if isinstance(entry, str) else plain(entry)


def _sheet_rows(row: Sequence[Entry]) -> Iterator[list[Cell]]:
    """A series, which comes last, has a cell for each figure."""
    cells: list[Cell] = [
        entry.value if isinstance(entry, Computed) else entry for entry in row if not isinstance(entry, list)
    ]
    series = row[-1] if isinstance(row[-1], list) else []
    for start in range(0, len(series) or 1, MOST_ABREAST):
        yield [*cells, *series[start : start + MOST_ABREAST]]
