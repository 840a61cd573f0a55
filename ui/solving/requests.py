"""What `Solution` runs in the solver process, and the light results that come back."""

import time
from dataclasses import dataclass, replace

import numpy as np

from solver.algebra.curves import Array, Curves, Errors
from solver.model.model import Model
from solver.problems import InputError
from solver.progress import Progress, Watcher
from solver.settings import Settings

from .zoom import Span

PLOT_STEPS = 600
# A quicker solve is shown only when whole, or the plot would flicker under a slider.
PARTIAL_SECONDS = 0.12


@dataclass(frozen=True, eq=False)
class Accuracy:
    """Curves are on the plot's times. The summaries in `errors` are taken on the output grid."""

    reference: Curves
    errors: Errors
    # Indexed [iterate, compartment, time].
    residuals: Array | None


def plot_times(settings: Settings, zoom: Span | None) -> Array:
    """Even steps over the whole interval, and as many again over the part zoomed in on."""
    until = float(settings.until)
    times = np.linspace(0, until, PLOT_STEPS + 1)
    if zoom is None:
        return times
    return np.union1d(times, np.linspace(zoom[0], zoom[1], PLOT_STEPS + 1))


def plot_curves(model: Model, settings: Settings, zoom: Span | None, *, watch: Watcher) -> Curves:
    from solver.solving.curves import trace

    pacer = _Pacer(watch)
    try:
        return trace(model, settings, plot_times(settings, zoom), every_iterate=True, watch=pacer)
    except InputError:
        # The curves up to a blow-up are worth seeing.
        pacer.flush()
        raise


def measure(model: Model, settings: Settings, zoom: Span | None, *, watch: Watcher) -> Accuracy:
    from solver.solving.curves import reference_curves, trace
    from solver.solving.errors import errors_of
    from solver.solving.grid import output_times

    def quietly(progress: Progress) -> None:
        watch(replace(progress, partial=None))

    plotted, tabled = plot_times(settings, zoom), output_times(settings)
    times = np.union1d(plotted, tabled)
    reference = reference_curves(model, settings, times, watch=quietly)
    curves = trace(model, settings, times, every_iterate=True, residuals=True, watch=quietly)
    errors = errors_of(_at(curves, tabled), _at(reference, tabled), settings.trust)
    curves, reference = _at(curves, plotted), _at(reference, plotted)
    absolute = errors_of(curves, reference, settings.trust).absolute
    return Accuracy(reference, replace(errors, absolute=absolute), curves.residuals)


def _at(curves: Curves, times: Array) -> Curves:
    kept = np.searchsorted(curves.times, times)
    residuals = None if curves.residuals is None else curves.residuals[..., kept]
    return replace(curves, times=times, values=curves.values[..., kept], residuals=residuals)


class _Pacer:
    """A watcher that lets a partial result through only now and then."""

    def __init__(self, watch: Watcher) -> None:
        self._watch = watch
        self._due = time.monotonic() + PARTIAL_SECONDS
        self._held: Progress | None = None

    def __call__(self, progress: Progress) -> None:
        if progress.partial is not None:
            self._held = progress
        if self._held is progress and time.monotonic() >= self._due:
            self.flush()
        else:
            self._watch(replace(progress, partial=None))

    def flush(self) -> None:
        if self._held:
            self._watch(self._held)
            self._held, self._due = None, time.monotonic() + PARTIAL_SECONDS / 2
