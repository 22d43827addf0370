"""Equations as a straight list of arithmetic steps, with every unit conversion already a step.

Each value has a slot: first the inputs, then the constants and the steps in the order made. The same
program gives the result, its derivatives, the Kragten table, the Monte Carlo trials and the workbook.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from budgets.calc.equations.operations import OPERATIONS, Values
from labunc.calc.refusal import Refusal, quoted

# A difference this small beside its terms is what binary arithmetic makes of zero: 0.3 − 0.1 − 0.2.
_ROUNDING_NOISE = 4 * np.finfo(float).eps


class Step(NamedTuple):
    """One of `OPERATIONS`, applied to the values in the slots `operands`."""

    operation: str
    operands: tuple[int, ...]
    equation: int  # where it was typed, for messages
    text: str


class Output(NamedTuple):
    """The result of an equation: its symbol, its unit, and the slot that holds its value in that unit."""

    symbol: str
    unit: str
    slot: int


@dataclass
class Program:
    """The constants and steps of a model, each by its slot.

    `c = m / V` has m in slot 0, V in slot 1, and in slot 2 the step that divides slot 0 by slot 1.
    """

    input_count: int
    constants: dict[int, np.float64] = field(default_factory=dict)
    steps: dict[int, Step] = field(default_factory=dict)
    intermediates: list[Output] = field(default_factory=list)
    measurand: Output = field(init=False)

    @property
    def size(self) -> int:
        """The number of slots, which is also the next free one."""
        return self.input_count + len(self.constants) + len(self.steps)

    def steps_to(self, slot: int) -> Iterator[tuple[int, Step]]:
        """Yield the steps that a slot depends on, each with its own slot, last first."""
        needed = {slot}
        for at, step in reversed(self.steps.items()):
            if at in needed:
                needed.update(step.operands)
                yield at, step

    def evaluate(self, inputs: Sequence[Values]) -> dict[int, Values]:
        """Return the value of every slot; NaN or infinite outside the model's domain."""
        values: dict[int, Values] = dict(enumerate(inputs)) | self.constants
        for slot, step in self.steps.items():
            operands = [values[operand] for operand in step.operands]
            values[slot] = OPERATIONS[step.operation].apply(*operands)
        return values

    def evaluate_or_refuse(self, inputs: Sequence[float]) -> dict[int, Values]:
        """Return the value of every slot at the estimates, or refuse with the reason why a step has none."""
        values: dict[int, Values] = dict(enumerate(map(np.float64, inputs))) | self.constants
        for slot, step in self.steps.items():
            operation = OPERATIONS[step.operation]
            operands = [values[operand] for operand in step.operands]
            value = operation.apply(*operands)
            if not math.isfinite(value):
                cause = operation.undefined
                if np.isinf(value) and all(operands):  # 1/0 and ln 0 are infinite too, but do not overflow
                    cause = "is too large to calculate"
                raise Refusal(f"equations.{step.equation}", f"At these values, {quoted(step.text)} {cause}.")
            if step.operation in ("+", "-") and abs(value) < _ROUNDING_NOISE * abs(operands[0]):
                value = np.float64(0)
            values[slot] = value
        return values

    def gradient(self, values: dict[int, Values], slot: int) -> list[Values]:
        """Return the exact derivative of a slot with respect to each input, by the chain rule run backwards."""
        slopes: dict[int, Values] = {slot: 1.0}
        for at, step in self.steps_to(slot):
            slope = slopes.pop(at)
            operands = [values[operand] for operand in step.operands]
            partials = OPERATIONS[step.operation].partials(values[at], *operands)
            for operand, partial in zip(step.operands, partials, strict=True):
                if operand in slopes:  # it is used more than once
                    slopes[operand] = slopes[operand] + slope * partial
                else:
                    slopes[operand] = slope * partial
        return [slopes.get(index, 0.0) for index in range(self.input_count)]

    @cached_property
    def used_inputs(self) -> set[int]:
        """The indices of the inputs that the measurand depends on."""
        slots = {self.measurand.slot}
        for _, step in self._plan:
            slots.update(step.operands)
        return {slot for slot in slots if slot < self.input_count}

    @cached_property
    def _plan(self) -> list[tuple[int, Step]]:
        """The steps that lead to the measurand, first to last."""
        return list(self.steps_to(self.measurand.slot))[::-1]

    @cached_property
    def _last_use(self) -> dict[int, int]:
        """For each operand, the slot of the last step that needs it."""
        last_use = {}
        for slot, step in self._plan:
            for operand in step.operands:
                last_use[operand] = slot
        return last_use

    def result(self, value_of: Callable[[int], Values]) -> Values:
        """Return the measurand alone, for many trials. The arrays that `value_of` gives for inputs are overwritten.

        An input is asked for once, when it is first needed, and a step writes over an operand that has had its
        last use. So a few arrays do for any number of inputs, and they stay in the processor's cache.
        """
        values: dict[int, Values] = dict(self.constants)

        def at(slot: int) -> Values:
            if slot not in values:
                values[slot] = value_of(slot)
            return values[slot]

        for slot, step in self._plan:
            operands = [at(operand) for operand in step.operands]
            spare = None
            for operand in step.operands:
                if self._last_use[operand] == slot:
                    spent = values.pop(operand, None)  # gone already at the second x of x * x
                    if isinstance(spent, np.ndarray):
                        spare = spent
            values[slot] = OPERATIONS[step.operation].apply(*operands, out=spare)
        return at(self.measurand.slot)
