import io
from datetime import UTC, datetime

from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from labunc import reports
from labunc.reports import Column, Letterhead, Report, Row, Table, maths
from labunc.reports.characters import printable
from labunc.reports.pdf import render
from tests.support.reports import pdf_pages, pdf_text

DATED = datetime(2025, 3, 4, tzinfo=UTC)


def pdf(*blocks):
    return render(Report("Title", "No. 1", DATED, blocks), Letterhead())


def everywhere(text):
    spans = [text, reports.Strong(text), reports.Small(text), reports.Code(text), reports.Subscripted(text, text)]
    blocks = [
        *(reports.Heading(text), reports.Paragraph(spans), reports.Answer(text, text, text), reports.Notice(text)),
        reports.Facts([(text, spans)]),
        Table([Column(text), Column(text, "right")], [Row([text], "group"), [spans, text]], text),
        reports.Equation([maths.Variable(text), maths.Operator("="), maths.Root(maths.Fraction(text, text))], text),
    ]
    return render(Report(text, text, DATED, blocks, text, "Draft"), Letterhead(text))


@settings(max_examples=60)
@given(st.text(st.characters(exclude_categories=()) | st.characters(max_codepoint=0x2FFF), max_size=40))
def test_no_text_makes_a_report_fail(text):
    assert everywhere(text).startswith(b"%PDF")


def test_every_character_of_the_font_can_be_printed_in_every_face():
    assert everywhere(printable("".join(map(chr, range(0x1F700))), missing="")).startswith(b"%PDF")


def test_a_character_without_a_glyph_is_named_and_an_invisible_one_dropped():
    assert printable("µ中\u202e1\x002\r\n3") == "µ[U+4E2D]1 2\n3"


def test_a_long_word_wraps_and_loses_nothing():
    lines = PdfReader(io.BytesIO(pdf(reports.Paragraph("W" * 500)))).pages[0].extract_text().splitlines()
    counts = [line.count("W") for line in lines]
    assert sum(counts) == 500
    assert max(counts) < 60


def test_a_row_taller_than_a_page_is_printed_whole():
    assert pdf_text(pdf(Table([Column("Source")], [["line\n" * 300]]))).count("line") == 300


def test_a_long_table_repeats_its_header():
    pages = pdf_pages(pdf(Table([Column("Laboratory"), Column("z", "right")], [[f"L{n}", "0.1"] for n in range(200)])))
    assert len(pages) > 2
    assert all("Laboratory z" in page and f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))


def test_it_is_pdf_a_with_the_date_of_the_report():
    content = pdf(reports.Paragraph("Words"))
    assert b"pdfaid:part>2" in content
    assert PdfReader(io.BytesIO(content)).metadata.creation_date == DATED


def test_a_group_keeps_its_first_row_wherever_the_page_ends():
    for filler in range(48, 68):
        rows = [row for n in range(4) for row in (Row([f"Group{n}\nin two lines"], "group"), [f"Member{n}", "1"])]
        pages = pdf_pages(pdf(reports.Paragraph("x\n" * (filler - 8)), Table([Column("Name"), Column("u")], rows)))
        assert all((f"Group{n}" in page) == (f"Member{n}" in page) for page in pages for n in range(4))
        assert " ".join(pages).count("Member") == 4
