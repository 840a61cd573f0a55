"""How the error falls with more iterations, and with shorter stages."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import floor, log, log2, nan

import numpy as np

from ..methods.registry import method_named
from ..notation.blocks import Table, paragraph
from ..notation.figures import Figure, Line, Plot
from ..notation.math import Symbol
from ..settings import Settings
from .cells import ERROR_DIGITS, Exhibits, cell, smallest
from .runs import Run, number_text
from .trial import Trial

_LARGEST_ERROR = "Largest error"
# As shares of the solution's size: an order shows only between these two errors.
_COARSE, _NOISE = 1e-2, 1e-10
_NO_ORDER = "–"


def against_n(trial: Trial) -> Exhibits:
    def errors(run: Run) -> list[float]:
        # With stages, iterate n of a longer run is not the run with n iterations: solve each.
        return [_largest(trial, replace(run.settings, iterations=n)) for n in counts]

    pins = _pins_with(trial, "iterations")
    if not pins:
        return (paragraph("None of these methods iterates. Pin one that does."),)
    runs, shared = trial.runs("iterations", pins)
    most = max(6, *(pin.iterations for pin in pins))
    counts = sorted({round(n) for n in np.linspace(1, most, 12)})
    trial.reference()
    found = dict(trial.each(runs, errors))
    by_n = list(zip(*found.values(), strict=True))
    subject = f"The largest absolute error on {trial.interval} against the number of iterations"
    caption = f"{subject}{shared}."
    lines = (Line(counts, found[run], run.label, run.colour, "joined points") for run in found)
    heights = _heights(list(found.values()), trial)
    plot = Plot(tuple(lines), Symbol("n"), _LARGEST_ERROR, log_y=True, y_range=heights)
    table = Table(
        (Symbol("n"), *(run.label for run in found)),
        tuple((str(n), *map(cell, rivals)) for n, rivals in zip(counts, by_n, strict=False)),
        caption,
        frozenset((i, 1 + j) for i, rivals in enumerate(by_n) for j in smallest(rivals)),
        digits=ERROR_DIGITS,
        scientific=True,
    )
    return Figure("Error against n", (plot,), caption), table


def observed_order(trial: Trial) -> Exhibits:
    if trial.model.is_fractional:
        return (paragraph("A fractional model has no order of convergence in the stage length."),)
    pins = _pins_with(trial, "stage", "step")
    if not pins:
        return (paragraph("None of these methods has a stage or a step. Pin one that does."),)
    runs, shared = trial.runs("stage", pins)
    size = float(np.nanmax(np.abs(trial.reference().values), initial=0))
    found = dict(trial.each(runs, lambda run: _refined(trial, run, size)))
    lines = (
        Line([float(h) for h in errors], [*errors.values()], run.label, run.colour, "joined points")
        for run, errors in found.items()
    )
    plot = Plot(tuple(lines), Symbol("h"), _LARGEST_ERROR, log_x=True, log_y=True)
    caption = f"The largest absolute error on {trial.interval} against the stage or step h{shared}."
    table = Table(
        ("Method", Symbol("h"), _LARGEST_ERROR, "Observed order", "In theory"),
        tuple(row for run, errors in found.items() for row in _order_rows(run, errors, size)),
        f"{caption} The observed order is the slope of log error against log h from the row "
        "above; a dash marks errors too close to the reference's own, or not finite.",
        digits=ERROR_DIGITS,
        scientific=True,
    )
    return Figure("Observed order", (plot,), caption), table


def _heights(errors: list[list[float]], trial: Trial) -> tuple[float, float] | None:
    """A range of errors, if one run diverges so fast that it would flatten those that converge."""
    ceiling = 1e4 * float(np.nanmax(np.abs(trial.reference().values), initial=0))
    least = min((error for run in errors for error in run if 0 < error < ceiling), default=0)
    diverges = any(error > 100 * ceiling for run in errors for error in run)
    return (least / 2, ceiling) if least and diverges else None


def _pins_with(trial: Trial, *options: str) -> list[Settings]:
    """The runs in which one of `options` is the user's to choose, not a tolerance's."""
    pins = []
    for pin in trial.pins:
        method = method_named(pin.method)
        if pin.tolerance is not None and "tolerance" in method.options:
            trial.note(f"{method.label} with a tolerance chooses its own stages and iterations.")
        elif method.options.intersection(options):
            pins.append(pin)
    return pins


def _largest(trial: Trial, settings: Settings) -> float:
    return float(trial.errors(trial.solve(settings)).max())


def _refined(trial: Trial, run: Run, size: float) -> dict[Fraction, float]:
    """Errors at the chosen lengths, or else at four halvings from where convergence sets in."""

    def error(h: Fraction) -> float:
        return _largest(trial, replace(run.settings, stage=h, step=h))

    lengths = sorted(set(trial.comparison.stages), reverse=True)
    if len(lengths) < 2:
        first = run.settings.stage or Fraction(2) ** floor(log2(trial.settings.until / 4))
        halvings = next((k for k in range(8) if error(first / 2**k) <= _COARSE * size), 8)
        lengths = [first / 2 ** (halvings + k) for k in range(4)]
    return {h: error(h) for h in lengths}


def _order_rows(run: Run, errors: dict[Fraction, float], size: float) -> list[tuple]:
    settings, order = run.settings, run.method.order
    is_plain = not (settings.pade or settings.sequential or settings.highest_power is not None)
    theory = str(order(settings.iterations)) if order and is_plain else _NO_ORDER
    rows = []
    for (longer, before), (h, error) in pairwise([(Fraction(0), nan), *errors.items()]):
        if all(_NOISE * size < value < np.inf for value in (before, error)):
            observed = f"{log(before / error) / log(longer / h):.2f}".replace("-", "−")
        else:
            observed = _NO_ORDER if longer else ""
        rows.append((run.label, number_text(h), cell(error), observed, theory))
    return rows
