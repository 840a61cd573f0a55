"""Figures of curves over time: runs, their errors, and the iterates of one run."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..algebra.curves import Array
from ..notation.blocks import Inline, in_words
from ..notation.figures import Figure, Line, Plot
from ..notation.math import Fenced, Operator, Symbol, Upright, row
from ..notation.typesetting import name_math
from ..session.appearance import PALETTE
from .cells import Exhibits
from .runs import described
from .trial import Trial

_TIME = Symbol("t")
_MOST_ITERATES = 6


def curves(trial: Trial) -> Exhibits:
    runs, shared = trial.runs()
    trial.reference()
    found = [(run.label, run.colour, c.values[-1]) for run, c in trial.each(runs, trial.curves)]
    subject = _listed([label for label, _, _ in found]) + shared
    return (_beside_reference(trial, "Compared runs", subject, found),)


def error_curves(trial: Trial) -> Exhibits:
    runs, shared = trial.runs()
    reference = trial.reference()
    times = reference.times
    found = [(run, trial.errors(solved)) for run, solved in trial.each(runs, trial.curves)]
    plots = tuple(
        Plot(
            tuple(Line(times, errors[i], run.label, run.colour) for run, errors in found),
            _TIME,
            row(Upright("Error in "), name_math(name)),
            log_y=True,
            y_range=_error_range([errors[i] for _, errors in found], reference[name]),
        )
        for i, name in enumerate(trial.names)
    )
    subject = _listed([run.label for run, _ in found]) + shared
    caption = f"Absolute errors of {subject}, against {trial.reference_phrase}."
    return (Figure("Absolute errors", plots, caption),)


def iterate_curves(trial: Trial) -> Figure:
    """The last few iterates of the session's own run."""
    values = trial.solve(trial.settings, every_iterate=True).values
    shown = range(max(len(values) > 1, len(values) - _MOST_ITERATES), len(values))
    found = [
        (row(Symbol("n"), Operator("="), Upright(str(n))), colour, values[n])
        for n, colour in zip(shown, PALETTE, strict=False)
    ]
    subject = f"Successive iterates ({described(trial.settings)})"
    return _beside_reference(trial, "Successive iterates", subject, found)


def solution(trial: Trial, colours: Mapping[str, str], step: int | None = None) -> Figure:
    """Every compartment of the session's own run in one plot; at iterate `step`, if given."""
    values = trial.solve(trial.settings, every_iterate=step is not None).values
    step = step if step is not None and step < len(values) - 1 else None
    shown, reference = values[-1 if step is None else step], trial.reference()
    lines = [
        Line(reference.times, shown[i], name_math(name), colours[name])
        for i, name in enumerate(trial.names)
    ]
    lines += [
        Line(reference.times, curve, trial.reference_label, style="dashed")
        for curve in reference.values[-1]
    ]
    limits = _readable_range(reference.values[-1], [shown])
    subject = ("The solution by " if step is None else f"Iterate {step} of ") + described(
        trial.settings
    )
    plot = Plot(tuple(lines), _TIME, y_range=limits)
    return Figure("Trajectories", (plot,), _caption(trial, subject, limits is not None))


def solution_apart(trial: Trial) -> Figure:
    """The session's own run, with a plot for each compartment."""
    (run,), _ = trial.runs(among=[trial.settings])
    found = [(run.label, run.colour, trial.solve(trial.settings).values[-1])]
    subject = f"The solution by {described(trial.settings)}"
    return _beside_reference(trial, "Trajectories", subject, found)


def _beside_reference(
    trial: Trial, title: str, subject: str, found: Sequence[tuple[Inline, str, Array]]
) -> Figure:
    reference = trial.reference()
    plots = []
    for i, name in enumerate(trial.names):
        lines = [Line(reference.times, values[i], label, colour) for label, colour, values in found]
        lines.append(Line(reference.times, reference[name], trial.reference_label, style="dashed"))
        limits = _readable_range(reference[name], [values[i] for _, _, values in found])
        plots.append(Plot(tuple(lines), _TIME, row(name_math(name), Fenced(_TIME)), y_range=limits))
    is_cut = any(plot.y_range for plot in plots)
    return Figure(title, tuple(plots), _caption(trial, subject, is_cut))


def _caption(trial: Trial, subject: str, is_cut: bool) -> str:
    cut = " Some curves leave the frame." * is_cut
    return f"{subject}, with {trial.reference_phrase} dashed.{cut}"


def _readable_range(reference: Array, others: Sequence[Array]) -> tuple[float, float] | None:
    """A range around the reference, if one of the other curves would flatten it."""
    known = reference[np.isfinite(reference)]
    if not known.size:
        return None
    low, high = float(known.min()), float(known.max())
    span = high - low or abs(high) or 1.0
    if not any(np.any((curve < low - span) | (curve > high + span)) for curve in others):
        return None
    return low - 0.3 * span, high + 0.3 * span


def _error_range(errors: Sequence[Array], reference: Array) -> tuple[float, float] | None:
    """For a log axis: without the rounding errors at the start, or the heights of a divergence."""
    kept = [each[np.isfinite(each) & (each > 0)] for each in errors]
    kept = [each for each in kept if each.size]
    if not kept:
        return None
    peaks, least = [each.max() for each in kept], min(each.min() for each in kept)
    ceiling = max(100 * np.nanmax(np.abs(reference), initial=0), 100 * least)
    high = min(max(peaks), ceiling)
    return float(max(least, 1e-8 * min(*peaks, high)) / 2), float(2 * high)


def _listed(labels: list[str]) -> str:
    if len(labels) > 1 and any("," in label for label in labels):
        return f"{len(labels)} runs"
    return in_words(labels) or "No run"
