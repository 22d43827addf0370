"""An answer as readable text."""

from labunc.calc.answer_tables import Block, Outline, headlines
from labunc.calc.rounding import plain
from labunc.calc.schema import Answer

# Points for a plot, which say nothing in print. --json has them.
CURVES = ("band", "curve", "density", "histogram")


def as_text(answer: Answer) -> str:
    warnings = "\n".join(f"Warning: {warning.message}" for warning in answer.warnings)
    blocks = Outline(lambda _name, number: plain(number, 8), CURVES).blocks(answer)
    return "\n\n".join(filter(None, (*headlines(answer), warnings, *map(_aligned, blocks))))


def _aligned(block: Block) -> str:
    rows = [list(block.header), *block.rows] if block.header else block.rows
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([block.title, "-" * len(block.title), *lines] if block.title else lines)
