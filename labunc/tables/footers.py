"""Finding the rows that sum up those above them: by their figures, and by labels that break the pattern."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from labunc.calc.refusal import quoted
from labunc.tables import summaries
from labunc.tables.body import Body
from labunc.tables.columns import Source
from labunc.tables.figures import Figure
from labunc.tables.findings import located
from labunc.tables.grid import GridRow
from labunc.tables.labels import LabelPattern, is_next_code, shape_of
from labunc.tables.options import Choice, Question
from labunc.tables.tallies import Tally

_LONGEST = 15  # rows of a footer that are searched for a statistic
_LABEL_COLUMNS = 8
_FAR = 5  # times the range of the rows above
_EXTREMES = {"minimum", "maximum"}
_AMONG_THE_VALUES = {"mean", "median", *_EXTREMES}
_POOLED = -1  # in place of a column's index: the replicates of all the columns together


class Footer(NamedTuple):
    """Rows that sum up those above them, or may do."""

    rows: Sequence[GridRow]
    doubt: str  # empty for a plain footer, which needs no question
    source: Source | None = None  # the column whose label is in doubt


def leave_out_footers(body: Body, blocks: Sequence[Sequence[GridRow]]) -> None:
    """Leave out a plain footer. Ask about any other row that may be a summary: "SD" can be a laboratory."""
    options = body.reading.options
    if options.summary_rows == "keep":
        return
    empty_rows = {row.number for row in body.reading.skipped if row.reason == "empty"}
    footers: list[Footer] = []
    for rows in blocks:
        footers += _Search(body, rows, empty_rows).footers()
    summary_rows: list[GridRow] = []
    for footer in footers:
        summary_rows += footer.rows
    body.leave_out(summary_rows, "summary")
    strays = _Search(body, body.rows, empty_rows).strays()
    body.leave_out([stray.rows[0] for stray in strays], "summary")
    footers = strays + footers  # the question names the first, and a stray is the likeliest to be a result
    doubtful = [footer for footer in footers if footer.doubt]
    if doubtful and not options.summary_rows:
        body.reading.ask(_question(doubtful[0], others=len(footers) - 1))


def _question(footer: Footer, others: int) -> Question:
    first = footer.rows[0].number
    last = footer.rows[-1].number
    if first == last:
        rows = f"row {first}"
        advice = "Choose whether it is data."
    else:
        rows = f"rows {first} to {last}"
        advice = f"Choose whether {rows} are data."
    if others:
        skip = Choice("skip", f"Leave out {rows} and the other summaries")
        keep = Choice("keep", "They are all data")
    else:
        skip = Choice("skip", f"Leave out {rows}")
        keep = Choice("keep", f"Read {rows} as data")
    message = located(f"{footer.doubt} {advice}", first, footer.source)
    return Question("summary_rows", message, (skip, keep))


class _Search:
    """One pass down a block, which learns from each row of data what the next should look like."""

    def __init__(self, body: Body, rows: Sequence[GridRow], empty_rows: set[int]) -> None:
        self.rows = rows
        self.figures = {source.index: body.figures(source) for source in body.results}
        numeric = {source.index for source in body.numeric}
        not_numeric = [source.index for source in body.reading.available if source.index not in numeric]
        self.label_indexes = not_numeric[:_LABEL_COLUMNS]
        names = body.sources(lambda column: column.kind == "text")
        self.name_indexes = {source.index for source in names}
        # Among the results for several analytes, or the responses of standards, no figure is out of place.
        self.are_alike = body.quantity is not None and not body.quantity.per
        self.sources: dict[int | None, Source] = {source.index: source for source in body.reading.available}
        self.are_results = bool(body.sources(lambda column: column.one_quantity or column.kind == "result"))
        self.empty_rows = empty_rows
        self.pattern = LabelPattern(self.label_indexes)
        self.named = summaries.labelled_rows(rows)
        # The tallies of the data so far, by column. They are one object until the first footer.
        self.in_all: dict[int, Tally] = defaultdict(Tally)
        self.since_footer: dict[int, Tally] = self.in_all

    def footers(self) -> list[Footer]:
        footers = []
        place = 0
        while place < len(self.rows):
            if footer := self._footer_at(place):
                footers.append(footer)
                place += len(footer.rows)
                self.since_footer = defaultdict(Tally)
            else:
                self._learn(self.rows[place])
                place += 1
        return footers

    def strays(self) -> list[Footer]:
        """Return the rows such as a blank: a word among codes, with a figure that is not of the others' size."""
        if not self.are_alike or not self.label_indexes:
            return []
        index = self.label_indexes[0]
        worded = []
        for row in self.rows:
            if shape_of(row.cell(index)) in ("word", "AA"):
                worded.append(row)
            else:
                self._learn(row)
        if len(self.rows) - len(worded) <= 2 * len(worded):
            return []
        strays = []
        for row in worded:
            if self.pattern.is_plainly_broken_by(row) and self._is_outside(row, _FAR):
                doubt = f"Its label, {quoted(row.cell(index))}, is unlike the others, and so is its figure."
                strays.append(Footer([row], doubt, self.sources[index]))
        return strays

    def _learn(self, row: GridRow) -> None:
        self.pattern.add(row)
        for index, figure in self._figures_in(row).items():
            keys = [index]
            if len(self.figures) > 1:
                keys.append(_POOLED)
            for key in keys:
                self.in_all[key].add(figure)
                if self.since_footer is not self.in_all:
                    self.since_footer[key].add(figure)

    def _figures_in(self, row: GridRow) -> dict[int, Figure]:
        """Return a row's figures by the index of their column."""
        in_row = {}
        for index, figures in self.figures.items():
            if figure := figures[row.number]:
                in_row[index] = figure
        return in_row

    def _statistic(self, row: GridRow) -> str | None:
        """Return the statistic of the rows above that most of this row's figures are."""
        figures = self._figures_in(row)
        for tallies in (self.since_footer, self.in_all):
            names = []
            for index, figure in figures.items():
                if name := tallies[index].statistic(figure):
                    names.append(name)
            if 2 * len(names) > len(figures):
                return names[0]
            if len(figures) == 1:  # one figure may sum up the replicates of every column
                (figure,) = figures.values()
                if name := tallies[_POOLED].statistic(figure):
                    return name
        return None

    def _is_outside(self, row: GridRow, times: float) -> bool:
        figures = self._figures_in(row).items()
        return any(self.in_all[index].is_outside(figure, times) for index, figure in figures)

    def _is_much_smaller(self, row: GridRow, than: GridRow) -> bool:
        if not self._is_outside(row, _FAR):
            return False
        others = self._figures_in(than)
        for index, figure in self._figures_in(row).items():
            if index in others and not 0 < _FAR * figure.value < others[index].value:
                return False
        return True

    def _footer_at(self, place: int) -> Footer | None:
        """Return the footer that starts at this place in the block, if one does."""
        row = self.rows[place]
        if row.number in self.named:
            return self._named_footer(place)
        doubt = self._doubt_by_label(place)
        if not doubt:
            doubt = self._doubt_by_figure(place)
        if not doubt:
            return None
        source = self.sources.get(self.pattern.breach(row))
        end = self._end(place, is_proven=True)
        return Footer(self.rows[place:end], doubt, source)

    def _named_footer(self, place: int) -> Footer:
        """Return the footer that starts with a word such as "Mean"."""
        first = self.rows[place]
        is_proven = self._statistic(first) is not None
        rows = self.rows[place : self._end(place, is_proven)]
        if not is_proven and not self._reach_the_foot(rows):  # "Total" can be an analyte
            rows = rows[:1]
        if place > 0 and self._reach_the_foot(rows) and all(map(self._is_plain, rows)):
            return Footer(rows, "")
        word = first.cells[self.named[first.number]]
        return Footer(rows, f"{quoted(word)} suggests a summary of other rows.")

    def _reach_the_foot(self, rows: Sequence[GridRow]) -> bool:
        return rows[-1] is self.rows[-1]

    def _is_plain(self, row: GridRow) -> bool:
        """Return whether a row starts with a word such as "Mean", outside the columns that are read as names."""
        index = self.named.get(row.number)
        if index is None or index in self.name_indexes:
            return False
        is_first = not any(row.cells[:index])
        word = row.cells[index]
        return is_first and len(word) > 1

    def _doubt_by_label(self, place: int) -> str:
        """Return why rows whose labels break the pattern may be a footer, or an empty text."""
        odd = self._odd_rows(place)
        if not odd or not self._figures_in(odd[0]) or not self._may_be_a_footer(odd):
            return ""
        opening = self._describe_label(odd[0])
        statistics = [self._statistic(row) for row in odd]
        if statistics[0] and statistics[0] not in _EXTREMES:
            return f"{opening}, and its figure is their {statistics[0]}."
        if self._is_counted_in(odd):
            return ""
        # Any result may equal the lowest or the highest so far, so these count only as a pair.
        has_both_extremes = set(statistics) >= _EXTREMES
        for row, statistic in zip(odd, statistics, strict=True):
            if statistic and (statistic not in _EXTREMES or has_both_extremes):
                return f"{opening}, and row {row.number} holds their {statistic}."
        at_foot = self._reach_the_foot(odd) and self.pattern.is_plainly_broken_by(odd[0])
        if not (self.are_alike and at_foot and place > 2):
            return ""
        if any(self._is_outside(row, _FAR) for row in odd):
            return f"{opening}, and the figures from here on are not of their size."
        if self._enclose_the_rest(odd):
            return f"{opening}, and the figures from here on lie on both sides of theirs, as limits do."
        return ""

    def _describe_label(self, row: GridRow) -> str:
        breach = self.pattern.breach(row)
        if breach is None or not row.cell(breach):
            return "Its label is missing"
        return f"Its label, {quoted(row.cell(breach))}, is unlike those above"

    def _enclose_the_rest(self, rows: Sequence[GridRow]) -> bool:
        """Return whether one of these rows lies above all the data so far, and another below."""
        for index, figures in self.figures.items():
            values = [figure.value for row in rows if (figure := figures[row.number])]
            data = self.in_all[index]
            if values and data.count and min(values) < data.lowest and max(values) > data.highest:
                return True
        return False

    def _may_be_a_footer(self, odd: Sequence[GridRow]) -> bool:
        """Return whether the labels are odd enough. The less the figures have in common, the more they must show."""
        first = odd[0]
        breaks_first_label = self.pattern.breaks_first_label(first)
        if self.pattern.is_plainly_broken_by(first):
            return self.are_alike or (self.are_results and breaks_first_label)
        at_foot = self._reach_the_foot(odd)
        return self.are_alike and (breaks_first_label or at_foot)

    def _odd_rows(self, place: int) -> list[GridRow]:
        """Return the run of rows from this place whose labels break the pattern or name a statistic."""
        odd = []
        end = min(place + _LONGEST, len(self.rows))
        for at in range(place, end):
            if not (self.rows[at].number in self.named or self._is_odd(at)):
                break
            odd.append(self.rows[at])
        return odd

    def _is_odd(self, place: int) -> bool:
        return self.pattern.is_broken_by(self.rows[place]) and not self._starts_a_series(place)

    def _label(self, row: GridRow) -> str:
        return " ".join(filter(None, map(row.cell, self.label_indexes)))

    def _starts_a_series(self, place: int) -> bool:
        """Return whether the next row has the same label, as a day's replicates do, or the next code: QC-1, QC-2."""
        if place + 1 >= len(self.rows):
            return False
        label = self._label(self.rows[place])
        next_row = self.rows[place + 1]
        if not label or next_row.number in self.named:
            return False
        next_label = self._label(next_row)
        return label == next_label or is_next_code(label, next_label)

    def _is_counted_in(self, rows: Sequence[GridRow]) -> bool:
        """Return whether the first of these rows is data, since a later one is a mean that includes it."""
        for index, figures in self.figures.items():
            above = self.since_footer[index]
            total = above.mean * above.count
            count = above.count
            for row in rows:
                figure = figures[row.number]
                if not figure:
                    continue
                if count > max(above.count, 1):
                    mean = total / count
                    if abs(figure.value - mean) <= 0.51 * figure.step:
                        return True
                total += figure.value
                count += 1
        return False

    def _doubt_by_figure(self, place: int) -> str:
        """Return why the last rows may be a footer, where there are no labels or they have no pattern."""
        if place < 3 or place < len(self.rows) - _LONGEST:
            return ""
        row = self.rows[place]
        statistic = self._statistic(row)
        if statistic is None or statistic in _EXTREMES:
            return ""
        stands_apart = row.number - 1 in self.empty_rows
        if stands_apart and statistic in ("mean", "sum") and place >= len(self.rows) - 4:
            return f"It stands apart, and is the {statistic} of the rows above."
        if not self.are_alike or self.pattern.is_kept_by(row):
            return ""
        doubt = f"Its figure is the {statistic} of the rows above"
        if statistic not in _AMONG_THE_VALUES:
            if self._is_outside(row, 2):
                return f"{doubt}."
            return ""
        # A result can equal the mean or the median by chance, so these need a second sign.
        for below in self.rows[place + 1 : place + 4]:
            second = self._statistic(below)
            if second and second not in _AMONG_THE_VALUES and self._is_outside(below, 1):
                return f"{doubt}, and row {below.number} holds their {second}."
            if below is self.rows[-1] and self._is_much_smaller(below, row):
                return f"{doubt}, and that of row {below.number} is small enough to be a spread."
        if statistic == "mean" and (stands_apart or self._has_more_digits(row)):
            return f"{doubt}, and is set apart from them by its place or its digits."
        return ""

    def _has_more_digits(self, row: GridRow) -> bool:
        figures = self._figures_in(row)
        return all(figures[index].step < self.in_all[index].step for index in figures)

    def _end(self, start: int, is_proven: bool) -> int:
        """Return the place after a footer's last row. The rows under a footer belong to it until the data resume."""
        for place in range(start + 1, len(self.rows)):
            row = self.rows[place]
            if row.number in self.named:
                continue
            if self.pattern.is_kept_by(row) or self._starts_a_series(place) or self._starts_a_group(place):
                return place
            if not is_proven and not self.pattern.is_broken_by(row):
                return place
        return len(self.rows)

    def _starts_a_group(self, place: int) -> bool:
        """Return whether the rows from here have a mean of their own further down."""
        for figures in self.figures.values():
            tally = Tally()
            for row in self.rows[place : place + 4 * _LONGEST]:
                figure = figures[row.number]
                if not figure:
                    break
                if tally.statistic(figure) == "mean" and not self._statistic(self.rows[place]):
                    return True
                tally.add(figure)
        return False
