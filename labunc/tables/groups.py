"""Columns and blocks that sort the results into groups which must not be pooled, such as two analytes."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from statistics import fmean

from labunc.calc.refusal import quoted
from labunc.calc.text import first_few_and_count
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
_QUANTITIES = re.compile(r"(?:analyte|measurand|compound|component|parameter|substance)(?:name)?|(?:peak|test)name")


def labels_in(body: Body, source: Source) -> Labels:
    """Return each row's label. Labels that are written once, with gaps below them, hold for those gaps too."""
    texts = [" ".join(text.split()) for text in body.texts(source)]
    if _are_written_once(texts):
        for place in range(1, len(texts)):
            if not texts[place]:
                texts[place] = texts[place - 1]
    first_spellings: dict[str, str] = {}  # "Lead" and "LEAD" are one label
    labels = {}
    for row, text in zip(body.rows, texts, strict=True):
        labels[row.number] = first_spellings.setdefault(text.casefold(), text)
    return labels


def _are_written_once(texts: Sequence[str]) -> bool:
    """Return whether each label stands only in the first row of its group, as under merged cells."""
    if not texts or not texts[0]:
        return False
    written = [text for text in texts if text]
    are_distinct = len(set(written)) == len(written)
    return are_distinct and 1 < len(written) <= len(texts) / 2


def names_in(body: Body, labels: Labels) -> list[str]:
    """Return the labels of the rows that have a result, each once."""
    results = body.results
    names: dict[str, None] = {}  # a set that keeps its order
    for row in body.rows:
        if any(row.cell(source.index) for source in results):
            names[labels[row.number]] = None
    return list(names)


def only_choices(names: Sequence[str]) -> list[Choice]:
    """Return an "only this one" choice for each group."""
    choices = []
    for name in names[:MOST_CHOICES]:
        if name:
            label = f"Only {quoted(name)}"
        else:
            label = "Only the rows where it is empty"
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
    folded = wanted.casefold()
    if folded not in map(str.casefold, names):
        body.reading.ask(question)
        return
    body.reading.settled.append(question)
    others = [row for row in body.rows if labels[row.number].casefold() != folded]
    body.leave_out(others, "other group")
    shown = quoted(wanted) if wanted else "nothing"
    note = f"Only the rows with {shown} in {title} were read; {len(others):,} were left out."
    body.reading.notes.append(note)


def ask_which(body: Body, key: str, title: str, labels: Labels, doubt: str, *more: Choice, at: str = "") -> str | None:
    """Ask which of the groups to read, and return the answer if there is one.

    The question names the first row of the group `at`, or else of the second group.
    """
    names = names_in(body, labels)
    if not at:
        at = names[1]
    number = next(row.number for row in body.rows if labels[row.number] == at)
    place = f"Row {number}"
    if key != BLOCK:
        place += f", {title}"
    message = f"{place}: {doubt}: {_listed(names)}. Choose which rows to read."
    choices = (*only_choices(names), *more, Choice(IGNORE, "All the rows together, as they stand"))
    return body.reading.decide(Question("other_columns", message, choices, key, title))


def _listed(names: Sequence[str]) -> str:
    shown = [quoted(name) if name else "empty" for name in names]
    return first_few_and_count(shown, _NAMED)


