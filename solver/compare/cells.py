"""What the tables of a comparison have in common."""

from collections.abc import Iterator, Sequence
from math import isfinite

from ..notation.blocks import Block
from ..notation.figures import Figure

Exhibits = tuple[Block | Figure, ...]

ERROR_DIGITS = 4
NO_VALUE = "no value"


def cell(value: float) -> float | str:
    return float(value) if isfinite(value) else NO_VALUE


def smallest(values: Sequence[float]) -> Iterator[int]:
    """The places of the best errors: all that print alike, and none without a rival to beat."""
    printed = [float(f"{value:.{ERROR_DIGITS}g}") for value in values]
    best = min(filter(isfinite, printed), default=None)
    if any(value != best for value in printed):
        yield from (place for place, value in enumerate(printed) if value == best)
