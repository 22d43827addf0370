import pytest

from labunc.calc.numerals import decimal_mark, read_number, split_series, why_not_a_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,5", "1.5"), (" 1.50 ", "1.50"), ("−0,123", "-0.123"), ("1.234", "1.234"), (",5", "0.5"),
        ("1.234,5", "1234.5"), ("1,234.5", "1234.5"), ("1\u00a0234,5", "1234.5"), ("1’234.5", "1234.5"),
        ("1,234,567", "1234567"), ("1,5×10⁻³", "0.0015"), ("2 x 10^3", "2E+3"), ("1.5E-003", "0.0015"),
    ],
)  # fmt: skip
def test_a_number_keeps_the_digits_that_were_typed(text, number):
    assert str(read_number(text)) == number


@pytest.mark.parametrize("text", ["", "NaN", "inf", "1e999", "10²", "1_000", "1,2,3", "12 34", "<1", "٣", "1-"])
def test_anything_else_is_not_a_number(text):
    assert "is not a number" in why_not_a_number(text)


def test_a_comma_before_three_digits_needs_the_mark():
    assert "1.234 or 1234" in why_not_a_number("1,234")
    assert (str(read_number("1,234", ",")), str(read_number("1,234", "."))) == ("1.234", "1234")


@pytest.mark.parametrize(
    ("texts", "mark"),
    [(["1,234", "0,5"], ","), (["2.5"], "."), (["1,234", "7"], None), (["1,5", "1.5"], None)],
)
def test_a_series_settles_its_mark_only_if_it_agrees(texts, mark):
    assert decimal_mark(texts) == mark


@pytest.mark.parametrize("text", ["1,5 2,5", "1,5, 2,5", "1,5;2,5", "1,5\r\n\r\n2,5\t"])
def test_a_series_is_not_split_at_a_decimal_comma(text):
    assert split_series(text) == ["1,5", "2,5"]
