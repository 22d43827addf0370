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
    operation: str
    operands: tuple[int, ...]
    equation: int  # where it was typed, for messages
    text: str


class Output(NamedTuple):
    symbol: str
    unit: str
    slot: int


@dataclass
class Program:
    input_count: int
    constants: dict[int, np.float64] = field(default_factory=dict)
    steps: dict[int, Step] = field(default_factory=dict)
    intermediates: list[Output] = field(default_factory=list)
    measurand: Output = field(init=False)

    @property
    def size(self) -> int:
        return self.input_count + len(self.constants) + len(self.steps)

    def steps_to(self, slot: int) -> Iterator[tuple[int, Step]]:
        """The steps that a slot depends on, last first."""
        needed = {slot}
        for at, step in reversed(self.steps.items()):
            if at in needed:
                needed.update(step.operands)
                yield at, step

    def evaluate(self, inputs: Sequence[Values]) -> dict[int, Values]:
        """The value of every slot; NaN or infinite outside the model's domain."""
        values: dict[int, Values] = dict(enumerate(inputs)) | self.constants
        for slot, step in self.steps.items():
            values[slot] = OPERATIONS[step.operation].apply(*map(values.__getitem__, step.operands))
        return values

    def evaluate_or_refuse(self, inputs: Sequence[float]) -> dict[int, Values]:
        """The value of every slot at the estimates, or the reason why there is none."""
        values: dict[int, Values] = dict(enumerate(map(np.float64, inputs))) | self.constants
        for slot, step in self.steps.items():
            operation, operands = OPERATIONS[step.operation], [values[operand] for operand in step.operands]
            value = operation.apply(*operands)
            if not math.isfinite(value):
                overflow = np.isinf(value) and all(operands)
                cause = "is too large to calculate" if overflow else operation.undefined
                raise Refusal(f"equations.{step.equation}", f"At these values, {quoted(step.text)} {cause}.")
            if step.operation in "+-" and abs(value) < _ROUNDING_NOISE * abs(operands[0]):
                value = np.float64(0)
            values[slot] = value
        return values

    def gradient(self, values: dict[int, Values], slot: int) -> list[Values]:
        """The exact derivative of a slot with respect to each input, by the chain rule run backwards."""
        slopes: dict[int, Values] = {slot: 1.0}
        for at, step in self.steps_to(slot):
            slope = slopes.pop(at)
            partials = OPERATIONS[step.operation].partials(values[at], *map(values.__getitem__, step.operands))
            for operand, partial in zip(step.operands, partials, strict=True):
                slopes[operand] = slopes[operand] + slope * partial if operand in slopes else slope * partial
        return [slopes.get(index, 0.0) for index in range(self.input_count)]

    @cached_property
    def used_inputs(self) -> set[int]:
        slots = {self.measurand.slot}.union(*(step.operands for _, step in self._plan))
        return {slot for slot in slots if slot < self.input_count}

    @cached_property
    def _plan(self) -> list[tuple[int, Step]]:
        return list(self.steps_to(self.measurand.slot))[::-1]

    @cached_property
    def _last_use(self) -> dict[int, int]:
        return {operand: slot for slot, step in self._plan for operand in step.operands}

    def result(self, value_of: Callable[[int], Values]) -> Values:
        """The measurand alone, for many trials. The arrays that `value_of` gives for the inputs are overwritten.

        An input is asked for once, when it is first needed, and a step writes over an operand that has had its
        last use. So a few arrays do for any number of inputs, and they stay in the processor's cache.
        """
        values: dict[int, Values] = dict(self.constants)

        def at(slot: int) -> Values:
            if slot not in values:
                values[slot] = value_of(slot)
            return values[slot]

        for slot, step in self._plan:
            operands, spare = [at(operand) for operand in step.operands], None
            for operand in step.operands:
                if self._last_use[operand] == slot and isinstance(spent := values.pop(operand, None), np.ndarray):
                    spare = spent
            values[slot] = OPERATIONS[step.operation].apply(*operands, out=spare)
        return at(self.measurand.slot)
