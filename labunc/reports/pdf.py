"""A report as PDF/A. Its blocks reach layout.typ as JSON, so nothing in them is ever read as Typst."""

import json
import re
from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import typst

from labunc import __version__
from labunc.reports.blocks import Facts, Letterhead, Picture, Report, Row, Table, Text
from labunc.reports.characters import font_folder, printable

LAYOUT = Path(__file__).with_name("typst") / "layout.typ"
_COMMENT = re.compile("<!--.*?-->", re.DOTALL)  # matplotlib repeats each label in one


def render(report: Report, letterhead: Letterhead) -> bytes:
    """Return the report as a PDF/A file. This needs no database, system font or network."""
    data = {"report": _data(report), "letterhead": _data(letterhead), "software": f"labunc {__version__}"}
    compiler = typst.Compiler(LAYOUT, font_paths=_fonts(), sys_inputs={"data": json.dumps(data)})
    content = compiler.compile(format="pdf", pdf_standards="a-2b", timestamp=int(report.dated.timestamp()))
    assert isinstance(content, bytes)
    return content


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[font_folder()])


def _data(part: object) -> Any:
    """Return a part of a report as JSON data. Each dataclass becomes an object whose `is` names its class."""
    match part:
        case str():
            return printable(part)
        case None | bool() | int() | float():
            return part
        case Sequence():
            return [_data(item) for item in part]
        case Picture():  # its labels have no room for code points
            svg = _COMMENT.sub("", part.svg)
            part = replace(part, svg=printable(svg, missing="\ufffd"))
        case Facts():
            part = Facts([(label, value) for label, value in part.rows if value != ""])
        case Table():
            part = replace(part, rows=[_as_row(row) for row in part.rows])
    if is_dataclass(part):
        data = {"is": type(part).__name__}
        for field in fields(part):
            data[field.name] = _data(getattr(part, field.name))
        return data
    return printable(str(part))  # a lazy translation, or a record


def _as_row(row: Row | Sequence[Text]) -> Row:
    if isinstance(row, Row):
        return row
    return Row(row)
