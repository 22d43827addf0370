"""A table of results is long, with a row for each result, or wide, with a column for each measurand or test item."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.tables import Censored, Column, Grid, Reading, Source, headers
from labunc.tables.grid import MAX_TITLE_ROWS
from proficiency.calc.repeated_rows import are_replicates
from proficiency.rounds.entries import Entry, refuse

_LAB_HEADERS = ("Laboratory", "Code", "Lab code", "Laboratory code", "Participant code", "Lab no", "Analyst")
LAB = Column("lab", "Participant", "text", _LAB_HEADERS, examples=("007", "012"))
ITEM = Column("item", "Test item", "text", ("Sample", "Material"), required=False, examples=("A", "A"))
REPLICATE = Column("replicate", "Replicate number", "text", ("Rep", "Run", "Determination"), required=False)
MEASURAND = Column(
    "measurand",
    "Measurand",
    "text",
    ("Analyte", "Parameter", "Element", "Compound", "Substance"),
    required=False,
    examples=("Lead",) * 2,
)
VALUES = Column(
    "values",
    "Result",
    "result",
    ("Value", "Results"),
    gaps=True,
    takes="numbered",
    examples=((1.52, 1.49), (1.61, 1.6)),
    one_quantity=True,
    named_by=("measurand", "item"),
)
UNIT = Column("unit", "Unit", "text", ("Units",), required=False, examples=("mg/kg",) * 2)
EXPANDED = Column(
    "U",
    "U",
    synonyms=("Expanded uncertainty",),
    required=False,
    examples=(0.12, 0.2),
    per="values",
    uncertainty="expanded",
)
COVERAGE = Column("k", "k", synonyms=("Coverage factor",), required=False, examples=(2, 2))
EACH = Column("columns", "Measurand", "result", gaps=True, takes="rest", examples=((1.52, 0.31), (1.61, 0.28)))

LONG = (LAB, ITEM, MEASURAND, VALUES, UNIT, EXPANDED, COVERAGE, REPLICATE)
WIDE = (LAB, ITEM, UNIT, REPLICATE, EACH)
EACH_ITEM = replace(EACH, title="Test item")
BY_ITEM = (LAB, MEASURAND, UNIT, REPLICATE, EACH_ITEM)
LAYOUTS = {"long": LONG, "wide": WIDE, "items": BY_ITEM}

_STATED = re.compile(r"(?P<a>[Uuk])(?: ?\((?P<b>.+)\)|[ _](?P<c>.+))|(?P<d>.+)[ _](?P<e>[Uuk])")
_LIKE_AN_UNCERTAINTY = re.compile(r"[Uuk](?:[ _(].*)?|.*[ _][Uuk]|(?i:.*uncertainty.*|coverage factor)")
# “Sample A”, or with its measurand “Lead, sample A”.
_OF_AN_ITEM = re.compile(
    r"(?:(?P<measurand>.+?)[ _,]+)??"
    r"(?P<item>(?:test item|item|sample|material|probe|campione|échantillon|muestra|зразок|образец)"
    r"[ _]+(?P<mark>[a-z]?\d{0,4}|[ivx]{2,4}))",
    re.IGNORECASE,
)
_REPEATED = re.compile(r"(.+?)[ _,]+(?:rep|replicate|result)[ _.]*\d+", re.IGNORECASE)


def columns_for(layout: str, grid: Grid | None) -> Sequence[Column]:
    """Unless the layout is chosen, a table is long if its header has a participant beside a result or a measurand."""
    if layout:
        return LAYOUTS[layout]
    named = set(_header(grid).values())
    if named and not named & {VALUES, MEASURAND}:
        return WIDE
    return LONG


def _header(grid: Grid | None) -> dict[Source, Column | None]:
    """The first row that names the participant, with the column of a long table that each cell names."""
    for row in grid.rows[:MAX_TITLE_ROWS] if grid else ():
        sources = [headers.source(index, cell) for index, cell in enumerate(row.cells) if cell]
        named = {source: headers.named_column(source, LONG) for source in sources}
        if LAB in named.values():
            return named
    return {}


def has_item_columns(grid: Grid | None, items: Container[str], measurands: Container[str]) -> bool:
    """Whether the results stand under headers such as “Sample A”, or under the names of a round's `items`."""
    header = _header(grid)
    if {VALUES, ITEM} & set(header.values()):
        return False
    names = [_without_replicate(source.label) for source, column in header.items() if column is None]
    if any(name in measurands for name in names):
        return False
    results = [name for name in names if not _LIKE_AN_UNCERTAINTY.fullmatch(name)]
    of_items = [name for name in results if name in items or _OF_AN_ITEM.fullmatch(name)]
    return len(of_items) > len(results) / 2


