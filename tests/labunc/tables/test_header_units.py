import pytest

from labunc.tables.headers import source

UNITS = [
    "mg/kg dw", "mg/kg dry weight", "mg N/L", "mg/L as CaCO3", "pg TEQ/g fat", "% of label claim", "%RH", "UG/KG",
    "log10 CFU/g", "dB(A)", "°Brix", "cmol(+)/kg", "g 100 g-1", "x10^9/L",
]  # fmt: skip


@pytest.mark.parametrize("pattern", ["Result ({})", "Result [{}]", "Result, {}", "Result in {}", "Result {}"])
def test_a_header_gives_a_unit_with_its_basis_or_scale(pattern):
    headings = [source(0, pattern.format(unit)) for unit in UNITS]
    assert [(heading.label, heading.unit) for heading in headings] == [("Result", unit) for unit in UNITS]


@pytest.mark.parametrize("header", ["Lead, % recovery", "Result, m sample", "Result in year 2"])
def test_other_words_are_no_unit(header):
    assert source(0, header).unit is None
