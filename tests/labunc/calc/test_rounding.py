import pytest

from labunc.calc.rounding import plain, significant, statement


@pytest.mark.parametrize(
    ("value", "expanded", "written"),
    [
        (2.675, 0.125, "(2.68 ± 0.13) g"),
        (1.005, 0.1 + 0.045, "(1.01 ± 0.15) g"),
        (-0.001, 0.5, "(0.00 ± 0.50) g"),
        (-2.25, 9.96, "(-2 ± 10) g"),
        (123456, 1234, "(123500 ± 1200) g"),
        (50000838.0, 92.48, "(50000838 ± 92) g"),
        (1.2345e-15, 2.2e-18, "(1.2345 ± 0.0022) × 10⁻¹⁵ g"),
        (7.5, 0, "(7.5 ± 0) g"),
    ],
)
def test_a_statement_rounds_half_up_to_two_digits_of_u(value, expanded, written):
    assert statement(value, expanded, "g") == written


def test_figures_for_tables():
    assert [significant(x, 3) for x in (0.05, 9.999, 12345.6, 1.5e-9, 0)] == [
        "0.0500",
        "10.0",
        "12346",
        "1.50 × 10⁻⁹",
        "0",
    ]
    assert [plain(x) for x in (100.0, 0.1 + 0.2, 50.000623)] == ["100", "0.3", "50.000623"]
