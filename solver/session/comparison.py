"""The runs that the user pinned, and the tables set up for them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:

    def renamed(self, old: str, new: str) -> "Comparison":
        return self
