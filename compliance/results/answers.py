"""A result as the API gives it: the same on every retry, but for what an amendment or QA has done to it since."""

from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

from pydantic import BaseModel, Field

from compliance.calc.decision import Verdict
from compliance.calc.decision.figures import Qualifier
from compliance.calc.decision.judgement import Situation
from compliance.models import Concern, QAAction, Result
from labunc.calc.schema import Notice
from labunc.tables.bounds import Threshold


class JudgedLimit(BaseModel):
    lower: float | None
    upper: float | None
    strict: bool
    unit: str
    acceptance: list[float | None] | None = Field(description="Where a pass ends; null if no result passes.")


class ActionOfQA(BaseModel):
    by: str
    at: datetime
    reason: str


class JudgedResult(BaseModel):
    id: int | None = Field(description="Null in a dry run.")
    reference: str
    revision: int = Field(description="1, and one more for each amendment.")
    superseded: bool = Field(description="It has been amended since: do not act on this revision.")
    void: bool = Field(description="QA has voided it: it counts for nothing, whatever its verdict.")
    sample: str
    analyte: str
    value: float | None = Field(description="Corrected for recovery. Null where only a bound can be reported.")
    unit: str
    U: float | None = Field(description="The expanded uncertainty, in `unit` and not rounded.")
    k: float | None
    verdict: Verdict | None = Field(description="Release only on `pass`. Null without a specification.")
    statement: str = Field(description="The verdict, result, limit and rule, in sentences for a report.")
    reported: str = Field(description="The result as a report should print it.")
    qualifier: Qualifier | None = Field(description="The result is less than, or more than, `bound`.")
    bound: float | None = Field(description="In place of `value`, where there is a qualifier.")
    below: Threshold | None = Field(description="Which of the method's limits the result lies below.")
    raw_value: float = Field(description="As measured: the mean, before any correction or censoring.")
    recovery_percent: float | None
    recovery_applied: bool = Field(description="Whether `value` is corrected for it.")
    conformance_probability: float | None = Field(description="From 0 to 1, that the true value meets the limit.")
    situation: Situation | None
    limit: JudgedLimit | None
    method: str | None
    budget: int | None = Field(description="The id of the budget revision that gave U.")
    budget_revision: int | None
    specification: str | None
    specification_version: int | None
    measured_at: datetime | None
    posted_at: datetime | None
    posted_by: str | None
    reason: str | None = Field(description="Of an amendment.")
    warnings: list[Notice]
    doubts: list[Notice] = Field(description="Why it may be a slip. They stay listed once QA has confirmed it.")
    held: bool = Field(description="Its rule would pass it, but it is `inconclusive` until QA confirms it.")
    confirmed: ActionOfQA | None
    voided: ActionOfQA | None


class JudgedResults(BaseModel):
    results: list[JudgedResult]


class QueuedResult(JudgedResult):
    concern: Literal["failure", "doubt", "improved", "inconclusive"] = Field(description="Why it is in the queue.")


class Queue(BaseModel):
    count: int
    next: str | None
    previous: str | None
    results: list[QueuedResult]


class ChangedResult(JudgedResult):
    change: Literal["posted", "amended", "confirmed", "voided"]


class Changes(BaseModel):
    results: list[ChangedResult] = Field(description="One for each change, in order; each result as it is now.")
    cursor: str = Field(description="Send it as `after` to get the changes that follow.")
    more: bool = Field(description="More changes are waiting: ask again at once.")


def queued_answer_of(result: Result) -> dict[str, Any]:
    return answer_of(result) | {"concern": Concern(result.concern or 0).name.lower()}


def answer_of(result: Result) -> dict[str, Any]:
    """A `JudgedResult`, written out directly: a batch has ten thousand."""
    findings, limit, budget = result.findings, result.limit, result.budget
    posting = result.posting if result.id else None
    version, value = limit and limit.version, float(result.value)
    return {
        "id": result.id,
        "reference": result.reference,
        "revision": result.revision,
        "superseded": result.superseded,
        "void": result.void,
        "sample": result.sample,
        "analyte": result.analyte,
        "value": None if result.qualifier else value,
        "unit": result.unit,
        "U": _number(result.U),
        "k": _number(result.k),
        "verdict": result.verdict or None,
        "statement": result.statement,
        "reported": result.reported,
        "qualifier": result.qualifier or None,
        "bound": value if result.qualifier else None,
        "below": findings["below"],
        "raw_value": float(findings["raw"]),
        "recovery_percent": _number(result.recovery_percent),
        "recovery_applied": result.applied_recovery is not None,
        "conformance_probability": _number(findings.get("probability")),
        "situation": findings.get("situation"),
        "limit": limit
        and {
            "lower": _number(limit.lower),
            "upper": _number(limit.upper),
            "strict": limit.strict,
            "unit": limit.unit,
            "acceptance": findings["acceptance"] and list(map(_number, findings["acceptance"])),
        },
        "method": result.posted.get("method") or None,
        "budget": result.budget_id,
        "budget_revision": budget and budget.revision,
        "specification": version and version.specification.code,
        "specification_version": version and version.number,
        "measured_at": result.measured_at and _moment(result.measured_at),
        "posted_at": posting and _moment(posting.posted_at),
        "posted_by": posting and posting.posted_by.username,
        "reason": (posting and posting.reason) or None,
        "warnings": _notices(findings["warnings"]),
        "doubts": _notices(findings.get("doubts", [])),
        "held": result.held,
        "confirmed": _action(result.confirmation) if result.confirmation_id else None,
        "voided": _action(result.voiding) if result.voiding_id else None,
    }


def _notices(pairs: list[list[str]]) -> list[dict[str, str]]:
    return [{"code": code, "message": message} for code, message in pairs]


def _action(action: QAAction | None) -> dict[str, str]:
    assert action
    return {"by": action.actor.username, "at": _moment(action.at), "reason": action.reason}


def _number(figure: Decimal | str | float | None) -> float | None:
    return None if figure is None else float(figure)


@lru_cache(maxsize=16)  # a batch has one time of posting
def _moment(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")
