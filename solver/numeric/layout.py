"""The arrays that the kernel works on. It allocates none itself."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..algebra.curves import Array
from .instructions import Indices


class Program(NamedTuple):
    """A scheme for one model. Rows of `segments`, `results` and `terms` go by `iterate`.

    A variational scheme has one row, for u_0. Row k of a series gives the slope of v_k.
    """

    code: Indices
    rates: Indices
    modes: Indices
    margins: Indices
    segments: NDArray[np.int64]
    results: Indices
    # Where a series keeps v_k.
    terms: Indices
    # L by rows, with room for its LU factors: (column, register) of each entry, and for each row
    # the entries at which it starts, crosses the diagonal and ends.
    entries: Indices
    rows: Indices
    rates_end: int
    margins_end: int
    # Instructions up to here compute L.
    linear_end: int
    is_series: bool
    is_sequential: bool


class Work(NamedTuple):
    registers: Array
    noise: Array
    # [iterate, compartment, node] on the panel in hand.
    values: Array
    # [iterate, compartment]: at the panel's start, the same for v_k, and the largest size so far.
    starts: Array
    term_starts: Array
    peaks: Array
    # [iterate, switch]: the modes under which the rates are evaluated on that iterate.
    modes: Array
    # The entries of L, and the factors of I - h λ L for each eigenvalue λ of the integral.
    linear: Array
    factors: Array
    # [compartment, node]
    spare: Array
    # [compartment]: the rounding noise in an iterate, its last correction, and the largest size
    # of an iterate before it.
    fuzz: Array
    changes: Array
    largest: Array


class Output(NamedTuple):
    times: Array
    # [iterate, compartment, time]. One row takes the last iterate. `slopes` may have no rows.
    values: Array
    slopes: Array
    # (start, width, iterations) of each panel of one call. Its length ends the call.
    panels: Array
    # Each T_k at a row of times, and a spare row.
    basis: Array
    # [compartment]: the curves being summed, at the panel's start.
    starts: Array


class Goal(NamedTuple):
    """With `is_adaptive` each panel is a stage, and `iterations` is the most that it may take."""

    is_adaptive: bool
    iterations: int
    # The number of iterations that stage lengths are steered to.
    preferred: int
    # Relative to each compartment: of the last Chebyshev coefficients, and of the last correction.
    resolution: float
    convergence: float
    span: float
    # The smallest and the largest start value that is not zero.
    smallest: float
    largest: float
