"""How long work tells its caller where it is."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """`done` of `total` steps, in words, with the result so far if it is worth showing."""

    text: str
    done: float = 0
    total: float = 0
    partial: object = None


# A watcher stops the work by raising.
Watcher = Callable[[Progress], None]


def unwatched(progress: Progress) -> None:
    """The watcher for callers that want only the result."""
