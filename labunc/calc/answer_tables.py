"""A model's figures under their titles, as text: for the command, for pages and for reports."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from labunc.calc.schema import Answer

HEADLINES = ("statement", "conclusion")
LONGEST_SERIES = 20
_EMPTY: tuple[object, ...] = (None, "", [])
_NUMBER = FieldInfo(title="No.")  # for rows that have no name, which a warning may refer to
_RANGES = ("interval", "interval_single", "acceptance", "limits", "symmetric", "shortest")


class Block(NamedTuple):
    """A table. Without a header, each row is a label and its figure."""

    title: str
    rows: list[list[str]]
    header: tuple[str, ...] = ()
    numeric: tuple[bool, ...] = (False, True)  # by column
    more_rows: int = 0  # beyond those given

    @property
    def headings(self) -> list[tuple[str, bool]]:
        return list(zip(self.header, self.numeric, strict=False))

    @property
    def cells(self) -> list[list[tuple[str, bool]]]:
        """Each text, and whether it is set as a figure."""
        return [list(zip(row, self.numeric, strict=True)) for row in self.rows]


class _Entry(NamedTuple):
    name: str
    info: FieldInfo
    value: Any

    @property
    def title(self) -> str:
        return self.info.title or self.name.replace("_", " ").capitalize()

    @property
    def is_table(self) -> bool:
        return isinstance(self.value, list) and bool(self.value) and isinstance(self.value[0], BaseModel)


def headlines(answer: Answer) -> list[str]:
    """The answer in words."""
    return [getattr(answer, name) for name in HEADLINES if hasattr(answer, name)]


@dataclass(frozen=True)
class Outline:
    write: Callable[[str, float], str]  # a field's name and its number → the number as text
    omit: Collection[str] = ()  # fields, at any depth
    most_rows: int | None = None

    def blocks(self, model: BaseModel, title: str = "") -> Iterator[Block]:
        entries = [entry for entry in self._entries(model) if entry.value not in _EMPTY]
        single = [entry for entry in entries if not (isinstance(entry.value, BaseModel) or entry.is_table)]
        if single:
            yield Block(title, [[entry.title, self._text(entry, entry.value)] for entry in single])
        for entry in entries:
            if isinstance(entry.value, BaseModel):
                yield from self.blocks(entry.value, f"{title}: {entry.title}" if title else entry.title)
            elif entry.is_table:
                yield self._table(entry)

    def _entries(self, model: BaseModel) -> list[_Entry]:
        fields = type(model).model_fields.items()
        left_out = {*HEADLINES, "warnings", *self.omit}
        return [_Entry(name, info, getattr(model, name)) for name, info in fields if name not in left_out]

    def _table(self, table: _Entry) -> Block:
        """Columns that are empty, or that hold tables of their own, are left out."""
        rows = table.value[: self.most_rows]
        columns = [
            column
            for column in zip(*map(self._entries, rows), strict=True)
            if any(entry.value not in _EMPTY for entry in column) and not any(entry.is_table for entry in column)
        ]
        if columns and all(type(entry.value) is not str for column in columns for entry in column):
            columns.insert(0, tuple(_Entry("", _NUMBER, number + 1) for number in range(len(rows))))
        return Block(
            table.title,
            [[self._text(entry, entry.value) for entry in row] for row in zip(*columns, strict=True)],
            tuple(column[0].title for column in columns),
            tuple(any(type(entry.value) in (int, float) for entry in column) for column in columns),
            len(table.value) - len(rows),
        )

    def _text(self, entry: _Entry, value: Any) -> str:
        options: dict[str, Any] = entry.info.json_schema_extra if isinstance(entry.info.json_schema_extra, dict) else {}
        match value:
            case None:
                return "–"
            case bool():
                return "yes" if value else "no"
            case float():
                return self.write(entry.name, value)
            case [low, high] if entry.name in _RANGES:
                return self._range(entry, low, high)
            case [*items] if len(items) > LONGEST_SERIES:
                return f"{len(items)} values"
            case [*items]:
                nested = any(isinstance(item, list) for item in items)
                return (" | " if nested else "; ").join(self._text(entry, item) for item in items)
        labels = options.get("labels", {})
        return str(labels.get(value) or labels.get(str(value), value)) if isinstance(value, str | int) else str(value)

    def _range(self, entry: _Entry, low: float | None, high: float | None) -> str:
        if low is None:
            return "–" if high is None else f"up to {self._text(entry, high)}"
        start = self._text(entry, low)
        return f"from {start}" if high is None else f"{start} to {self._text(entry, high)}"
