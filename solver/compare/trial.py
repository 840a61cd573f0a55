"""The runs of one comparison, solved on demand against one reference."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from .. import limits
from ..algebra.curves import Array, Curves
from ..model.model import Model
from ..notation.blocks import Paragraph, paragraph
from ..problems import InputError, LimitError
from ..progress import Progress, Watcher, unwatched
from ..session.comparison import Comparison
from ..settings import Settings
from ..solving.curves import reference_curves, trace
from .numbers import check_numbers
from .runs import Run, in_session, labelled, number_text

Result = TypeVar("Result")


class Trial:
    """With nothing pinned, the session's own settings are the one run."""

    def __init__(
        self, model: Model, settings: Settings, comparison: Comparison, watch: Watcher = unwatched
    ) -> None:
        _check(comparison)
        self.model = model
        self.settings = settings
        self.comparison = comparison
        self.watch = watch
        chosen = [name for name in model.names if name in comparison.compartments] or model.names
        self.names = tuple(chosen[: limits.COMPARED_COMPARTMENTS])
        self._left_out = len(chosen) - len(self.names)
        self._references: dict[tuple[Fraction, bytes], Curves] = {}
        self._notes: dict[Paragraph, None] = {}
        self._said: set[Paragraph] = set()

    def runs(
        self, varied: str = "", among: Iterable[Settings] | None = None
    ) -> tuple[tuple[Run, ...], str]:
        """The runs, and a phrase such as “ (n = 4)” for what they share."""
        chosen = self.pins if among is None else among
        runs, shared = labelled((in_session(run, self.settings) for run in chosen), varied)
        return runs, f" ({shared})" if shared else ""

    @property
    def pins(self) -> tuple[Settings, ...]:
        return self.comparison.runs or (self.settings,)

    @property
    def interval(self) -> str:
        return f"[0, {number_text(self.settings.until)}]"

    @property
    def reference_label(self) -> str:
        return "RK4" if self.settings.reference_step else "Reference"

    @property
    def reference_phrase(self) -> str:
        step = self.settings.reference_step
        return f"RK4 with step {number_text(step)}" if step else "the reference solution"

    def reference(self, until: Fraction | None = None, times: Array | None = None) -> Curves:
        settings = replace(self.settings, until=until or self.settings.until)
        key = (settings.until, b"" if times is None else times.tobytes())
        if key not in self._references:
            curves = reference_curves(self.model, settings, times, watch=self._relay)
            self._references[key] = self._narrowed(curves)
        for sentence in self._references[key].notes:
            self.note(f"{self.reference_label}: {sentence}")
        return self._references[key]

    def solve(
        self, settings: Settings, times: Array | None = None, every_iterate: bool = False
    ) -> Curves:
        return self._narrowed(
            trace(self.model, settings, times, every_iterate=every_iterate, watch=self._relay)
        )

    def curves(self, run: Run, times: Array | None = None, **changes: Fraction) -> Curves:
        """As `solve`, for a run whose remarks the reader should see."""
        curves = self.solve(replace(run.settings, **changes), times)  # type: ignore[arg-type]
        for sentence in curves.notes:
            self.note(f"{run.label}: {sentence}")
        return curves

    def errors(self, curves: Curves, until: Fraction | None = None) -> Array:
        """The last iterate's absolute errors on the output grid, by [compartment, time]."""
        with np.errstate(all="ignore"):
            return np.abs(curves.values[-1] - self.reference(until).values[-1])

    def each(
        self, runs: tuple[Run, ...], work: Callable[[Run], Result]
    ) -> Iterator[tuple[Run, Result]]:
        """A run that is refused becomes a note, so that the others are still compared."""
        for done, run in enumerate(runs):
            self.watch(Progress(f"Comparing {run.label}", done, len(runs)))
            try:
                yield run, work(run)
            except InputError as problem:
                self.note(f"{run.label} is left out. {problem.advice}", warning=True)

    def note(self, sentence: str, warning: bool = False) -> None:
        self._notes[paragraph(sentence, warning=warning)] = None

    def take_notes(self) -> tuple[Paragraph, ...]:
        """Remarks on the work since the last call. Only warnings are made more than once."""
        if self._left_out:
            self.note(
                f"Only {len(self.names)} compartments are compared at once; {self._left_out} more "
                "are left out. Choose them under Compartments in the Compare tab."
            )
        notes = tuple(note for note in self._notes if note.warning or note not in self._said)
        self._said.update(notes)
        self._notes.clear()
        return notes

    def _narrowed(self, curves: Curves) -> Curves:
        rows = [curves.names.index(name) for name in self.names]
        return replace(curves, names=self.names, values=curves.values[:, rows])

    def _relay(self, progress: Progress) -> None:
        # Partial curves mean nothing to a table, and are costly to send.
        self.watch(replace(progress, partial=None))


def _check(comparison: Comparison) -> None:
    """A session file can hold what the window would refuse."""
    if len(comparison.runs) > limits.PINNED_RUNS:
        raise LimitError(f"At most {limits.PINNED_RUNS} runs can be compared.", "Remove some.")
    check_numbers(comparison.times, may_be_zero=True)
    check_numbers(comparison.ends)
    check_numbers(comparison.stages)
