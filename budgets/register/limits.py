"""Which analytes a method measures, and between which limits."""

from collections.abc import Collection
from datetime import datetime
from functools import cached_property, lru_cache

from budgets.register.models import Analyte, Limits, Method
from labunc.calc.refusal import Refusal, quoted
from labunc.records.names import name_key


class MethodLimits:
    def __init__(self, method: Method) -> None:
        self.method = method
        self._of: dict[str, Limits] = {}

    def require_measured(self, analyte: str) -> None:
        """A method that lists no analytes measures any."""
        if self._listed and name_key(analyte) not in self._listed:
            raise Refusal("analyte", f"The method {quoted(self.method.code)} has no analyte {quoted(analyte)}.")

    @property
    def listed(self) -> Collection[str]:
        """The keys of the analytes that the method lists."""
        return self._listed.keys()

    def of(self, analyte: str) -> Limits:
        if analyte not in self._of:
            self._of[analyte] = self.method.limits(self._listed.get(name_key(analyte)))
        return self._of[analyte]

    @cached_property
    def _listed(self) -> dict[str, Analyte]:
        return _analytes(self.method.pk, self.method.version, self.method.updated_at)


@lru_cache(maxsize=64)
def _analytes(method: int, _version: int, _updated_at: datetime) -> dict[str, Analyte]:
    """Every change to an analyte raises its method's version, so hundreds need not be read for each post."""
    return {analyte.key: analyte for analyte in Analyte.objects.filter(method=method)}
