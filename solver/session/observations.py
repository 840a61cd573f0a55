"""The user's data, and how to fit the model to it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Observations:

    def renamed(self, old: str, new: str) -> "Observations":
        return self
