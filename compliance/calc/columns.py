"""What the tables of compliance calculations have in common. A page's layouts are in its own module."""

from dataclasses import replace

from labunc.tables.inputs import LAYOUTS
from labunc.tables.shapes import RESULT, series

# A verdict must not rest on fewer results than the table seems to give, nor on another order.
RESULT_IN_EVERY_ROW = replace(RESULT, gaps=False)

# The sequential assay has a worksheet in place of a page, so only `labunc calc` reads this table.
_DETERMINATION = replace(RESULT_IN_EVERY_ROW, kind="percent", examples=(99.8, 100.1, 99.9))
LAYOUTS["sequential-assay"] = [series("values", _DETERMINATION)]
