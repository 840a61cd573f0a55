"""The size and style of an exported figure. Quick to import."""

from dataclasses import dataclass
from typing import Literal

FIGURE_FORMATS = ("pdf", "svg", "png")
CM_PER_INCH = 2.54

# "patterns" keeps the colours and adds dashes or markers, so that a grey copy loses nothing.
Ink = Literal["patterns", "colour", "black"]


@dataclass(frozen=True)
class Look:
    """Lengths are in cm. Without a height, the figure takes the one that suits its content."""

    width: float = 16.0
    height: float | None = None
    dpi: int = 300
    font_size: float = 10.0
    ink: Ink = "patterns"
