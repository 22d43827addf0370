"""A laboratory that has several rows in a table: are they its replicates, or a mistake?"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from labunc.calc.refusal import quoted
from labunc.tables import Choice, Question, Reading, Source

_CHOICES = (
    Choice("replicates", "These are replicates: score their mean"),
    Choice("faults", "They are mistakes: show me which"),
)


def are_replicates(reading: Reading, keys: Sequence[Hashable]) -> bool:
    """Return whether rows with the same key are to be joined. Ask, if there are such rows and the user has not said."""
    rows_by_key = defaultdict(list)
    for row, key in zip(reading.rows, keys, strict=True):
        rows_by_key[key].append(row)
    repeated = [rows for rows in rows_by_key.values() if len(rows) > 1]
    if not repeated:
        return False

    counted = f"{len(repeated):,} of {len(rows_by_key):,} results"
    if reading.options.repeated_rows == "replicates":
        reading.notes.append(f"Repeated rows were joined as replicates, for {counted}.")
        return True
    if reading.options.repeated_rows is None:
        first, second, *_others = repeated[0]
        message = f"{quoted(first.values['lab'])} is in rows {first.number} and {second.number}."
        message += f" There is more than one row for {counted}."
        source = _telling_apart(reading, first.number, second.number)
        if source:
            message += (
                f" The rows differ in {source}, which is not used. Check that it names no measurand or test item."
            )
        reading.ask(Question("repeated_rows", message, _CHOICES))
    return False


def _telling_apart(reading: Reading, *numbers: int) -> Source | None:
    """Return the first unused column in which the rows with these numbers differ, if there is one."""
    rows = [row for row in reading.grid.rows if row.number in numbers]
    for source in reading.unused:
        if len({row.cell(source.index) for row in rows}) > 1:
            return source
    return None
