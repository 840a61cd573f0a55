"""Locating where a switch that reads the state changes: a condition, abs, min, max or floor.

Every solver takes its step with the switches held, so that the rates are smooth, and then asks
here whether a margin went negative on the way. A margin is examined as a Chebyshev series, not at
samples, so a crossing that comes back within the step is found too.
"""

from collections.abc import Callable

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..algebra.enclosures import too_many_switches
from ..problems import InputError
from .chebyshev import DEGREE, DIFFERENTIAL, TO_SERIES, WITH_START
from .compiling import runnable
from .instructions import EPSILON, PIECE_TIME, STATE, TIME, ZERO, bound_rounding, run
from .sliding import sliding_error
from .tape import Tape

# The states, indexed [compartment, point], at times counted from an origin.
Path = Callable[[Array], Array]

_EVEN = np.linspace(0, 1, DEGREE + 1)
_TO_SLOPE_SERIES = TO_SERIES @ DIFFERENTIAL
# So many switches in a row, each within this share of the interval of the last, are sliding.
_CHATTER, _INSTANT = 12, 1e-10
_MOST_SPLITS = 20_000
_UNDERFLOW = 1e-300
# A margin rests if it stays within this multiple of its rounding over this share of the interval.
_AT_REST, _LONG_STEP = 1e3, 1e-5


class Switches:
    def __init__(self, tape: Tape, until: float) -> None:
        self._tape, self._until = tape, until
        self.registers = tape.registers(DEGREE + 1)
        self._count = self._chatter = self._crossed = 0
        self._latest = -np.inf
        # When rounding alone first carried the solution across a threshold that it rested on.
        self.slipped_at: float | None = None

    def enter(self, inside: float) -> None:
        """Begin a piece."""
        self.registers[PIECE_TIME] = inside

    def decide(self, time: float, state: Array) -> Array:
        """The modes at one point."""
        self._margins(time, state[:, None], decide=True)
        return self.registers[self._tape.modes, 0]

    def first_crossing(
        self,
        path: Path,
        modes: Array,
        origin: float,
        left: float,
        right: float,
        sizes: Array | float = 0.0,
    ) -> tuple[float, Array] | None:
        """The first age in (left, right] at which `modes` no longer hold, and the state there.

        The path has the rounding of its own largest values, or of `sizes` if they are larger.
        """
        self.registers[self._tape.modes] = modes[:, None]
        shortest = max(1e-13 * (right - left), 16 * EPSILON * (origin + right))
        pending = [(left, right)]
        for _ in range(_MOST_SPLITS):
            if not pending:
                return None
            low, high = pending.pop()
            ages = low + (high - low) * WITH_START
            states = path(ages)
            sizes = np.fmax(sizes, np.abs(states).max(axis=1))
            margins, band = self._margins(origin + ages, states), self._rounding(sizes)
            is_crossed = margins[:, -1] < -band
            if high - low > shortest and not _are_plain(margins, band):
                pending += [((low + high) / 2, high), (low, (low + high) / 2)]
            elif is_crossed.any():
                self._crossed = int(is_crossed.argmax())
                is_long = high - low > _LONG_STEP * self._until
                reach = np.abs(margins[self._crossed]).max()
                if is_long and reach < _AT_REST * band[self._crossed] and self.slipped_at is None:
                    self.slipped_at = origin + low
                return self._just_past(path, is_crossed, origin, low, high)
        raise too_many_switches()

    def passed(self, time: float, may_slide: bool = True) -> InputError | None:
        """Count a switch. Gives the problem, if the solution cannot go on from it."""
        self._count += 1
        self._chatter = self._chatter + 1 if time - self._latest < _INSTANT * self._until else 0
        self._latest = time
        if may_slide and self._chatter > _CHATTER + len(self._tape.modes):
            condition, *sides = self._tape.conditions[self._crossed] or (None, ZERO)
            return sliding_error(time, condition, float(np.abs(self.registers[sides, 0]).max()))
        return too_many_switches() if self._count > limits.SWITCHES else None

    def _margins(self, times: Array | float, states: Array, decide: bool = False) -> Array:
        tape, lanes = self._tape, states.shape[1]
        self.registers[TIME, :lanes] = times
        self.registers[STATE : STATE + len(states), :lanes] = states
        runnable(run, len(tape.code) * lanes)(
            tape.code, 0, len(tape.code), self.registers, lanes, decide
        )
        return self.registers[tape.margins]

    def _rounding(self, sizes: Array) -> Array:
        """How far below zero rounding alone can put each margin."""
        tape = self._tape
        noise = np.abs(self.registers).max(axis=1)
        noise[STATE : STATE + len(sizes)] = sizes
        runnable(bound_rounding, len(tape.code))(
            tape.code, 0, len(tape.code), self.registers, DEGREE, noise
        )
        return 8 * EPSILON * noise[tape.margins] + _UNDERFLOW

    def _just_past(
        self, path: Path, watched: np.ndarray, origin: float, low: float, high: float
    ) -> tuple[float, Array]:
        """The point returned is on the far side, so that deciding there changes the mode."""
        found = high, path(np.array([high]))[:, 0]
        for _ in range(16):
            ages = low + (high - low) * _EVEN
            states = path(ages)
            is_past = (self._margins(origin + ages, states)[watched] < 0).any(axis=0) & (ages > low)
            if not is_past.any():
                break
            place = int(is_past.argmax())
            low, high = ages[place - 1], ages[place]
            found = float(high), states[:, place]
            if high - low <= 2 * EPSILON * high:
                break
        return found


def _are_plain(margins: Array, band: Array) -> bool:
    """Whether each margin is clear of zero, monotonic or undefined, so that its end tells all."""
    with np.errstate(all="ignore"):
        series, slopes = margins @ TO_SERIES, margins @ _TO_SLOPE_SERIES
        swing, tail = np.abs(series[:, 1:]).sum(axis=1), np.abs(series[:, -3:]).sum(axis=1)
        is_resolved = tail <= 1e-4 * swing + 8 * band
        is_clear = series[:, 0] - swing - tail >= -8 * band
        is_monotonic = np.abs(slopes[:, 0]) > np.abs(slopes[:, 1:]).sum(axis=1)
    is_undefined = ~np.isfinite(margins).any(axis=1)
    return bool(((is_resolved & (is_clear | is_monotonic)) | is_undefined).all())