def entries_of(reading: Reading, measurand: str = "", items: Container[str] = ()) -> list[Entry]:
    """`measurand` is that of a table which names none, and `items` are the round's. May ask a question."""
    if EACH.name not in reading.sources:
        entries = list(_long(reading))
    elif ITEM.name in reading.sources:
        entries = list(_wide(reading))
    else:
        entries = [_of_its_item(entry, reading, items) for entry in _wide(reading)]
    entries = [entry._replace(measurand=entry.measurand or measurand) for entry in entries]
    keys = [tuple(tidied(row.values.get(name)) for name in ("lab", "measurand", "item")) for row in reading.rows]
    if reading.sources[REPLICATE.name] or are_replicates(reading, keys):
        return _joined(entries, reading)
    return entries


def _of_its_item(entry: Entry, reading: Reading, items: Container[str]) -> Entry:
    """An entry of a wide table, whose column is a test item and not a measurand."""
    item, headed = entry.measurand, ""
    if item not in items and (match := _OF_AN_ITEM.fullmatch(item)):
        headed = match["measurand"] or ""
        item = match["mark"] if match["mark"] in items else match["item"]
    in_row = tidied(reading.rows[entry.row].values["measurand"])
    if reading.sources["measurand"] and not in_row:
        raise Refusal(f"{entry.row}.measurand", "The measurand is missing. Enter it, or leave the row out.")
    if headed and in_row and headed != in_row:
        raise Refusal(f"{entry.row}.measurand", f"The header says {quoted(headed)}, and this row {quoted(in_row)}.")
    return entry._replace(measurand=headed or in_row, item=item)


def _without_replicate(label: str) -> str:
    match = _REPEATED.fullmatch(label)
    return match[1] if match else label


def tidied(value: str | None) -> str:
    return " ".join((value or "").split())


def _typed(cells: Iterable[Any]) -> tuple[str, ...]:
    return tuple(str(cell) for cell in cells if cell is not None)


def _one_unit(sources: Iterable[Source]) -> str:
    units = {source.unit for source in sources if source.unit}
    if len(units) > 1:
        raise Refusal(
            "", f"The columns of one measurand are in {' and '.join(map(quoted, sorted(units)))}. Use one unit."
        )
    return units.pop() if units else ""


def _unit_of(index: int, row: dict[str, Any], headed: str) -> str:
    unit = tidied(row["unit"]) or headed
    if headed and unit != headed:
        raise Refusal(f"{index}.unit", f"The header says {quoted(headed)}, and this row {quoted(unit)}.")
    return unit


def _long(reading: Reading) -> Iterator[Entry]:
    headed = _one_unit([*reading.sources["values"], *reading.sources["U"]])
    for index, (_, row) in enumerate(reading.rows):
        unit = _unit_of(index, row, headed)
        names = tidied(row["lab"]), tidied(row["measurand"]), tidied(row["item"])
        if reading.sources["measurand"] and not names[1]:
            raise Refusal(f"{index}.measurand", "The measurand is missing. Enter it, or leave the row out.")
        yield Entry(index, *names, unit, _typed(row["values"]), row["U"], row["k"])


