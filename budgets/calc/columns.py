"""What the tables of several validation studies have in common. Each study's layouts are in its page's module."""

from dataclasses import replace

from labunc.tables.inputs import Cell
from labunc.tables.shapes import RESULT

RESULT_IN_EVERY_ROW = replace(RESULT, gaps=False)
AMOUNT_NAMES = ("concentration", "conc", "c", "level", "added", "standard", "content", "концентрация", "концентрація")
STANDARD_UNCERTAINTY_NAMES = ("standard uncertainty", "sd", "s", "standard deviation")


def as_sample(values: list[Cell]) -> dict[str, list[Cell]]:
    """Return a series of results in the form of a `Sample`, which could also hold their mean, s and n."""
    return {"values": values}
