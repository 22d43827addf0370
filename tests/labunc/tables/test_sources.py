import io
import zipfile
from contextlib import suppress
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from labunc.calc.refusal import Refusal
from labunc.tables import Column, Options, read_grid, read_table

# One workbook, written by XlsxWriter and saved again by LibreOffice.
STUDY = {path.suffix[1:]: path.read_bytes() for path in sorted((Path(__file__).parent / "files").iterdir())}
COLUMNS = [
    Column("sample", "Sample", "text"),
    Column("date", "Date", "date"),
    Column("value", "Result", "result"),
    Column("recovery", "Recovery", "percent"),
]
SERIES = [Column("values", "Result")]


def workbook(*sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for cells in sheets:
            sheet = book.add_worksheet()
            for address, value in cells.items():
                sheet.write(address, value)
    return file.getvalue()


def edited(data, name, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        for part in source.namelist():
            content = source.read(part)
            target.writestr(part, content.replace(old, new) if part.endswith(name) else content)
    return file.getvalue()


@pytest.mark.parametrize("format", STUDY)
def test_a_workbook_is_read_as_it_is_shown(format):
    reading = read_table(STUDY[format], COLUMNS)
    assert (reading.grid.origin.format, reading.grid.origin.sheet, reading.questions) == (format, "Data", [])
    assert reading.values("sample") == ["007", "Київ  2", "C"]
    assert reading.values("date") == [date(2026, 3, day) for day in (4, 5, 6)]
    assert list(map(str, reading.values("value"))) == ["1.234", "<0.01", "None"]
    assert reading.values("recovery") == [Decimal("98.5"), Decimal("99.5"), 7]
    (fault,) = reading.faults
    assert str(fault).startswith("Row 6, column C “Result”: The cell shows the error “#")


def test_one_of_several_sheets_must_be_chosen():
    data = workbook({}, {"A1": 1}, {"A1": 0.1 + 0.2})
    assert [question.option for question in read_table(data, SERIES).questions] == ["sheet"]
    assert read_table(data, SERIES, Options(sheet="Sheet3")).clean().values("values") == [Decimal("0.3")]
    with pytest.raises(Refusal, match="no sheet"):
        read_grid(data, Options(sheet="Other"))


def test_a_formula_that_was_never_calculated_is_not_zero():
    assert "NOT CALCULATED" in str(read_table(workbook({"A1": 1, "A2": "=A1*2"}), SERIES).faults[0])


@pytest.mark.parametrize(
    "cell",
    [
        b'<c r="A1" s=""><v>12</v></c>',
        b'<c r="A1" t="inlineStr"><v>12</v><is><t>12</t></is></c>',
        b'<c r="A1" t="inlineStr"><is><r><t>1</t></r><r><t>2</t></r></is><v>0</v></c>',
    ],
)
def test_cells_as_other_programs_write_them(cell):
    data = edited(workbook({"A1": 7}), "sheet1.xml", b'<c r="A1"><v>7</v></c>', cell)
    assert read_table(data, SERIES).clean().values("values") == [12]


def test_only_one_branch_of_alternative_styles_counts():
    branches = (
        b'<mc:AlternateContent xmlns:mc="mc"><mc:Choice Requires="x"><xf numFmtId="0"/></mc:Choice>'
        b'<mc:Fallback><xf numFmtId="0"/></mc:Fallback></mc:AlternateContent><xf numFmtId="10"/></cellXfs>'
    )
    data = edited(workbook({"A1": 0.985}), "styles.xml", b"</cellXfs>", branches)
    data = edited(data, "sheet1.xml", b'<c r="A1">', b'<c r="A1" s="2">')
    assert read_grid(data).rows[0].cells == ("98.5%",)


def test_an_ods_formula_with_no_value_is_not_passed_over():
    data = (Path(__file__).parent / "formats/formats.ods").read_bytes()
    data = edited(data, "content.xml", b"><text:p/></table:table-cell>", b"/>")
    assert read_grid(data, Options(sheet="Formulas")).rows[2].cells == ("#NOT CALCULATED!",)


def test_the_tables_of_an_ods_file_s_links_are_no_sheets():
    links = b"<table:dde-links><table:dde-link><table:table/></table:dde-link></table:dde-links></office:spreadsheet>"
    data = edited(STUDY["ods"], "content.xml", b"</office:spreadsheet>", links)
    assert read_grid(data) == read_grid(STUDY["ods"])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Київ µ", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251")]
    + [("Müller µg/L", name) for name in ("cp1252", "mac-roman", "cp850")]
    + [("Свинец", name) for name in ("cp1251", "koi8-r", "cp866")],
)
def test_encodings_are_recognised(name, encoding):
    grid = read_grid(f"Sample;Result\r\n{name};1,5\r\n".encode(encoding))
    assert grid.rows == ((1, ("Sample", "Result")), (2, (name, "1,5")))
    assert grid.origin.encoding_guessed != encoding.startswith("utf")


