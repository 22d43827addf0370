"""A round's results from a file that is posted to the API."""

from dataclasses import replace
from typing import Any

from labunc.calc.refusal import Refusal
from labunc.layouts.matching import Arrangement, recall_named
from labunc.tables import Options, Reading, read_grid, read_table
from labunc.tables.grid import check_size
from proficiency.rounds import layouts

_ANSWERS = ("decimal_mark", "repeated_rows")


def read_file(given: dict[str, Any]) -> Reading:
    """Read the file of a ResultsFileSerializer, or refuse it. The call's own answers outrank a remembered layout."""
    check_size(given["file"].size)
    content = given["file"].read()
    options = Options(sheet=given.get("sheet"))
    grid = read_grid(content, options)
    columns = layouts.columns_for(given.get("layout", ""), grid)
    name = given.get("remembered_layout")
    if name:
        wanted = list(layouts.LAYOUTS)
        if "layout" in given:
            wanted = [given["layout"]]
        arrangements = [Arrangement(layout, "", layouts.LAYOUTS[layout]) for layout in wanted]
        try:
            match, recalled = recall_named(name, content, grid, options, arrangements)
        except Refusal as refusal:
            raise Refusal("remembered_layout", str(refusal)) from None
        grid = match.grid
        columns = match.arrangement.columns
        options = recalled.options

    answers = {option: given[option] for option in _ANSWERS if option in given}
    options = replace(options, **answers)
    if not options.repeated_rows:
        # There is nobody to ask, and a repeated row must not become a replicate unnoticed.
        options = replace(options, repeated_rows="faults")
    return read_table(grid, columns, options).clean()
