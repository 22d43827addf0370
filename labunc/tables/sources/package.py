"""Streams the XML parts of an xlsx or ods workbook out of its zip, in little memory."""

import io
import zipfile
from collections.abc import Iterator
from typing import Literal
from xml.parsers import expat

from labunc.tables.grid import MAX_CELLS, MAX_UNPACKED, too_large
from labunc.tables.sources.sheets import unreadable

# What happened; the tag without its prefix, or the text; and the attributes of a start tag.
Event = tuple[Literal["start", "end", "text"], str, dict[str, str]]

_CHUNK = 2**16
_MAX_DEPTH = 100
_MAX_TAG = 2**20
_MAX_EVENTS = 5 * MAX_CELLS
_NO_ATTRIBUTES: dict[str, str] = {}


class Package:
    """An open xlsx or ods file. It refuses one that unpacks to more than the limits allow."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts: dict[str, zipfile.ZipInfo] = {}
        for part in self._zip.infolist():
            name = part.filename.replace("\\", "/").lower()
            self._parts[name] = part
        self._events = 0
        self._unpacked = 0
        # zipfile stops at the size a part declares, but unpacks in steps only for these two methods.
        for part in self._parts.values():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise unreadable()
        _check_unpacked(sum(part.file_size for part in self._parts.values()))

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def close(self) -> None:
        """Close the zip."""
        self._zip.close()

    def events(self, name: str) -> Iterator[Event]:
        """Yield the start tags, end tags and texts of the named part."""
        pending: list[Event] = []
        parser = _parser(pending)
        silent = 0  # bytes since the last event: the parser holds an unfinished tag in memory
        with self._zip.open(self._parts[name.lower()]) as part:
            while chunk := part.read(_CHUNK):
                parser.Parse(chunk)
                if pending:
                    silent = 0
                else:
                    silent += len(chunk)
                if silent > _MAX_TAG:
                    raise unreadable()
                self._count(len(chunk), len(pending))
                yield from pending
                pending.clear()
        parser.Parse(b"", True)
        yield from pending

    def tags(self, name: str) -> Iterator[tuple[str, dict[str, str]]]:
        """Yield each start tag of the named part, with its attributes."""
        for event, tag, attributes in self.events(name):
            if event == "start":
                yield tag, attributes

    def _count(self, size: int, events: int) -> None:
        self._unpacked += size  # many sheets can name the same part
        self._events += events
        _check_unpacked(self._unpacked)
        if self._events > _MAX_EVENTS:
            raise too_large(f"{MAX_CELLS:,} cells")


def inside(events: Iterator[Event]) -> Iterator[Event]:
    """Yield the events up to the end of the element that has just started."""
    depth = 1
    for item in events:
        if item[0] == "start":
            depth += 1
        elif item[0] == "end":
            depth -= 1
            if depth == 0:
                return
        yield item


def skip(events: Iterator[object]) -> None:
    """Read past these events."""
    for _ in events:
        pass


def _check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED:
        raise too_large(f"{MAX_UNPACKED >> 20} MB once unpacked")


def _parser(pending: list[Event]) -> expat.XMLParserType:
    """Return an XML parser that appends its events to `pending`."""
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            raise unreadable()
        pending.append(("start", tag.rpartition(":")[2], attributes))

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        pending.append(("end", tag.rpartition(":")[2], _NO_ATTRIBUTES))

    def doctype(*_: object) -> None:
        raise unreadable()  # no workbook has one, and its entities could expand without end

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: pending.append(("text", text, _NO_ATTRIBUTES))
    parser.StartDoctypeDeclHandler = doctype
    return parser
