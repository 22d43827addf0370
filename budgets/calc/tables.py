"""How the rows of each validation study stand in a table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from labunc.calc.refusal import quoted
from labunc.tables import Column, Reading, headers
from labunc.tables.inputs import LAYOUTS, Cell, Layout, by_header
from labunc.tables.shapes import (
    GROUP_NAMES,
    RESULT,
    Data,
    column_cells,
    fixed_rows,
    groups,
    labelled_groups,
    records,
    replicates,
    series,
    side_by_side,
)

_COMPLETE = replace(RESULT, gaps=False)
_AMOUNTS = ("concentration", "conc", "c", "level", "added", "standard", "content", "концентрация", "концентрація")
_SIGNALS = ("signal", "area", "peak area", "absorbance", "abs", "a", "intensity", "counts", "height", "сигнал")
_STANDARD = ("standard uncertainty", "sd", "s", "standard deviation")


def _sample(values: list[Cell]) -> dict[str, Any]:
    return {"values": values}


def _result_number(number: int, ordinal: str, examples: tuple[float, ...]) -> Column:
    stems = ("value", "replicate", "rep", "r", "x", "d", "duplicate", "analysis", "determination", "test")
    letter = "ab"[number - 1]
    synonyms = (f"{ordinal} result", letter, f"result {letter}", *(f"{stem} {number}" for stem in stems))
    return Column(ordinal, f"Result {number}", synonyms=synonyms, examples=examples, one_quantity=True)


def _analysis(sample: int, analysis: int) -> Column:
    examples = (3898 + 200 * sample + 40 * analysis, 4610 - 150 * sample + 30 * analysis)
    return Column(f"s{sample}a{analysis}", f"Sample {sample} analysis {analysis}", examples=examples, one_quantity=True)


def _calibration(reading: Reading, _data: Data) -> dict[str, Any]:
    """The sample's responses may run on below the standards, but a standard must be whole."""
    names = ["x", "y", *(["weights"] if column_cells(reading, "weights") else [])]
    for row in reading.rows:
        missing = [name for name in names if row.values[name] is None]
        if missing and (len(missing) < len(names) or row.values["readings"] is None):
            cause = "This is missing. Enter it, or leave the row out."
            reading.fault(cause, row.number, reading.sources[missing[0]][0])
    return {name: found for name in (*names, "readings") if (found := column_cells(reading, name))}


def _ruggedness(reading: Reading, data: Data) -> dict[str, Any]:
    """A factor's permitted variation is not in the table, but is kept from the input by the factor's name."""
    given = data.get("factors")
    listed = [factor for factor in given if isinstance(factor, dict)] if isinstance(given, list) else []
    known = {headers.key(str(factor.get("name"))): factor for factor in listed}
    factors = []
    for index, source in enumerate(reading.sources["factors"]):
        settings = [Cell(row.values["factors"][index], row.number, source) for row in reading.rows]
        for gap in (cell for cell in settings if cell.value is None):
            reading.fault("The setting is missing. Give a low and a high level as −1 and 1.", gap.row, source)
        factor = known.pop(headers.key(source.header), None) or known.pop(headers.key(source.label), {})
        factors.append({"name": source.header or source.letter, **factor, "settings": settings})
    if known:
        names = ", ".join(quoted(factor.get("name", "")) for factor in known.values())
        reading.notes.append(f"The table has no column for {names}, which is therefore no longer a factor.")
    return {"results": column_cells(reading, "value"), "factors": factors}


def _weighted_results(reading: Reading, _data: Data) -> dict[str, Any]:
    fields: dict[str, Any] = {name: column_cells(reading, name) for name in ("values", "uncertainties")}
    (source,) = reading.sources["uncertainties"]
    if source.k:
        fields["k"] = source.k
    return fields


def _weighings(reading: Reading, _data: Data) -> dict[str, Any]:
    found = labelled_groups(reading, "nominal", "masses")
    return {"points": [{"nominal": nominal, "masses": masses} for nominal, masses in found.items()]}


def _lone(name: str, title: str, column: Column, fields: Callable[[list[Cell]], dict[str, Any]]) -> Layout:
    """One of several layouts with a single column, which only the header can tell apart."""

    def fits(reading: Reading) -> bool:
        return by_header(reading) and all(headers.fit(source, column) for source in reading.sources[column.name])

    return Layout(name, title, (column,), lambda reading, _: fields(column_cells(reading, column.name)), fits)


