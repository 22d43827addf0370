"""How the rows of each calculation stand in a table."""

from dataclasses import replace

from labunc.tables.inputs import LAYOUTS
from labunc.tables.shapes import RESULT, series

# A verdict must not rest on fewer results than the table seems to give, nor on another order.
_COMPLETE = replace(RESULT, gaps=False)
_RESPONSE = replace(_COMPLETE, title="Response", synonyms=(*RESULT.synonyms, "result", "area", "peak area", "signal"))

LAYOUTS["decision"] = [series("values", replace(_COMPLETE, kind="result"))]
LAYOUTS["sequential-assay"] = [series("values", replace(_COMPLETE, kind="percent", examples=(99.8, 100.1, 99.9)))]
LAYOUTS["agreement"] = [series("values", _COMPLETE)]
LAYOUTS["system-suitability"] = [series("values", _RESPONSE)]
