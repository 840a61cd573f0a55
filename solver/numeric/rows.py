"""A row: one value for each node of a panel. The kernel computes with whole rows.

Here a row is a numpy array. Compiled, it is a machine vector, and `vectors` supplies these
functions and the arithmetic.
"""

import numpy as np

from ..algebra.curves import Array

Place = int | tuple[int, int]


def row(array: Array, place: Place) -> Array:
    return array[place]


def put(array: Array, place: Place, values: Array | float) -> None:
    array[place] = values


def total(values: Array) -> float:
    return values.sum()


def times_matrix(values: Array, matrix: Array) -> Array:
    return values @ matrix[: len(values)]


def swapped(values: Array) -> Array:
    """With each pair of neighbours exchanged. A pair may stand for a complex number."""
    return values.reshape(-1, 2)[:, ::-1].ravel()


def real_parts(values: Array) -> Array:
    """The first of each pair, twice."""
    return np.repeat(values[::2], 2)
