"""OpenDocument spreadsheets."""

from collections.abc import Iterator

from labunc.tables.grid import MAX_CELL_LENGTH, StoredNumber, place
from labunc.tables.sources.package import Event, Package, inside, skip
from labunc.tables.sources.sheets import Rows, Sheet, iso_date, stored, unreadable

CONTENT = "content.xml"


def sheets(package: Package) -> Iterator[Sheet]:
    events = package.events(CONTENT)
    style, hidden, spreadsheet = "", set(), False
    for event, tag, attributes in events:
        if event != "start":
            continue
        if tag == "style":
            style = attributes.get("style:name", "")
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            hidden.add(style)
        elif tag == "spreadsheet":
            spreadsheet = True
        elif tag == "table" and spreadsheet:
            table = inside(events)
            name = attributes["table:name"]  # under any other prefix, values and repeats would be missed
            yield Sheet(name, attributes.get("table:style-name") in hidden, _rows(table))
            skip(table)
    if not spreadsheet:
        raise unreadable()


def _rows(events: Iterator[Event]) -> Rows:
    number = 1
    for event, tag, attributes in events:
        if event == "start" and tag == "shapes":
            skip(inside(events))
        elif event == "start" and tag == "table-row":
            repeats = _repeats(attributes, "table:number-rows-repeated")
            if cells := _cells(inside(events)):  # a sheet often ends in a million empty rows
                yield from ((number + offset, cells) for offset in range(repeats))
            number += repeats


def _cells(events: Iterator[Event]) -> list[str]:
    cells: list[str] = []
    index = 0
    for event, tag, attributes in events:
        if event == "start" and tag in ("table-cell", "covered-table-cell"):
            repeats = _repeats(attributes, "table:number-columns-repeated")
            cell = _cell(attributes, _shown(inside(events)))
            if cell.strip() and tag == "table-cell":  # what a merged cell covers cannot be seen
                for offset in range(repeats):
                    place(cells, index + offset, cell)
            index += repeats
    return cells


def _repeats(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _cell(attributes: dict[str, str], shown: str) -> str:
    if attributes.get("calcext:value-type") == "error":
        return shown or "#VALUE!"
    match attributes.get("office:value-type"):
        case "float" | "currency":
            number = stored(float(attributes["office:value"]))
            return StoredNumber(shown) if shown.lstrip("0") == number else number  # 7 shown as 007
        case "percentage":
            return stored(float(attributes["office:value"]), percent=True)
        case "date":
            return iso_date(attributes["office:date-value"])
        case "boolean":
            return attributes["office:boolean-value"].upper()
    return shown


def _shown(events: Iterator[Event]) -> str:
    text, within = "", False
    for event, name, attributes in events:
        if event == "start" and (name == "annotation" or (not within and name != "p")):
            skip(inside(events))  # a comment or a drawing
        elif event == "end":
            within = within and name != "p"
        elif len(text) > MAX_CELL_LENGTH:
            continue
        elif event == "text":
            text += name if within else ""
        elif name == "p":
            text, within = text + "\n" * bool(text), True
        elif name == "s":
            text += " " * min(_repeats(attributes, "text:c"), MAX_CELL_LENGTH)
        else:
            text += {"tab": "\t", "line-break": "\n"}.get(name, "")
    return text
