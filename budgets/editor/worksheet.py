"""The editor's view of a document: a row for each symbol of the equations, however unfinished they are."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from budgets.calc.budget.document import MAX_EQUATIONS, MAX_INPUTS, with_flat_formula
from budgets.calc.equations.parser import canonical, parse_equation
from budgets.calc.equations.tree import Equation, input_symbols
from budgets.stored import Document
from labunc.calc.refusal import Fault, Refusal
from labunc.calc.units import UnitError, parse_unit
from labunc.web.schema_forms import Row, new_key


def editable(document: Any) -> Any:
    """Return a document with its molar masses in the one spelling that the form has for them."""
    if isinstance(document, dict) and isinstance(document.get("inputs"), list):
        return document | {"inputs": [with_flat_formula(row) for row in document["inputs"]]}
    return document


def readable_equations(document: Document) -> list[Equation]:
    """Return those of a draft's equations that can be parsed."""
    equations = []
    for line in _equation_lines(document):
        with suppress(Refusal):
            equations.append(parse_equation(line))
    return equations


def _equation_lines(document: Document) -> list[str]:
    lines = document.get("equations") or []
    return [str(line) for line in lines[:MAX_EQUATIONS]]


@dataclass
class RowChanges:
    """The rows of inputs that the page must add and remove."""

    added: list[Row] = field(default_factory=list)
    dropped: list[Row] = field(default_factory=list)


def match_rows(document: Document) -> RowChanges:
    """Add a row for each new symbol of the equations, and drop the empty rows that are no longer needed.

    A row that holds anything is never dropped: a slip must not cost its data.
    """
    equations = readable_equations(document)
    wanted = input_symbols(equations)
    all_read = len(equations) == len(document.get("equations", []))
    rows = document.get("inputs", [])
    filled_rows = [row for row in rows if row.keys() - {"symbol"}]
    empty_rows = [row for row in rows if row.keys() == {"symbol"}]

    present = {canonical(row.get("symbol", "")) for row in filled_rows}
    dropped = []
    for row in empty_rows:
        symbol = canonical(row["symbol"])
        # While an equation cannot be read, any symbol may still be in it.
        is_unused = all_read and symbol not in wanted
        if symbol in present or is_unused:
            dropped.append(row)
        present.add(symbol)
    dropped_keys = {row.key for row in dropped}
    kept = [row for row in rows if row.key not in dropped_keys]

    room = max(MAX_INPUTS - len(kept), 0)
    missing = [symbol for symbol in wanted if symbol not in present]
    added = [Row(new_key(), {"symbol": symbol}) for symbol in missing[:room]]
    document["inputs"] = kept + added
    return RowChanges(added, dropped)


def with_early_faults(document: Document, faults: list[Fault]) -> list[Fault]:
    """Return the faults, preceded by any in the equations and units.

    A calculation stops at missing values, but a slip in an equation or a unit should show as it is made.
    """
    if not faults:
        return faults
    early = []
    for index, line in enumerate(_equation_lines(document)):
        try:
            parse_equation(line)
        except Refusal as refusal:
            early.append(Fault(f"equations.{index}", refusal.faults[0].message))
    units = {"unit": document.get("unit")}
    for index, row in enumerate(document.get("inputs") or []):
        units[f"inputs.{index}.unit"] = row.get("unit")
    for path, unit in units.items():
        try:
            if unit and document.get("units") != "labels":
                parse_unit(str(unit))
        except UnitError as error:
            early.append(Fault(path, str(error)))
    return list(dict.fromkeys(early + faults))
