"""Iterates as numbers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..problems import InputError

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Curves:
    """Iterates on a grid of times. NaN marks where a curve has no finite value or is not yet known.

    With stages, row n holds each stage's iterate n, which starts from the end of the previous
    stage's last iterate. A stage with fewer iterates repeats its last one.
    """

    names: tuple[str, ...]
    times: Array
    # Indexed [iterate, compartment, time]. There is one row unless every iterate was asked for.
    values: Array
    # Stage k runs from borders[k] to borders[k + 1] and took counts[k] iterations.
    borders: Array
    counts: tuple[int, ...]
    # u_n' - f(t, u_n), shaped like `values`, where it was asked for.
    residuals: Array | None = None
    # (iterate, compartment, time) of each pole of a Padé approximant inside the interval.
    poles: tuple[tuple[int, str, float], ...] = ()
    # Sentences for the reader.
    notes: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Array:
        """One compartment of the last iterate."""
        return self.values[-1, self.names.index(name)]


@dataclass(frozen=True, eq=False)
class Errors:
    """Curves against the reference. The summaries are indexed [iterate, compartment]."""

    # Indexed [iterate, compartment, time].
    absolute: Array
    mean: Array
    largest: Array
    rms: Array
    # The end of the interval where the error never passes the trusted share.
    trusted_until: Array


def bad_times() -> InputError:
    return InputError("A time lies before the start, or is not a number.", "Use times from 0 on.")
