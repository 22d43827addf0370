"""How a table joins the results that a calculation already has."""

from labunc.tables.merging import MERGERS, updating

_BY_LABORATORY = updating("lab", "Add the table's laboratories, and update those that are there")

MERGERS["pt-round"] = MERGERS["pt-max-bias"] = _BY_LABORATORY
