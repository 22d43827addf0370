"""The example laboratory's specifications, results and assays. Its limits are no statement of the law."""

from decimal import Decimal
from typing import Any

from compliance.assays.services import add_determination, start_assay
from compliance.models import Assay
from compliance.results.queue import void_result
from compliance.results.services import amend_result, post_results
from compliance.specifications.services import add_aliases, create_specification
from labunc.demo.kit import MADE_UP, Staff, days_ago, published, scattered

# Code, name, rule, method, unit, and each analyte's lower and upper limit.
SPECIFICATIONS: tuple[tuple[str, str, str, str, str, dict[str, tuple[str | None, str]]], ...] = (
    ("PARA-500", "Paracetamol tablets", "ilac-g8-four-outcomes", "HPLC-03", "%", {"Paracetamol": ("95.0", "105.0")}),
    ("WATER", "Drinking water", "iso-14253-1", "FIA-04", "mg/L", {"Ammonium": (None, "0.50")}),
    ("JUICE", "Apple juice", "patulin", "HPLC-06", "µg/kg", {"Patulin": (None, "50")}),
    (
        "APPLES",
        "Residues in apples",
        "pesticide-residues",
        "LCMS-05",
        "mg/kg",
        {"Boscalid": (None, "2.0"), "Chlorpyrifos": (None, "0.010"), "Thiabendazole": (None, "4.0")},
    ),
)
# Sample, specification, days ago, and a value for each analyte. Between them they have every verdict.
NOTABLE: tuple[tuple[str, str, int, tuple[str, ...]], ...] = (
    ("TAB-113", "PARA-500", 5, ("95.6",)),
    ("TAB-114", "PARA-500", 4, ("94.5",)),
    ("TAB-115", "PARA-500", 3, ("92.8",)),
    ("WAT-209", "WATER", 3, ("0.49",)),
    ("WAT-210", "WATER", 2, ("0.031",)),
    ("WAT-211", "WATER", 1, ("-999",)),  # an instrument's “no result”, which is held
    ("JUI-301", "JUICE", 2, ("18",)),
    ("JUI-302", "JUICE", 2, ("54",)),
    ("APP-401", "APPLES", 2, ("0.42", "<LOQ", "1.3")),
    ("APP-402", "APPLES", 1, ("0.18", "0.046", "<LOQ")),
)


def build(staff: Staff) -> None:
    for code, name, rule, _, unit, limits in SPECIFICATIONS:
        rows = [{"analyte": one, "unit": unit, "lower": low, "upper": high} for one, (low, high) in limits.items()]
        create_specification(staff.qa, {"code": code, "name": name, "rule": rule, "limits": rows, "reason": MADE_UP})
    _post_routine(staff)
    for sample in NOTABLE:
        post_results(staff.lims, _rows(*sample))
    (mistyped,) = post_results(staff.analyst, _rows("TAB-116", "PARA-500", 1, ("89.9",))).new
    amend_result(staff.analyst, mistyped, {"value": "98.9"}, "Two digits were swapped in typing it from the printout.")
    _leave_work_for_qa(staff)
    _assay(staff, "API-071", "titration-passes")
    _assay(staff, "API-072", "titration-needs-three-more")


def _leave_work_for_qa(staff: Staff) -> None:
    """Add a sample that lacks a result since one was voided, and a result that is posted under an alias."""
    add_aliases(staff.qa, [{"name": "TBZ", "analyte": "Thiabendazole"}])
    rows = _rows("APP-403", "APPLES", 1, ("0.31", "0.046", "0.9"))
    rows[2]["analyte"] = "TBZ"
    misplaced = post_results(staff.lims, rows).new[1]
    void_result(staff.qa, misplaced, "This is the result of APP-402, posted again under the next code.")


def _post_routine(staff: Staff) -> None:
    tablets, waters = scattered("tablets", 99.8, 1.1, 12, 1), scattered("waters", 0.22, 0.06, 8, 3)
    for prefix, first, code, values in (("TAB", 101, "PARA-500", tablets), ("WAT", 201, "WATER", waters)):
        samples = (_rows(f"{prefix}-{first + n}", code, 42 - 3 * n, (str(value),)) for n, value in enumerate(values))
        post_results(staff.lims, [row for sample in samples for row in sample])


def _rows(sample: str, code: str, age: int, values: tuple[str, ...]) -> list[dict[str, Any]]:
    method, unit, analytes = next(written[3:] for written in SPECIFICATIONS if written[0] == code)
    common = {"sample": sample, "specification": code, "method": method, "unit": unit}
    return [
        common | {"reference": f"{sample}/{n}", "analyte": analyte, "value": value, "measured_at": str(days_ago(age))}
        for n, (analyte, value) in enumerate(zip(analytes, values, strict=True), 1)
    ]


def _assay(staff: Staff, sample: str, name: str) -> None:
    case = published("compliance.calc", name)
    limits = {end: Decimal(str(case.input[end])) for end in ("lower", "upper")}
    assay = start_assay(staff.analyst, Assay(sample=sample, analyte="Paracetamol", **limits), case.source)
    for number, value in enumerate(case.input["values"], 1):
        add_determination(staff.analyst, assay, number, Decimal(str(value)))
