"""What one page of the Analysis tab shows. Light enough for the window's process."""

from dataclasses import dataclass, field

from ..notation.blocks import Block
from ..notation.figures import Figure
from ..session.analysis import AnalysisChoices


@dataclass(frozen=True)
class TermChoice:
    """A term of an infected compartment's equation, and whether it is in F."""

    compartment: str
    text: str
    is_new: bool


@dataclass(frozen=True, eq=False)
class Page:
    blocks: tuple[Block, ...] = ()
    figure: Figure | None = None
    # The choices that were used, with every default filled in.
    used: AnalysisChoices = field(default_factory=AnalysisChoices)
    terms: tuple[TermChoice, ...] = ()
