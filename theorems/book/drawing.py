"""Small matplotlib panels as inline SVG, coloured by the page so that they follow its theme."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

import matplotlib
from markupsafe import Markup, escape
from matplotlib.figure import Figure

__all__ = ["BLUE", "FAINT", "INK", "RED", "TINT", "Picture", "panel", "plane"]

# Each of these is replaced by the stylesheet's variable of the same name.
_COLOURS = {
    "ink": "#010101",
    "blue": "#020202",
    "red": "#030303",
    "faint": "#040404",
    "tint": "#050505",
}
INK, BLUE, RED, FAINT, TINT = _COLOURS.values()

_STYLE: Any = {
    "font.family": "STIXGeneral",
    "font.size": 11,
    "mathtext.fontset": "stix",
    "svg.hashsalt": "",
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "axes.linewidth": 0.6,
    "axes.titlesize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 10,
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 9.5),
    **dict.fromkeys(("text.color", "axes.edgecolor", "axes.labelcolor"), INK),
    **dict.fromkeys(("xtick.color", "ytick.color"), INK),
}

_SERIAL = count()


@dataclass(frozen=True)
class Picture:
    id: str
    title: str
    caption: str  # plain Unicode prose
    panels: tuple[Markup, ...]
    claims: tuple[str, ...]  # the pages that show it


def panel(
    description: str, draw: Callable[[Any], None], size: tuple[float, float] = (3.6, 2.8)
) -> Markup:
    """Let `draw` fill one pair of axes. The description is the panel's alternative text."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()  # The user's own matplotlibrc must not restyle the book.
        matplotlib.rcParams.update(_STYLE)
        figure = Figure(size)
        axes = figure.add_axes((0.17, 0.17, 0.8, 0.79))
        draw(axes)
        if not axes.axison:
            axes.set_position((0.01, 0.01, 0.98, 0.87 if axes.get_title() else 0.98))
        written = io.StringIO()
        figure.savefig(written, format="svg", transparent=True)
    svg = written.getvalue()
    box = re.findall(r'viewBox="[^"]*"', svg)[0]
    svg = re.sub(r"<style.*?</style>|<!--.*?-->", "", svg.split("</metadata>")[1], flags=re.DOTALL)
    for name, colour in _COLOURS.items():
        svg = svg.replace(colour, f"var(--{name})")
    prefix = f"panel{next(_SERIAL)}-"  # Several panels share a page, and its ids.
    svg = re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", " ".join(svg.split()))
    return Markup(f'<svg role="img" aria-label="{escape(description)}" {box}>{svg}')


def plane(axes: Any, left: float, right: float, bottom: float, top: float) -> None:
    """Axes for geometry: true angles and no frame."""
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.set_axis_off()
