"""The numerical results: what the Compare tab shows, with sentences that lead through it."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...compare.cells import ERROR_DIGITS, cell
from ...compare.overlays import iterate_curves, solution, solution_apart
from ...compare.runs import described, pinned
from ...compare.studies import STUDIES
from ...compare.trial import Trial
from ...methods.registry import method_named
from ...notation.blocks import Heading, Table
from ...notation.figures import Figure
from ...notation.typesetting import name_math
from ...settings import Settings
from ...solving.errors import errors_of
from ..description import Content, prose
from ..subject import Subject

# Beside the largest compartment, a smaller one than this would be a flat line.
_VISIBLE_SHARE = 0.03
# What a sentence says after “Table 3” or “Figure 2”.
_LEADS = {
    "curves": " sets each run beside the reference.",
    "error-curves": " follows the absolute errors through time.",
    "values": " gives the values at chosen times.",
    "errors": " gives the absolute errors at the same times.",
    "intervals": " gives the mean absolute errors.",
    "stages": " repeats the comparison for each stage length.",
    "iterations": " shows how the error depends on the number of iterations.",
    "order": " shows how it depends on the length of a stage or step.",
    "time": " sets the time that each run takes beside its error.",
}


def results_section(subject: Subject) -> Iterator[Content]:
    session = subject.session
    trial = Trial(subject.model, session.settings, session.comparison, subject.watch)
    # Without a reference nothing below can be made, which is better said once.
    trial.reference()
    yield Heading("Solution", 2)
    yield from subject.attempt("The solution", partial(_solution, subject, trial))
    for heading, names in _plan(trial).items():
        yield from [Heading(heading, 2)] * bool(names)
        for name in names:
            yield from subject.attempt(f"“{STUDIES[name].title}”", partial(_study, trial, name))


def _plan(trial: Trial) -> dict[str, list[str]]:
    """The studies that say something about these runs."""
    chosen, pins = trial.comparison, [pinned(pin) for pin in trial.pins]
    has_errors = bool(trial.settings.reference_step) or any(map(_options, pins))
    by_hand = [pin for pin in pins if pin.tolerance is None]
    has_lengths = any(chosen.stages or pin.stage or "step" in _options(pin) for pin in by_hand)
    wanted = {
        "Accuracy": {
            "curves": bool(chosen.runs),
            "error-curves": has_errors,
            "values": True,
            "errors": has_errors,
            "intervals": bool(chosen.ends or (chosen.runs and not chosen.stages)),
            "stages": bool(chosen.stages),
        },
        "Convergence and cost": {
            "iterations": any("iterations" in _options(pin) for pin in by_hand),
            "order": has_lengths and not trial.model.is_fractional,
            "time": len(pins) > 1,
        },
    }
    return {title: [name for name in asked if asked[name]] for title, asked in wanted.items()}


def _options(run: Settings) -> frozenset[str]:
    return method_named(run.method).options


def _solution(subject: Subject, trial: Trial) -> Iterator[Content]:
    settings = trial.settings
    peaks = np.nanmax(np.abs(trial.reference().values[-1]), axis=1, initial=0)
    if np.any((peaks > 0) & (peaks < _VISIBLE_SHARE * peaks.max())):
        figure = solution_apart(trial)
    else:
        figure = solution(trial, subject.session.appearance.colours_of(subject.model.names))
    yield prose(figure, f" shows the solution on {trial.interval} by {described(settings)}.")
    yield figure
    if _options(settings):
        yield from _trust(trial)
    if "iterations" in _options(settings) and not (settings.stage or settings.tolerance):
        figure = iterate_curves(trial)
        yield from (prose(figure, " shows how the iterates follow one another."), figure)
    yield from trial.take_notes()


def _trust(trial: Trial) -> Iterator[Content]:
    settings = trial.settings
    (run,), _ = trial.runs(among=[settings])
    errors = errors_of(trial.curves(run), trial.reference(), settings.trust)
    trusted = errors.trusted_until[-1]
    columns = zip(errors.mean[-1], errors.largest[-1], errors.rms[-1], strict=True)
    table = Table(
        ("Compartment", "Mean error", "Largest error", "RMS error", "Trusted until"),
        tuple(
            (name_math(name), *map(cell, sizes), f"{until:.4g}")
            for name, sizes, until in zip(trial.names, columns, trusted, strict=True)
        ),
        f"Errors of {described(settings)} on {trial.interval}, against {trial.reference_phrase}.",
        digits=ERROR_DIGITS,
        scientific=True,
    )
    share = f"{100 * settings.trust:g}% of its largest reference value"
    rule = f"A compartment is trusted while its error stays within {share}. "
    if trusted.min() >= float(settings.until):
        yield prose(rule, "Here that holds for each on the whole interval (", table, ").")
    else:
        first, when = name_math(trial.names[int(trusted.argmin())]), f"{trusted.min():.4g}"
        yield prose(rule, "Trust ends first for ", first, f", at t = {when} (", table, ").")
    yield table


def _study(trial: Trial, name: str) -> Iterator[Content]:
    made = STUDIES[name].made(trial)
    lead = made[0] if made else None
    if isinstance(lead, Table | Figure):
        verdict = (
            _verdict(lead) if isinstance(lead, Table) and name in ("intervals", "stages") else ""
        )
        yield prose(lead, _LEADS[name] + verdict)
    yield from made


def _verdict(table: Table) -> str:
    """Who has the most entries in bold, in a table whose second column names the run."""
    wins = Counter(table.rows[i][1] for i, _ in table.bold).most_common(2)
    if not wins or (len(wins) > 1 and wins[0][1] == wins[1][1]):
        return ""
    label, won = wins[0]
    contests = len({cells[0] for cells in table.rows}) * (len(table.header) - 2)
    share = "every case" if won == contests else f"{won} of the {contests} cases"
    return f" The smallest error is that of {label} in {share}."
