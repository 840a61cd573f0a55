"""The user's data, and how to fit the model to it."""

from dataclasses import dataclass, replace
from typing import Literal

from ..model.renaming import rename_in_text

DAYS_PER_UNIT = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}


@dataclass(frozen=True)
class Series:
    """One column of a table, in order of time. None is a missing value."""

    name: str = ""
    times: tuple[float, ...] = ()
    values: tuple[float | None, ...] = ()
    # In a table with one row per time and series: the column's heading and the series' label.
    other_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Data:
    """If `dated`, times are days as `datetime.date.toordinal` counts them."""

    source: str = ""
    series: tuple[Series, ...] = ()
    dated: bool = False


@dataclass(frozen=True)
class Observed:
    """`series` measures `quantity`: a formula, or `new(…)` for the cases since the row before."""

    series: str = ""
    quantity: str = ""


@dataclass(frozen=True)
class Free:
    """A parameter, or a compartment for its start value. None leaves the choice to the fit."""

    name: str = ""
    guess: float | None = None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Observations:
    data: Data = Data()
    # The date or the time in the table that is t = 0, as typed. Empty means the first date, or 0.
    start: str = ""
    # The model's unit of time, which dates are converted to.
    unit: Literal["day", "week", "month", "year"] = "day"
    observed: tuple[Observed, ...] = ()
    free: tuple[Free, ...] = ()
    objective: Literal["least-squares", "poisson"] = "least-squares"

    def renamed(self, old: str, new: str) -> "Observations":
        return replace(
            self,
            observed=tuple(
                replace(link, quantity=rename_in_text(link.quantity, old, new))
                for link in self.observed
            ),
            free=tuple(replace(free, name=new) if free.name == old else free for free in self.free),
        )
