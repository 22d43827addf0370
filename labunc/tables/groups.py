"""Columns and blocks that sort the results into groups which must not be pooled, such as two analytes."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from statistics import fmean

from labunc.calc.refusal import quoted
from labunc.tables import headers
from labunc.tables.body import Body
from labunc.tables.columns import Column, Source
from labunc.tables.figures import Figure, figures_of
from labunc.tables.options import BLOCK, IGNORE, ONLY, Choice, Question
from labunc.tables.scatter import far_apart

Labels = Mapping[int, str]  # by row number

MOST_CHOICES = 500
_ANOTHER_LEVEL = 1.8  # times: a dilution by two gives one
_NAMED = 4  # groups in a message
_QUANTITIES = ("analyte", "measurand")


def labels_in(body: Body, source: Source) -> Labels:
    """Return each row's label. Labels that are written once, with gaps below them, hold for those gaps too."""
    texts = [" ".join(text.split()) for text in body.texts(source)]
    written = [text for text in texts if text]
    if texts and texts[0] and 1 < len(written) == len(set(written)) <= len(texts) / 2:
        for place in range(1, len(texts)):
            texts[place] = texts[place] or texts[place - 1]
    spellings: dict[str, str] = {}
    return {row.number: spellings.setdefault(text.casefold(), text) for row, text in zip(body.rows, texts, strict=True)}


def names_in(body: Body, labels: Labels) -> list[str]:
    """Return the labels of the rows that have a result, each once."""
    results = body.results
    rows = [row for row in body.rows if any(row.cell(source.index) for source in results)]
    return list(dict.fromkeys(labels[row.number] for row in rows))


def only_choices(names: Sequence[str]) -> list[Choice]:
    choices = []
    for name in names[:MOST_CHOICES]:
        label = f"Only {quoted(name)}" if name else "Only the rows where it is empty"
        choices.append(Choice(ONLY + name, label))
    return choices


def keep_only(body: Body, key: str, title: str, labels: Labels) -> None:
    """Leave out the other groups, where the answer for this column or for the blocks is "only"."""
    answer = body.reading.options.other_columns.get(key, "")
    if not answer.startswith(ONLY):
        return
    wanted = " ".join(answer.removeprefix(ONLY).split())
    names = names_in(body, labels)
    choices = (*only_choices(names), Choice(IGNORE, "All the rows together"))
    message = f"No row has {quoted(wanted)} in {title}. Choose which rows to read."
    question = Question("other_columns", message, choices, key, title)
    if wanted.casefold() not in map(str.casefold, names):
        body.reading.ask(question)
        return
    body.reading.settled.append(question)
    others = [row for row in body.rows if labels[row.number].casefold() != wanted.casefold()]
    body.leave_out(others, "other group")
    shown = quoted(wanted) if wanted else "nothing"
    body.reading.notes.append(f"Only the rows with {shown} in {title} were read; {len(others):,} were left out.")


def ask_which(body: Body, key: str, title: str, labels: Labels, doubt: str, *more: Choice, at: str = "") -> str | None:
    """Ask which of the groups to read, and return the answer if there is one. The question points `at` a group."""
    names = names_in(body, labels)
    number = next(row.number for row in body.rows if labels[row.number] == (at or names[1]))
    listed = ", ".join(quoted(name) if name else "empty" for name in names[:_NAMED])
    if len(names) > _NAMED:
        listed += f" and {len(names) - _NAMED:,} more"
    place = f"Row {number}" if key == BLOCK else f"Row {number}, {title}"
    message = f"{place}: {doubt}: {listed}. Choose which rows to read."
    choices = (*only_choices(names), *more, Choice(IGNORE, "All the rows together, as they stand"))
    return body.reading.decide(Question("other_columns", message, choices, key, title))


