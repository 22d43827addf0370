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
_VOLUMES = re.compile("[mµμu]l", re.IGNORECASE)
_ROWS = 200  # enough to judge by


def figures_in(body: Body, source: Source) -> list[Figure]:
    """Return the figures of a column, without the cells that have none."""
    return [figure for figure in body.figures(source).values() if figure]


def may_hold_results(body: Body, source: Source) -> bool:
    """Return False for a column that is plainly of something else. Mistyped figures may still be results."""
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
    """Return whether a header is one such as `Level`, which may only number the rows."""
    return headers.key(source.label) in _ORDINALS


def is_ordinal(body: Body, source: Source) -> bool:
    """Return whether both the header and the cells of a column suggest that it only numbers the rows."""
    return may_be_ordinal(source) and not source.unit and _is_index(body, source)


def replacement_note(column: Column, index: Source, chosen: Source) -> str:
    """Return the note that says why `chosen` was taken in place of a column that only counts."""
    return f"{quoted(column.title)} was taken from {chosen}, since {index} only counts."


def _pairs(body: Body, first: Source, second: Source) -> list[tuple[float, float]]:
    """Return the figures of two columns, in the rows that have both."""
    firsts = body.figures(first)
    seconds = body.figures(second)
    pairs = []
    for row in body.rows:
        one = firsts[row.number]
        other = seconds[row.number]
        if one and other:
            pairs.append((one.value, other.value))
    return pairs


def doubt_about_position(body: Body, column: Column) -> str:
    """Return a doubt where, with no header, a first column of 1, 2, 3 may have displaced the others."""
    (source,) = body.reading.sources[column.name]
    available = body.reading.available
    if len(available) < 2 or source != available[0]:
        return ""
    if not contents.numbers_rows(body.texts(source)):
        return ""
    if len(available) == 2 and _is_an_amount(body, column):
        return ""
    return f"The numbers in {source} seem only to count the rows."


def doubt_about_weights(body: Body, source: Source) -> str:
    """Return a doubt where weights rise with the response, as masses do. The weights of a fit fall."""
    if headers.key(source.label) != "weight" or not body.results:
        return ""
    pairs = _pairs(body, body.results[0], source)
    if not _goes_with(pairs):
        return ""
    _, at_lowest_response = min(pairs)
    _, at_highest_response = max(pairs)
    if at_lowest_response < at_highest_response:
        return f"The figures in {source} rise with the response, as a mass would."
    return ""


def replace_index(body: Body, column: Column) -> str:
    """Put the other candidate in place of a column that only counts the rows. Return a doubt, where there is one."""
    reading = body.reading
    (source,) = reading.sources[column.name]
    if source.unit or not _is_index(body, source):
        return ""
    rivals = [other for other in reading.unused if _is_rival(body, column, source, other)]
    if not rivals:
        return ""
    not_counting = [other for other in rivals if not contents.numbers_rows(body.texts(other))]
    if not_counting:
        rivals = not_counting
    rival = rivals[0]
    is_plausible = not _is_an_amount(body, column) or _are_set_amounts(figures_in(body, rival))
    if len(not_counting) == 1 and may_be_ordinal(source) and is_plausible:
        reading.sources[column.name] = (rival,)
        reading.notes.append(replacement_note(column, source, rival))
        return ""
    return f"The numbers in {source} may only count the rows, and {rival} could be meant."


def _is_index(body: Body, source: Source) -> bool:
    texts = body.texts(source)
    if contents.counts_rows(texts):
        return True
    if not may_be_ordinal(source):
        return False
    # Levels may be written as 1.0 and come in any order, and one or two may have been dropped.
    levels = {figure.value for figure in figures_in(body, source)}
    are_whole = all(level.is_integer() and level >= 0 for level in levels)
    if are_whole and len(levels) > 2 and max(levels) <= len(levels) + 2:
        return True
    return contents.numbers_rows(texts)


def _is_an_amount(body: Body, column: Column) -> bool:
    """Return whether other figures are in proportion to this column's, as responses are to amounts."""
    return any(other.per == column.name and not other.uncertainty for other in body.columns)


def _is_rival(body: Body, column: Column, index: Source, other: Source) -> bool:
    """Return whether an unused column could be meant in place of one that may only be an index."""
    if not contents.holds_numbers(body.texts(other)) or not may_hold_results(body, other):
        return False
    if not _is_an_amount(body, column):
        return True
    pairs = _pairs(body, index, other)
    if not may_be_ordinal(index):  # under "Concentration", 1, 2, 3 are in doubt only beside other round amounts
        if _VOLUMES.fullmatch(other.unit or ""):  # the stock that was pipetted for each standard
            return False
        is_same = all(value == count for count, value in pairs)
        if is_same or contents.numbers_rows(body.texts(other)):
            return False
        if not _are_set_amounts(figures_in(body, other)):
            return False
    return _goes_with(pairs)


