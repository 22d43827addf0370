"""Columns and cell formats that give the size of the results: their units, and factors such as a dilution."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import product

from labunc.calc.refusal import quoted
from labunc.calc.units import UnitError, factor_between
from labunc.tables import contents, groups, headers
from labunc.tables.body import Body
from labunc.tables.cells import is_missing
from labunc.tables.columns import Source
from labunc.tables.findings import column_question, located
from labunc.tables.grid import Formatted
from labunc.tables.options import CONVERT, IGNORE, MULTIPLY, Choice
from labunc.tables.units import is_unit, same_unit

_UNIT_HEADERS = re.compile(r"(?:result)?(?:units?(?:ofmeasure(?:ment)?)?|uom)")
_FACTOR_HEADERS = re.compile(r".*dilut.*|dil(?:f|fact|factor)?|multiplier|(?:corr(?:ection)?|conversion|prep)?factor")
_ROUND_DIGITS = ("1", "2", "2.5", "4", "5")
_ROUND_FACTORS = {Decimal(digits).scaleb(power) for digits, power in product(_ROUND_DIGITS, range(7))}
_MOST_FACTORS = 1000  # different ones
_EVIDENT_RATIO = 5  # 1 and 2 are as likely two runs
_LIKE_A_FACTOR = re.compile("fa[ckt]t(?:or|eur)")
# Round numbers that are no factors.
_SETTINGS = re.compile(r"day|run|batch|vial|position|.*level|.*vol(?:ume)?|(?:capacity|retention|tailing)factor")


def take_units_from_formats(body: Body) -> None:
    """Give each column the unit that its cells' formats show, as `0.00 "mg"` does. Report a cell in another."""
    for source in body.numeric:
        unit = ""
        if source.unit and is_unit(source.unit):
            unit = source.unit
        for row in body.rows:
            cell = row.cell(source.index)
            if not isinstance(cell, Formatted) or not cell.unit:
                continue
            if not unit:
                unit = cell.unit
            if not same_unit(cell.unit, unit):
                cause = f"The cell's format shows {cell.unit}, where the column is in {unit}. Convert it."
                body.reading.fault(cause, row.number, source)
        if unit:
            body.reading.give_unit(source, unit)


def is_of_units(body: Body, source: Source) -> bool:
    """Return whether a column holds units, by its header or by its cells."""
    texts = body.texts(source)
    if _UNIT_HEADERS.fullmatch(headers.key(source.label)):
        return bool(contents.filled(texts))
    return contents.holds_units(texts)


def is_of_the_results(body: Body, source: Source) -> bool:
    """Return whether a column of units is that of the results, and not that of another figure on its left."""
    header = headers.key(source.label)
    left = body.beside(source, -1)
    if left is None or left not in body.reading.unused:
        return True
    if not contents.holds_numbers(body.texts(left)):
        return True
    for result in body.results:
        if result.label and header.startswith(headers.key(result.label)):  # such as "Result unit"
            return True
    for other in body.reading.available:
        if other != source and is_of_units(body, other):
            return False
    return bool(_UNIT_HEADERS.fullmatch(header)) or contents.numbers_rows(body.texts(left))


def use_units(body: Body, source: Source, labels: groups.Labels) -> None:
    """Give the results the unit of an unused column. Ask where it varies, or contradicts their header."""
    units = [name for name in groups.names_in(body, labels) if not is_missing(name)]
    if not units:
        return
    if any(not same_unit(unit, units[0]) for unit in units):
        _ask_about_units(body, source, labels, units)
        return
    quantity = body.quantity
    if quantity and quantity.per:  # in a calibration, it may as well be the unit of the amounts
        return
    if is_of_the_results(body, source) and is_unit(units[0]):
        _give_unit(body, source, units[0])


def _give_unit(body: Body, source: Source, unit: str) -> None:
    for result in body.results:
        if result.unit and is_unit(result.unit) and not same_unit(result.unit, unit):
            message = f"The unit in {source} is {unit}, but {result} is in {result.unit}. Correct one of them."
            choices = (Choice(IGNORE, "It is not the unit of the results"),)
            body.reading.decide(column_question(source, message, choices))
            return
    for result in body.results:
        body.reading.give_unit(result, unit)
    body.reading.applied[source.index] = "units"


def _ask_about_units(body: Body, source: Source, labels: groups.Labels, units: Sequence[str]) -> None:
    """Ask which unit's rows to read, and offer to convert them all to the first unit where that can be done."""
    first_unit = units[0]
    factors = {}
    if _can_be_scaled(body):
        factors = _conversions(units)
    result = body.results[0]
    units_of_results = {labels[row.number] for row in body.rows if row.cell(result.index)}
    more = []
    if factors and units_of_results <= factors.keys():
        more.append(Choice(CONVERT, f"All the rows, converted to {first_unit}"))
    different = next(unit for unit in units if not same_unit(unit, first_unit))
    doubt = "The results are in several units"
    answer = groups.ask_which(body, source.letter, str(source), labels, doubt, *more, at=different)
    if answer != CONVERT:
        return
    for row in body.rows:
        unit = labels[row.number]
        body.scale(row, factors.get(unit, Decimal(1)))
    _give_unit(body, source, first_unit)
    body.reading.notes.append(f"The results were converted to {first_unit} from the units in {source}.")


