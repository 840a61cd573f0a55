"""The model's value for each observation, for many sets of parameters at once."""

from dataclasses import replace

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..analysis.structure.dynamics import Dynamics
from ..analysis.structure.tape import Tape
from ..files.tables.dates import date_text
from ..files.tables.layout import quoted
from ..model.changes import with_values
from ..model.expression import ZERO, Expression, Name
from ..model.model import Compartment, Equation, Model
from ..model.resolving import resolve, system_of
from ..model.starts import with_starts_held
from ..model.writing import expression_text
from ..problems import InputError, LimitError
from ..session.observations import Observations
from ..solving.batch import solve_batch
from .points import Points, origin_of, points_of
from .quantities import Quantity, quantity_of
from .result import Track
from .unknowns import Unknowns

_CURVE_POINTS = 400
_CURVE_TOLERANCE = 1e-9


class Predictor:
    """Observations are laid end to end, series after series, as in `observed`."""

    def __init__(self, model: Model, observations: Observations, unknowns: Unknowns) -> None:
        self.notes: list[str] = []
        self._names = unknowns.names
        if observations.data.dated and not observations.start.strip():
            self.notes.append(f"t = 0 is the first date, {date_text(origin_of(observations))}.")
        self._quantities = [quantity_of(link.quantity, model) for link in observations.observed]
        self.series = [
            self._usable(points_of(observations, link), quantity)
            for link, quantity in zip(observations.observed, self._quantities, strict=True)
        ]
        self.notes += [
            f"{quoted(each.name)} has no value in {each.values.count(None)} of its rows."
            for each in observations.data.series
            if None in each.values and any(each.name == points.series for points in self.series)
        ]
        self.observed = np.concatenate([points.values for points in self.series])
        if len(self.observed) > limits.FITTED_POINTS:
            cause = f"There are more than {limits.FITTED_POINTS:,} observations."
            raise LimitError(cause, "Fit fewer series, or a shorter period.")
        # A freed constant no longer follows its formula.
        guesses = dict(zip(unknowns.names, unknowns.guess.tolist(), strict=True))
        self.model = with_values(model, guesses)
        self._solved, shown = _with_counters(self.model, self._quantities)
        self._dynamics = Dynamics(system_of(self._solved))
        self._tape = Tape(resolve(self._dynamics.system, formula) for formula in shown)
        edges = [p.since for p, q in zip(self.series, self._quantities, strict=True) if q.is_new]
        self._times = np.unique(np.concatenate([[0], *edges, *(p.times for p in self.series)]))

    def _usable(self, points: Points, quantity: Quantity) -> Points:
        kept = points.only(points.times > 0 if quantity.is_new else points.times >= 0)
        name = quoted(points.series)
        if not kept.times.any():
            raise InputError(f"{name} has no values after t = 0.", "Choose an earlier start.")
        if early := len(points.times) - len(kept.times):
            before = "up to" if quantity.is_new else "before"
            self.notes.append(f"Left out: {early} of the values of {name}, {before} t = 0.")
        if quantity.is_new:
            rate = expression_text(quantity.formula)
            self.notes.append(f"{name} is the integral of {rate} since the row before.")
        first, last = kept.times[[0, -1]]
        if first > 3 * (last - first) > 0:
            self.notes.append(f"{name} begins only at t = {first:g}. Is the start right?")
        return replace(kept, since=np.maximum(kept.since, 0))

    def predict(self, values: Array, tolerance: float) -> Array:
        """values[set, name] → [set, observation]; NaN where the model cannot be solved."""
        shown = self._shown(values, self._times, tolerance)
        return np.concatenate(self._at_points(shown, self._times), axis=1)

    def tracks(self, values: Array) -> tuple[Track, ...]:
        times = np.union1d(self._times, np.linspace(0, self._times[-1], _CURVE_POINTS))
        shown = self._shown(values[None], times, _CURVE_TOLERANCE)
        predicted = [each[0] for each in self._at_points(shown, times)]
        return tuple(
            Track(
                points, at_points, *((points.times, at_points) if q.is_new else (times, curve[0]))
            )
            for points, q, at_points, curve in zip(
                self.series, self._quantities, predicted, shown, strict=True
            )
        )

    def _shown(self, values: Array, times: Array, tolerance: float) -> Array:
        """Indexed [series, set, time]."""
        states = solve_batch(self._solved, self._names, values, times, tolerance).swapaxes(0, 1)
        varied = {self._solved.setting(name): values[:, [k]] for k, name in enumerate(self._names)}
        names = self._dynamics.bound(states, self._dynamics.varied(varied))
        return self._tape(names | {"t": times}, like=states[0])

    def _at_points(self, shown: Array, times: Array) -> list[Array]:
        return [
            curves[:, np.searchsorted(times, points.times)]
            - (curves[:, np.searchsorted(times, points.since)] if quantity.is_new else 0)
            for curves, points, quantity in zip(shown, self.series, self._quantities, strict=True)
        ]


def _with_counters(model: Model, quantities: list[Quantity]) -> tuple[Model, list[Expression]]:
    """The model with a compartment that adds up each rate of new cases, and what to read off it."""
    shown: list[Expression] = []
    model, formulas = with_starts_held(model, [quantity.formula for quantity in quantities])
    for quantity, formula in zip(quantities, formulas, strict=True):
        if not quantity.is_new:
            shown.append(formula)
            continue
        name = "new_cases"
        while name in model.declared_names:
            name += "_"
        model = replace(
            model,
            compartments=(*model.compartments, Compartment(name, ZERO)),
            equations=(*model.equations, Equation(name, formula)),
        )
        shown.append(Name(name))
    return model, shown
