"""What a fit finds. Quick to import, for it is sent to the window."""

from dataclasses import dataclass

from ..algebra.curves import Array
from .points import Points

CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class Track:
    """One series beside the model: `predicted` at its points, and a `curve` to draw at `times`."""

    points: Points
    predicted: Array
    times: Array
    curve: Array

    @property
    def residuals(self) -> Array:
        return self.points.values - self.predicted


@dataclass(frozen=True)
class Estimate:
    """`error` is the standard error. It and the interval are None if the data does not bound it."""

    name: str
    value: float
    error: float | None = None
    interval: tuple[float, float] | None = None
    is_start: bool = False

    @property
    def label(self) -> str:
        return f"{self.name}(0)" if self.is_start else self.name


@dataclass(frozen=True, eq=False)
class Fit:
    estimates: tuple[Estimate, ...]
    r0: Estimate | None
    tracks: tuple[Track, ...]
    sse: float
    # Of a Poisson fit only.
    deviance: float | None
    # How many local searches there were, and how many ended at this optimum.
    starts: int
    agreeing_starts: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def values(self) -> dict[str, float]:
        return {estimate.name: estimate.value for estimate in self.estimates}

    @property
    def point_count(self) -> int:
        return sum(len(track.predicted) for track in self.tracks)
