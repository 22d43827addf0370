"""Results from an uploaded table."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from compliance.models import Specification
from compliance.results.forms import usual_reference
from compliance.specifications.fields import unit_of_row
from compliance.specifications.matching import Aliases, find_limit, limits_in_force
from labunc.calc.refusal import Fault, Refusal, join_path
from labunc.tables import Column, Reading

COLUMNS = (
    Column("sample", "Sample", "text", ("sample id", "sample code", "batch", "lot"), examples=("S-001", "S-002")),
    Column("analyte", "Analyte", "text", ("parameter", "substance", "test"), examples=("Lead", "Lead")),
    Column("value", "Result", "result", takes="numbered", gaps=True, examples=((Decimal("0.015"), 0.017), "<0.005")),
    Column("unit", "Unit", "text", ("units",), required=False, examples=("mg/kg", "mg/kg")),
    Column("method", "Method", "text", required=False),
    Column("specification", "Specification", "text", ("spec",), required=False),
    Column("U", "U", "number", ("expanded uncertainty",), required=False, uncertainty="expanded"),
    Column("U_percent", "Relative U", "percent", required=False, uncertainty="expanded"),
    Column("k", "k", "number", ("coverage factor",), required=False),
    Column("recovery_percent", "Recovery", "percent", required=False),
    Column("measured_at", "Measured at", "datetime", ("date", "measured"), required=False),
    Column("reference", "Reference", "text", ("result id",), required=False),
)


def posts_of(reading: Reading, usual: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the rows as a LIMS would post them. `usual` has what the upload's form says of them all."""
    posts, faults = [], []
    for index, row in enumerate(reading.rows):
        try:
            posts.append(_post(reading, dict(row.values), usual))
        except Refusal as refusal:
            faults += [Fault(join_path(index, path), message) for path, message in refusal.faults]
    if faults:
        raise Refusal.of(faults)
    if usual["keeps_unlimited"]:
        _leave_unjudged(posts)
    return posts


def _leave_unjudged(posts: list[dict[str, Any]]) -> None:
    """Take the specification off each row whose analyte has no limit in it."""
    aliases = Aliases(post["analyte"] for post in posts)
    limits = {}
    for code in {post["specification"] for post in posts if post["specification"]}:
        if specification := Specification.with_code(code).first():
            limits[code] = limits_in_force(specification)
    for post in posts:
        own = limits.get(post["specification"])
        if own and not (own.namesakes(post["analyte"]) or find_limit(own, aliases, post["analyte"])):
            post["specification"] = None


def _post(reading: Reading, cells: dict[str, Any], usual: Mapping[str, Any]) -> dict[str, Any]:
    entries = [cell if isinstance(cell, Decimal) else str(cell) for cell in cells.pop("value") if cell is not None]
    if not entries:
        raise Refusal("value", "This row has no result.")
    if any(source.unit for source in reading.sources.get("U", ())):  # U (%) beside a result in mg/kg is not that U
        unit_of_row(reading, unit_of_row(reading, cells["unit"], ("value",), usual["unit"]), ("U",))
    post = cells | {
        "unit": unit_of_row(reading, cells["unit"], ("value",), usual["unit"]),
        "method": cells["method"] or usual["method"] or None,
        "specification": cells["specification"] or usual["specification"] or None,
        "reference": cells["reference"] or usual_reference(cells["sample"], cells["analyte"]),
    }
    if len(entries) == 1:
        post["value"] = entries[0]
    else:
        post["values"] = entries
    if cells["recovery_percent"] and usual["only_records_recovery"]:
        post["recovery_applied"] = False
    if cells["measured_at"]:
        post["measured_at"] = cells["measured_at"].isoformat()
    return post
