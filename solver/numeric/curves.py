"""The numeric engine's results, with what the reader should know about them."""

from dataclasses import replace

import numpy as np

from .. import limits
from ..algebra.curves import Array, Curves
from ..algebra.schemes import Integrator, Scheme, Series, Variational
from ..model.expression import Comparison, names_in
from ..model.system import System
from ..progress import Watcher, unwatched
from ..settings import Settings
from .course import Course
from .diagnosis import dead_end
from .instructions import EPSILON
from .marching import Marcher
from .quantities import Rates, rates_at
from .sliding import SlidingError, with_sliding
from .stepping import Stepper
from .tape import tape_of
from .workspace import start_scales

# Each threshold that is slid along triples the size of the rates.
_MOST_SLIDES = 3


def marched(
    system: System,
    scheme: Variational | Series,
    settings: Settings,
    times: Array,
    every_iterate: bool = False,
    with_slopes: bool = False,
    watch: Watcher = unwatched,
) -> tuple[Marcher, Course]:
    tape = tape_of(system)
    course = Course(system, settings.until, times, settings.stage)
    marcher = Marcher(tape, scheme, settings, times, every_iterate, with_slopes)
    marcher.run(course, tape.starts, watch)
    return marcher, course


def solved(
    system: System,
    scheme: Scheme,
    settings: Settings,
    times: Array,
    every_iterate: bool,
    residuals: bool,
    watch: Watcher,
) -> Curves:
    """Where the solution sticks to a threshold, start again with a model that slides along it."""
    slides: dict[Comparison, str] = {}
    while True:
        try:
            if isinstance(scheme, Integrator):
                curves = _stepped(system, scheme, settings, times, watch, bool(slides))
            else:
                curves = _iterated(system, scheme, settings, times, every_iterate, residuals, watch)
            return replace(curves, notes=(*slides.values(), *curves.notes)) if slides else curves
        except SlidingError as stuck:
            if stuck.condition is None or stuck.condition in slides or len(slides) >= _MOST_SLIDES:
                raise
            smallest = start_scales(tape_of(system).starts)[0]
            band = max(settings.tolerance or 0, 1e-12) * max(stuck.scale, 1e-2 * smallest)
            system = with_sliding(system, stuck.condition, band, float(settings.until))
            slides[stuck.condition] = (
                f"From t = {stuck.time:.6g} each branch of a condition drives the solution back "
                "into the other. It slides along the threshold, under a blend of the two."
            )


def _iterated(
    system: System,
    scheme: Variational | Series,
    settings: Settings,
    times: Array,
    every_iterate: bool,
    residuals: bool,
    watch: Watcher,
) -> Curves:
    marcher, course = marched(system, scheme, settings, times, every_iterate, residuals, watch)
    curves = marcher.curves()
    notes = _series_notes(system, scheme, marcher) if isinstance(scheme, Series) else []
    if not marcher.goal.is_adaptive:
        notes += _where_lost(system, course, curves, "The last iterate")
    elif (settings.tolerance or 0) < limits.SMALLEST_TOLERANCE:
        notes.append(
            f"Doubles allow no tolerance below {limits.SMALLEST_TOLERANCE:g}, the one used."
        )
    if residuals:
        inside = course.inside_times()
        rates = [rates_at(system, times, row, inside) for row in curves.values]
        with np.errstate(invalid="ignore"):
            curves = replace(curves, residuals=marcher.output.slopes[: len(rates)] - rates)
    return replace(curves, notes=(*curves.notes, *notes)) if notes else curves


def _stepped(
    system: System,
    scheme: Integrator,
    settings: Settings,
    times: Array,
    watch: Watcher,
    is_sliding: bool,
) -> Curves:
    tape, course = tape_of(system), Course(system, settings.until, times)
    stepper: Stepper
    if scheme.kind == "reference":
        from .reference import Reference

        stepper = Reference(tape, course, watch)
    else:
        from .rk4 import RungeKutta

        stepper = RungeKutta(tape, course, watch, settings.step)
    curves = stepper.solve()
    notes = _where_lost(system, course, curves, "RK4") if scheme.kind == "rk4" else []
    # A sliding solution rests on its threshold by design.
    if stepper.switches and stepper.switches.slipped_at is not None and not is_sliding:
        notes.append(
            f"Near t = {stepper.switches.slipped_at:.3g} the solution rests on a threshold, and"
            " rounding carries it across. If the other branch leads away, the rest is wrong."
        )
    return replace(curves, notes=tuple(notes))


def _where_lost(system: System, course: Course, curves: Curves, subject: str) -> list[str]:
    """Mark overflow as having no value, and say from when on."""
    is_finite = np.isfinite(curves.values)
    if is_finite.all():
        return []
    curves.values[~is_finite] = np.nan
    is_lost = ~is_finite[-1].all(axis=0)
    if not is_lost.any():
        return []
    state = course.after_jumps(course.pieces[0].start, tape_of(system).starts)
    rates = Rates(tape_of(system), course.pieces[0].inside)
    if not np.isfinite(rates(0.0, state)).all():
        raise dead_end(system.names, rates, 0.0, state)
    return [
        f"{subject} has no finite value from t = {curves.times[is_lost.argmax()]:.6g} on: "
        "it overflows, or meets a zero divisor or a root of zero or less. "
        "If the solution itself goes on, shorter stages or steps, or a tolerance, will follow it."
    ]


def _series_notes(system: System, scheme: Series, marcher: Marcher) -> list[str]:
    notes = []
    if scheme == Series() and not any("t" in names_in(rate) for rate in system.rates):
        notes.append("The rates do not read t, so HPM gives the same series as DTM.")
    if not marcher.goal.is_adaptive:
        peaks = marcher.work.peaks[: marcher.goal.iterations + 1]
        scale = np.maximum(peaks[-1], np.abs(marcher.tape.starts))
        if np.any(EPSILON * peaks.max(axis=0) > 1e-10 * scale):
            notes.append(
                "The terms of this series cancel, so its curve has lost digits. Stages avoid this."
            )
    return notes
