"""Where the user is looking. Saved, but not part of the undo history."""

from dataclasses import dataclass, replace

from ..model.renaming import rename_among


@dataclass(frozen=True)
class View:
    # The iterate on show; None follows the last one.
    step: int | None = None
    # The stage whose formula is on show, from 1.
    stage: int = 1
    decimal: bool = False
    # The titles of the tabs in front, above and below.
    tab: str = "Trajectories"
    formula_tab: str = "Iterates"
    # The table or figure that the Compare tab shows.
    study: str = ""
    # The page that the Analysis tab shows.
    analysis_page: str = ""
    # One small plot for each compartment, instead of all together.
    separate: bool = False
    logarithmic: bool = False
    # The compartments switched off in the legend.
    hidden: tuple[str, ...] = ()
    # The part of the plot zoomed in on; None fits it to the curves.
    time_range: tuple[float, float] | None = None
    value_range: tuple[float, float] | None = None
    # Whether the Errors tab plots the residual against time, instead of the error.
    residual: bool = False

    def renamed(self, old: str, new: str) -> "View":
        return replace(self, hidden=rename_among(self.hidden, old, new))
