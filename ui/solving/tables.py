"""The solution as tables, for the Errors tab and for CSV files."""

import numpy as np

from solver.notation.blocks import Table

from .solution import Solution

ERROR_HEADER = (
    "Compartment",
    "Mean absolute",
    "Largest",
    "RMS",
    "Largest residual",
    "Trusted until",
)
CSV_HEADER = ("iterate", "compartment", "mae", "max", "rmse", "residual", "trusted_until")


def error_rows(solution: Solution, n: int) -> list[tuple[str | float, ...]]:
    """A row for each compartment, as last measured."""
    assert solution.accuracy
    errors, residuals = solution.accuracy.errors, solution.accuracy.residuals
    names = solution.accuracy.reference.names
    residual = (
        np.full(len(names), np.nan) if residuals is None else np.abs(residuals[n]).max(axis=1)
    )
    columns = (errors.mean[n], errors.largest[n], errors.rms[n], residual, errors.trusted_until[n])
    return [(name, *(float(column[i]) for column in columns)) for i, name in enumerate(names)]


def every_error(solution: Solution) -> Table:
    assert solution.accuracy
    steps = range(len(solution.accuracy.errors.mean))
    return Table(CSV_HEADER, tuple((n, *row) for n in steps for row in error_rows(solution, n)))
