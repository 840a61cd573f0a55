"""How each line of a figure is drawn, so that no two differ by colour alone."""

from typing import Any

from ..notation.figures import Figure, Line
from .look import Ink

_DASHES: tuple[Any, ...] = (
    "solid",
    (0, (5, 1.8)),
    (0, (1, 1.3)),
    (0, (6, 1.5, 1, 1.5)),
    (0, (2.5, 1.5)),
    (0, (6, 1.3, 1, 1.3, 1, 1.3)),
    (0, (11, 2)),
)
_MARKERS = "os^Dv<>ph*PX"
_OWN_DASHES = {"dashed": "dashed", "dotted": "dotted", "points": "none"}


class Pens:
    """Colours become dash patterns, or markers where dashes already mean something."""

    def __init__(self, figure: Figure, ink: Ink) -> None:
        lines = [mark for plot in figure.plots for mark in plot.marks if isinstance(mark, Line)]
        self._ink = ink
        self._colours = list(dict.fromkeys(line.colour for line in lines if line.colour))
        self._dashes_are_taken = any(line.style in ("dashed", "dotted") for line in lines)

    def colour(self, colour: str) -> str:
        return "black" if self._ink == "black" or not colour else colour

    def of(self, line: Line) -> dict[str, Any]:
        """The keywords of `Axes.plot`."""
        pen: dict[str, Any] = {
            "color": self.colour(line.colour),
            "linestyle": _OWN_DASHES.get(line.style, "solid"),
            "linewidth": 1.25 if line.colour else 0.9,
            "markersize": 3.8,
            "markeredgewidth": 0.8,
            "markerfacecolor": "white",
        }
        rank = self._colours.index(line.colour) if line.colour else 0
        marker = _MARKERS[rank % len(_MARKERS)]
        if line.style == "faint":
            return pen | {"alpha": 0.35, "linewidth": 0.8}
        if line.style in ("points", "joined points"):
            return pen | {"marker": marker}
        if self._ink == "colour" or not line.colour or len(self._colours) == 1:
            return pen
        if not self._dashes_are_taken:
            pen["linestyle"] = _DASHES[rank % len(_DASHES)]
        if self._dashes_are_taken or rank >= len(_DASHES):
            # Staggered, so that curves which coincide still show each marker.
            pen |= {"marker": marker, "markevery": (0.14 * rank / len(self._colours), 0.14)}
        return pen
