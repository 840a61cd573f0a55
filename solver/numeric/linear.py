"""The linear problem u' = L u + g on one panel. Kernel code: see `compiling`.

Collocation turns it into (I - h λ L) x = r for each eigenvalue λ of the integral; a row holds one
complex number for each. These are solved without pivoting, which keeps L sparse and a compartment
that is exactly zero exactly zero. Their solutions only correct an iterate, so a poor pivot costs
a shorter panel, not accuracy.
"""

import numpy as np

from ..algebra.curves import Array
from .chebyshev import DEGREE, EIGENVALUES
from .instructions import Indices
from .rows import put, real_parts, row, swapped

_ONES = np.array([[1.0, 0.0] * (DEGREE // 2)])
_CONJUGATE = np.array([[1.0, -1.0] * (DEGREE // 2)])


def product(a: Array, b: Array) -> Array:
    """Of two rows of complex numbers."""
    return a * real_parts(b) - swapped(a) * real_parts(swapped(b)) * row(_CONJUGATE, 0)


def factorise(entries: Indices, rows: Indices, linear: Array, width: float, lu: Array) -> None:
    """The LU factors, with the reciprocals of the pivots on the diagonal."""
    for i in range(len(rows)):
        start, diagonal, end = rows[i, 0], rows[i, 1], rows[i, 2]
        for entry in range(start, end):
            put(lu, entry, -width * linear[entry] * row(EIGENVALUES, 0))
        put(lu, diagonal, row(lu, diagonal) + row(_ONES, 0))
        for entry in range(start, diagonal):
            above, target = entries[entry, 0], entry + 1
            multiple = product(row(lu, entry), row(lu, rows[above, 1]))
            put(lu, entry, multiple)
            for source in range(rows[above, 1] + 1, rows[above, 2]):
                while entries[target, 0] != entries[source, 0]:
                    target += 1
                put(lu, target, row(lu, target) - product(row(lu, source), multiple))
        pivot = row(lu, diagonal)
        put(lu, diagonal, pivot * row(_CONJUGATE, 0) / (pivot * pivot + swapped(pivot * pivot)))


def substitute(entries: Indices, rows: Indices, lu: Array, x: Array, first: int, last: int) -> None:
    """Solve in place. Only a diagonal L may be solved for some of its rows."""
    for i in range(first, last):
        rest = row(x, i)
        for entry in range(rows[i, 0], rows[i, 1]):
            rest = rest - product(row(x, entries[entry, 0]), row(lu, entry))
        put(x, i, rest)
    for i in range(last - 1, first - 1, -1):
        rest = row(x, i)
        for entry in range(rows[i, 1] + 1, rows[i, 2]):
            rest = rest - product(row(x, entries[entry, 0]), row(lu, entry))
        put(x, i, product(rest, row(lu, rows[i, 1])))