def _goes_with(pairs: Sequence[tuple[float, float]]) -> bool:
    """Return whether the values rise or fall with the count, and by much: a retention time that drifts does not."""
    ordered = sorted(pairs)
    counts = [count for count, _ in ordered]
    values = [value for _, value in ordered]
    if len(values) < 2 or max(values) < 1.2 * min(values):
        return False
    if values in (sorted(values), sorted(values, reverse=True)):
        return True
    try:
        return abs(correlation(counts, values)) > 0.9
    except (StatisticsError, OverflowError):
        return False


def _are_set_amounts(figures: Sequence[Figure]) -> bool:
    """Return whether these were chosen, and not measured: round figures, or simple multiples of the smallest."""
    values = [figure.value for figure in figures if figure.value > 0]
    if all(map(_is_round, values)):
        return True
    smallest = min(values)
    halves = [2 * value / smallest for value in values]
    return all(abs(half - round(half, 0)) < 0.001 * half for half in halves)


def _is_round(value: float) -> bool:
    """Return whether the significant digits are one digit, or 12, 15, 25, 75 or 125."""
    mantissa, _, _ = f"{value:e}".partition("e")
    digits = mantissa.replace(".", "").rstrip("0")
    return bool(re.fullmatch(r"\d|1[25]|[27]5|125", digits))


def doubt_about_replicates(body: Body, column: Column) -> str:
    """Return why one of the source columns of a column that takes several may not belong with the others."""
    sources = body.reading.sources[column.name]
    if len(sources) < 2:
        return ""
    for source in sources:
        if headers.fit(source, column) and (column.takes == "rest" or headers.numberings(source)):
            continue  # its header leaves no doubt
        if contents.numbers_rows(body.texts(source)):
            return f"The numbers in {source} seem only to count the rows."
        if source is sources[-1] or source is sources[-2]:
            before = [other for other in sources if other.index < source.index]
            if statistic := _statistic_of_rows(body, source, before):
                return f"In each row, {source} is the {statistic} of the columns before it."
    if column.takes == "numbered":
        return _doubt_about_numbering(body, sources)
    return ""


def _statistic_of_rows(body: Body, source: Source, others: Sequence[Source]) -> str | None:
    """Return the name of the statistic of the other columns that this one holds in every row, if any."""
    names = set()
    count = 0
    for row in body.rows[:_ROWS]:
        tally = Tally()
        for other in others:
            if figure := body.figures(other)[row.number]:
                tally.add(figure)
        figure = body.figures(source)[row.number]
        if figure and tally.count > 1 and tally.highest > tally.lowest:
            names.add(tally.statistic(figure))
            count += 1
    if count > 2 and len(names) == 1 and names <= {"mean", "standard deviation", "relative standard deviation"}:
        return names.pop()
    return None


def _doubt_about_numbering(body: Body, sources: Sequence[Source]) -> str:
    """Return a doubt where the headers of replicates do not form one series."""
    first = sources[0]
    for source in sources:
        if source.heading != first.heading:
            return f"The headings above {first} and {source} differ."

    stems: dict[Source, str] = {}
    by_number: dict[str, Source] = {}
    for source in sources:
        stem, number = _stem_and_number(source)
        stems[source] = stem
        if number and by_number.setdefault(number, source) != source:
            return f"Both {by_number[number]} and {source} could be replicate {number}."

    usual_stem, _ = Counter(stems.values()).most_common(1)[0]
    usual_figures: list[Figure] = []
    for source in sources:
        if stems[source] == usual_stem:
            usual_figures += figures_in(body, source)
    for source in sources:
        if stems[source] != usual_stem and _differ(usual_figures, figures_in(body, source)):
            return f"The figures in {source} are not like those of the other replicates."
    return ""


def _stem_and_number(source: Source) -> tuple[str, str]:
    numberings = headers.numberings(source)
    if numberings:
        return numberings[0]
    return headers.key(source.label), ""


def _differ(first: Sequence[Figure], second: Sequence[Figure]) -> bool:
    """Return whether two columns lie far apart, or do not even overlap and are written to other digits."""
    if not first or not second:
        return False
    is_below = max(first).value < min(second).value
    is_above = min(first).value > max(second).value
    overlap = not is_below and not is_above
    first_step = min(figure.step for figure in first)
    second_step = min(figure.step for figure in second)
    same_digits = first_step == second_step
    return far_apart([first, second]) or not (overlap or same_digits)


def unheaded_replicate(body: Body, column: Column) -> Source | None:
    """Return a column with no header that carries on the results, as it does under a heading that was merged."""
    last = body.reading.sources[column.name][-1]
    following = body.beside(last, 1)
    if not following or following.header or following.index != last.index + 1:
        return None
    if following not in body.reading.unused or not contents.holds_numbers(body.texts(following)):
        return None
    alike = 0
    for one, other in _pairs(body, last, following):
        larger = max(abs(one), abs(other))
        if abs(one - other) <= larger / 2:
            alike += 1
    if 2 * alike > len(body.rows):
        return following
    return None
