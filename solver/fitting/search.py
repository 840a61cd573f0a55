"""The optimum: a wide scatter of trials, a local search from the best few, and a last polish."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from ..algebra.curves import Array
from ..problems import InputError
from .unknowns import Unknowns

ROUGH, FINE = 1e-7, 1e-11
_PLAIN_SEARCHES, _GROWING_SEARCHES = 6, 3
LOCAL_SEARCHES = _PLAIN_SEARCHES + _GROWING_SEARCHES
# The shares of the observations, earliest first, that a growing search fits in turn.
_HORIZONS = (1 / 8, 1 / 4, 1 / 2, 1)
# Trials lie within these factors of the first guess, half of them within each.
_REACHES = (4, 30)
_TRIALS_PER_UNKNOWN = 24
_MOST_TRIALS = 192
_BATCH = 16
_MOST_STEPS = 300

# (values[set, name], tolerance) → [set, observation]
Batch = Callable[[Array, float], Array]


@dataclass(frozen=True, eq=False)
class Optimum:
    values: Array
    cost: float
    has_converged: bool


def slopes(function: Batch, unknowns: Unknowns, values: Array, tolerance: float) -> Array:
    """The Jacobian [observation, name] by central differences, one-sided where need be."""
    step = np.diag(tolerance ** (1 / 3) * np.maximum(abs(values), unknowns.scale / 1000))
    trials = np.clip([values, *(values - step), *(values + step)], unknowns.lower, unknowns.upper)
    results = function(trials, tolerance)
    failed = ~np.isfinite(results).all(axis=1)
    trials[failed], results[failed] = values, results[0]
    count = len(values)
    widths = np.diagonal(trials[count + 1 :] - trials[1 : count + 1])
    return (results[count + 1 :] - results[1 : count + 1]).T / np.where(widths, widths, 1)


def _costs(residuals: Array) -> Array:
    return np.nan_to_num((residuals**2).sum(axis=1), nan=np.inf, posinf=np.inf)


def _best_of(trials: Array, residuals: Array) -> Array:
    """The trials that could be solved: the user's guess, and then the best first."""
    costs = _costs(residuals)
    order = dict.fromkeys([0, *np.argsort(costs).tolist()])
    solved = [index for index in order if np.isfinite(costs[index])]
    if not solved:
        raise InputError(
            "The model cannot be solved up to the last observation, for any first guess.",
            "Check the guesses, the start and the unit of time.",
        )
    return trials[solved]


