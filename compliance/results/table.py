"""Results as a table, in and out."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from compliance.models import Result, Specification
from compliance.results.forms import usual_reference
from compliance.specifications.matching import Aliases, find_limit, limits_in_force
from compliance.verdicts import words_of
from compliance.written import unit_of_row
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
EXPORTED = (
    *("Reference", "Revision", "Superseded", "Sample", "Analyte", "Result", "Unit", "U", "k", "Verdict"),
    *("Probability of conformance", "Raw value", "Below", "Recovery applied (%)", "Lower limit", "Upper limit"),
    *("Unit of the limits", "Specification", "Version", "Decision rule", "Method", "Budget", "Measured at"),
    *("Posted at", "Posted by", "Statement", "Recovery not applied (%)", "Void", "Doubts", "Confirmed by"),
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
    return cells | {
        **({"value": entries[0]} if len(entries) == 1 else {"values": entries}),
        "unit": unit_of_row(reading, cells["unit"], ("value",), usual["unit"]),
        "method": cells["method"] or usual["method"] or None,
        "specification": cells["specification"] or usual["specification"] or None,
        "recovery_applied": not (usual["only_records_recovery"] and cells["recovery_percent"]),
        "measured_at": cells["measured_at"] and cells["measured_at"].isoformat(),
        "reference": cells["reference"] or usual_reference(cells["sample"], cells["analyte"]),
    }


def rows_of(results: QuerySet[Result]) -> Iterator[list[Any]]:
    zone = timezone.get_current_timezone()  # the rows are written after the view has returned

    def local(moment: datetime | None) -> datetime | None:
        return moment and moment.astimezone(zone).replace(microsecond=0)

    def row(result: Result) -> list[Any]:
        findings, limit = result.findings, result.limit
        value = _short(result.value)
        terms: list[Any] = [None] * 6
        if limit:
            version = limit.version
            terms = [
                limit.lower,
                limit.upper,
                limit.unit,
                version.specification.code,
                version.number,
                version.rule_name,
            ]
        return [
            *(result.reference, result.revision, result.superseded, result.sample, result.analyte),
            *(f"{result.qualifier}{value}" if result.qualifier else value, result.unit, _short(result.U), result.k),
            *(words_of(result.verdict), findings.get("probability"), _short(Decimal(findings["raw"]))),
            *(findings["below"], result.applied_recovery, *terms, result.posted.get("method")),
            *(result.budget and str(result.budget), local(result.measured_at), local(result.posting.posted_at)),
            *(result.posting.posted_by.username, result.statement),
            None if result.applied_recovery else result.recovery_percent,
            result.void,
            " ".join(doubt.message for doubt in result.doubts),
            result.confirmation.actor.username if result.confirmation else None,
        ]

    return map(row, results.iterator(2000))


def _short(number: Decimal | None) -> Decimal | float | None:
    """A typed figure whole; a quotient to the digits that a spreadsheet holds."""
    return number if number is None or len(number.as_tuple().digits) <= 17 else float(number)
