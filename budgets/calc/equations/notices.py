"""A warning about an equation, with the changes that would mend it."""

from pydantic import Field

from budgets.calc.equations.tree import Constant
from labunc.calc.schema import Found, Notice


class Mend(Found):
    label: str = Field(title="What it does")
    path: str = Field(title="Field", description="Such as equations.0 or inputs.1.unit.")
    value: str = Field(title="What the field should hold")


class EquationNotice(Notice):
    """A warning that a number in an equation may not be read as it was meant."""

    mends: list[Mend] = Field(title="Ways to mend it", description="Alternatives; at most one is right.")


def with_constants_as(replacement: str, constants: list[Constant], line: int, text: str) -> Mend:
    """Return the mend that writes `replacement` for some constants of an equation, whose text is given."""
    # From right to left, so that a replacement does not move the constants that are still to come.
    for constant in sorted(constants, key=lambda constant: constant.start, reverse=True):
        end = constant.start + len(constant.text)
        text = text[: constant.start] + replacement + text[end:]
    return Mend(label=f"Write {replacement}", path=f"equations.{line}", value=text)