class Grouping:
    """The results that will be pooled, and the test of whether some labels sort them into groups."""

    def __init__(self, body: Body, column: Column) -> None:
        self._body, self._column = body, column
        self._figures = _row_figures(body, column)
        # A column that divides the rows as a column in use does, such as the date of each day, tells nothing new.
        used = body.sources(lambda other: other.kind == "text" or other.name == column.per)
        self._known = [self._division(labels_in(body, source)) for source in used]

    def _division(self, labels: Labels) -> list[int]:
        groups: dict[Hashable, int] = {}
        return [groups.setdefault(labels[number], len(groups)) for number in self._figures]

    def is_known(self, labels: Labels) -> bool:
        return self._division(labels) in self._known

    def are_standards(self, labels: Labels) -> bool:
        """Whether the labels go with the amounts of a calibration, as their names and dilutions do."""
        amounts = self._body.reading.sources.get(self._column.per, ())
        return any(self._division(labels) == self._division(labels_in(self._body, source)) for source in amounts)

    def remember(self, labels: Labels) -> None:
        """One question is enough for all the columns that divide the rows in one way."""
        self._known.append(self._division(labels))

    def are_far_apart(self, labels: Labels, lone_rows_count: bool = True) -> bool:
        groups: dict[str, list[Figure]] = defaultdict(list)
        for number, figure in self._figures.items():
            groups[labels[number]].append(figure)
        replicated = [group for group in groups.values() if len(group) > 1]
        if not replicated or 2 * sum(map(len, replicated)) < len(self._figures) or self.is_known(labels):
            return False
        if far_apart(replicated):
            return True
        # One blank among samples is a group. An outlier with a remark, or at another temperature, is not.
        if not lone_rows_count or len(replicated) > 1 or "" in groups or self._column.per or _are_measured(groups):
            return False
        levels = [abs(fmean(figure.value for figure in group)) for group in groups.values()]
        return max(levels) > _ANOTHER_LEVEL * min(levels) and far_apart(groups.values())


def _are_measured(labels: Iterable[str]) -> bool:
    """Whether labels are numbers close to each other, as temperatures and retention times are."""
    figures = figures_of(list(labels))
    values = [abs(figure.value) for figure in figures if figure]
    return len(values) == len(figures) and max(values) < _ANOTHER_LEVEL * min(values)


def _row_figures(body: Body, column: Column) -> dict[int, Figure]:
    """Each row's mean result, divided by the figure that it is proportional to, if there is one."""
    columns = [body.figures(source) for source in body.reading.sources[column.name]]
    divisors = [body.figures(source) for source in body.reading.sources.get(column.per, ())]
    figures = {}
    for row in body.rows:
        cells = [figure for figures_by_row in columns if (figure := figures_by_row[row.number])]
        divisor = divisors[0][row.number] if divisors else Figure(1, 1)
        if cells and divisor and divisor.value:
            mean = fmean(figure.value for figure in cells)
            step = min(figure.step for figure in cells)
            factor = float(body.factors.get(row.number, 1)) / divisor.value
            figures[row.number] = Figure(mean * factor, step * abs(factor))
    return figures


def check_column(body: Body, grouping: Grouping, source: Source, labels: Labels, *more: Choice) -> str | None:
    """Ask about an unused column that names several quantities, or whose groups lie far apart. Return the answer."""
    names = names_in(body, labels)
    if len(names) < 2:
        return None
    written = [name for name in names if name]
    if len(written) > 1 and (headers.key(source.label) in _QUANTITIES or _are_elements(written)):
        doubt = "The rows are of several analytes"
    elif grouping.are_far_apart(labels):
        doubt = "It sorts the results into groups that lie far apart"
    else:
        return None
    grouping.remember(labels)
    return ask_which(body, source.letter, str(source), labels, doubt, *more)


def _are_elements(names: Sequence[str]) -> bool:
    """Pb, Cd and Lead are elements, also with a mass or a wavelength. B, C and AB may be anything."""
    words = [re.sub(r"^\d+ ?|[ -]?\d[\d.,]*(?: ?nm)?$", "", name) for name in names[:MOST_CHOICES]]
    if len(set(words)) < 2 or not all(word.isalpha() for word in words) or all(len(word) == 1 for word in words):
        return False
    return all(word in _elements() or word.lower() in _elements() for word in words)


@cache
def _elements() -> frozenset[str]:
    import periodictable  # most tables never need it

    return frozenset(name for element in periodictable.elements for name in (element.symbol, element.name))
