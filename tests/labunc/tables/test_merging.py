"""How a table's rows join those of a calculation's input."""

import pytest

from labunc.calculations import CALCULATIONS, all_cases
from labunc.tables import read_table, template
from labunc.tables.inputs import LAYOUTS, Filled
from labunc.tables.merging import MERGERS, repeats, ways_to_merge
from labunc.web.imports import document_ways


def ways(calculation, data, **fields):
    return {way.name: way for way in ways_to_merge(calculation, data, fields)}


def figures(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [figure for item in value for figure in figures(item)]
    return [value] if type(value) in (int, float) else []


@pytest.mark.parametrize("name", sorted(LAYOUTS))
def test_no_figure_of_a_worked_case_goes_unless_it_is_listed(name):
    inputs = [case.input for case in all_cases() if case.calculation == name and not case.refused]
    assert inputs
    for layout in LAYOUTS[name]:
        for data in inputs[:8]:
            reading = read_table(template(layout.columns), layout.columns)
            fields = Filled(layout, reading, data | {"unit": ""}).fields
            assert fields, reading.faults
            for way in document_ways(name, data, fields, apply=lambda merged: merged):
                remaining = figures(way.apply())
                gone = [figure for figure in figures(data) if figures(data).count(figure) > remaining.count(figure)]
                assert way.losses or not gone, (layout.name, way.name, gone)


def test_added_pairs_stay_in_step():
    data = {"x": [1, 2], "y": [10, 20], "readings": [15]}
    assert ways("calibration", data, x=[3], y=[31])["add"].data == {"x": [1, 2, 3], "y": [10, 20, 31], "readings": [15]}


def test_old_weights_never_fall_to_new_standards():
    merged = ways("calibration", {"x": [1, 2], "y": [10, 20], "weights": [4, 1]}, x=[5, 6], y=[50, 61])
    assert merged["add"].obstacle
    assert merged["replace"].data == {"x": [5, 6], "y": [50, 61]}


def test_results_cannot_be_added_to_a_summary():
    merged = ways("bias", {"sample": {"mean": 5, "sd": 1, "n": 4}}, sample={"values": [1, 2]})
    assert merged["add"].obstacle
    assert merged["replace"].data == {"sample": {"values": [1, 2]}}


def test_further_runs_follow_their_factors_by_name():
    data = {"results": [1], "factors": [{"name": "pH", "settings": [1]}, {"name": "T", "settings": [-1]}]}
    factors = [{"name": "T", "settings": [1]}, {"name": "ph", "settings": [-1]}]
    merged = ways("ruggedness", data, results=[2], factors=factors)["add"].data
    assert merged["factors"] == [{"name": "pH", "settings": [1, -1]}, {"name": "T", "settings": [-1, 1]}]
    assert ways("ruggedness", data, results=[2], factors=factors[:1])["add"].obstacle


def test_further_signals_lengthen_the_two_series():
    merged = ways("assay-uncertainty", {"signals": [[1, 2], [3, 4]]}, signals=[[5], [6]])
    assert merged["add"].data == {"signals": [[1, 2, 5], [3, 4, 6]]}


def test_further_weighings_join_their_volume():
    data = {"points": [{"nominal": 5.0, "masses": [4.98]}]}
    merged = ways("glassware-verification", data, points=[{"nominal": 5, "masses": [4.99]}])
    assert merged["add"].data == {"points": [{"nominal": 5, "masses": [4.98, 4.99]}]}


def test_a_laboratory_that_comes_again_is_updated():
    data = {"results": [{"lab": "A", "value": 1}, {"lab": "B", "value": 2}]}
    merged = ways("pt-round", data, results=[{"lab": "B", "value": 3}])["add"].data
    assert merged["results"] == [{"lab": "A", "value": 1}, {"lab": "B", "value": 3}]


def test_every_calculation_with_a_merger_exists():
    assert MERGERS.keys() <= CALCULATIONS.keys()


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ([1.1, 1.2, 1.3, 1.4], True),  # the same file
        ([1.4, 1.3, 0.9, 1.2, 1.1], True),  # cumulative, in another order
        ([1.2, 1.3, 1.4, 1.5], True),  # the last so many days
        ([1.2, 1.1, 1.5], False),
        ([1.2], False),
    ],
)
def test_rows_that_come_again_are_noticed(new, expected):
    assert repeats([1.1, 1.2, 1.3, 1.4], new) is expected


def test_figures_in_another_unit_are_noticed():
    data = {"values": [5.1, 5.3]}
    assert "another size" in ways("describe", data, values=[5200, 5400])["add"].caution
    assert not ways("describe", data, values=[6.2, 4.4])["add"].caution
