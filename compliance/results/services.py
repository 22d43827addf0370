"""Storing results: a batch whole or not at all, and a reference only once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from compliance.models import Attention, Posting, Result
from compliance.results.assessment import assess
from compliance.results.posted import ALTERNATIVES, PostedResult
from compliance.results.sources import Sources
from compliance.results.storage import insert, take_turn
from labunc import __version__
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.audit import trail
from labunc.audit.changes import differences
from labunc.calc.refusal import Fault, Refusal, join_path, quoted
from labunc.calc.validation import validate
from labunc.errors import Conflict

MAX_RESULTS = 10_000


class Posted(NamedTuple):
    results: list[Result]  # one for each row, in their order
    new: list[Result]  # those that were not stored before


class ReferenceTaken(Conflict):
    def __init__(self, faults: list[Fault]) -> None:
        more = f" There are {len(faults) - 1} more like it." if len(faults) > 1 else ""
        super().__init__(faults[0].message + more)
        self.faults = faults


def post_results(actor: Account, data: object, dry_run: bool = False) -> Posted:
    """One result or a list. A fault's path begins with its row's index, if it is a list."""
    require(actor, Right.POST_RESULTS)
    rows, faults = _read(data)
    sources = Sources(list(rows.values()))
    stored = _stored(rows.values()) if sources.any_stored else {}
    while True:
        posted = _judged(rows, sources, stored, faults)
        if dry_run or not posted.new:
            return posted
        try:
            _store(actor, posted.new)
        except IntegrityError:
            # Another post has stored some of these meanwhile: answer with those, and store the rest.
            before, stored = stored, _stored(rows.values())
            if stored.keys() == before.keys():
                raise
        else:
            return posted


@transaction.atomic
def amend_result(actor: Account, result: Result, changes: object, reason: str) -> Posted:
    """The next revision, judged by what is in force now. What `changes` leaves out stays; null removes a field."""
    require(actor, Right.POST_RESULTS)
    if not reason.strip():
        raise Refusal("reason", "Say why the result is amended.")
    posted = validate(PostedResult, _changed(result.posted, changes) if isinstance(changes, Mapping) else changes)
    if posted.reference != result.reference:
        raise Refusal("reference", "An amendment keeps the reference of the result.")
    take_turn()
    if successor := related().filter(reference=result.reference, revision=result.revision + 1).first():
        if _is_same(successor, posted) and successor.posting.reason == reason:
            return Posted([successor], [])
        latest = Result.objects.filter(reference=result.reference).latest("revision")
        raise Conflict(f"This result has been amended already. Amend its latest revision, whose id is {latest.pk}.")
    amended = assess(posted, Sources([posted]))
    if _is_same(result, posted) and (amended.statement, amended.budget_id) == (result.statement, result.budget_id):
        raise Refusal("", "Nothing would change: the result and its judgement are as they were.")
    if amended.posted.get("measured_at") == result.posted.get("measured_at"):
        amended.measured_at = result.measured_at  # a time with no offset was in the zone of the day it was posted
    amended.revision = result.revision + 1
    amended.posting = _new_posting(actor, f"Amendment of {amended}", reason)
    amended.save()
    Result.objects.filter(pk=result.pk).update(attention=Attention.SUPERSEDED)
    trail.record(actor, "amended", amended, differences(_audited(result), _audited(amended)), reason)
    return Posted([amended], [amended])


def _audited(result: Result) -> dict[str, object]:
    words = {"U_percent": "U, %", "recovery_percent": "recovery, %", "measured_at": "measured at"}
    return {words.get(name, name): value for name, value in result.posted.items()} | {"statement": result.statement}


def related() -> QuerySet[Result]:
    """Results with all that an answer or a page shows of them, and none of the budget's documents."""
    found = Result.objects.select_related("posting__posted_by", "method", "budget", "limit__version__specification")
    return found.defer("budget__document", "budget__result", "budget__snapshot", "budget__audited_state")


