"""The backup file: a ZIP archive with a manifest and, for each table, one line of JSON a row."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from io import BufferedReader, BufferedWriter
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import BaseModel

from labunc import __version__
from labunc.backup import schema
from labunc.backup.tables import Row, as_json
from labunc.calc.refusal import Refusal

FORMAT = "labunc backup"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"
_BUFFER = 2**20
# The many ways in which zipfile meets a file that is cut short or has a byte changed.
_UNREADABLE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Contents(BaseModel):
    columns: list[str]
    rows: int
    sha256: str
    last_id: int | None


class Heading(BaseModel):
    """What every format, also a later one, begins with."""

    format: str
    format_version: int
    software_version: str


class Manifest(Heading):
    made_at: datetime
    database: str
    migrations: list[schema.Migration]
    tables: dict[str, Contents]

    @property
    def rows(self) -> int:
        return sum(contents.rows for contents in self.tables.values())


class Writer(ZipFile):
    def __init__(self, file: IO[bytes]) -> None:
        super().__init__(file, "w", ZIP_DEFLATED, compresslevel=3)

    def add_rows(self, table: str, rows: Iterable[Any]) -> tuple[int, str]:
        """Their number and their checksum."""
        encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=as_json).encode
        count, checksum = 0, hashlib.sha256()
        with BufferedWriter(self.open(_member(table), "w", force_zip64=True), _BUFFER) as member:
            for row in rows:
                line = f"{encode(row)}\n".encode()
                member.write(line)
                checksum.update(line)
                count += 1
        return count, checksum.hexdigest()


class Reader:
    """A backup that is whole, and that this release can restore."""

    def __init__(self, path: Path, file: IO[bytes]) -> None:
        with _refusing_damage(path):
            self._archive = ZipFile(file)
            text = self._archive.read(MANIFEST)
            heading = Heading.model_validate_json(text)
            if heading.format != FORMAT:
                raise BadZipFile
            if heading.format_version > FORMAT_VERSION:
                raise _too_new(path, heading)
            self.manifest = Manifest.model_validate_json(text)
            if schema.unknown(self.manifest.migrations):
                raise _too_new(path, heading)
            for table, contents in self.manifest.tables.items():
                with self._archive.open(_member(table)) as member:
                    if hashlib.file_digest(member, "sha256").hexdigest() != contents.sha256:  # type: ignore[arg-type]
                        raise BadZipFile

    def rows(self, table: str) -> Iterator[Row]:
        with BufferedReader(self._archive.open(_member(table)), _BUFFER) as member:  # type: ignore[type-var]
            yield from map(json.loads, member)


def is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return Heading.model_validate_json(archive.read(MANIFEST)).format == FORMAT
    except _UNREADABLE:
        return False


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"


def _too_new(path: Path, heading: Heading) -> Refusal:
    return Refusal(
        "",
        f"{path} was made by a later release of labunc ({heading.software_version[:30]}; this is {__version__}). "
        "Upgrade first. Nothing was changed.",
    )


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except _UNREADABLE:
        raise Refusal("", f"{path} is damaged, or is not a labunc backup. Nothing was changed.") from None
