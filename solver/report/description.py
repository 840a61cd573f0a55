"""What a report says, before any format has a say in it."""

from dataclasses import dataclass

from ..analysis.diagram.diagram import Diagram
from ..notation.blocks import Block, Inline, Table
from ..notation.figures import Figure


@dataclass(frozen=True)
class Prose:
    """A paragraph in which a table or figure stands for its number: “Table 3”."""

    parts: tuple[Inline | Table | Figure | Diagram, ...]


@dataclass(frozen=True)
class Listing:
    """Text to be typed, in a typewriter font."""

    text: str


Content = Block | Figure | Diagram | Prose | Listing


@dataclass(frozen=True)
class Report:
    """`gaps` says, for each part that could not be made, why; the content says so too."""

    title: str
    content: tuple[Content, ...]
    gaps: tuple[str, ...] = ()


def prose(*parts: Inline | Table | Figure | Diagram) -> Prose:
    return Prose(parts)
