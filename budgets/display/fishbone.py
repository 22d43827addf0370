"""The cause-and-effect diagram (Eurachem/CITAC CG 4 appendix D), as SVG for page and PDF.

Each input is a bone and each component a twig. Many inputs go on several spines, one below the other,
so that the text keeps its size.
"""

import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from budgets.calc.equations.mathml import split_symbol
from labunc.calc.text import shortened

# Sizes, in pixels.
SLOT = 250  # the width that a bone takes up along its spine
HEAD = 130  # the width of the measurand's box
LINE = 17  # the height of a line of text
SLANT = 26  # how far a bone leans back
MARGIN = 10

ABOVE = -1
BELOW = 1
LETTERS = 31  # that fit in a slot
MOST_TWIGS = 8
INK = "#1c2630"
FAINT = "#5d6975"
ACCENT = "#0b6580"


@dataclass(frozen=True)
class Bone:
    """An input, with the names of its components."""

    symbol: str
    name: str
    share: float | None
    twigs: list[tuple[str, bool]]  # each with whether the precision study covers it

    @cached_property
    def name_lines(self) -> list[str]:
        """The name, wrapped to two lines at most."""
        return textwrap.wrap(self.name, LETTERS + 3, max_lines=2, placeholder="…")

    @property
    def height(self) -> int:
        """The room that the bone and its label take up beside the spine."""
        return LINE * (len(self.twigs) + len(self.name_lines) + 1) + 26


def bones_of(inputs: Iterable[Mapping[str, Any]]) -> list[Bone]:
    """Return a bone for each input of a result or, before there is a result, of a draft, where anything may lack."""
    bones = []
    for line in inputs:
        symbol = str(line.get("symbol", ""))
        name = str(line.get("name") or "")
        twigs = _twigs(line.get("components") or [])
        bones.append(Bone(symbol, name, line.get("share"), twigs))
    return bones


def _twigs(components: list[Mapping[str, Any]]) -> list[tuple[str, bool]]:
    twigs = []
    for component in components:
        name = str(component.get("name") or "Unnamed component")
        is_covered = bool(component.get("covered")) or component.get("kind") == "covered"
        twigs.append((name, is_covered))
    if len(twigs) <= MOST_TWIGS:
        return twigs
    shown = twigs[: MOST_TWIGS - 1]
    left_out = len(twigs) - len(shown)
    return [*shown, (f"and {left_out} more", False)]


def fishbone(measurand: str, bones: list[Bone], columns: int = 4) -> str:
    """Return the diagram as SVG, with at most `columns` bones on each side of a spine."""
    pairs = (len(bones) + 1) // 2
    columns = max(1, min(columns, pairs))
    bones_on_a_spine = 2 * columns
    trunk = MARGIN + columns * SLOT + 20  # the x at which the spines join
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
    spines = []
    y = float(MARGIN)
    # Without any bones there is still one spine.
    for start in range(0, max(len(bones), 1), bones_on_a_spine):
        row = bones[start : start + bones_on_a_spine]
        above = row[::2]
        below = row[1::2]
        y += _height_of(above)
        left = trunk - 20 - len(above) * SLOT
        _line(svg, left, y, trunk, y, ACCENT, 2.5)
        for column, bone in enumerate(above, 1):
            _bone(svg, bone, left + column * SLOT, y, ABOVE)
        for column, bone in enumerate(below, 1):
            _bone(svg, bone, left + column * SLOT, y, BELOW)
        spines.append(y)
        y += _height_of(below) + MARGIN
    _head(svg, measurand, trunk, spines)

    if any(_has_covered_twig(bone) for bone in bones):
        y += LINE
        _text(svg, "† Covered by the precision study, and not counted again.", MARGIN, y - 6, FAINT, anchor="start")
    width = trunk + HEAD + 40
    svg.attrib |= {
        "viewBox": f"0 0 {width} {y:g}",
        "width": str(width),
        "class": "fishbone",
        "font-size": "12.5",
        "font-family": "DejaVu Sans, sans-serif",
        "aria-label": "Cause-and-effect diagram",
    }
    return tostring(svg, encoding="unicode")


def _height_of(bones: list[Bone]) -> int:
    return max((bone.height for bone in bones), default=20)


