"""What the user chose in the Analysis tab."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AnalysisChoices:

    def renamed(self, old: str, new: str) -> "AnalysisChoices":
        return self
