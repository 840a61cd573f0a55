"""Tables of mean absolute errors, over several intervals or stage lengths."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from ..algebra.curves import Array
from ..methods.registry import method_named
from ..notation.blocks import Table, paragraph
from ..notation.typesetting import name_math
from .cells import ERROR_DIGITS, Exhibits, cell, smallest
from .runs import Run, number_text
from .trial import Trial

Groups = dict[str, list[tuple[Run, Array]]]


def by_interval(trial: Trial) -> Exhibits:
    def means(until: Fraction, run: Run) -> Array:
        return trial.errors(trial.curves(run, until=until), until).mean(axis=1)

    runs, shared = trial.runs()
    groups = {}
    for end in trial.comparison.ends or (trial.settings.until,):
        trial.reference(end)
        groups[f"[0, {number_text(end)}]"] = list(trial.each(runs, partial(means, end)))
    return (_table(trial, "Interval", groups, f"Mean absolute errors{shared}"),)


def by_stage(trial: Trial) -> Exhibits:
    def means(stage: Fraction, run: Run) -> Array:
        return trial.errors(trial.curves(run, stage=stage)).mean(axis=1)

    staged = [pin for pin in trial.pins if "stage" in method_named(pin.method).options]
    if not staged:
        return (paragraph("None of these methods has stages. Pin one that iterates."),)
    runs, shared = trial.runs("stage", (replace(pin, tolerance=None) for pin in staged))
    own = tuple(dict.fromkeys(pin.stage for pin in staged if pin.stage))
    lengths = trial.comparison.stages or own or [trial.settings.until / k for k in (10, 20, 40)]
    trial.reference()
    groups = {number_text(h): list(trial.each(runs, partial(means, h))) for h in lengths}
    subject = f"Mean absolute errors on {trial.interval} by stage length{shared}"
    return (_table(trial, "Stage", groups, subject),)


def _table(trial: Trial, heading: str, groups: Groups, subject: str) -> Table:
    rows: list[tuple] = []
    bold = set()
    for title, group in groups.items():
        for column in range(len(trial.names)):
            rivals = [errors[column] for _, errors in group]
            bold |= {(len(rows) + place, 2 + column) for place in smallest(rivals)}
        rows += [(title, run.label, *map(cell, errors)) for run, errors in group]
    every = trial.settings.every
    grid = f"a grid of step {number_text(every)}" if every else "601 equally spaced times"
    return Table(
        (heading, "Method", *map(name_math, trial.names)),
        tuple(rows),
        f"{subject}, against {trial.reference_phrase}, over {grid} with both ends."
        + f" The smallest for each {heading.lower()} is in bold." * bool(bold),
        frozenset(bold),
        digits=ERROR_DIGITS,
        scientific=True,
    )
