"""Summing a panel's Chebyshev series at the output times. Kernel code: see `compiling`."""

from .chebyshev import DEGREE, RISE_TO_SERIES, SLOPE_AT_NODES, START_SLOPE
from .layout import Output, Work
from .rows import put, row, times_matrix, total


def sample(
    work: Work, output: Output, count: int, left: float, width: float, first: int, last: int
) -> None:
    """Write outputs `first` up to `last`, a row of times at once, up to iterate `count`."""
    size, rows, basis = work.values.shape[1], len(output.values), output.basis
    for block in range(first, last, DEGREE):
        lanes = min(DEGREE, last - block)
        for k in range(lanes):
            work.spare[0, k] = max(2 * (output.times[block + k] - left) / width - 1, -1.0)
        # T_k(x) - T_k(-1), so that a curve leaves its start value exactly.
        x = row(work.spare, 0)
        before, value, at_start = 0.0 * x + 1.0, x, -1.0
        for k in range(DEGREE):
            put(basis, k, value - at_start)
            before, value, at_start = value, 2.0 * x * value - before, -at_start
        for line in range(rows + len(output.slopes)):
            target = output.values if line < rows else output.slopes
            iterate = line if line < rows else line - rows
            n = count if rows == 1 else min(iterate, count)
            for i in range(size):
                start = work.starts[n, i]
                rise = row(work.values, (n, i)) - start
                if line >= rows:
                    start = total(rise * row(START_SLOPE, 0)) / width
                    rise = times_matrix(rise, SLOPE_AT_NODES) / width - start
                series = times_matrix(rise, RISE_TO_SERIES)
                put(work.spare, 0, start + times_matrix(series, basis))
                for k in range(lanes):
                    target[iterate, i, block + k] = work.spare[0, k]
