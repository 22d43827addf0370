"""The editor's view of a document: a row for each symbol of the equations, however unfinished they are."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from budgets.calc.budget.document import MAX_EQUATIONS, MAX_INPUTS, with_flat_formula
from budgets.calc.equations.parser import canonical, parse_equation
from budgets.calc.equations.tree import Equation, input_symbols
from labunc.calc.refusal import Fault, Refusal
from labunc.calc.units import UnitError, parse_unit
from labunc.web.schema_forms import Row, new_key


def editable(document: Any) -> Any:
    """The same document in the one spelling that the form has for it."""
    if isinstance(document, dict) and isinstance(document.get("inputs"), list):
        return document | {"inputs": [with_flat_formula(row) for row in document["inputs"]]}
    return document


def readable_equations(document: dict[str, Any]) -> list[Equation]:
    equations = []
    for line in (document.get("equations") or [])[:MAX_EQUATIONS]:
        with suppress(Refusal):
            equations.append(parse_equation(str(line)))
    return equations


@dataclass
class RowChanges:
    added: list[Row] = field(default_factory=list)
    dropped: list[Row] = field(default_factory=list)


def match_rows(document: dict[str, Any]) -> RowChanges:
    """Add a row for each new symbol. A row that holds anything is never dropped: a slip must not cost its data."""
    equations, rows, changes = readable_equations(document), document.get("inputs", []), RowChanges()
    wanted = input_symbols(equations)
    all_read = len(equations) == len(document.get("equations", []))
    have = {canonical(row.get("symbol", "")) for row in rows if row.keys() - {"symbol"}}
    for row in (row for row in rows if row.keys() == {"symbol"}):
        symbol = canonical(row["symbol"])
        if symbol in have or (all_read and symbol not in wanted):
            changes.dropped.append(row)
        have.add(symbol)
    dropped = {row.key for row in changes.dropped}
    kept = [row for row in rows if row.key not in dropped]
    changes.added = [Row(new_key(), {"symbol": s}) for s in wanted if s not in have][: max(MAX_INPUTS - len(kept), 0)]
    document["inputs"] = kept + changes.added
    return changes


def with_early_faults(document: dict[str, Any], faults: list[Fault]) -> list[Fault]:
    """A calculation stops at missing values, but a slip in an equation or a unit should show as it is made."""
    if not faults:
        return faults
    early = []
    for index, line in enumerate((document.get("equations") or [])[:MAX_EQUATIONS]):
        try:
            parse_equation(str(line))
        except Refusal as refusal:
            early.append(Fault(f"equations.{index}", refusal.faults[0].message))
    units = {f"inputs.{index}.unit": row.get("unit") for index, row in enumerate(document.get("inputs") or [])}
    for path, unit in ({"unit": document.get("unit")} | units).items():
        try:
            if unit and document.get("units") != "labels":
                parse_unit(str(unit))
        except UnitError as error:
            early.append(Fault(path, str(error)))
    return list(dict.fromkeys(early + faults))