@dataclass
class _Group:
    """The columns of one measurand, by their places among the wide table's."""

    values: list[int] = field(default_factory=list)
    stated: dict[str, int] = field(default_factory=dict)  # U and k


def _groups(sources: Sequence[Source]) -> dict[str, _Group]:
    """`Lead 1` is a measurand of its own, as `PCB 28` is; `Lead rep 1`, or the same header again, is a replicate."""
    names = [_without_replicate(source.label) for source in sources]
    groups: dict[str, _Group] = defaultdict(_Group)
    for place, (source, name) in enumerate(zip(sources, names, strict=True)):
        symbol, owner = _stated(source, names)
        if not symbol and (not name or _LIKE_AN_UNCERTAINTY.fullmatch(name)):
            advice = "Head it with a measurand's full name, or like “U(Lead)” or “k(Lead)”."
            raise Refusal("", f"It is not clear what {source} holds. {advice}")
        if not symbol:
            groups[name].values.append(place)
        elif symbol == "u" or groups[owner].stated.setdefault(symbol, place) != place:
            raise Refusal("", f"Check {source}: a measurand takes one expanded uncertainty, U, and one k.")
    return groups


def _stated(source: Source, names: Sequence[str]) -> tuple[str, str]:
    """U or k and its measurand, if the header is such as `U(Lead)` or `Lead U`."""
    for text in (source.label, f"{source.label} ({source.unit})"):
        if (match := _STATED.fullmatch(text)) and (owner := match["b"] or match["c"] or match["d"]) in names:
            return match["a"] or match["e"], owner
    return "", ""


def _wide(reading: Reading) -> Iterator[Entry]:
    sources = reading.sources[EACH.name]
    labs = [(tidied(row["lab"]), tidied(row.get("item")), row[EACH.name]) for _, row in reading.rows]
    for name, group in _groups(sources).items():
        of_u = [sources[at] for symbol, at in group.stated.items() if symbol == "U" and sources[at].unit != name]
        headed = _one_unit([*(sources[place] for place in group.values), *of_u])
        for index, (lab, item, cells) in enumerate(labs):
            unit = _unit_of(index, reading.rows[index].values, headed)
            stated = {symbol: cells[place] for symbol, place in group.stated.items()}
            if stated.get("U") is not None and (k := sources[group.stated["U"]].k):
                if stated.get("k") not in (None, k):
                    raise Refusal(str(index), f"The header gives {quoted(name)} a k of {k}, and this row another.")
                stated["k"] = k
            if any(isinstance(figure, Censored) for figure in stated.values()):
                raise Refusal(str(index), f"U and k of {quoted(name)} must be plain numbers.")
            yield Entry(index, lab, name, item, unit, _typed(cells[place] for place in group.values), **stated)


def _joined(entries: list[Entry], reading: Reading) -> list[Entry]:
    """A laboratory's rows make one result. Where they are numbered, no number may come twice."""
    joined: dict[tuple[str, ...], Entry] = {}
    numbers: set[tuple[str, ...]] = set()
    faults: list[Fault] = []
    for entry in entries:
        key, number = (entry.lab, entry.measurand, entry.item), tidied(reading.rows[entry.row].values["replicate"])
        first = joined.setdefault(key, entry)
        if reading.sources[REPLICATE.name] and (*key, number) in numbers:
            faults.append(entry.fault("replicate", f"{quoted(entry.lab)} has replicate {quoted(number)} twice."))
        elif first is not entry:
            shared = {name: {getattr(first, name), getattr(entry, name)} - {None, ""} for name in ("unit", "U", "k")}
            if any(len(stated) > 1 for stated in shared.values()):
                faults.append(entry.fault("lab", f"The replicates of {quoted(entry.lab)} differ in unit, U or k."))
            given = {name: stated.pop() for name, stated in shared.items() if stated}
            joined[key] = first._replace(values=first.values + entry.values, **given)
        numbers.add((*key, number))
    refuse(faults)
    return list(joined.values())
