"""The fractional reference: its speed, and how that grows with the interval."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
from scipy.special import erfcx

from benchmarks.timing import Row, best_times, check, duration, figure
from solver.files.examples import examples
from solver.model.changes import with_derivative
from solver.model.reading import parse_model
from solver.settings import Settings
from solver.solving.curves import reference_curves


def _caputo(text: str, order: str, until: int) -> partial:
    model = with_derivative(parse_model(text), "caputo", Fraction(order))
    return partial(reference_curves, model, Settings(until=Fraction(until)))


def rows() -> Iterator[Row]:
    decay = _caputo("y' = -y; y(0) = 1", "1/2", 60)()
    check(np.abs(decay["y"] - erfcx(np.sqrt(decay.times))).max() < 1e-9, "Caputo decay")
    (seconds,) = best_times(_caputo(examples()[0].session().text, "1/4", 60))
    yield Row("Caputo SEIQR on [0, 60], α = 0.25", "", "under 1 s", duration(seconds), seconds < 1)
    forced = "y' = cos(t) - y^3; y(0) = 1"
    short, long = best_times(_caputo(forced, "0.6", 100), _caputo(forced, "0.6", 1000))
    ratio = long / short
    work = "Forced Caputo equation, ten times as long"
    yield Row(work, "itself", "under 20× the time", f"{figure(ratio)}×", ratio < 20)
