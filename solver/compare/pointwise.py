"""Tables of values and absolute errors at chosen times."""

from fractions import Fraction
from math import floor, log10

import numpy as np

from ..algebra.curves import Array
from ..notation.blocks import Table
from ..notation.math import Symbol
from ..notation.typesetting import name_math
from .cells import ERROR_DIGITS, Exhibits, cell, smallest
from .runs import number_text
from .trial import Trial


def values(trial: Trial) -> Exhibits:
    times, reference, found, shared = _sampled(trial)
    return (
        Table(
            ("Compartment", Symbol("t"), trial.reference_label, *found),
            _rows(trial, times, [reference, *found.values()]),
            f"Values at chosen times{shared}, beside {trial.reference_phrase}.",
            digits=8,
        ),
    )


def absolute_errors(trial: Trial) -> Exhibits:
    times, reference, found, shared = _sampled(trial)
    with np.errstate(all="ignore"):
        errors = [np.abs(column - reference) for column in found.values()]
    by_row = zip(*(column.ravel() for column in errors), strict=True)
    bold = frozenset((i, 2 + j) for i, rivals in enumerate(by_row) for j in smallest(rivals))
    caption = f"Absolute errors at chosen times{shared}, against {trial.reference_phrase}."
    return (
        Table(
            ("Compartment", Symbol("t"), *found),
            _rows(trial, times, errors),
            caption + " The smallest in each row is in bold." * bool(bold),
            bold,
            digits=ERROR_DIGITS,
            scientific=True,
        ),
    )


def round_times(until: Fraction) -> list[Fraction]:
    """Up to six multiples of a round step, and the end."""
    unit = Fraction(10) ** floor(log10(until / 6))
    step = next(unit * k for k in (1, 2, 5, 10) if unit * k * 6 >= until)
    return sorted({step * k for k in range(1, until // step + 1)} | {until})


def _sampled(trial: Trial) -> tuple[list[Fraction], Array, dict[str, Array], str]:
    times = sorted(set(trial.comparison.times)) or round_times(trial.settings.until)
    grid, until = np.array(times, dtype=float), max(times[-1], trial.settings.until)
    reference = trial.reference(until, grid).values[-1]
    runs, shared = trial.runs()
    solved = trial.each(runs, lambda run: trial.curves(run, grid, until=until))
    return times, reference, {run.label: curves.values[-1] for run, curves in solved}, shared


def _rows(trial: Trial, times: list[Fraction], columns: list[Array]) -> tuple:
    return tuple(
        (name_math(name), number_text(time), *(cell(column[i, k]) for column in columns))
        for i, name in enumerate(trial.names)
        for k, time in enumerate(times)
    )
