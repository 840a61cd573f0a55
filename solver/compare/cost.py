"""The time that each run takes, beside the accuracy that it buys."""

from time import perf_counter

from ..notation.blocks import Table
from .cells import ERROR_DIGITS, Exhibits, cell, smallest
from .runs import Run
from .trial import Trial

_REPEATS = 5
_PATIENCE_SECONDS = 0.2


def time_taken(trial: Trial) -> Exhibits:
    def measured(run: Run) -> tuple[str, str, float, float]:
        # This first solution also loads whatever the method needs.
        curves = trial.curves(run)
        iterates = "iterations" in run.method.options
        work = (str(len(curves.counts)), str(sum(curves.counts))) if iterates else ("–", "–")
        return *work, _milliseconds(trial, run), trial.errors(curves).max()

    runs, shared = trial.runs()
    trial.reference()
    found = dict(trial.each(runs, measured))
    bold = frozenset(
        (place, 1 + column)
        for column in (2, 3)
        for place in smallest([float(figures[column]) for figures in found.values()])
    )
    return (
        Table(
            ("Method", "Stages", "Iterations in all", "Time (ms)", "Largest error"),
            tuple(
                (run.label, a, b, f"{time:g}", cell(e)) for run, (a, b, time, e) in found.items()
            ),
            f"Time taken to compute the curves on {trial.interval}{shared}: the best of up to "
            f"{_REPEATS} repeats on this computer.",
            bold,
            ERROR_DIGITS,
            scientific=True,
        ),
    )


def _milliseconds(trial: Trial, run: Run) -> float:
    durations: list[float] = []
    while len(durations) < _REPEATS and sum(durations) < _PATIENCE_SECONDS:
        start = perf_counter()
        trial.solve(run.settings)
        durations.append(perf_counter() - start)
    return float(f"{1000 * min(durations):.3g}")
