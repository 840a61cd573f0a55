"""A flow diagram on a matplotlib sheet."""

from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Sheet
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from ..analysis.diagram.diagram import Diagram, estimated_size
from ..notation.breaking import break_lines
from .look import CM_PER_INCH, Look
from .mathtext import label_text

_POINTS_PER_CM = 72 / CM_PER_INCH
_TALLEST_CM = 20.0
# In em.
_MARGIN = 0.4
_LEGEND_WIDTH = 30.0


def draw_diagram(sheet: Sheet, diagram: Diagram, look: Look) -> None:
    """At the size of the text, or smaller where that is needed to fit."""
    across = max(diagram.width, _LEGEND_WIDTH * bool(diagram.legend))
    legend = [line for rate in diagram.legend for line in break_lines(rate, 0.9 * across)]
    leads = [estimated_size(line)[1] + 0.3 for line in legend]
    down = diagram.height + sum(leads)
    width, height = across + 2 * _MARGIN, down + 2 * _MARGIN
    room = min(look.width / width, (look.height or _TALLEST_CM) / height)
    em = min(1.1 * look.font_size, room * _POINTS_PER_CM)
    sheet_height = look.height or height * em / _POINTS_PER_CM
    sheet.set_size_inches(look.width / CM_PER_INCH, sheet_height / CM_PER_INCH)
    axes = sheet.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    x, y = diagram.left + diagram.width / 2, diagram.top + down / 2
    reach_x, reach_y = (side * _POINTS_PER_CM / em / 2 for side in (look.width, sheet_height))
    axes.set_xlim(x - reach_x, x + reach_x)
    axes.set_ylim(y + reach_y, y - reach_y)
    _draw_flows(axes, diagram, em, fill="0.94" if look.ink == "black" else "#e8f1f8")
    for line, lead, bottom in zip(legend, leads, accumulate(leads), strict=True):
        middle = diagram.top + diagram.height + bottom - lead / 2
        axes.text(x - across / 2, middle, label_text(line), size=em, va="center")


def _draw_flows(axes: Axes, diagram: Diagram, em: float, fill: str) -> None:
    for box in diagram.boxes:
        corner = (box.x - box.width / 2, box.y - box.height / 2)
        shape = "round,pad=0,rounding_size=0.3"
        axes.add_patch(FancyBboxPatch(corner, box.width, box.height, shape, fc=fill, lw=em / 13))
        axes.text(box.x, box.y, label_text(box.label), size=em, ha="center", va="center")
    for arrow in diagram.arrows:
        pen = {"color": "black", "linewidth": em / 14, "mutation_scale": em}
        axes.add_patch(FancyArrowPatch(path=Path(arrow.points), arrowstyle="-|>", **pen))  # type: ignore[arg-type]
        axes.text(*arrow.label_at, label_text(arrow.label), size=em, ha="center", va="center")
