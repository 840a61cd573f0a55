"""Driving the kernel through the pieces of the interval, across jumps and switches."""

import numpy as np

from .. import limits
from ..algebra.curves import Array, Curves
from ..algebra.schemes import Series, Variational
from ..algebra.splitting import first_guesses
from ..problems import LimitError
from ..progress import Watcher
from ..settings import Settings
from .compiling import expect, is_interpreting, runnable
from .course import Course, Piece
from .crossings import Crossing, Crossings
from .diagnosis import STIFF_REMEDY, dead_end, is_held_back, without_dust
from .instructions import PIECE_TIME, STATE
from .kernel import march
from .layout import Goal, Program
from .pace import Pace
from .programs import program_of
from .quantities import Rates, values_at
from .switches import Switches
from .tape import Tape
from .workspace import new_goal, new_output, new_work, start_scales

# A switch within this share of the interval of a stage's start makes no stage of its own.
_INSTANT = 1e-12
_FEW_STAGES = 500
# Instructions for some milliseconds, after which progress is reported and a stop is heard.
_WORK_A_CALL = 2_000_000


def _work_of_a_panel(program: Program, goal: Goal) -> int:
    size, iterates = len(program.rates), goal.iterations + 1
    runs = 1 if program.is_series else iterates * (size if program.is_sequential else 1)
    return runs * len(program.code) + iterates * (40 * size + 5 * len(program.entries))


