"""Small sparse matrices of rational functions."""

from collections.abc import Sequence

from ..structure.graphs import Graph
from .problems import Matrix
from .rational import Rational, Ring

Rows = Sequence[Sequence[Rational]]


def written(rows: Rows) -> Matrix:
    return tuple(tuple(entry.expression() for entry in row) for row in rows)


def product(ring: Ring, left: Rows, right: Rows) -> Rows:
    columns = list(zip(*right, strict=True))
    return [
        [ring.sum(a * b for a, b in zip(row, column, strict=True) if a and b) for column in columns]
        for row in left
    ]


def inverse(ring: Ring, rows: Rows) -> Rows:
    """Of an M-matrix, which needs no pivoting. A zero on the diagonal is read as 1."""
    size = len(rows)
    work = [
        [*row, *(ring.constant(int(i == j)) for j in range(size))] for i, row in enumerate(rows)
    ]
    for k in range(size):
        pivot = work[k][k] or ring.constant(1)
        work[k] = [entry / pivot for entry in work[k]]
        for i, row in enumerate(work):
            if i != k and row[k]:
                work[i] = [a - row[k] * b for a, b in zip(row, work[k], strict=True)]
    return [row[size:] for row in work]


def blocks(rows: Rows) -> list[Rows]:
    """The irreducible diagonal blocks, whose eigenvalues together are the matrix's."""
    size = range(len(rows))
    graph = Graph((i, j) for i in size for j in size if rows[i][j])
    loops = sorted({tuple(sorted(graph.loop_of(i))) for i in size})
    return [[[rows[i][j] for j in loop] for i in loop] for loop in loops]


def characteristic(ring: Ring, rows: Rows) -> list[Rational]:
    """1, a1 … an of det(λI − A) = λⁿ + a1 λⁿ⁻¹ + … + an, by Faddeev and LeVerrier's recurrence."""
    parts, power = [ring.constant(1)], rows
    for k in range(1, len(rows) + 1):
        parts.append(-ring.sum(row[i] for i, row in enumerate(power)) / ring.constant(k))
        if k < len(rows):
            shifted = [
                [entry + parts[-1] if i == j else entry for j, entry in enumerate(row)]
                for i, row in enumerate(power)
            ]
            power = product(ring, rows, shifted)
    return parts
