"""The cause-and-effect diagram (Eurachem/CITAC CG 4 appendix D), as SVG for page and PDF.

Each input is a bone and each component a twig. Many inputs go on several spines, one below the other,
so that the text keeps its size.
"""

import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from budgets.calc.equations.mathml import split_symbol
from labunc.calc.text import shortened

SLOT, HEAD, LINE, SLANT, MARGIN = 250, 130, 17, 26, 10
LETTERS = 31  # that fit in a slot
MOST_TWIGS = 8
INK, FAINT, ACCENT = "#1c2630", "#5d6975", "#0b6580"


@dataclass(frozen=True)
class Bone:
    symbol: str
    name: str
    share: float | None
    twigs: list[tuple[str, bool]]  # each with whether the precision study covers it

    @cached_property
    def name_lines(self) -> list[str]:
        return textwrap.wrap(self.name, LETTERS + 3, max_lines=2, placeholder="…")

    @property
    def height(self) -> int:
        return LINE * (len(self.twigs) + len(self.name_lines) + 1) + 26


def bones_of(inputs: list[dict[str, Any]]) -> list[Bone]:
    """From a result's inputs or, before there is a result, from a draft's."""
    bones = []
    for line in inputs:
        twigs = [
            (str(part.get("name") or "Unnamed component"), bool(part.get("covered") or part.get("kind") == "covered"))
            for part in line.get("components") or []
        ]
        if len(twigs) > MOST_TWIGS:
            twigs[MOST_TWIGS - 1 :] = [(f"and {len(twigs) - MOST_TWIGS + 1} more", False)]
        bones.append(Bone(str(line.get("symbol", "")), str(line.get("name") or ""), line.get("share"), twigs))
    return bones


def fishbone(measurand: str, bones: list[Bone], columns: int = 4) -> str:
    columns = max(1, min(columns, (len(bones) + 1) // 2))
    trunk = MARGIN + columns * SLOT + 20
    svg, spines, y = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img"), [], float(MARGIN)
    for start in range(0, len(bones) or 1, 2 * columns):
        row = bones[start : start + 2 * columns]
        above, below = row[::2], row[1::2]
        y += max((bone.height for bone in above), default=20)
        left = trunk - 20 - len(above) * SLOT
        _line(svg, left, y, trunk, y, ACCENT, 2.5)
        for side, half in ((-1, above), (1, below)):
            for column, bone in enumerate(half):
                _bone(svg, bone, left + (column + 1) * SLOT, y, side)
        spines.append(y)
        y += max((bone.height for bone in below), default=20) + MARGIN
    _head(svg, measurand, trunk, spines)
    if any(covered for bone in bones for _, covered in bone.twigs):
        y += LINE
        _text(svg, "† Covered by the precision study, and not counted again.", MARGIN, y - 6, FAINT, anchor="start")
    width = trunk + HEAD + 40
    svg.attrib |= {"viewBox": f"0 0 {width} {y:g}", "width": str(width), "class": "fishbone", "font-size": "12.5"}
    svg.attrib |= {"font-family": "DejaVu Sans, sans-serif", "aria-label": "Cause-and-effect diagram"}
    return tostring(svg, encoding="unicode")


def _head(svg: Element, measurand: str, trunk: float, spines: list[float]) -> None:
    middle = (spines[0] + spines[-1]) / 2
    _line(svg, trunk, spines[0], trunk, spines[-1], ACCENT, 2.5)
    _line(svg, trunk, middle, trunk + 20, middle, ACCENT, 2.5)
    SubElement(svg, "path", {"d": f"M{trunk + 16} {middle - 7:g}l14 7l-14 7z", "fill": ACCENT})
    box = {"x": trunk + 31, "y": middle - 20, "width": HEAD, "height": 40, "rx": 5, "stroke-width": 2}
    SubElement(svg, "rect", {name: f"{size:g}" for name, size in box.items()}, fill="none", stroke=ACCENT)
    _symbol(_text(svg, "", trunk + 31 + HEAD / 2, middle + 5, INK, anchor="middle"), measurand, 12)


def _bone(svg: Element, bone: Bone, x: float, spine: float, side: int) -> None:
    """`side` is −1 above the spine and 1 below it. A larger share draws a thicker bone."""
    length = LINE * len(bone.twigs) + 20
    _line(svg, x, spine, x - SLANT, spine + side * length, ACCENT, 1.2 + 4 * (bone.share or 0))
    for index, (name, covered) in enumerate(bone.twigs):
        reach = LINE * (index + 1 if side > 0 else len(bone.twigs) - index)
        joint, y = x - SLANT * reach / length, spine + side * reach
        twig = _line(svg, joint - 12, y, joint, y, FAINT, 1)
        text = _text(
            svg, _shortened(name, LETTERS - 2 * covered) + " †" * covered, joint - 16, y + 4, FAINT if covered else INK
        )
        SubElement(text, "title").text = _printable(name)
        if covered:
            twig.set("stroke-dasharray", "2 2")
    top = spine + length + 14 if side > 0 else spine - length - 8 - LINE * len(bone.name_lines)
    title = _text(svg, "", x - 8, top, INK)
    _symbol(title, bone.symbol, 20)
    if bone.share is not None:
        SubElement(title, "tspan", fill=FAINT).text = f"\u00a0\u00a0{100 * bone.share:.0f}\u00a0%"
    for index, line in enumerate(bone.name_lines, 1):
        _text(svg, line, x - 8, top + LINE * index, ACCENT)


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
    text = SubElement(svg, "text", {"x": f"{x:.1f}", "y": f"{y:.1f}", "fill": colour, "text-anchor": anchor})
    text.text = _printable(words)
    return text


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def _shortened(text: str, letters: int) -> str:
    return _printable(shortened(text, letters))