def _has_covered_twig(bone: Bone) -> bool:
    return any(covered for _name, covered in bone.twigs)


def _head(svg: Element, measurand: str, trunk: float, spines: list[float]) -> None:
    """Join the spines, and draw the arrow to the measurand's box."""
    middle = (spines[0] + spines[-1]) / 2
    _line(svg, trunk, spines[0], trunk, spines[-1], ACCENT, 2.5)
    _line(svg, trunk, middle, trunk + 20, middle, ACCENT, 2.5)
    arrowhead = f"M{trunk + 16} {middle - 7:g}l14 7l-14 7z"
    SubElement(svg, "path", {"d": arrowhead, "fill": ACCENT})

    left = trunk + 31
    box = {"x": left, "y": middle - 20, "width": HEAD, "height": 40, "rx": 5, "stroke-width": 2}
    attributes = {name: f"{size:g}" for name, size in box.items()}
    SubElement(svg, "rect", attributes, fill="none", stroke=ACCENT)
    label = _text(svg, "", left + HEAD / 2, middle + 5, INK, anchor="middle")
    _symbol(label, measurand, 12)


def _bone(svg: Element, bone: Bone, x: float, spine: float, side: int) -> None:
    """Draw a bone with its twigs and its label, ABOVE or BELOW the spine. A larger share draws a thicker bone."""
    length = LINE * len(bone.twigs) + 20
    thickness = 1.2
    if bone.share:
        thickness += 4 * bone.share
    _line(svg, x, spine, x - SLANT, spine + side * length, ACCENT, thickness)

    for index, (name, covered) in enumerate(bone.twigs):
        # Twigs read downwards on both sides.
        if side == BELOW:
            reach = LINE * (index + 1)
        else:
            reach = LINE * (len(bone.twigs) - index)
        joint = x - SLANT * reach / length
        _twig(svg, name, covered, joint, spine + side * reach)

    if side == BELOW:
        top = spine + length + 14
    else:
        top = spine - length - 8 - LINE * len(bone.name_lines)
    title = _text(svg, "", x - 8, top, INK)
    _symbol(title, bone.symbol, 20)
    if bone.share is not None:
        SubElement(title, "tspan", fill=FAINT).text = f"\u00a0\u00a0{100 * bone.share:.0f}\u00a0%"
    for index, line in enumerate(bone.name_lines, 1):
        _text(svg, line, x - 8, top + LINE * index, ACCENT)


def _twig(svg: Element, name: str, covered: bool, x: float, y: float) -> None:
    line = _line(svg, x - 12, y, x, y, FAINT, 1)
    if covered:
        line.set("stroke-dasharray", "2 2")
        label = _shortened(name, LETTERS - 2) + " †"
        colour = FAINT
    else:
        label = _shortened(name, LETTERS)
        colour = INK
    text = _text(svg, label, x - 16, y + 4, colour)
    SubElement(text, "title").text = _printable(name)


def _symbol(text: Element, symbol: str, letters: int) -> None:
    base, index = split_symbol(_shortened(symbol, letters))
    SubElement(text, "tspan", {"font-weight": "bold", "font-size": "15"}).text = base
    if index:
        SubElement(text, "tspan", {"font-weight": "bold", "font-size": "11", "baseline-shift": "-3"}).text = index


def _line(svg: Element, x1: float, y1: float, x2: float, y2: float, colour: str, width: float) -> Element:
    sizes = {"x1": x1, "y1": y1, "x2": x2, "y2": y2, "stroke-width": width}
    attributes = {name: f"{size:.1f}" for name, size in sizes.items()}
    return SubElement(svg, "line", attributes | {"stroke": colour, "stroke-linecap": "round"})


def _text(svg: Element, words: str, x: float, y: float, colour: str, anchor: str = "end") -> Element:
    position = {"x": f"{x:.1f}", "y": f"{y:.1f}"}
    text = SubElement(svg, "text", position | {"fill": colour, "text-anchor": anchor})
    text.text = _printable(words)
    return text


def _printable(text: str) -> str:
    """Return text with a space for each character that XML could not hold or a reader could not see."""
    for character in set(text):
        if not character.isprintable():
            text = text.replace(character, " ")
    return text


def _shortened(text: str, letters: int) -> str:
    return _printable(shortened(text, letters))
