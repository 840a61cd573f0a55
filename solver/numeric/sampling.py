"""Summing a panel's Chebyshev series at the output times. Kernel code: see `compiling`."""

from ..algebra.curves import Array
from .chebyshev import DEGREE, RISE_TO_SERIES, SLOPE_AT_NODES, START_SLOPE
from .layout import Output, Work
from .rows import put, row, times_matrix, total


def sample(
    work: Work, output: Output, count: int, left: float, width: float, first: int, last: int
) -> None:
    """Write outputs `first` up to `last`, a row of times at once, up to iterate `count`."""
    size, rows, basis = work.values.shape[1], len(output.values), output.basis
    for line in range(rows + len(output.slopes) if first < last else 0):
        target = output.values[line] if line < rows else output.slopes[line - rows]
        n = count if rows == 1 else min(line % rows, count)
        for i in range(size):
            start = work.starts[n, i]
            rise = row(work.values, (n, i)) - start
            if line >= rows:
                start = total(rise * row(START_SLOPE, 0)) / width
                rise = times_matrix(rise, SLOPE_AT_NODES) / width - start
            output.starts[i] = start
            put(work.spare, i, times_matrix(rise, RISE_TO_SERIES))
        for block in range(first, last, DEGREE):
            end = min(block + DEGREE, last)
            _fill_basis(basis, output.times[block:end], left, width)
            for i in range(size):
                put(basis, DEGREE, output.starts[i] + times_matrix(row(work.spare, i), basis))
                lanes = target[i, block:end]
                for k in range(len(lanes)):
                    lanes[k] = basis[DEGREE, k]


def _fill_basis(basis: Array, times: Array, left: float, width: float) -> None:
    """T_k(x) - T_k(-1), so that a curve leaves its start value exactly."""
    put(basis, DEGREE, 0.0)
    for k in range(len(times)):
        basis[DEGREE, k] = max(2 * (times[k] - left) / width - 1, -1.0)
    x = row(basis, DEGREE)
    before, value, at_start = 0.0 * x + 1.0, x, -1.0
    for k in range(DEGREE):
        put(basis, k, value - at_start)
        before, value, at_start = value, 2.0 * x * value - before, -at_start
