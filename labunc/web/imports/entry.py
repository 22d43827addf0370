"""The table that a form holds, and what the user has decided about it. Its fields are named `table-…`.

Nothing is kept on the server between preview and confirmation: an uploaded file travels in the form.
"""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from typing import Any

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from labunc.calc.refusal import Refusal
from labunc.records.documents import MAX_BYTES
from labunc.tables import ENCODINGS, SEPARATORS, Column, Grid, Options, Reading, read_grid, read_table
from labunc.tables.options import ANSWERS

LONGEST_PASTE = 200_000  # characters; a browser is slow to show more


def _digest(*parts: object) -> str:
    return sha256(repr(parts).encode(errors="replace")).hexdigest()[:24]


def _whole(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


class TableEntry:
    """Include web/imports/source.html with this as `table`, and web/imports/preview.html with its `Preview`."""

    def __init__(self, request: HttpRequest) -> None:
        self._posted = request.POST
        self.text = self._field("text")
        self.name = self.error = self.shape = self.token = ""
        self.file: bytes | None = None
        self.options = Options()
        if upload := request.FILES.get("table-file"):
            self.name, self.file, self.text = str(upload.name), upload.read(MAX_BYTES + 1), ""
        elif len(self.text) > LONGEST_PASTE:
            self.name, self.file, self.text = _("pasted text"), self.text.encode("utf-8-sig", "replace"), ""
        elif self._field("carried") and not self.text.strip():
            self.name, self.file = self._field("name"), self._unpacked()

    def __bool__(self) -> bool:
        return self.file is not None or bool(self.text.strip())

    def _field(self, name: str) -> str:
        return str(self._posted.get(f"table-{name}", ""))

    def _unpacked(self) -> bytes | None:
        unpacker = zlib.decompressobj()
        try:
            content = unpacker.decompress(b64decode(self._field("carried")), MAX_BYTES + 1)
        except (ValueError, zlib.error):
            return None
        return content if unpacker.eof else None

    @cached_property
    def carried(self) -> str:
        """The file, for a hidden field. Empty if it is too large for one."""
        return b64encode(zlib.compress(self.file, 3)).decode() if self.file and len(self.file) <= MAX_BYTES else ""

    @cached_property
    def identity(self) -> str:
        """Choices hold for one table. A paste is still the same table after a cell is corrected."""
        lines = self.text.strip().splitlines()
        return _digest(sha256(self.file).digest() if self.file is not None else (lines[:1], len(lines)))

    @cached_property
    def grid(self) -> Grid | None:
        """None where there is no table, or `error` says why it cannot be opened."""
        if not self:
            return None
        if self._field("for") == self.identity:
            self.options = self._options()
        try:
            return read_grid(self.source, self.options)
        except Refusal as refusal:
            self.error = str(refusal)
            return None

    @property
    def source(self) -> bytes | str:
        return self.text if self.file is None else self.file

    def start_again(self, options: Options) -> None:
        """Read the table with these options, in place of whatever the form says."""
        self._posted = QueryDict()
        self.options = options
        vars(self).pop("grid", None)

    def _options(self) -> Options:
        known = {**ANSWERS, "encoding": tuple(ENCODINGS), "separator": tuple(SEPARATORS)}
        chosen: dict[str, Any] = {name: self._field(name) for name in known if self._field(name) in known[name]}
        sheet = self._field("sheet")
        # Rows and decimal marks are those of one sheet.
        if sheet != self._field("sheet_shown") and self._field("sheet_shown"):
            return Options(sheet=sheet or None)
        numbers = ",".join(self._posted.getlist("table-leave_out")).split(",")  # one box may stand for many rows
        left_out = tuple(sorted({_whole(text) or 0 for text in numbers if text}))
        chosen |= {name: self._mapping(name) for name in ("other_columns", "words")}
        return Options(sheet=sheet or None, header_row=_whole(self._field("header_row")), skip_rows=left_out, **chosen)

    def _mapping(self, option: str) -> dict[str, str]:
        """The answers of an option that has one for each column or word, from such as `table-words:ei`."""
        prefix = f"table-{option}:"
        names = sorted(name for name in self._posted if name.startswith(prefix))
        return {name.removeprefix(prefix): str(self._posted[name]) for name in names if self._posted[name]}

    def read(self, columns: Sequence[Column]) -> Reading | None:
        if not (grid := self.grid):
            return None
        self.shape = _digest(self.identity, grid.origin, self.options.header_row, [c.name for c in columns])
        if self._field("shape") == self.shape:
            self.options = replace(self.options, assignment=self._assignment(columns))
        self.token = _digest(self.identity, self.text, self.options, self.shape, [(c.title, c.kind) for c in columns])
        try:
            return read_table(grid, columns, self.options)
        except Refusal as refusal:
            self.error = str(refusal)
            return None

    def _assignment(self, columns: Sequence[Column]) -> dict[str, list[int]]:
        """The reader keeps deciding, and asking, until the user changes a column or says that all are right."""
        chosen = [str(text) for text in self._posted.getlist("table-column") if text]
        if not self._field("columns_right") and ",".join(chosen) == self._field("columns_shown"):
            return {}
        assignment: dict[str, list[int]] = {column.name: [] for column in columns}
        for index, _colon, name in (text.partition(":") for text in chosen):
            if name in assignment and (number := _whole(index)) is not None:
                assignment[name].append(number)
        return assignment

    @property
    def was_seen(self) -> bool:
        """Whether the last preview showed this very table, read in this very way."""
        return bool(self.token) and self._field("seen") == self.token
