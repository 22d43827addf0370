"""Checking the columns that headers chose against what they hold: an index is no result, and R2 no replicate."""

import re
from collections import Counter
from collections.abc import Sequence
from statistics import StatisticsError, correlation

from labunc.calc.refusal import quoted
from labunc.tables import contents, headers
from labunc.tables.body import Body
from labunc.tables.columns import Column, Source
from labunc.tables.figures import Figure
from labunc.tables.scatter import far_apart
from labunc.tables.tallies import Tally

# Headers that name a figure in one table, and only number the rows in the next.
_ORDINALS = ("level", "standard", "reading", "measurement", "determination", "weighing")
_ROWS = 200  # enough to judge by


def figures_in(body: Body, source: Source) -> list[Figure]:
    return [figure for figure in body.figures(source).values() if figure]


def may_hold_results(body: Body, source: Source) -> bool:
    """False for a column that is plainly of something else. One with mistyped figures may still hold them."""
    texts = body.texts(source)
    others = (
        contents.holds_names,
        contents.holds_dates,
        contents.holds_times,
        contents.holds_signs,
        contents.holds_units,
        contents.counts_rows,
    )
    return not any(holds(texts) for holds in others)


def may_be_ordinal(source: Source) -> bool:
    return headers.key(source.label) in _ORDINALS


def is_ordinal(body: Body, source: Source) -> bool:
    """Whether both the header and the cells of a column suggest that it only numbers the rows."""
    return may_be_ordinal(source) and not source.unit and _is_index(body, source)


def replacement_note(column: Column, index: Source, chosen: Source) -> str:
    return f"{quoted(column.title)} was taken from {chosen}, since {index} only counts."


def _pairs(body: Body, first: Source, second: Source) -> list[tuple[float, float]]:
    """The figures of two columns, in the rows that have both."""
    firsts, seconds = body.figures(first), body.figures(second)
    figures = [(firsts[row.number], seconds[row.number]) for row in body.rows]
    return [(one.value, other.value) for one, other in figures if one and other]


def doubt_about_position(body: Body, column: Column) -> str:
    """With no header, a first column of 1, 2, 3 may have moved every other one out of its place."""
    (source,) = body.reading.sources[column.name]
    available = body.reading.available
    if len(available) < 2 or source != available[0] or not contents.numbers_rows(body.texts(source)):
        return ""
    if len(available) == 2 and _is_an_amount(body, column):
        return ""
    return f"The numbers in {source} seem only to count the rows."


def doubt_about_weights(body: Body, source: Source) -> str:
    """The weights of a fit fall as the response rises. Those that rise with it are masses."""
    if headers.key(source.label) != "weight" or not body.results:
        return ""
    pairs = _pairs(body, body.results[0], source)
    if _goes_with(pairs) and min(pairs)[1] < max(pairs)[1]:
        return f"The figures in {source} rise with the response, as a mass would."
    return ""


def replace_index(body: Body, column: Column) -> str:
    """Put the other candidate in place of a column that only counts the rows. Return a doubt, where there is one."""
    reading = body.reading
    (source,) = reading.sources[column.name]
    if source.unit or not _is_index(body, source):
        return ""
    rivals = [other for other in reading.unused if _is_rival(body, column, source, other)]
    rivals = [other for other in rivals if not contents.numbers_rows(body.texts(other))] or rivals
    if not rivals:
        return ""
    is_evident = not _is_an_amount(body, column) or _are_set_amounts(figures_in(body, rivals[0]))
    is_evident = is_evident and not contents.numbers_rows(body.texts(rivals[0]))
    if len(rivals) == 1 and may_be_ordinal(source) and is_evident:
        reading.sources[column.name] = (rivals[0],)
        reading.notes.append(replacement_note(column, source, rivals[0]))
        return ""
    return f"The numbers in {source} may only count the rows, and {rivals[0]} could be meant."


def _is_index(body: Body, source: Source) -> bool:
    texts = body.texts(source)
    if contents.counts_rows(texts):
        return True
    if not may_be_ordinal(source):
        return False
    # Levels may be written as 1.0 and come in any order, and one or two may have been dropped.
    levels = {figure.value for figure in figures_in(body, source)}
    are_whole = all(level.is_integer() and level >= 0 for level in levels)
    return (are_whole and len(levels) > 2 and max(levels) <= len(levels) + 2) or contents.numbers_rows(texts)


def _is_an_amount(body: Body, column: Column) -> bool:
    """Whether other figures are in proportion to this column's, as responses are to the amounts of standards."""
    return any(other.per == column.name and not other.uncertainty for other in body.columns)