class Search:
    """`report(searches done, the best values so far)` is called between solves, and may raise."""

    def __init__(
        self,
        residuals: Batch,
        times: Array,
        unknowns: Unknowns,
        report: Callable[[int, Array], None],
    ) -> None:
        self._times = times
        self._residuals = residuals
        self._unknowns = unknowns
        self._report = report
        self._best = (np.inf, unknowns.guess)
        self.ends: list[Optimum] = []

    def run(self) -> Optimum:
        trials = np.vstack([self._unknowns.guess, *map(self._scatter, _REACHES)])
        batches = np.array_split(trials, len(trials) // _BATCH)
        residuals = np.vstack([self._measured(batch, ROUGH) for batch in batches])
        for start in _best_of(trials, residuals)[:_PLAIN_SEARCHES]:
            self.ends.append(self._descend(start, ROUGH))
        # Over several waves, a wrong period has many false optima; over the first part, few.
        horizons = [self._times <= np.quantile(self._times, share) for share in _HORIZONS]
        for start in _best_of(trials, residuals * horizons[1])[:_GROWING_SEARCHES]:
            end = Optimum(start, np.inf, False)
            for horizon in horizons:
                if horizon.sum() > len(start) or horizon.all():
                    end = self._descend(end.values, ROUGH, horizon)
            self.ends.append(end)
        least = min(end.cost for end in self.ends)
        # Of equally good ends, the first came from the user's guess.
        best = next(end for end in self.ends if end.cost <= least * (1 + 1e-5))
        return self._descend(self._without_idle_changes(best.values), FINE)

    def _without_idle_changes(self, values: Array) -> Array:
        """What makes no difference goes back to its guess, from wherever a trial put it."""
        guess = self._unknowns.guess
        trials = np.vstack([values, np.where(np.eye(len(values)), guess, values)])
        costs = _costs(self._measured(trials, ROUGH))
        return np.where(np.isclose(costs[1:], costs[0], rtol=1e-9, atol=0), guess, values)

    def _measured(self, trials: Array, tolerance: float) -> Array:
        residuals = self._residuals(trials, tolerance)
        costs = _costs(residuals)
        if costs.min() < self._best[0]:
            self._best = (costs.min(), trials[costs.argmin()])
        self._report(len(self.ends), self._best[1])
        return residuals

    def _scatter(self, reach: float) -> Array:
        """A Latin hypercube in the logarithms; seeded, so that a fit can be repeated."""
        unknowns = self._unknowns
        count = min(_TRIALS_PER_UNKNOWN * len(unknowns.names), _MOST_TRIALS) // len(_REACHES)
        random = np.random.default_rng(round(reach))
        shares = np.array([random.permutation(count) + 0.5 for _ in unknowns.names]).T / count
        sign = np.where((unknowns.guess < 0) | (unknowns.upper <= 0), -1, 1)
        near, far = np.sort([sign * unknowns.lower, sign * unknowns.upper], axis=0)
        low = np.clip(unknowns.scale / reach, near, far)
        high = np.clip(unknowns.scale * reach, near, far)
        return np.clip(sign * low * (high / low) ** shares, unknowns.lower, unknowns.upper)

    def _descend(
        self, start: Array, tolerance: float, counted: NDArray[np.bool_] | bool = True
    ) -> Optimum:
        unknowns = self._unknowns
        costs = _costs(self._measured(start[None], tolerance) * counted)
        if not np.isfinite(costs[0]):
            return Optimum(start, np.inf, False)
        # SciPy's tests for stopping are absolute, so it is given numbers near 1.
        size = np.sqrt(costs[0]) or 1.0
        weights = np.full(len(self._times), 1 / size) * counted
        axes = _Axes(unknowns, start)

        def jacobian(place: Array) -> Array:
            values = axes.values_at(place)
            found = slopes(self._residuals, unknowns, values, tolerance)
            return found * np.outer(weights, axes.stretch(values))

        result = least_squares(
            lambda place: self._measured(axes.values_at(place)[None], tolerance)[0] * weights,
            axes.place_of(start),
            jacobian,
            bounds=(axes.place_of(unknowns.lower), axes.place_of(unknowns.upper)),
            ftol=10 * tolerance,
            xtol=10 * tolerance,
            gtol=1e-14,
            max_nfev=_MOST_STEPS if tolerance == FINE else _MOST_STEPS // 4,
        )
        return Optimum(
            axes.values_at(result.x), float(2 * result.cost * size**2), result.status > 0
        )


class _Axes:
    """Logarithmic, which straightens the valleys along ratios of rates, but linear through 0."""

    def __init__(self, unknowns: Unknowns, start: Array) -> None:
        self._unknowns = unknowns
        self._knee = np.maximum(abs(start), unknowns.scale) / 100
        # SciPy's first step is as long as the start is far from the origin.
        self._shift = np.arcsinh(start / self._knee) - 0.5

    def place_of(self, values: Array) -> Array:
        return np.arcsinh(values / self._knee) - self._shift

    def values_at(self, place: Array) -> Array:
        values = self._knee * np.sinh(np.clip(place + self._shift, -200, 200))
        return np.clip(values, self._unknowns.lower, self._unknowns.upper)

    def stretch(self, values: Array) -> Array:
        return np.hypot(values, self._knee)
