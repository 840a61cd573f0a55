"""The linear problem u' = L u + g on one panel. Kernel code: see `compiling`.

Collocation turns it into (I - h λ L) x = r for each eigenvalue λ of the integral. These are solved
without pivoting, which keeps L sparse and a compartment that is exactly zero exactly zero. Their
solutions only correct an iterate, so a poor pivot costs a shorter panel, not accuracy.
"""

from numpy.typing import NDArray

from ..algebra.curves import Array
from .chebyshev import DEGREE, EIGENVALUES
from .instructions import Indices

PAIRS = DEGREE // 2


def transform(rows: Array, matrix: Array, result: Array, first: int, last: int) -> None:
    """result = rows @ matrix, for rows `first` up to `last`. `vectors` has the compiled form."""
    result[first:last] = rows[first:last] @ matrix


def factorise(entries: Indices, rows: Indices, linear: Array, width: float, lu: NDArray) -> None:
    """The LU factors, with the reciprocals of the pivots on the diagonal."""
    for i in range(len(rows)):
        start, diagonal, end = rows[i, 0], rows[i, 1], rows[i, 2]
        for entry in range(start, end):
            for k in range(PAIRS):
                lu[entry, k] = (entry == diagonal) - width * linear[entry] * EIGENVALUES[k]
        for entry in range(start, diagonal):
            above = entries[entry, 0]
            for k in range(PAIRS):
                lu[entry, k] *= lu[rows[above, 1], k]
            target = entry + 1
            for source in range(rows[above, 1] + 1, rows[above, 2]):
                while entries[target, 0] != entries[source, 0]:
                    target += 1
                for k in range(PAIRS):
                    lu[target, k] -= lu[entry, k] * lu[source, k]
        for k in range(PAIRS):
            pivot = lu[diagonal, k]
            lu[diagonal, k] = pivot.conjugate() * (1 / (pivot.real**2 + pivot.imag**2))


def substitute(
    entries: Indices, rows: Indices, lu: NDArray, x: NDArray, first: int, last: int
) -> None:
    """Solve in place. Only a diagonal L may be solved for some of its rows."""
    for i in range(first, last):
        for entry in range(rows[i, 0], rows[i, 1]):
            for k in range(PAIRS):
                x[i, k] -= lu[entry, k] * x[entries[entry, 0], k]
    for i in range(last - 1, first - 1, -1):
        for entry in range(rows[i, 1] + 1, rows[i, 2]):
            for k in range(PAIRS):
                x[i, k] -= lu[entry, k] * x[entries[entry, 0], k]
        for k in range(PAIRS):
            x[i, k] *= lu[rows[i, 1], k]
