"""Reading the PDFs and workbooks that labunc writes, and recalculating workbooks in LibreOffice."""

import io
import re
import subprocess
import zipfile
from xml.etree import ElementTree

from pypdf import PdfReader

from tests.support.servers import program

HOSTILE = '=1+1 #panic("x") $a$ *b* <r>&amp; ]] \\ 中🧪\u202e\x07'


def pdf_pages(content):
    """The text of each page, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))


class Book:
    """`values` and `formulas` by (sheet, cell), such as (1, "D5"). Sheets count from 1."""

    def __init__(self, content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        strings = ["".join(item.itertext()) for item in ElementTree.fromstring(self.parts["xl/sharedStrings.xml"])]
        self.values, self.formulas = {}, {}
        for name, part in self.parts.items():
            if sheet := re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", name):
                for cell in ElementTree.fromstring(part).iterfind(".//{*}c"):
                    self._read((int(sheet[1]), cell.get("r")), cell, strings)

    def _read(self, place, cell, strings):
        if formula := cell.findtext("{*}f"):
            self.formulas[place] = formula
        if (value := cell.findtext("{*}v")) is not None:
            self.values[place] = {"n": float, "s": lambda index: strings[int(index)]}.get(cell.get("t", "n"), str)(
                value
            )

    def beside(self, label, column, sheet=1):
        """The place in that column of the last row that begins with the label."""
        rows = [
            cell[1:]
            for (n, cell), value in self.values.items()
            if n == sheet and re.fullmatch(r"A\d+", cell) and value == label
        ]
        return sheet, column + rows[-1]

    def without_results(self, typed=None):
        """The file with numbers typed into some places, and no stored value that LibreOffice could fall back on."""
        parts, file = dict(self.parts), io.BytesIO()
        for (sheet, cell), number in (typed or {}).items():
            name, new = f"xl/worksheets/sheet{sheet}.xml", f'<c r="{cell}"><v>{number!r}</v></c>'
            parts[name] = re.sub(f'<c r="{cell}".*?</c>'.encode(), new.encode(), parts[name], count=1)
        with zipfile.ZipFile(file, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", part))
        return file.getvalue()


def recalculated(files, folder):
    """Each file's `Book` as LibreOffice calculates it, from one run."""
    office = program("soffice", "libreoffice")
    paths = {name: folder / f"{number}.xlsx" for number, name in enumerate(files)}
    for name, path in paths.items():
        path.write_bytes(files[name])
    options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(
        [office, *options, "--outdir", folder / "out", *paths.values()], check=True, capture_output=True, timeout=600
    )
    return {name: Book((folder / "out" / path.name).read_bytes()) for name, path in paths.items()}
