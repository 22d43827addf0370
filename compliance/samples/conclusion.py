"""Whether a sample conforms. It does only when every limit that is not optional has a passing result."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, cast

from django.db.models import Q, QuerySet

from compliance.calc.decision import Verdict
from compliance.models import ATTENTION, Attention, Limit, Result, Specification
from compliance.specifications.matching import Aliases, find_limit, limits_in_force

SampleVerdict = Verdict | Literal["incomplete"]


class Outcome(NamedTuple):
    """As much of a result as its sample's conclusion needs."""

    pk: int
    sample: str
    sample_key: str
    analyte: str
    verdict: str
    voiding: int | None
    specification: int | None
    limit_name: str | None  # the analyte of the limit that judged it

    @classmethod
    def of(cls, result: Result) -> "Outcome":
        """Return the outcome of a result that has been read whole."""
        return cls(
            pk=result.pk,
            sample=result.sample,
            sample_key=result.sample_key,
            analyte=result.analyte,
            verdict=result.verdict,
            voiding=result.voiding_id,
            specification=result.specification_id,
            limit_name=result.limit.analyte if result.limit else None,
        )


class Conclusion(NamedTuple):
    verdict: SampleVerdict
    missing: list[Limit]  # of the specifications as they are now


def latest_revisions(results: QuerySet[Result]) -> QuerySet[Result]:
    """Leave out the revisions that were amended. Void results stay, to be named."""
    return results.filter(~Q(attention=Attention.SUPERSEDED) | Q(voiding__isnull=False))


def outcomes_of(sample_keys: Iterable[str]) -> list[Outcome]:
    """Return the outcomes of many samples in one light query."""
    results = latest_revisions(Result.objects.filter(sample_key__in=sample_keys))
    return [Outcome(*row) for row in results.values_list(*Outcome._fields[:-1], "limit__analyte")]


class Requirements:
    """The current limits of the specifications that some results name."""

    def __init__(self, outcomes: Sequence[Outcome]) -> None:
        named = Specification.objects.filter(pk__in={outcome.specification for outcome in outcomes})
        self.limits = {specification.pk: limits_in_force(specification) for specification in named}
        self._aliases = Aliases(outcome.limit_name for outcome in outcomes if outcome.limit_name)

    def limit_met_by(self, outcome: Outcome) -> Limit | None:
        """Return today's limit for the analyte that a result was judged as. A later version may have none."""
        if outcome.specification is None or outcome.limit_name is None:
            return None
        match = find_limit(self.limits[outcome.specification], self._aliases, outcome.limit_name)
        return match.item if match and not match.confusion else None


def conclude(outcomes: Sequence[Outcome], requirements: Requirements) -> Conclusion:
    """Conclude one sample: a failure comes first, then anything missing or unjudged, then the worst verdict."""
    counted = [outcome for outcome in outcomes if outcome.voiding is None]
    # A result may be void because it named the wrong specification, so that counts only where no other is named.
    specifications = _specifications(counted) or _specifications(outcomes)
    met = {limit.pk for limit in map(requirements.limit_met_by, counted) if limit}
    required = [limit for pk in specifications for limit in requirements.limits[pk] if not limit.optional]
    missing = [limit for limit in required if limit.pk not in met]
    verdicts = {outcome.verdict for outcome in counted}
    if "fail" in verdicts:
        return Conclusion("fail", missing)
    if missing or not verdicts or "" in verdicts:
        return Conclusion("incomplete", missing)
    return Conclusion(cast(Verdict, max(verdicts, key=ATTENTION.__getitem__)), missing)


def _specifications(outcomes: Sequence[Outcome]) -> list[int]:
    return sorted({outcome.specification for outcome in outcomes if outcome.specification})
