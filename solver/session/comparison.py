"""The runs that the user pinned, and the tables set up for them."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ..model.renaming import rename_among
from ..settings import Settings


@dataclass(frozen=True)
class Comparison:
    """Runs share the session's interval, output grid and reference, whatever they hold."""

    runs: tuple[Settings, ...] = ()
    # The times at which values are tabulated; none gives round ones across the interval.
    times: tuple[Fraction, ...] = ()
    # Mean errors are taken on [0, end] for each of these; none gives the session's interval.
    ends: tuple[Fraction, ...] = ()
    # The stage lengths at which every run is tried.
    stages: tuple[Fraction, ...] = ()
    # The compartments in tables and figures; none gives all.
    compartments: tuple[str, ...] = ()

    def renamed(self, old: str, new: str) -> "Comparison":
        return replace(
            self,
            runs=tuple(run.renamed(old, new) for run in self.runs),
            compartments=rename_among(self.compartments, old, new),
        )
