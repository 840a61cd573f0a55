"""The reference solution, by SciPy: DOP853, or LSODA and then Radau once the model is stiff."""

import warnings
from typing import Any

import numpy as np
from scipy.integrate import DOP853, LSODA, Radau

from .. import limits
from ..algebra.curves import Array
from ..problems import LimitError
from .accuracy import EXTINCT, UNBORN
from .course import Piece
from .diagnosis import dead_end, is_held_back, without_dust
from .quantities import Rates
from .stepping import Stepper
from .workspace import start_scales

_RELATIVE = 1e-13
# Rounding excuses no more than this share, or it would excuse a step across a pole.
_MOST_BLUR = 1e-9
# Steps before the choice of integrator and the tolerances are looked at again.
_LEG = 100
# Steps between two looks at whether the end can be reached.
_LAP = 10_000


class Reference(Stepper):
    def begin(self, state: Array) -> None:
        self._smallest, self._largest = start_scales(state)
        self._peaks = np.abs(state)
        self._integrator: Any = DOP853
        self._steps, self._hops, self._hopped_at = 0, 0, 0.0
        self._laps = [0.0, 0.0]

    def cross(self, piece: Piece, state: Array) -> Array:
        self._age, self._step, self._leg = 0.0, 0.0, _LEG
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for stop, last_output in self.course.stops(piece):
                while self._age < stop:
                    state = self._run_leg(piece, state, stop, last_output)
        return state

    def _run_leg(self, piece: Piece, state: Array, stop: float, last_output: int) -> Array:
        """Step on until `stop`, a switch, a failure, or the end of the leg."""
        origin, start = piece.origin, self._age
        modes = self.modes_at(origin + start, state)
        rates = Rates(self.tape, piece.inside, modes)
        solver = self._solver(rates, origin, state, stop)
        for _ in range(self._leg):
            if solver is None or solver.step() or not np.isfinite(solver.y).all():
                # The rounding in the rates may have outgrown the tolerance that the leg began with.
                self._step = 0.0
                return state if self._age > start else self._recover(piece, state, stop)
            left, self._age, state = self._age, solver.t, solver.y.copy()
            self._peaks = np.maximum(self._peaks, np.abs(state))
            crossing = self._take_step(solver, modes, origin, left, last_output)
            if crossing is not None or solver.status == "finished":
                return state if crossing is None else crossing
        self._step = (self._age - start) / self._leg
        if self._step < 100 * np.spacing(self._age):
            return self._recover(piece, state, stop)
        if self._integrator is not DOP853:
            self._leg *= 2
        elif stop - self._age > 3 * _LEG * self._step:
            is_stiff = is_held_back(rates, origin + self._age, state, self._step)
            self._integrator = LSODA if is_stiff else DOP853
        return state

    def _solver(self, rates: Rates, origin: float, state: Array, stop: float) -> Any:
        time = origin + self._age
        if not np.isfinite(state).all():
            return None
        options: dict[str, Any] = {
            "rtol": _RELATIVE,
            "atol": self._absolute(rates, time, state, stop),
        }
        if self._integrator is not DOP853:
            options["jac"] = lambda age, u: rates.jacobian(origin + age, u)
        elif not np.isfinite(rates(time, state)).all():
            return None
        # SciPy's own first step is absurdly short for a compartment that starts at zero.
        options["first_step"] = min(self._step or 1e-3 * stop, stop - self._age)
        if self._integrator is LSODA:
            del options["first_step"]
        return self._integrator(
            lambda age, u: rates(origin + age, u), self._age, state, stop, **options
        )

    def _absolute(self, rates: Rates, time: float, state: Array, stop: float) -> Array:
        """The absolute tolerance: next to nothing, but no less than the rounding in the rates."""
        floor = self._smallest * np.where(self._peaks > UNBORN * self._smallest, EXTINCT, UNBORN)
        # Over a longer step than this, a stiff compartment forgets its rounding.
        step = min(self._step or 1e-3 * stop, 2 / rates.fastest_decay(time, state))
        blur = rates.blur(time, state, step)
        # Rounding that the relative tolerance covers must not outlast a compartment that fades.
        blur[blur < _RELATIVE * np.abs(state)] = 0
        most = (_MOST_BLUR if self._step else _RELATIVE) * np.maximum(self._peaks, self._largest)
        return _RELATIVE * floor + np.minimum(blur, most)

    def _take_step(
        self, solver: Any, modes: Array, origin: float, left: float, last_output: int
    ) -> Array | None:
        """Write the outputs of the step just made. Gives the state at a switch, if it holds one."""
        self._count_step(origin + self._age)
        state, is_finished = None, solver.status == "finished"
        is_due = self.cursor < last_output and self.times[self.cursor] < origin + self._age
        if self.switches or is_due or is_finished:
            path = solver.dense_output()
            if crossing := self.crossing(path, modes, origin, left, self._age):
                self._age, state = crossing
                is_finished = self._age == solver.t_bound
            self.write(path, origin, self._age, last_output, is_finished)
        self.pace.reached(origin + self._age)
        return state

    def _count_step(self, time: float) -> None:
        """Stop at the limit, or early if the steps keep so short that it is far out of reach."""
        self._steps += 1
        is_hopeless = False
        if self._steps % _LAP == 0:
            self._laps.append(time)
            before, latest = np.diff(self._laps[-3:]).tolist()
            reach = 10 * latest * limits.REFERENCE_STEPS / _LAP
            is_hopeless = latest < 2 * before and time + reach < self.course.until
        if is_hopeless or self._steps > limits.REFERENCE_STEPS:
            cause = f"Past t = {time:.6g}, the reference needs more than"
            raise self.pace.failed(
                LimitError(f"{cause} {limits.REFERENCE_STEPS:,} steps.", "Shorten the interval.")
            )

    def _recover(self, piece: Piece, state: Array, stop: float) -> Array:
        """After a failed step: try another integrator, or hop over where a branch has no value."""
        time = piece.origin + self._age
        if self._integrator is LSODA:
            self._integrator = Radau
            return state
        rates = Rates(self.tape, piece.inside)
        if (emptied := without_dust(state, self._peaks)) is not None:
            return emptied
        hop = min(64 * np.spacing(time or 1e-20), stop - self._age)
        # Taken at the far end, the slope also leaves a time at which the rate is 0/0.
        change = hop * rates(time + hop, state)
        is_small = np.abs(change) <= 1e-9 * (self._peaks + self._smallest)
        self._hops = self._hops + 1 if time - self._hopped_at < 1e4 * hop else 0
        if is_small.all() and self._hops < 4:
            self._age, self._hopped_at = self._age + hop, time
            return state + change
        raise self.pace.failed(dead_end(self.tape.system.names, rates, time, state))
