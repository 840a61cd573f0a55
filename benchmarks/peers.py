"""SEIQR for each solver, and the search for the loosest tolerance that meets an error."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from importlib.util import find_spec

import numpy as np
from scipy.integrate import solve_ivp

import solver
from benchmarks.timing import ROOT, best_times
from solver.algebra.curves import Array
from solver.files.sbml.writing import sbml_text
from solver.model.model import Model

# Curves, indexed [compartment, time], for a tolerance.
Solver = Callable[[float], Array]

TOLERANCES = [10 ** (-k / 2) for k in range(6, 27)]
HAS_ROADRUNNER = find_spec("roadrunner") is not None

SEIQR_START = (0.1, 0.3, 0.2, 0.4, 0.0)
SEIQR_TIMES = np.linspace(0, 60, 601)


def seiqr_rates(t: float, u: Iterable[float]) -> tuple[float, ...]:
    s, e, i, q, r = u
    infection = 7 / 15 * s * (e + i)
    return (
        0.3 - 0.3 * s - infection,
        infection - 0.68 * e,
        0.3 * e - 0.5 * i,
        0.08 * e + 0.2 * i - 0.4 * q,
        0.1 * q - 0.3 * r,
    )


@cache
def seiqr() -> Model:
    return solver.load(ROOT / "resources/examples/seiqr-2021.epiterate")


def scipy_seiqr(method: str, tolerance: float) -> Array:
    return solve_ivp(
        seiqr_rates, (0, 60), SEIQR_START, method, SEIQR_TIMES, rtol=tolerance, atol=tolerance / 100
    ).y


@cache
def _seiqr_truth() -> Array:
    return scipy_seiqr("DOP853", 3e-14)


def seiqr_error(curves: Array) -> float:
    return float(np.abs(np.asarray(curves) - _seiqr_truth()).max())


def ours(model: Model, method: str, until: int, rows: int, names: Iterable[str] = ()) -> Solver:
    names, every = tuple(names) or model.names, until / (rows - 1)

    def solve(tolerance: float) -> Array:
        curves = solver.solve(model, method, tolerance=tolerance, until=until, every=every)
        return [curves[name] for name in names]

    return solve


def roadrunners(sbml: str, until: int, rows: int, selections: Iterable[str]) -> list[Solver]:
    """CVODE with its stiff (BDF) and its non-stiff (Adams) method. Loading is not timed."""
    import roadrunner

    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)

    def prepared(is_stiff: bool) -> Solver:
        runner, tuned = roadrunner.RoadRunner(sbml), [0.0]
        runner.integrator.stiff = is_stiff
        runner.timeCourseSelections = list(selections)

        def solve(tolerance: float) -> Array:
            if tuned[0] != tolerance:
                runner.integrator.relative_tolerance = tuned[0] = tolerance
                runner.integrator.absolute_tolerance = tolerance / 1000
            runner.reset()
            return np.asarray(runner.simulate(0, until, rows)).T

        return solve

    return [prepared(True), prepared(False)]


def seiqr_roadrunners() -> list[Solver]:
    return roadrunners(sbml_text(seiqr()), 60, 601, seiqr().names)


def quickest(
    solvers: Iterable[Solver], error_of: Callable[[Array], float], bound: float
) -> Callable[[], Array] | None:
    """The quickest of `solvers`, each at the loosest tolerance whose error is within `bound`."""
    calls = [call for solve in solvers if (call := _loosest(solve, error_of, bound))]
    times = best_times(*calls, seconds=0.02)
    return calls[times.index(min(times))] if calls else None


def _loosest(
    solve: Solver, error_of: Callable[[Array], float], bound: float
) -> Callable[[], Array] | None:
    for tolerance in TOLERANCES:
        try:
            if error_of(solve(tolerance)) <= bound:
                return partial(solve, tolerance)
        except (RuntimeError, ValueError):
            continue  # The solver gave up at this tolerance.
    return None
