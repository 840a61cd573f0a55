"""Curves by any method: the one entry for the window, the command line and the library."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..algebra.curves import Array, Curves, bad_times
from ..fractional.order import has_memory, refusal
from ..methods.method import Method
from ..methods.registry import method_named
from ..model.expression import Name
from ..model.model import Model
from ..model.resolving import resolve, system_of
from ..model.system import System
from ..numeric.curves import solved
from ..numeric.quantities import values_at
from ..problems import InputError
from ..progress import Watcher, unwatched
from ..settings import Settings
from .grid import output_times
from .in_force import settings_in_force


def trace(
    model: Model,
    settings: Settings,
    times: Array | None = None,
    *,
    every_iterate: bool = False,
    residuals: bool = False,
    show: Sequence[str] | None = None,
    watch: Watcher = unwatched,
) -> Curves:
    """The iterates of `settings.method`. `show` names quantities to give for the compartments."""
    system, method = system_of(model), method_named(settings.method)
    for name in show or ():
        if name not in (*system.names, *system.constants, *system.moving, "t"):
            raise InputError(f"The model has no quantity “{name}”.", "Check its spelling.")
    chosen = settings
    settings, grid, order = _on_grid(settings_in_force(chosen), times)
    curves = _run(model, method, settings, grid, every_iterate, residuals, watch)
    if settings.tolerance and (chosen.first_guess or chosen.highest_power is not None):
        note = "With a tolerance, a first guess and a highest power are not used."
        curves = replace(curves, notes=(note, *curves.notes))
    return _in_order(_quantities(system, curves, tuple(show)) if show else curves, order)


def reference_curves(
    model: Model, settings: Settings, times: Array | None = None, *, watch: Watcher = unwatched
) -> Curves:
    """What errors are measured against: SciPy's solution, or RK4's at `settings.reference_step`."""
    step = settings.reference_step
    chosen = replace(settings, method="rk4" if step else "reference", step=step or settings.step)
    return trace(model, chosen, times, watch=watch)


def _on_grid(settings: Settings, times: Array | None) -> tuple[Settings, Array, np.ndarray | None]:
    """An interval that holds the times, these in rising order, and how to get the given order."""
    if times is None:
        return settings, output_times(settings), None
    grid, order = np.array(times, float), None
    if not np.all((grid >= 0) & (grid < np.inf)):
        raise bad_times()
    if np.any(grid[1:] < grid[:-1]):
        grid, order = np.unique(grid, return_inverse=True)
    if len(grid) and grid[-1] > float(settings.until):
        settings = replace(settings, until=Fraction(repr(float(grid[-1]))))
    return settings, grid, order


def _in_order(curves: Curves, order: np.ndarray | None) -> Curves:
    if order is None:
        return curves
    residuals = None if curves.residuals is None else curves.residuals[..., order]
    return replace(
        curves, times=curves.times[order], values=curves.values[..., order], residuals=residuals
    )


def _run(
    model: Model,
    method: Method,
    settings: Settings,
    times: Array,
    every_iterate: bool,
    residuals: bool,
    watch: Watcher,
) -> Curves:
    system, scheme = system_of(model), method.scheme
    if has_memory(system):
        if not method.fractional:
            raise refusal(method.label)
        from ..fractional.curves import trace as with_memory

        return with_memory(
            system,
            scheme,
            settings,
            times,
            every_iterate=every_iterate,
            residuals=residuals,
            watch=watch,
        )
    if settings.pade:
        from .pade import pade_curves

        return pade_curves(model, settings, times, every_iterate, residuals, watch=watch)
    if settings.highest_power is not None:
        from .truncated import truncated_curves

        return truncated_curves(model, settings, times, every_iterate, residuals, watch=watch)
    return solved(system, scheme, settings, times, every_iterate, residuals, watch)


def _quantities(system: System, curves: Curves, names: tuple[str, ...]) -> Curves:
    formulas = [resolve(system, Name(name)) for name in names]
    values = np.array([values_at(system, formulas, curves.times, row) for row in curves.values])
    return replace(curves, names=names, values=values, residuals=None)
