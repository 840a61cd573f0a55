"""One model under many sets of values, on all cores: for sweeps and fits."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from threading import Event

import numpy as np

from ..algebra.curves import Array, bad_times
from ..model.changes import with_values
from ..model.model import Model
from ..model.resolving import system_of
from ..numeric.sliding import SlidingError
from ..numeric.variants import Variants
from ..numeric.workspace import new_values
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from ..settings import Settings
from .curves import trace

# Fewer sets than this for each thread do not repay starting it.
_SETS_A_THREAD = 8


def solve_batch(
    model: Model,
    names: Sequence[str],
    values: Array,
    times: Array,
    tolerance: float = 1e-8,
    *,
    watch: Watcher = unwatched,
) -> Array:
    """Solutions by JVIM, indexed [set, compartment, time]. A set that cannot be solved is NaN.

    `values` is indexed [set, name]. A name is a constant, or a compartment for its start value.
    """
    names = [model.setting(name) for name in names]
    if model.is_fractional:
        from ..fractional.curves import solve_batch as with_memory

        return with_memory(model, names, values, times, tolerance, watch=watch)
    system = system_of(model)
    values = np.asarray(values, float).reshape(len(values), len(names))
    grid, order = np.unique(np.asarray(times, float), return_inverse=True)
    if len(grid) == 0 or not 0 <= grid[0] <= grid[-1] < np.inf:
        raise bad_times()
    until = Fraction(repr(float(grid[-1]) or 1e-9))
    settings = Settings("jvim", until=until, tolerance=tolerance).checked()
    results = new_values(len(values), len(system.names), grid)
    # Threads share this iterator, so each takes the next set when it is free.
    pending, stopped = iter(range(len(values))), Event()

    def work(report: Callable[[int], None]) -> None:
        variants = Variants(system, tuple(names), settings, grid)
        for index in pending:
            try:
                results[index] = variants.solve(values[index])
            except SlidingError:
                changes = dict(zip(names, values[index].tolist(), strict=True))
                results[index] = _on_its_own(model, changes, settings, grid)
            if stopped.is_set():
                return
            report(index)

    def report(index: int) -> None:
        watch(Progress("Solving parameter sets", index, len(values)))

    helpers = min(_cores(), len(values) // _SETS_A_THREAD) - 1
    with ThreadPoolExecutor(max(helpers, 1)) as pool:
        others = [pool.submit(work, lambda index: None) for _ in range(helpers)]
        try:
            work(report)
        finally:
            stopped.set()
    for other in others:
        other.result()
    return results if np.array_equal(grid, times) else results[..., order]


def _on_its_own(
    model: Model, changes: dict[str, float], settings: Settings, times: Array
) -> Array | float:
    """A set that slides along a threshold needs a tape of its own."""
    try:
        return trace(with_values(model, changes), settings, times).values[0]
    except InputError:
        return np.nan


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
