"""A budget's Monte Carlo check: starting it, and knowing whether its result still applies."""

from typing import Any, NamedTuple

from django.db import transaction

from budgets.models import Budget, Kind
from budgets.references.evaluation import Evaluation, evaluate
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.audit import trail
from labunc.calc.refusal import within
from labunc.calc.registry import CALCULATIONS
from labunc.errors import Conflict
from labunc.jobs import services as jobs
from labunc.jobs.calculations import queue_calculation
from labunc.jobs.models import Job, Status
from labunc.records.documents import fingerprint
from labunc.review.models import Status as ReviewStatus
from labunc.review.workflow import locked_as

# Changing these changes no figure, so it leaves a simulation in date.
_WORDS = ("title", "name", "source", "per_sample", "plausible")


class Simulation(NamedTuple):
    result: dict[str, Any] | None = None
    is_current: bool = False
    job: Job | None = None  # the latest one, which may be unfinished or have failed


@transaction.atomic
def start_simulation(actor: Account, budget: Budget, options: dict[str, Any]) -> Job:
    require(actor, Right.DRAFT)
    if budget.kind != Kind.MODEL:
        raise Conflict("Only a budget with an equation can be checked by Monte Carlo.")
    evaluation = evaluate(locked_as(budget, ReviewStatus.DRAFT))
    if evaluation.document is None:
        with within("document"):
            evaluation.require_result()
    for earlier in Job.objects.about(budget).unfinished():
        jobs.cancel(actor, earlier)
    job = queue_calculation(actor, CALCULATIONS["monte-carlo"], options | {"budget": evaluation.document}, budget)
    trail.record(actor, "started a Monte Carlo check", budget)
    return job


def latest_simulation(budget: Budget, evaluation: Evaluation) -> Simulation:
    if budget.snapshot:
        return Simulation(budget.snapshot.get("monte_carlo"), is_current=True)
    runs = Job.objects.about(budget)
    latest = runs.first()
    done = latest if latest is None or latest.status == Status.DONE else runs.filter(status=Status.DONE).first()
    if done is None:
        return Simulation(job=latest)
    simulated = done.payload["input"]["budget"]
    return Simulation(done.result, _figures(simulated) == _figures(evaluation.document), latest)


def _figures(document: Any) -> str:
    def stripped(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: stripped(item) for name, item in value.items() if name not in _WORDS}
        return [stripped(item) for item in value] if isinstance(value, list) else value

    return fingerprint(stripped(document))
