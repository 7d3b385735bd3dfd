"""The look shared by every plot, and turning a figure into a file or a data URI.

    with style.figure() as figure:
        figure.subplots().plot(x, y)
        style.save(figure, path)

Figures are drawn by Agg without pyplot, so they need no display and leave a caller's own settings alone.
"""

import base64
import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogFormatter, LogLocator, NullFormatter

from cfdcheck.files import atomic

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a7a7a")
LINES = ("-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 2)))
INK = "#1c2430"

_SETTINGS: dict[Any, Any] = {
    # A title such as "$5 pipe, $2 bend" is a user's text, never mathematics.
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": INK,
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.labelcolor": INK,
    "axes.edgecolor": "#6b7480",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-7, 7),
    # Dashes as well as colours, for readers who print in grey.
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=LINES),
    "grid.color": "#e3e6ea",
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "image.cmap": "viridis",
    "figure.dpi": 150,
    "savefig.dpi": 150,
}


@contextmanager
def figure(width: float = 7.5, height: float = 3.8) -> Iterator[Figure]:
    """A figure, sized in inches. Draw and save it inside the block, where the style holds."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        drawn = Figure(figsize=(width, height), layout="constrained")
        FigureCanvasAgg(drawn)
        yield drawn


def plain_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers. Matplotlib's own labels need mathtext, which is off."""
    low, high = sorted(axis.get_view_interval())
    steps = (1,) if high > 300 * low else (1, 2, 5) if high > 6 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
    axis.set_major_locator(LogLocator(subs=steps, numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value)))
    axis.set_minor_formatter(NullFormatter())


def tick_label(value: float) -> str:
    """Three significant digits, and thousands set apart by thin spaces."""
    return f"{value:,.0f}".replace(",", "\u2009") if abs(value) >= 1000 else f"{value:.3g}"


def shorten(text: str, width: int = 70) -> str:
    """A user's text on one line that fits a plot."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return line if len(line) <= width else textwrap.wrap(line, width - 1)[0] + "…"


def _finish(drawn: Figure) -> None:
    for axes in drawn.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), LogFormatter):
                plain_log_ticks(axis)


def save(drawn: Figure, path: Path) -> None:
    """Write the figure in the format that the suffix names."""
    _finish(drawn)
    with atomic(path) as scratch:
        drawn.savefig(scratch)


def data_uri(drawn: Figure) -> str:
    """The figure as a PNG that a page can hold inline."""
    return png_uri(png_of(drawn))


def png_of(drawn: Figure) -> bytes:
    _finish(drawn)
    buffer = io.BytesIO()
    FigureCanvasAgg(drawn).print_png(buffer)  # savefig would draw it twice
    return buffer.getvalue()


def png_uri(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()