def _is_rival(body: Body, column: Column, index: Source, other: Source) -> bool:
    if not contents.holds_numbers(body.texts(other)) or not may_hold_results(body, other):
        return False
    if not _is_an_amount(body, column):
        return True
    pairs = _pairs(body, index, other)
    if not may_be_ordinal(index):  # under "Concentration", 1, 2, 3 are in doubt only beside other round amounts
        is_same = all(value == count for count, value in pairs)
        if is_same or contents.numbers_rows(body.texts(other)) or not _are_set_amounts(figures_in(body, other)):
            return False
    return _goes_with(pairs)


def _goes_with(pairs: Sequence[tuple[float, float]]) -> bool:
    """Whether the values rise or fall with the count, and by much: a retention time that drifts does not."""
    values = [value for _, value in sorted(pairs)]
    if len(values) < 2 or max(values) < 1.2 * min(values):
        return False
    if values in (sorted(values), sorted(values, reverse=True)):
        return True
    try:
        return abs(correlation([count for count, _ in sorted(pairs)], values)) > 0.9
    except (StatisticsError, OverflowError):
        return False


def _are_set_amounts(figures: Sequence[Figure]) -> bool:
    """Whether these were chosen, and not measured: round figures, or simple multiples of the smallest."""
    values = [figure.value for figure in figures if figure.value > 0]
    digits = [f"{value:e}".partition("e")[0].replace(".", "").rstrip("0") for value in values]
    if all(re.fullmatch(r"\d|1[25]|[27]5|125", one) for one in digits):
        return True
    halves = [2 * value / min(values) for value in values]
    return all(abs(half - round(half, 0)) < 0.001 * half for half in halves)


def doubt_about_replicates(body: Body, column: Column) -> str:
    """Return why one of the source columns of a column that takes several may not belong with the others."""
    sources = body.reading.sources[column.name]
    if len(sources) < 2:
        return ""
    for source in sources:
        others = [other for other in sources if other != source]
        is_named = headers.fit(source, column) and (column.takes == "rest" or headers.numberings(source))
        if not is_named and contents.numbers_rows(body.texts(source)):
            return f"The numbers in {source} seem only to count the rows."
        if source is sources[-1] or source is sources[-2]:
            before = [other for other in others if other.index < source.index]
            if not is_named and (statistic := _statistic_of_rows(body, source, before)):
                return f"In each row, {source} is the {statistic} of the columns before it."
    if column.takes == "numbered":
        return _doubt_about_numbering(body, sources)
    return ""


def _statistic_of_rows(body: Body, source: Source, others: Sequence[Source]) -> str | None:
    names = set()
    count = 0
    for row in body.rows[:_ROWS]:
        tally = Tally()
        for other in others:
            if figure := body.figures(other)[row.number]:
                tally.add(figure)
        if (figure := body.figures(source)[row.number]) and tally.count > 1 and tally.highest > tally.lowest:
            names.add(tally.statistic(figure))
            count += 1
    if count > 2 and len(names) == 1 and names <= {"mean", "standard deviation", "relative standard deviation"}:
        return names.pop()
    return None


def _doubt_about_numbering(body: Body, sources: Sequence[Source]) -> str:
    first = sources[0]
    for source in sources:
        if source.heading != first.heading:
            return f"The headings above {first} and {source} differ."
    numberings = {source: next(iter(headers.numberings(source)), (headers.key(source.label), "")) for source in sources}
    seen: dict[str, Source] = {}
    for source, (_, number) in numberings.items():
        if number and seen.setdefault(number, source) != source:
            return f"Both {seen[number]} and {source} could be replicate {number}."
    ((usual, _),) = Counter(stem for stem, _ in numberings.values()).most_common(1)
    alike = [figure for source in sources if numberings[source][0] == usual for figure in figures_in(body, source)]
    for source, (stem, _) in numberings.items():
        if stem != usual and _differ(alike, figures_in(body, source)):
            return f"The figures in {source} are not like those of the other replicates."
    return ""


def _differ(first: Sequence[Figure], second: Sequence[Figure]) -> bool:
    """Whether two columns lie far apart, or do not even overlap and are written to other digits."""
    if not first or not second:
        return False
    overlap = min(first).value <= max(second).value and min(second).value <= max(first).value
    same_digits = min(figure.step for figure in first) == min(figure.step for figure in second)
    return far_apart([first, second]) or not (overlap or same_digits)


def unheaded_replicate(body: Body, column: Column) -> Source | None:
    """Return a column with no header that carries on the results, as it does under a heading that was merged."""
    last = body.reading.sources[column.name][-1]
    following = body.beside(last, 1)
    if not following or following.header or following.index != last.index + 1 or following not in body.reading.unused:
        return None
    if not contents.holds_numbers(body.texts(following)):
        return None
    pairs = _pairs(body, last, following)
    alike = sum(abs(one - other) <= max(abs(one), abs(other)) / 2 for one, other in pairs)
    return following if 2 * alike > len(body.rows) else None
