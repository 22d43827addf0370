"""The methods and specifications that a batch names, read once for all its rows."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property, lru_cache

from budgets.register.limits import MethodLimits
from budgets.register.models import Limits, Method
from budgets.uncertainty import MethodUncertainty, Revision
from compliance.calc.conversion import conversion
from compliance.calc.decision import Criteria, Uncertainty
from compliance.calc.limits import as_written, range_in_words, typed
from compliance.models import Limit, Specification
from compliance.results.posted import PostedResult, Threshold
from compliance.results.versions import Version, Versions
from labunc.calc.decimals import is_between
from labunc.calc.refusal import Refusal, quoted
from labunc.records.names import name_key


class KnownMethod:
    def __init__(self, method: Method, approved: list[Revision]) -> None:
        self.method, self._approved = method, approved
        self._limits = MethodLimits(method)
        self._converted: dict[tuple[str, str], Limits] = {}

    @cached_property
    def uncertainty(self) -> MethodUncertainty:
        return MethodUncertainty(self.method, self._approved)

    def limits(self, analyte: str, unit: str) -> Limits:
        """The working range, LOD and LOQ in the unit of a result."""
        if (analyte, unit) not in self._converted:
            self._limits.require_measured(analyte)
            conversion(unit, self.method.unit)  # refuses in the direction that the sender thinks in
            convert = conversion(self.method.unit, unit).value
            own = self._limits.of(analyte)
            self._converted[analyte, unit] = Limits(*(None if limit is None else convert(limit) for limit in own))
        return self._converted[analyte, unit]

    def threshold(self, posted: PostedResult, name: Threshold) -> Decimal:
        limits = self.limits(posted.analyte, posted.unit)
        if (figure := limits.lod if name == "LOD" else limits.loq) is None:
            raise Refusal("value", f"The method {quoted(self.method.code)} has no {name}. Give a figure, as in <0.01.")
        return figure

    def require_in_range(self, posted: PostedResult, value: Decimal) -> None:
        low, high, *_ = self.limits(posted.analyte, posted.unit)
        if not is_between(low, value, high):
            span = range_in_words(None if low is None else as_written(low), None if high is None else as_written(high))
            fact = f"{typed(value)} is outside the working range of the method {quoted(self.method.code)}"
            raise Refusal("value", f"{fact}, {span} {posted.unit}".rstrip() + ".")


class Sources:
    def __init__(self, batch: Sequence[PostedResult]) -> None:
        self._keys = {code: name_key(code) for code in {c for p in batch for c in (p.method, p.specification)} if code}
        current = Versions(
            methods={self._keys[posted.method] for posted in batch if posted.method},
            specifications={self._keys[posted.specification] for posted in batch if posted.specification},
            references=[posted.reference for posted in batch],
        )
        self.any_stored = current.any_stored
        self._methods = {key: KnownMethod(_method(at), current.approved[key]) for key, at in current.methods.items()}
        self._specifications = {key: _specification(at) for key, at in current.specifications.items()}
        self._criteria: dict[tuple[int, Uncertainty | None], Criteria] = {}

    def method(self, code: str) -> KnownMethod:
        if not (known := self._methods.get(self._keys[code])):
            raise Refusal("method", f"There is no method with the code {quoted(code)}.")
        if known.method.retired:
            raise Refusal("method", f"The method {quoted(code)} is retired.")
        return known

    def limit(self, code: str, analyte: str, key: str) -> Limit:
        if not (found := self._specifications.get(self._keys[code])):
            raise Refusal("specification", f"There is no specification with the code {quoted(code)}.")
        specification, limits = found
        if specification.retired:
            raise Refusal("specification", f"The specification {quoted(code)} is retired.")
        if not (limit := limits.get(key)):
            raise Refusal("analyte", f"The specification {quoted(code)} has no limit for {quoted(analyte)}.")
        return limit

    def criteria(self, limit: Limit, uncertainty: Uncertainty | None) -> Criteria:
        if not (criteria := self._criteria.get((limit.pk, uncertainty))):
            criteria = self._criteria[limit.pk, uncertainty] = Criteria.of(limit.rule, limit.limits, uncertainty)
        return criteria


@lru_cache(maxsize=256)
def _method(version: Version) -> Method:
    return Method.objects.get(pk=version.pk)


@lru_cache(maxsize=256)
def _specification(version: Version) -> tuple[Specification, dict[str, Limit]]:
    """With its limits, by the keys of their analytes."""
    specification = Specification.objects.get(pk=version.pk)
    return specification, {limit.key: limit for limit in specification.current.limits.all()}