class Marcher:
    """One method on one model. `run` fills `output`, `borders` and `counts`."""

    def __init__(
        self,
        tape: Tape,
        scheme: Variational | Series,
        settings: Settings,
        times: Array,
        every_iterate: bool = False,
        with_slopes: bool = False,
    ) -> None:
        self.tape, self._scheme = tape, scheme
        self._program, constants = program_of(tape, scheme, settings)
        self.goal = new_goal(scheme, settings, tape.starts)
        self.work = new_work(self._program, constants, self.goal)
        rows = self.goal.iterations + 1 if every_iterate else 1
        self._panel_work = _work_of_a_panel(self._program, self.goal)
        panels = min(max(_WORK_A_CALL // self._panel_work, 1), _FEW_STAGES)
        self.output = new_output(times, rows, len(tape.rates), with_slopes, panels)
        expect(3 * self.output.values.size)
        self._guesses = first_guesses(tape.system, settings) if settings.first_guess else {}
        self._crossings = None
        if len(tape.modes):
            is_staged = settings.tolerance or settings.stage
            ends = bool(is_staged or settings.sequential or self._program.is_series)
            self._crossings = Crossings(
                Switches(tape, self.goal.span), self.work, self.output, ends
            )

    def vary(self, constants: Array, starts: Array) -> None:
        """Give the tape's varied constants their values, for a run from `starts`."""
        self.goal = Goal(*self.goal[:-2], *start_scales(starts))
        self.work.peaks[:] = 0
        self.work.registers[self.tape.varied] = constants[:, None]
        if self._crossings:
            self._crossings.switches = Switches(self.tape, self.goal.span)
            self._crossings.switches.registers[self.tape.varied] = constants[:, None]

    def run(self, course: Course, starts: Array, watch: Watcher) -> None:
        self._course, self._pace = course, Pace(watch, self.goal.span, self.curves)
        self.borders: list[float] = []
        self.counts: list[int] = []
        self.notes: list[str] = []
        # By stage, the first switch that did not end it.
        self.first_switches: dict[int, float] = {}
        self._time, self._width, self._cursor = 0.0, self.goal.span / 8, 0
        self._panels, self._next_review, self._continues_stage = 0, _FEW_STAGES, False
        state = starts
        for piece in course.pieces:
            self._cross(piece, course.after_jumps(piece.start, state))
            state = self.work.starts[self.goal.iterations].copy()
        course.finish(self.output.values)
        # It refers back to this object, which would keep all the arrays until a garbage collection.
        del self._pace

    def curves(self) -> Curves:
        """As far as they are known."""
        values, is_done = self.output.values, self._time == self.goal.span
        values = values[: max(self.counts, default=0) + 1] if self.goal.is_adaptive else values
        if not is_done:
            values = values.copy()
            values[:, :, self._cursor :] = np.nan
        borders = np.array([*self.borders, self._time])
        names, times = self.tape.system.names, self.output.times
        return Curves(names, times, values, borders, tuple(self.counts), notes=tuple(self.notes))

    def _cross(self, piece: Piece, state: Array) -> None:
        """Ages count from the start of the stage, or of the piece if the kernel picks stages."""
        self.work.registers[PIECE_TIME] = piece.inside
        if self._crossings:
            self._crossings.switches.enter(piece.inside)
        self._origin, self._age = piece.origin, 0.0
        self._begin_stage(state)
        skipped = 0.0
        for stop, last_output in self._course.stops(piece):
            while self._age < stop - skipped:
                switched = self._advance(piece, stop - skipped, last_output)
                if switched and self._crossings and self._crossings.end_stages:
                    if not self.goal.is_adaptive:
                        skipped, self._origin, self._age = skipped + self._age, self._time, 0.0
                    self._begin_stage(self.work.starts[self.goal.iterations].copy())
                self._pace.reached(self._time, len(self.counts), self._stages_in_all())
        self._time = piece.stop_times[-1]

    def _stages_in_all(self) -> int:
        return 0 if self.goal.is_adaptive else len(self._course.pieces)

    def _begin_stage(self, state: Array) -> None:
        work = self.work
        work.starts[:] = state
        if self._program.is_series:
            work.term_starts[0], work.term_starts[1:] = state, 0
        # A switch in the first instant does not end the first stage.
        if self._guesses and self._time < _INSTANT * self.goal.span:
            names, formulas = self.tape.system.names, list(self._guesses.values())
            guessed = values_at(self.tape.system, formulas, np.full(1, self._time), state[:, None])
            work.starts[0, [names.index(name) for name in self._guesses]] = guessed[:, 0]
        elif self._guesses:
            constants = np.arange(STATE, STATE + len(state), dtype=np.uint32)[None]
            self._program, self._guesses = self._program._replace(results=constants), {}
        if not self.goal.is_adaptive:
            self._record([self._origin], [self.goal.iterations])

    def _record(self, borders: list[float], counts: list[int]) -> None:
        if self._continues_stage and borders:
            self._continues_stage, borders = False, borders[1:]
            self.counts.pop()
        self.borders += borders
        self.counts += counts

    def _advance(self, piece: Piece, stop: float, last_output: int) -> bool:
        """One call of the kernel. Tells whether it ended at a switch."""
        is_watched, crossing = self._crossings is not None and not self._crossings.end_stages, None
        made, age, width, cursor = self._march(stop, last_output, is_watched)
        if self._crossings and not is_watched and width and not made:
            is_watched, self._width = True, width
            made, age, width, cursor = self._march(stop, last_output, is_watched)
        if self._crossings and is_watched and made:
            crossing = self._crossings.first(self._origin, age)
        if self._crossings and crossing and self._is_worth_redoing(crossing.age, age):
            # A panel is accurate relative to all of itself, the part past the switch included.
            self._crossings.undo()
            self._width, widest = 1.2 * (crossing.age - self._age), width
            made, age, width, cursor = self._march(stop, last_output, is_watched)
            crossing = self._crossings.first(self._origin, age) if made else None
            width = widest if crossing else width
        self._age, self._time, self._cursor = age, self._origin + age, cursor
        panels, self._panels = self.output.panels[:made].tolist(), self._panels + made
        if self.goal.is_adaptive:
            self._record([self._origin + p[0] for p in panels], [int(p[2]) for p in panels])
        if width == 0:
            self._get_unstuck(piece)
            return False
        self._width = width
        if self._panels >= self._next_review:
            self._review(piece)
        if self._crossings and crossing:
            self._cut(self._crossings, crossing)
        return crossing is not None

    def _march(
        self, stop: float, last_output: int, is_watched: bool
    ) -> tuple[int, float, float, int]:
        if self._crossings:
            self._crossings.hold(self._origin + self._age)
        stretch, place = (self._origin, stop, last_output), (self._age, self._width, self._cursor)
        kernel, output = runnable(march, self._panel_work), self.output
        if is_interpreting():
            output = output._replace(panels=output.panels[:1])
        return kernel(self._program, self.work, output, self.goal, stretch, place, is_watched)

    def _is_worth_redoing(self, switch: float, end: float) -> bool:
        return _INSTANT * self.goal.span < switch - self._age < 0.5 * (end - self._age)

    def _cut(self, crossings: Crossings, crossing: Crossing) -> None:
        """Go back from the end of the panel to the switch on it."""
        self._age, self._time = crossing.age, self._origin + crossing.age
        self._cursor = min(self._cursor, int(self.output.times.searchsorted(self._time)))
        crossings.go_to(crossing)
        is_at_the_start = self._time - self.borders[-1] < _INSTANT * self.goal.span
        if crossing.age - self.output.panels[0, 0] < 1e-3 * self.output.panels[0, 1]:
            # A margin that starts at zero may dip by the panel's own error. A shorter one has less.
            self._width = self.output.panels[0, 1].item() / 2
        if crossings.end_stages:
            self._continues_stage = is_at_the_start
        elif not is_at_the_start:
            self.first_switches.setdefault(len(self.counts), self._time)
        if problem := crossings.switches.passed(self._time, may_slide=crossings.end_stages):
            raise self._pace.failed(problem)

    def _get_unstuck(self, piece: Piece) -> None:
        state = self.work.starts[0].copy()
        emptied = without_dust(state, np.maximum(self.work.peaks[0], np.abs(self.tape.starts)))
        if emptied is None:
            rates = Rates(self.tape, piece.inside)
            raise self._pace.failed(dead_end(self.tape.system.names, rates, self._time, state))
        self._begin_stage(emptied)

    def _review(self, piece: Piece) -> None:
        """After many panels: is the model stiff, and can the end be reached?"""
        self._next_review = min(2 * self._panels, limits.STAGES + len(self._course.pieces))
        remedy = "Shorten the interval, or loosen the tolerance."
        needed = self._panels - len(self._course.pieces) + 1.0
        if not self.goal.is_adaptive:
            remedy = "Shorten the interval, or use fewer iterations."
        elif self._scheme != Variational("jacobian") and len(self.borders) > 100:
            step = (self._time - self.borders[-100]) / 100
            if is_held_back(Rates(self.tape, piece.inside), self._time, self.work.starts[0], step):
                needed += (self.goal.span - self._time) / step
                stiff = (
                    f"The model is stiff, which holds this method to stages of about {step:.2g}."
                )
                self.notes[:] = [remedy := f"{stiff} {STIFF_REMEDY}"]
        if needed > limits.STAGES:
            cause = f"Past t = {self._time:.6g}, this needs more than {limits.STAGES:,} steps."
            raise self._pace.failed(LimitError(cause, remedy))