class Grouping:
    """The results that will be pooled, and the test of whether some labels sort them into groups."""

    def __init__(self, body: Body, column: Column) -> None:
        self._body = body
        self._column = column
        self._figures = _row_figures(body, column)
        # A column that divides the rows as a column in use does, such as the date of each day, tells nothing new.
        used = body.sources(lambda other: other.kind == "text" or other.name == column.per)
        self._known = [self._division(labels_in(body, source)) for source in used]

    def _division(self, labels: Labels) -> list[int]:
        """Return the number of each row's group, so that other names for the same groups compare equal."""
        groups: dict[Hashable, int] = {}
        return [groups.setdefault(labels[number], len(groups)) for number in self._figures]

    def is_known(self, labels: Labels) -> bool:
        """Return whether a column in use, or one that was asked about, divides the rows in the same way."""
        return self._division(labels) in self._known

    def are_standards(self, labels: Labels) -> bool:
        """Return whether the labels go with the amounts of a calibration, as their names and dilutions do."""
        amounts = self._body.reading.sources.get(self._column.per, ())
        for source in amounts:
            amount_labels = labels_in(self._body, source)
            if self._division(labels) == self._division(amount_labels):
                return True
        return False

    def remember(self, labels: Labels) -> None:
        """Note a division of the rows as known: one question is enough for all the columns that share it."""
        self._known.append(self._division(labels))

    def are_far_apart(self, labels: Labels, lone_rows_count: bool = True) -> bool:
        """Return whether the labels sort the results into groups that lie far apart, in a way not yet known."""
        groups: dict[str, list[Figure]] = defaultdict(list)
        for number, figure in self._figures.items():
            groups[labels[number]].append(figure)
        replicated = [group for group in groups.values() if len(group) > 1]
        replicated_rows = sum(map(len, replicated))
        if not replicated or 2 * replicated_rows < len(self._figures):
            return False
        if self.is_known(labels):
            return False
        if far_apart(replicated):
            return True
        # One blank among samples is a group. An outlier with a remark, or at another temperature, is not.
        if not lone_rows_count or len(replicated) > 1 or self._column.per:
            return False
        if "" in groups or _are_measured(groups):
            return False
        levels = []
        for group in groups.values():
            mean = fmean(figure.value for figure in group)
            levels.append(abs(mean))
        return max(levels) > _ANOTHER_LEVEL * min(levels) and far_apart(groups.values())


def _are_measured(labels: Iterable[str]) -> bool:
    """Return whether labels are numbers close to each other, as temperatures and retention times are."""
    figures = figures_of(list(labels))
    values = [abs(figure.value) for figure in figures if figure]
    if len(values) < len(figures):
        return False
    return max(values) < _ANOTHER_LEVEL * min(values)


def _row_figures(body: Body, column: Column) -> dict[int, Figure]:
    """Return each row's mean result, divided by the figure that it is proportional to, if there is one."""
    sources = body.reading.sources
    replicates = [body.figures(source) for source in sources[column.name]]
    divisors = [body.figures(source) for source in sources.get(column.per, ())]
    figures = {}
    for row in body.rows:
        cells = []
        for replicate in replicates:
            if cell := replicate[row.number]:
                cells.append(cell)
        if not cells:
            continue
        factor = float(body.factors.get(row.number, 1))
        if divisors:
            divisor = divisors[0][row.number]
            if not divisor or not divisor.value:
                continue
            factor /= divisor.value
        mean = fmean(figure.value for figure in cells)
        step = min(figure.step for figure in cells)
        figures[row.number] = Figure(mean * factor, step * abs(factor))
    return figures


def check_column(body: Body, grouping: Grouping, source: Source, labels: Labels, *more: Choice) -> str | None:
    """Ask about an unused column that names several quantities, or whose groups lie far apart. Return the answer."""
    names = names_in(body, labels)
    if len(names) < 2:
        return None
    written = [name for name in names if name]
    is_headed_analyte = _QUANTITIES.fullmatch(headers.key(source.label))
    if len(written) > 1 and (is_headed_analyte or _are_elements(written)):
        doubt = "The rows are of several analytes"
    elif grouping.are_far_apart(labels):
        doubt = "It sorts the results into groups that lie far apart"
    else:
        return None
    grouping.remember(labels)
    return ask_which(body, source.letter, str(source), labels, doubt, *more)


def _are_elements(names: Sequence[str]) -> bool:
    """Return whether these are elements, such as Pb, Cd and Lead, with or without a mass or a wavelength."""
    words = [re.sub(r"^\d+ ?|[ -]?\d[\d.,]*(?: ?nm)?$", "", name) for name in names[:MOST_CHOICES]]
    if len(set(words)) < 2 or not all(word.isalpha() for word in words):
        return False
    if all(len(word) == 1 for word in words):  # B and C may be anything
        return False
    elements = _elements()
    return all(word in elements or word.lower() in elements for word in words)


@cache
def _elements() -> frozenset[str]:
    import periodictable  # most tables never need it

    symbols = [element.symbol for element in periodictable.elements]
    names = [element.name for element in periodictable.elements]
    return frozenset(symbols + names)
