"""A study keeps every value entered. An exclusion names one, with its reason, and leaves it out of the sums."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from pydantic import Field, JsonValue, RootModel, field_validator

from labunc.calc.refusal import Refusal, join_path, quoted
from labunc.calc.schema import MAX_ROWS, Given, Label, Text

Data = dict[str, Any]
Path = tuple[str | int, ...]


class Exclusion(Given):
    path: Label = Field(description="Of the value in the input, counted from 0: `values.3` or `groups.1.0`.")
    reason: Text = Field(max_length=500)
    value: JsonValue = Field(None, description="What stands at that path. Filled in on saving, and checked if given.")

    @field_validator("reason")
    @classmethod
    def _says_something(cls, reason: str) -> str:
        if not reason.strip():
            raise ValueError("Say why the value is excluded.")
        return reason.strip()


class Exclusions(Given):
    exclusions: list[Exclusion] = Field(max_length=MAX_ROWS)


class ExclusionList(RootModel[list[Exclusion]]):
    """For the API's schema."""


class Series(NamedTuple):
    """A list in the input whose items can be excluded. `*` stands for each item of a list on the way."""

    pattern: str
    title: str  # with %s for the number that * stands for
    in_step: tuple[str, ...] = ()  # lists that lose the same item
    fields: tuple[str, ...] = ()  # in order, where the items are objects


class Entry(NamedTuple):
    path: str
    series: str
    number: int
    value: Any


_RESULTS = gettext_noop("Results")
_ROUND = ("result", "assigned", "sd_percent", "participants")
SERIES = {
    "describe": [Series("values", _RESULTS)],
    "outliers": [Series("values", _RESULTS)],
    "bias": [Series("sample.values", _RESULTS)],
    "compare": [Series("a.values", gettext_noop("Series A")), Series("b.values", gettext_noop("Series B"))],
    "pool": [Series("groups.*.values", gettext_noop("Series %s"))],
    "precision": [Series("groups.*", gettext_noop("Group %s"))],
    "duplicates": [Series("pairs", gettext_noop("Pairs"))],
    "sampling": [Series("targets", gettext_noop("Targets"))],
    "calibration": [
        Series("x", gettext_noop("Standards: amount; response; any weight"), ("y", "weights")),
        Series("readings", gettext_noop("Responses of the sample")),
    ],
    "ruggedness": [Series("results", gettext_noop("Runs: result; settings"), ("factors.*.settings",))],
    "level-dependence": [Series("levels", gettext_noop("Level; standard uncertainty"), ("u",))],
    "weighted-mean": [Series("values", gettext_noop("Result; uncertainty"), ("uncertainties",))],
    "glassware-verification": [Series("points.*.masses", gettext_noop("Masses for volume no. %s, g"))],
    "assay-uncertainty": [Series("signals.*", gettext_noop("Signals of solution %s"))],
    "top-down": [
        Series("precision.*.values", gettext_noop("Control results %s")),
        Series("bias.sample.values", gettext_noop("Results on the material")),
        Series("bias.recoveries_percent", gettext_noop("Recoveries, in percent")),
        Series("bias.rounds", gettext_noop("Rounds: result; assigned value; RSD; participants"), fields=_ROUND),
        Series("bias.materials", gettext_noop("Materials: bias; uncertainty"), fields=("bias_percent", "u_percent")),
    ],
}


def _lists(node: Any, pattern: Sequence[str], path: Path = ()) -> Iterator[tuple[Path, list[Any]]]:
    if not pattern:
        if isinstance(node, list):
            yield path, node
    elif pattern[0] == "*":
        for index, item in enumerate(node if isinstance(node, list) else ()):
            yield from _lists(item, pattern[1:], (*path, index))
    elif isinstance(node, dict):
        yield from _lists(node.get(pattern[0]), pattern[1:], (*path, pattern[0]))


def _in_step(data: Data, series: Series) -> list[list[Any]]:
    return [items for pattern in series.in_step for _path, items in _lists(data, pattern.split("."))]


def entries(calculation: str, data: Data) -> Iterator[Entry]:
    """Every value, or row of values, of a valid input that can be excluded."""
    for series in SERIES.get(calculation, ()):
        others = _in_step(data, series)
        for path, items in _lists(data, series.pattern.split(".")):
            title = _(series.title) % tuple(part + 1 for part in path if isinstance(part, int))
            for index, item in enumerate(items):
                value = [item[name] for name in series.fields] if series.fields else item
                row = [value, *(other[index] for other in others)] if others else value
                yield Entry(join_path(*path, index), title, index + 1, row)


def series_fields(calculation: str) -> set[str]:
    """The names of the input's fields that `entries` shows."""
    patterns = (pattern for series in SERIES.get(calculation, ()) for pattern in (series.pattern, *series.in_step))
    return {pattern.removesuffix(".*").rpartition(".")[2] for pattern in patterns}


def pinned(calculation: str, data: Data, exclusions: list[Exclusion]) -> list[Data]:
    """Each exclusion with its value, so that it cannot slide onto another when the data are edited."""
    values = {entry.path: entry.value for entry in entries(calculation, data)} if exclusions else {}
    found: dict[str, Data] = {}
    for index, (path, reason, value) in enumerate((one.path, one.reason, one.value) for one in exclusions):
        if value is not None and value != values.get(path):
            cause = _("The excluded value %s has been changed or moved. Include it again before this change.")
            raise Refusal(f"exclusions.{index}.value", cause % quoted(value))
        if path not in values or path in found:
            cause = _("%s is excluded twice.") if path in found else _("There is no value to exclude at %s.")
            raise Refusal(f"exclusions.{index}.path", cause % quoted(path))
        found[path] = {"path": path, "value": values[path], "reason": reason}
    return list(found.values())


def without(calculation: str, data: Data, paths: set[str]) -> Data:
    """The input that is calculated. A group that loses all its values goes too."""
    if not paths:
        return data
    data = deepcopy(data)
    for series in SERIES[calculation]:
        others = _in_step(data, series)
        for path, items in reversed(list(_lists(data, series.pattern.split(".")))):
            kept = [index for index in range(len(items)) if join_path(*path, index) not in paths]
            for one in (items, *others):
                one[:] = [one[index] for index in kept]
            if not kept and "*" in series.pattern:
                del data[str(path[0])][path[1]]
    return data
