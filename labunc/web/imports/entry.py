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
    """Return the whole number that a form field holds, or None if it holds anything else."""
    if text.isascii() and text.isdigit() and len(text) < 10:
        return int(text)
    return None


class TableEntry:
    """The pasted or uploaded table of a request, with the user's choices about how to read it.

    Include web/imports/source.html with this as `table`, and web/imports/preview.html with its `Preview`.
    """

    def __init__(self, request: HttpRequest) -> None:
        self._posted = request.POST
        self.text = self._field("text")
        self.name = ""  # of the file
        self.file: bytes | None = None
        self.error = ""
        self.options = Options()
        self.shape = ""  # a digest of all that an assignment of columns depends on
        self.token = ""  # a digest of the table and of how it is read

        upload = request.FILES.get("table-file")
        if upload:
            self.name = str(upload.name)
            self.file = upload.read(MAX_BYTES + 1)  # one byte more, so that the reader sees it is too large
            self.text = ""
        elif len(self.text) > LONGEST_PASTE:
            self.name = _("pasted text")
            self.file = self.text.encode("utf-8-sig", "replace")
            self.text = ""
        elif self._field("carried") and not self.text.strip():
            self.name = self._field("name")
            self.file = self._unpacked()

    def __bool__(self) -> bool:
        return self.file is not None or bool(self.text.strip())

    def _field(self, name: str) -> str:
        return str(self._posted.get(f"table-{name}", ""))

    def _unpacked(self) -> bytes | None:
        """Return the file that the last preview carried in its form, or None if it is damaged or too large."""
        unpacker = zlib.decompressobj()
        try:
            content = unpacker.decompress(b64decode(self._field("carried")), MAX_BYTES + 1)
        except (ValueError, zlib.error):
            return None
        if not unpacker.eof:
            return None
        return content

    @cached_property
    def carried(self) -> str:
        """The file, for a hidden field. Empty if it is too large for one."""
        if not self.file or len(self.file) > MAX_BYTES:
            return ""
        packed = zlib.compress(self.file, 3)
        return b64encode(packed).decode()

    @cached_property
    def identity(self) -> str:
        """A digest that tells this table from another, since choices hold for one table only."""
        if self.file is not None:
            return _digest(sha256(self.file).digest())
        # The first line and the length only, so that a paste is still the same table after a cell is corrected.
        lines = self.text.strip().splitlines()
        return _digest((lines[:1], len(lines)))

    @cached_property
    def grid(self) -> Grid | None:
        """The table's cells. None where there is no table, or `error` says why it cannot be opened."""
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
        """The file's bytes, or else the pasted text."""
        if self.file is None:
            return self.text
        return self.file

    def start_again(self, options: Options) -> None:
        """Read the table with these options, in place of whatever the form says."""
        self._posted = QueryDict()
        self.options = options
        vars(self).pop("grid", None)  # forget the cached property

    def _options(self) -> Options:
        """Return the options that the form holds. An answer that is not on offer is ignored."""
        sheet = self._field("sheet")
        sheet_shown = self._field("sheet_shown")
        # Rows and decimal marks are those of one sheet, so another sheet starts afresh.
        if sheet_shown and sheet != sheet_shown:
            return Options(sheet=sheet or None)

        on_offer = {**ANSWERS, "encoding": tuple(ENCODINGS), "separator": tuple(SEPARATORS)}
        chosen: dict[str, Any] = {}
        for name, answers in on_offer.items():
            answer = self._field(name)
            if answer in answers:
                chosen[name] = answer
        return Options(
            sheet=sheet or None,
            header_row=_whole(self._field("header_row")),
            skip_rows=self._rows_left_out(),
            other_columns=self._mapping("other_columns"),
            words=self._mapping("words"),
            **chosen,
        )

    def _rows_left_out(self) -> tuple[int, ...]:
        numbers = set()
        for box in self._posted.getlist("table-leave_out"):
            for text in box.split(","):  # one box may stand for many rows
                if text:
                    numbers.add(_whole(text) or 0)  # no row has the number 0
        return tuple(sorted(numbers))

    def _mapping(self, option: str) -> dict[str, str]:
        """Return an option's answer for each column or word, from fields such as `table-words:ei`."""
        prefix = f"table-{option}:"
        answers = {}
        for name in sorted(self._posted):
            if name.startswith(prefix) and self._posted[name]:
                answers[name.removeprefix(prefix)] = str(self._posted[name])
        return answers

    def read(self, columns: Sequence[Column]) -> Reading | None:
        """Read the table into `columns`. Return None where there is no table, or `error` says why that failed."""
        grid = self.grid
        if not grid:
            return None
        names = [column.name for column in columns]
        self.shape = _digest(self.identity, grid.origin, self.options.header_row, names)
        if self._field("shape") == self.shape:
            self.options = replace(self.options, assignment=self._assignment(columns))
        headings = [(column.title, column.kind) for column in columns]
        self.token = _digest(self.identity, self.text, self.options, self.shape, headings)
        try:
            return read_table(grid, columns, self.options)
        except Refusal as refusal:
            self.error = str(refusal)
            return None

    def _assignment(self, columns: Sequence[Column]) -> dict[str, list[int]]:
        """Return the indexes of the table's columns that the user gave to each of `columns`.

        It is empty, and the reader keeps deciding, until the user changes a column or says that all are right.
        """
        chosen = [str(text) for text in self._posted.getlist("table-column") if text]
        if not self._field("columns_right") and ",".join(chosen) == self._field("columns_shown"):
            return {}
        assignment: dict[str, list[int]] = {column.name: [] for column in columns}
        for text in chosen:
            index, _colon, name = text.partition(":")
            number = _whole(index)
            if name in assignment and number is not None:
                assignment[name].append(number)
        return assignment

    @property
    def was_seen(self) -> bool:
        """Whether the last preview showed this very table, read in this very way."""
        return bool(self.token) and self._field("seen") == self.token
