"""An answer as readable text."""

from labunc.calc.answer_tables import Block, Outline, headlines
from labunc.calc.rounding import plain
from labunc.calc.schema import Answer

# Points for a plot, which say nothing in print. --json has them.
CURVES = ("band", "curve", "density", "histogram")


def as_text(answer: Answer) -> str:
    """Return an answer's conclusion, warnings and figures, as paragraphs."""
    warnings = "\n".join(f"Warning: {warning.message}" for warning in answer.warnings)
    outline = Outline(lambda _name, number: plain(number, 8), CURVES)
    tables = [_aligned(block) for block in outline.blocks(answer)]
    paragraphs = [*headlines(answer), warnings, *tables]
    return "\n\n".join(paragraph for paragraph in paragraphs if paragraph)


def _aligned(block: Block) -> str:
    rows = list(block.rows)
    if block.header:
        rows.insert(0, list(block.header))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    if block.title:
        lines += [block.title, "-" * len(block.title)]
    for row in rows:
        padded = map(str.ljust, row, widths)
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)
