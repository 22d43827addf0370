"""The evidence in a budget's report: each input, where its uncertainty comes from, and what it is correlated with."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from budgets.calc.budget.components import BaseComponent
from budgets.calc.budget.document import BudgetInput, Input
from budgets.calc.budget.result import BudgetResult, ComponentLine, InputLine
from budgets.display.input_rows import cited, input_value, joining_labels, plausible_range
from budgets.reports.equations import symbol
from budgets.reports.stated import in_words, typed_components
from labunc.reports import Block, Column, Heading, Row, Small, Table, Text
from labunc.web.templatetags.figures import dof, plain, sig

MOST_READINGS = 100  # that are listed one by one


def input_blocks(given: BudgetInput, result: BudgetResult) -> Iterator[Block]:
    columns = [
        Column(_("Input, component and source"), width=5),
        Column(_("As stated"), width=2),
        Column(_("Distribution")),
        Column("u", "right"),
        Column("ν", "right"),
    ]
    joining = joining_labels([line.model_dump() for line in result.inputs])
    rows = [row for item, line in zip(given.inputs, result.inputs, strict=True) for row in _rows(item, line, joining)]
    note = _("u is the standard uncertainty, in the input's unit, and ν its degrees of freedom.")
    yield Heading(_("Inputs and their sources"))
    yield Table(columns, rows, note)
    yield from _routine_inputs(given, result)
    if correlated := [*_stated_correlations(given), *_shared_effects(result)]:
        yield Heading(_("Correlations"), 2)
        yield Table([Column(_("Inputs")), Column(_("Correlated by"))], correlated)


def _routine_inputs(given: BudgetInput, result: BudgetResult) -> Iterator[Block]:
    rows = []
    for item, line in zip(given.inputs, result.inputs, strict=True):
        if item.per_sample or item.plausible:
            value = f"{input_value(line.value, line.u)} {line.unit}"
            plausible = plausible_range(item.plausible, line.unit) or _("none given")
            rows.append(Row([symbol(line.symbol), value, plausible, _("yes") if item.per_sample else _("no")]))
    if rows:
        titles = [_("Input"), _("In this budget"), _("Plausible range"), _("Measured for each sample")]
        yield Heading(_("Inputs of a routine result"), 2)
        yield Table([Column(title, width=1) for title in titles], rows)


def _rows(given: Input, line: InputLine, joining: set[str]) -> Iterator[Row]:
    title: Text = [
        symbol(line.symbol),
        f" = {input_value(line.value, line.u)} {line.unit}",
        Small(f"\n{line.name}" * bool(line.name)),
    ]
    yield Row([title, "", "", sig(line.u) if line.u else _("exact"), dof(line.dof) if line.u else ""], "group")
    for part, typed in zip(line.components, typed_components(given, len(line.components)), strict=True):
        yield _component(part, typed, part.source if typed else _origin(given) or part.source, joining)


def _component(part: ComponentLine, typed: BaseComponent | None, source: str, joining: set[str]) -> Row:
    name: list[Text] = [part.name, Small(f"\n{cited(source)}" * bool(source))]
    words = in_words(typed) if typed else ""
    if part.covered:
        return Row([name, "; ".join(filter(None, [words, _("covered by the precision study")]))], "muted")
    if typed and part.shared in joining:
        shared = (
            _("Shared effect, acting the other way: %(label)s") if typed.opposite else _("Shared effect: %(label)s")
        )
        name.append(Small("\n" + shared % {"label": part.shared}))
    return Row([name, words, part.distribution, sig(part.u), dof(part.dof)])


def _origin(given: Input) -> str:
    if given.readings:
        return _("Mean of %(n)s readings: %(values)s") % {"n": len(given.readings), "values": _listed(given.readings)}
    if line := given.calibration:
        figures = {"x": _listed(line.x), "y": _listed(line.y), "readings": _listed(line.readings or [])}
        return _("Standards: %(x)s\nResponses: %(y)s\nSample: %(readings)s") % figures
    return ""


def _listed(numbers: list[float]) -> str:
    return "; ".join(map(plain, numbers[:MOST_READINGS])) + "; …" * (len(numbers) > MOST_READINGS)


def _stated_correlations(given: BudgetInput) -> Iterator[list[Text]]:
    for correlation in given.correlations:
        yield [_symbols(correlation.between), f"r = {plain(correlation.r, 6)}"]


def _shared_effects(result: BudgetResult) -> Iterator[list[Text]]:
    moved: dict[str, list[str]] = defaultdict(list)
    for line in result.inputs:
        for label in dict.fromkeys(part.shared for part in line.components if part.shared and not part.covered):
            moved[label].append(line.symbol)
    for label, names in moved.items():
        if len(names) > 1:
            yield [_symbols(names), _("One shared effect: %(label)s") % {"label": label}]


def _symbols(names: list[str]) -> Text:
    parts: list[Text] = []
    for name in names:
        parts += [", ", symbol(name)]
    return parts[1:]
