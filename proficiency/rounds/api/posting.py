"""Results as the API takes them: the rows of pt-round, each with its measurand."""

from typing import Any

from pydantic import Field

from compliance.specifications.fields import written_number
from labunc.calc.refusal import Refusal
from labunc.calc.schema import Flag, Given, Label
from labunc.calc.validation import validate
from proficiency.calc.results import ReportedResult
from proficiency.rounds.entries import Entry
from proficiency.rounds.layouts import tidied

MAX_POSTED = 10_000
REPLACE_ALL = "Empty every other result of the measurands that are given."


class PostedRoundResult(ReportedResult):
    measurand: Label = Field("", description="Its name. It may be left out where the round has only one.")
    item: Label = Field("", description="The test item's name, where there are several.")
    unit: Label = Field("", description="It must be the measurand's, if that has one.")


class PostedRoundResults(Given):
    results: list[PostedRoundResult] = Field(min_length=1, max_length=MAX_POSTED)
    reason: Label = ""
    replace_all: Flag = Field(False, description=REPLACE_ALL)


def read_entries(data: Any) -> tuple[list[Entry], PostedRoundResults]:
    posted = validate(PostedRoundResults, data)
    rows = enumerate(zip(posted.results, data["results"], strict=True))
    return [_entry(row, result, written) for row, (result, written) in rows], posted


def _entry(row: int, result: PostedRoundResult, written: dict[str, Any]) -> Entry:
    """The figures come from what was written, in which 3.10 has its last zero."""
    given = [value for value in written.get("values") or [written.get("value")] if value is not None]
    try:
        values = [tidied(value) if isinstance(value, str) else str(written_number(value)) for value in given]
        stated = [None if written.get(name) is None else written_number(written[name]) for name in ("U", "k")]
    except ValueError as error:
        raise Refusal(f"results.{row}", str(error)) from None
    lab, measurand, item, unit = map(tidied, (result.lab, result.measurand, result.item, result.unit))
    return Entry(row, lab, measurand, item, unit, tuple(filter(None, values)), *stated)