LAYOUTS["describe"] = LAYOUTS["outliers"] = [series("values")]
LAYOUTS["bias"] = [series("sample", wrap=_sample)]
LAYOUTS["precision"] = groups(lambda found: {"groups": found})
LAYOUTS["compare"] = groups(
    lambda found: {"a": _sample(found[0]), "b": _sample(found[1])}, "Series", (*GROUP_NAMES, "method"), count=2
)
LAYOUTS["pool"] = [
    records(
        "summaries",
        "A row for each series, with its sd and n",
        "groups",
        Column("sd", "Standard deviation", synonyms=("s", "rsd", "stdev"), examples=(0.21, 0.26), one_quantity=True),
        Column("n", "Number of results", "integer", ("count", "replicates"), examples=(6, 5)),
        Column("mean", "Mean", synonyms=("average",), required=False, examples=(99.8, 100.1)),
    ),
    *groups(lambda found: {"groups": list(map(_sample, found))}, "Series"),
]
LAYOUTS["duplicates"] = [
    fixed_rows("pairs", _result_number(1, "first", (1.30, 0.57)), _result_number(2, "second", (1.26, 0.53)))
]
LAYOUTS["sampling"] = [fixed_rows("targets", *(_analysis(s, a) for s in (1, 2) for a in (1, 2)))]
LAYOUTS["calibration"] = [
    Layout(
        "standards",
        "A row for each measurement of a standard",
        (
            Column("x", "Amount", synonyms=_AMOUNTS, gaps=True, examples=(0.1, 0.3, 0.5)),
            Column(
                "y",
                "Response",
                synonyms=_SIGNALS,
                gaps=True,
                examples=(0.028, 0.084, 0.135),
                one_quantity=True,
                per="x",
            ),
            Column("weights", "Weight", synonyms=("w",), required=False, unitless=True),
            Column("readings", "Sample response", synonyms=("reading", "sample signal"), required=False),
        ),
        _calibration,
        same_unit=("y", "readings"),
    )
]
LAYOUTS["ruggedness"] = [
    Layout(
        "runs",
        "A row for each run, and a column for each factor",
        (
            replace(_COMPLETE, synonyms=("results", "response", "y", "found"), examples=(9.9, 10.1, 9.8, 10.2)),
            Column("factors", "Factor", takes="rest", examples=((-1, -1), (1, -1), (-1, 1), (1, 1))),
        ),
        _ruggedness,
    )
]
LAYOUTS["level-dependence"] = [
    side_by_side(
        Column("levels", "Level", synonyms=("x", *_AMOUNTS), examples=(1, 10, 100)),
        Column(
            "u",
            "Standard uncertainty",
            synonyms=_STANDARD,
            examples=(0.2, 0.5, 4.1),
            per="levels",
            uncertainty="standard",
            one_quantity=True,
        ),
        same_unit=("levels", "u"),
    )
]
LAYOUTS["weighted-mean"] = [
    Layout(
        "columns",
        "Result and Uncertainty",
        (
            replace(_COMPLETE, name="values", synonyms=("value", *RESULT.synonyms)),
            Column(
                "uncertainties",
                "Uncertainty",
                synonyms=("u", "U", *_STANDARD),
                examples=(0.05, 0.02, 0.04),
                per="values",
                uncertainty="expanded",
            ),
        ),
        _weighted_results,
        same_unit=("values", "uncertainties"),
    )
]
LAYOUTS["molar-mass"] = [
    records(
        "weights",
        "Own atomic weights",
        "weights",
        Column("element", "Element", "text", ("symbol",), examples=("C",)),
        Column("value", "Atomic weight", synonyms=("weight",), examples=(12.0107,)),
        Column("half_width", "Quoted uncertainty", synonyms=("uncertainty",), examples=(0.0008,)),
    )
]
LAYOUTS["glassware-verification"] = [
    Layout(
        "weighings",
        "The nominal volume, and one or more masses",
        (
            Column("nominal", "Nominal volume", synonyms=("volume",), examples=(5, 10)),
            replicates(
                Column(
                    "masses",
                    "Mass",
                    synonyms=("m", "weight", "weighing", "value"),
                    examples=((4.9871, 4.9902), (9.9733, 9.9781)),
                    one_quantity=True,
                    per="nominal",
                )
            ),
        ),
        _weighings,
        units={"nominal": "mL", "masses": "g"},
    )
]
LAYOUTS["assay-uncertainty"] = [
    records(
        "preparation",
        "The steps of the preparation",
        "preparation",
        Column("name", "Step", "text", ("operation",), examples=("Weighing", "Flask, 100 mL")),
        Column("amount", "Amount", required=False, examples=(50, None)),
        Column("half_width", "Half-width", required=False, examples=(0.2, None)),
        Column("half_width_percent", "Half-width, %", "percent", required=False, examples=(None, 0.12)),
    ),
    *groups(lambda found: {"signals": found}, "Solution", ("series", "group"), count=2),
]
LAYOUTS["top-down"] = [
    records(
        "rounds",
        "Results in proficiency tests",
        "bias.rounds",
        Column(
            "result",
            "Own result",
            synonyms=("value", "lab result"),
            examples=(0.52, 1.9),
            one_quantity=True,
            per="assigned",
        ),
        Column("assigned", "Assigned value", examples=(0.5, 2.1)),
        Column("sd_percent", "RSD between laboratories", "percent", ("rsd", "cv", "qn"), examples=(22, 25)),
        Column("participants", "Participants", "integer", ("n", "labs", "laboratories"), examples=(85, 92)),
        also={"bias.kind": "pt"},
    ),
    records(
        "materials",
        "Biases on several reference materials",
        "bias.materials",
        Column("bias_percent", "Bias", "percent", examples=(3.5, -0.9), one_quantity=True),
        Column("u_percent", "Standard uncertainty", "percent", examples=(2.2, 1.8), uncertainty="standard"),
        also={"bias.kind": "crms"},
    ),
    _lone(
        "recoveries",
        "Recoveries of spikes",
        Column(
            "recoveries_percent",
            "Recovery",
            "percent",
            ("recovery %",),
            gaps=True,
            examples=(95, 98, 97),
            one_quantity=True,
        ),
        lambda found: {"bias.kind": "recovery", "bias.recoveries_percent": found},
    ),
    _lone(
        "material",
        "Results on one reference material",
        replace(RESULT, name="crm", title="Result on the material", synonyms=()),
        lambda found: {"bias.kind": "crm", "bias.sample": _sample(found)},
    ),
    _lone(
        "control",
        "Results of the control sample",
        replace(RESULT, name="control", title="Control result", synonyms=("qc",)),
        lambda found: {"precision": [_sample(found)]},
    ),
]