def _conversions(units: Sequence[str]) -> dict[str, Decimal]:
    """Return the factor from each unit to the first, or none unless all can be converted."""
    try:
        factors = {unit: factor_between(unit, units[0]) for unit in units}
    except UnitError:
        return {}
    return {unit: Decimal(factor.numerator) / factor.denominator for unit, factor in factors.items()}


def _can_be_scaled(body: Body) -> bool:
    """Return whether the results are the only figures. Beside a U, it is not clear what a factor is for."""
    sized = body.sources(lambda column: column.kind in ("number", "result") and column.name != "k")
    of_one_column = any(list(sources) == body.results for sources in body.reading.sources.values())
    return of_one_column and set(sized) <= set(body.results)


def is_headed_as_factor(source: Source) -> bool:
    """Return whether a header is one such as `Dilution` or `DF`."""
    return bool(_FACTOR_HEADERS.fullmatch(headers.key(source.label))) or source.label == "DF"


def is_of_factors(body: Body, source: Source) -> bool:
    """Return whether a column holds factors other than 1: by its header, its `1:10`, or its mix of round numbers."""
    cells = contents.filled(body.texts(source))
    distinct = set(cells)
    if body.reading.options.other_columns.get(source.letter) == MULTIPLY:
        return any(_factor(body, text) != 1 for text in distinct)
    if is_headed_as_factor(source):
        with_digits = [text for text in distinct if any(map(str.isdigit, text))]
        return any(_factor(body, text) != 1 for text in with_digits)
    numbers = _round_factors(body, cells)
    header = headers.key(source.label)
    if not numbers or source.unit or _SETTINGS.fullmatch(header):
        return False
    if _LIKE_A_FACTOR.search(header) or any(map(contents.is_written_as_factor, distinct)):
        return max(numbers) > 1
    has_unity = 1 in numbers or all(map(_is_power_of_ten, numbers))
    some_repeat = len(numbers) < len(cells)
    return has_unity and some_repeat and max(numbers) >= _EVIDENT_RATIO * min(numbers)


def _is_power_of_ten(number: Decimal) -> bool:
    return number.normalize().as_tuple().digits == (1,)


def _round_factors(body: Body, cells: Sequence[str]) -> set[Decimal]:
    """Return the different numbers of a column if each is such as 1, 2, 25 or 100, and otherwise none."""
    numbers = set()
    for text in dict.fromkeys(cells):
        factor = _factor(body, text)
        if factor is None or factor not in _ROUND_FACTORS:
            return set()
        numbers.add(factor)
    return numbers


def multiplying(body: Body, source: Source) -> list[Choice]:
    """Return the choice of multiplying by a column, if that can be done."""
    texts = dict.fromkeys(body.texts(source))
    if len(texts) > _MOST_FACTORS or not _can_be_scaled(body):
        return []
    if all(_factor(body, text) for text in texts):
        return [Choice(MULTIPLY, "Multiply each result by this column")]
    return []


def ask_about_factors(body: Body, source: Source) -> None:
    """Ask whether the results include a column's factors, and multiply them if the answer says to."""
    with_factor = (row for row in body.rows if _factor(body, row.cell(source.index)) != 1)
    first = next(with_factor, body.rows[0])
    choices = [Choice(IGNORE, "The results are final as they stand"), *multiplying(body, source)]
    if len(choices) > 1:
        advice = "Choose whether the results include it."
    else:
        advice = "If the results do not include it, multiply them in the spreadsheet."
    doubt = f"{quoted(first.cell(source.index))} may be a factor, such as a dilution. {advice}"
    question = column_question(source, located(doubt, first.number, source), choices)
    if body.reading.decide(question) == MULTIPLY:
        multiply(body, source)


def multiply(body: Body, source: Source) -> None:
    """Have each result multiplied by its row's factor in this column."""
    for row in body.rows:
        factor = _factor(body, row.cell(source.index))
        if factor is None:
            factor = Decimal(1)
        body.scale(row, factor)
    body.reading.applied[source.index] = "factors"
    body.reading.notes.append(f"Each result was multiplied by its factor in {source}.")


def _factor(body: Body, text: str) -> Decimal | None:
    """Return the factor in a cell: 1 for an empty one, and None for one that holds something else."""
    if is_missing(text):
        return Decimal(1)
    return contents.factor_of(text, body.decimal_mark)
