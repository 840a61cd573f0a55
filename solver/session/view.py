"""Where the user is looking. Saved, but not part of the undo history."""

from dataclasses import dataclass


@dataclass(frozen=True)
class View:
    # The iterate on show; None follows the last one.
    step: int | None = None
    # The stage whose formula is on show, from 1.
    stage: int = 1
    decimal: bool = False

    def renamed(self, old: str, new: str) -> "View":
        return self
