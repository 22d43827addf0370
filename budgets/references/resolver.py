"""Writing a draft's references out, so that its document stands alone."""

from collections.abc import Callable
from datetime import date
from typing import Any

from budgets.calc.budget.estimates import estimate
from budgets.references.base import Basis, Expansion, Place, Reference
from budgets.references.draft import VALUE_SOURCES, DraftBudget, DraftInput
from labunc.calc.refusal import Fault, Refusal, within
from labunc.calc.schema import Notice

ValueSource = Callable[[Any, Place], Expansion]


class Resolver:
    """Gathers what was relied on, and the warnings about it, as it goes."""

    def __init__(self, from_budget: ValueSource, budget: str = "") -> None:
        self.budget = budget
        self.sources = VALUE_SOURCES | {"budget": from_budget}
        self.bases: list[Basis] = []
        self.notices: list[Notice] = []

    def resolve(self, draft: DraftBudget, document: dict[str, Any]) -> dict[str, Any]:
        """`document` is the draft as it was typed. Without references, it is itself the answer."""
        rows, faults = [], list[Fault]()
        for index, (given, row) in enumerate(zip(draft.inputs, document["inputs"], strict=True)):
            try:
                with within("inputs", index):
                    rows.append(self._input(given, row, draft.units == "convert"))
            except Refusal as refusal:
                faults += refusal.faults
        if faults:
            raise Refusal.of(faults)
        return document if rows == document["inputs"] else document | {"inputs": rows}

    def _input(self, given: DraftInput, row: dict[str, Any], convert: bool) -> dict[str, Any]:
        row = {name: value for name, value in row.items() if name not in self.sources}
        origin, components = given.origins[0], []
        if origin in self.sources:
            with within(origin):
                found = self.sources[origin](getattr(given, origin), Place(given.symbol, given.unit, None))
            components += self._take(found, given.symbol)
            row |= {"value": found.value, "unit": given.unit or found.unit}
            place = Place(given.symbol, row["unit"], found.value, self.budget)
        elif any(isinstance(component, Reference) for component in given.components):
            own = estimate(given.model_copy(update={"components": []}), convert)
            place = Place(given.symbol, own.unit, own.value, self.budget)
        else:
            return row
        for position, (component, typed) in enumerate(zip(given.components, row.get("components", []), strict=True)):
            if isinstance(component, Reference):
                with within("components", position):
                    components += self._take(component.expand(place), given.symbol)
            else:
                components.append(typed)
        return row | {"components": components}

    def _take(self, found: Expansion, symbol: str) -> list[dict[str, Any]]:
        self.bases += found.bases
        self.notices += [Notice(code=notice.code, message=f"{symbol}: {notice.message}") for notice in found.notices]
        return found.components


def lapse(basis: Basis, today: date) -> Notice | None:
    """Why a record should no longer be relied on."""
    if getattr(basis.record, "retired", False):
        return Notice(code="retired", message=f"{basis.record} has been retired.")
    if basis.due and basis.due < today:
        return Notice(code="overdue", message=f"{basis.record} is overdue: it was valid until {basis.due}.")
    return None