def test_an_encoding_can_be_chosen():
    grid = read_grid("Łódź".encode("cp1250"), Options(encoding="windows-1250"))
    assert (grid.rows[0].cells, grid.origin.encoding) == (("Łódź",), "cp1250")


def claiming_gigabytes():
    data = bytearray(workbook({"A1": 1}))
    size = data.index(b"PK\x01\x02") + 24
    data[size : size + 4] = (2**31).to_bytes(4, "little")
    return bytes(data)


REFUSED = {
    "20 MB": lambda: bytes(20 * 2**20 + 1),
    "200 MB": claiming_gigabytes,
    "200,000 rows": lambda: workbook({"A1": 1, "A1048576": 1}),
    "2,000 columns": lambda: workbook({"A1": 1, "XFD1048576": 1}),
    "columns": lambda: edited(
        STUDY["ods"], "content.xml", b'value="7"', b'value="7" table:number-columns-repeated="999999999"'
    ),
    "row 3,000,001": lambda: "1" + "\n" * 3_000_000 + "1",
    "NUL": lambda: b"Result\n1.5\n2\x005\n",
    "quotation mark": lambda: 'a,b\n"x,1\ny,2\n',
    "Row 3 has a quotation": lambda: 'a,b\nx,1\n",2\n",3\n',
    "more commas": lambda: "lab,value,note\nA,1,5,\nB,2,",
    "one number or several": lambda: "Peak area\n1 234\n2 345",
    "“1 234,5” could be": lambda: "1 234,5",
    "not all of it": lambda: "Müller Süd;µg".encode() + b"\xe9",
    "web page": lambda: b"<html><table>",
    "damaged": lambda: STUDY["xlsx"][:3000],
    "password": lambda: STUDY["xls"][:600],
    "save it again": lambda: edited(STUDY["xlsx"], "sheet1.xml", b"<worksheet", b"<!DOCTYPE a []><worksheet"),
}  # fmt: skip


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_is_refused(message):
    with pytest.raises(Refusal, match=message):
        read_grid(REFUSED[message]())


PIECES = [
    *"\n\n\t;,. \"'%<-0159e/",
    "Result",
    "Sample",
    "Date",
    "Mean",
    "1,234",
    "n.d.",
    "3/4/26",
    "µ",
    "sep=",
    "\n\n",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=40).map("".join).map(str.encode)


@st.composite
def damaged_workbooks(draw):
    data = STUDY[draw(st.sampled_from(list(STUDY)))]
    if data.startswith(b"PK") and draw(st.booleans()):
        old = draw(st.sampled_from([b"1.234", b"0.985", b"46085", b"A4", b'"1"', b"2026"]))
        return edited(data, ".xml", old, draw(st.sampled_from([b"", b"NaN", b"1e999", b"1e300", b'"-1"', b"<"])))
    at, patch = draw(st.integers(0, len(data))), draw(st.binary(min_size=1, max_size=4))
    return data[:at] + patch + data[at + len(patch) :]


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.binary() | TEXTS | damaged_workbooks(),
    st.sampled_from([COLUMNS, SERIES, [COLUMNS[0], Column("days", "Day", "integer", takes="rest")]]),
)
def test_any_bytes_give_a_reading_or_a_refusal(data, columns):
    with suppress(Refusal):
        read_table(data, columns).clean()
