"""Plots as SVG, the same for page and PDF. Import this where it is used: matplotlib is slow to load."""

import io
import re
import threading
import warnings

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from labunc.laboratory.preferences import PREFERENCES

ACCENT = "#0b6580"
LIGHT = "#b5d7e2"
INK = "#1c2630"
GREY = "#74808b"
GOOD = "#1d7044"
DOUBTFUL = "#9a6200"
BAD = "#b3261e"

matplotlib.rcParams.update(
    {
        "text.parse_math": False,  # a $ in a user's label stays a $
        "svg.hashsalt": "labunc",  # the same plot gives the same bytes
        "font.size": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.edgecolor": GREY,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-6, 10),
        "legend.frameon": False,
    }
)
# A label in a script that the font lacks shows boxes; that is no news for the log.
warnings.filterwarnings("ignore", "Glyph .* missing from font")
# matplotlib repeats each label in a comment, where one control character would spoil the whole drawing.
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DRAWING = threading.Lock()  # matplotlib's text layout is not thread-safe


def new_figure(width: float = 6.8, height: float = 3.2) -> Figure:
    """Return an empty figure of this size in inches."""
    return Figure((width, height), layout="constrained")


def new_axes(width: float = 6.8, height: float = 3.2) -> Axes:
    """Return the axes of a new figure that has one plot."""
    return new_figure(width, height).add_subplot()


class _WithCommas(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", ",")


def as_svg(drawn: Axes | Figure) -> str:
    """Return the whole figure as SVG, with the laboratory's decimal mark on its axes."""
    figure = drawn.get_figure(root=True)
    assert figure is not None
    if PREFERENCES.get().decimal_mark == ",":
        _use_decimal_commas(figure)
    text = io.StringIO()
    with _DRAWING:
        figure.savefig(text, format="svg", transparent=True, metadata={"Date": None, "Creator": None})
    return _NOT_XML.sub(" ", text.getvalue())


def _use_decimal_commas(figure: Figure) -> None:
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if type(axis.get_major_formatter()) is ScalarFormatter:  # an axis with labels of its own keeps them
                axis.set_major_formatter(_WithCommas())