def _read(data: object) -> tuple[dict[str, PostedResult], list[Fault]]:
    """The readable rows by their paths, and the faults of the others."""
    if isinstance(data, list) and not 0 < len(data) <= MAX_RESULTS:
        raise Refusal("", f"A post holds from 1 to {MAX_RESULTS:,} results; this one has {len(data):,}.")
    given = {str(index): row for index, row in enumerate(data)} if isinstance(data, list) else {"": data}
    rows, faults = {}, []
    for path, row in given.items():
        try:
            rows[path] = validate(PostedResult, row)
        except Refusal as refusal:
            faults += _under(path, refusal)
    return rows, faults


def _stored(rows: Iterable[PostedResult]) -> dict[str, list[Result]]:
    """By reference, the latest revision first."""
    stored = defaultdict(list)
    for result in related().filter(reference__in=[row.reference for row in rows]).order_by("-revision"):
        stored[result.reference].append(result)
    return dict(stored)


def _judged(
    rows: dict[str, PostedResult], sources: Sources, stored: dict[str, list[Result]], unreadable: list[Fault]
) -> Posted:
    """A retry is not judged again, so it gets the stored answer whatever has changed since."""
    results, new, faults, conflicts = [], [], list(unreadable), []
    known = dict(stored)
    for path, row in rows.items():
        if row.reference not in known:
            try:
                result = assess(row, sources)
            except Refusal as refusal:
                faults += _under(path, refusal)
                continue
            known[row.reference] = [result]
            new.append(result)
            results.append(result)
        elif same := next((result for result in known[row.reference] if _is_same(result, row)), None):
            results.append(same)
        else:
            conflicts.append(Fault(join_path(path, "reference"), _taken(row.reference, row.reference in stored)))
    if faults:
        raise Refusal.of(sorted(faults + conflicts, key=_row_number))
    if conflicts:
        raise ReferenceTaken(conflicts)
    return Posted(results, new)


@transaction.atomic
def _store(actor: Account, results: Sequence[Result]) -> None:
    take_turn()
    first, last = results[0], results[-1]
    several = f"{len(results)} results, {first.reference} to {last.reference}"
    posting = _new_posting(actor, several if len(results) > 1 else f"{first}: {first.reported}")
    insert(posting, results)
    trail.record(actor, "posted", posting)


def _new_posting(actor: Account, summary: str, reason: str = "") -> Posting:
    return Posting.objects.create(
        posted_by=actor, posted_at=timezone.now(), summary=summary, reason=reason, software_version=__version__
    )


def _is_same(result: Result, posted: PostedResult) -> bool:
    return validate(PostedResult, result.posted) == posted


def _changed(posted: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    replaced = {name for group in ALTERNATIVES if any(changes.get(n) is not None for n in group) for name in group}
    changed = {name: value for name, value in posted.items() if name not in replaced} | dict(changes)
    if "U" in changed and "U" not in changes and changed.get("unit") != posted["unit"]:
        raise Refusal("U", f"U was given in {quoted(posted['unit'])}. Give it again in the new unit, or null.")
    if isinstance(inputs := changes.get("inputs"), Mapping):  # one left out would fall back to its approved value
        merged = posted.get("inputs", {}) | dict(inputs)
        changed["inputs"] = {symbol: value for symbol, value in merged.items() if value is not None}
    return changed


def _taken(reference: str, is_stored: bool) -> str:
    if is_stored:
        return (
            f"The reference {quoted(reference)} is stored with other content. "
            "Amend that result, or give this one a reference of its own."
        )
    return f"An earlier row has the reference {quoted(reference)}, with other content."


def _under(path: str, refusal: Refusal) -> list[Fault]:
    return [Fault(join_path(path, fault.path), fault.message) for fault in refusal.faults]


def _row_number(fault: Fault) -> int:
    head = fault.path.partition(".")[0]
    return int(head) if head.isascii() and head.isdigit() and len(head) < 6 else 0
