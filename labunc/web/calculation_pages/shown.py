"""An answer as people see it, on a page or in a report."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from labunc.calc.answer_tables import Block, Outline
from labunc.calc.schema import Answer, Notice
from labunc.web.templatetags.figures import beside, plain, sig

DIGITS = 4
MOST_ROWS = 500
TYPED_DIGITS = 6  # a figure that ends within so many was typed, or is exact


class Plot(NamedTuple):
    svg: str
    description: object


class Shown(NamedTuple):
    headlines: list[str]
    warnings: list[Notice]
    plots: list[Plot]
    blocks: list[Block]
    tone: str = ""


def figures(answer: Answer, omit: Collection[str], digits: Mapping[str, int | str]) -> list[Block]:
    def write(name: str, number: float) -> str:
        rule = digits.get(name, DIGITS)
        if isinstance(rule, str) and (uncertainty := getattr(answer, rule)):
            return beside(number, uncertainty)
        if plain(number) == plain(number, TYPED_DIGITS):
            return plain(number)
        return sig(number, rule if isinstance(rule, int) else TYPED_DIGITS)

    return list(Outline(write, omit, MOST_ROWS).blocks(answer))
