"""The plausible range of an input: the values that a routine determination can have."""

from budgets.calc.budget.document import Input
from labunc.calc.decimals import at_most
from labunc.calc.refusal import Fault, Refusal


def check_plausible(inputs: list[Input], values: list[float]) -> None:
    """Refuse a budget in which an input's own value lies outside its plausible range."""
    faults = []
    for index, (given, value) in enumerate(zip(inputs, values, strict=True)):
        if given.plausible is None:
            continue
        low, high = given.plausible
        if at_most(low, value) and at_most(value, high):
            continue
        figure = f"{value:.6g} {given.unit}".rstrip()
        message = f"The range must include the budget's own value of {given.symbol}, which is {figure}."
        faults.append(Fault(f"inputs.{index}.plausible", message))
    if faults:
        raise Refusal.of(faults)
