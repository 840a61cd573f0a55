"""Panels that are as wide as accuracy allows, each with the whole past behind it.

A solution goes like (t - t0)^α after the start, a stage's border or a jump. Panels there
shrink until they resolve it, and then grow geometrically.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..problems import LimitError
from .integral import NARROWEST, NODES, TO_LEGENDRE, Integral, interpolated

# Times that differ by less than this share are one time.
_ROUNDING = 1e-13
# A panel that is far from every output must still be this good, since its error may grow.
_COARSEST = 1e-4
_MOST_NARROW_PANELS = 40
_AT_START = interpolated(np.eye(len(NODES)), np.zeros(1))[:, 0]


@dataclass(frozen=True, eq=False)
class Panel:
    """What a step is given: u = past + f @ local at `times`. `before` is u at its left end.

    Conditions on t are read at `middle`, which is well inside the stage.
    """

    start: float
    width: float
    times: Array
    middle: float
    past: Array
    local: Array
    before: Array


@dataclass(frozen=True, eq=False)
class Piece:
    """u on a panel, and the `rates` of which it is the integral. NaN marks a failure."""

    values: Array
    rates: Array


Step = Callable[[Panel], Piece]


class March:
    """The state after some panels: `base` is u(0) plus any jumps, and `state` is u now.

    If the step `is_explicit`, a narrower panel does not mend a failure.
    """

    def __init__(
        self, integral: Integral, starts: Array, times: Array, tolerance: float, is_explicit: bool
    ) -> None:
        self.integral = integral
        self.base = starts.copy()
        self.state = starts.copy()
        self.memory = integral.blank_memory(*starts.shape)
        self.time = 0.0
        sizes = np.abs(starts)
        smallest = np.where(sizes > 0, sizes, np.inf).min(axis=1, keepdims=True)
        # The largest magnitude so far, against which errors are measured.
        self.sizes = np.maximum(sizes, 1e-3 * np.where(smallest < np.inf, smallest, 1.0))
        self._times = times
        self._ahead = np.append(times, integral.span)
        self._tolerance = tolerance
        self._is_explicit = is_explicit
        self._span = integral.span
        self._first_width = 1e-7 * self._span
        self._last_rates: Array | None = None
        self._tries = 0

    def jump(self, change: Array) -> None:
        """An impulse moves the state at once, and leaves the memory as it is."""
        self.base += change
        self.state = self.state + change

    def resting(self) -> Piece:
        """The present state, as the piece of a panel of no width."""
        values = np.repeat(self.state[..., None], len(NODES), axis=-1)
        return Piece(values, np.full_like(values, np.nan))

    def follow_last_row(self) -> None:
        """Every iterate of a new stage starts from the past of the last iterate."""
        for array in (self.base, self.state, self.memory, self.sizes):
            array[:] = array[-1]

    def panel(self, start: float, width: float, middle: float) -> Panel:
        past = self.base[..., None] + self.integral.past(self.memory, width)
        if not width and not self.integral.instant.any():
            # At no distance the kernel is beyond any sum of exponentials, but u is continuous.
            past[...] = self.state[..., None]
        local = self.integral.local(width)
        return Panel(start, width, start + width * NODES, middle, past, local, self.state)

    def outputs(self, panel: Panel) -> tuple[slice, Array]:
        """The output times in a panel, and their places in it. A border has a panel of no width."""
        edges = np.array([panel.start, panel.start + panel.width]) * (1 + _ROUNDING)
        if not panel.width:
            edges[0] = panel.start * (1 - _ROUNDING) - 1e-300
        span = slice(*np.searchsorted(self._times, edges, side="right"))
        return span, np.clip((self._times[span] - panel.start) / (panel.width or 1), 0, 1)

    def across(
        self, start: float, end: float, step: Step, landmarks: Sequence[float] = ()
    ) -> Iterator[tuple[Panel, Piece]]:
        """Advance from `start` to `end`, giving each accepted panel. None spans a landmark."""
        offset, length, self._last_rates = 0.0, end - start, None
        width, last_width, narrow_run = self._first_width, np.inf, 0
        while offset < length * (1 - _ROUNDING) and not np.isnan(self.state).all():
            floor = max(NARROWEST * self._span, _ROUNDING * offset)
            width = max(width, floor)
            ahead = (mark - start - offset for mark in landmarks)
            room = min(length - offset, next((gap for gap in ahead if gap > 10 * floor), length))
            width = room if 1.1 * width >= room else width
            panel = self.panel(start + offset, width, (start + end) / 2)
            piece = step(panel)
            errors = self._errors(panel, piece)
            error = errors.max()
            if error > 1 and width > 1.2 * floor:
                width *= 0.5 if offset and error < np.inf else 0.25 if offset else 0.03
                continue
            narrow_run = narrow_run + 1 if error > 1 else 0
            if narrow_run > _MOST_NARROW_PANELS:
                piece.values[errors > 1] = piece.rates[errors > 1] = np.nan
            self.accept(panel, piece)
            yield panel, piece
            if not offset:
                self._first_width = width * (10 if error < 1e-2 else 1)
            offset += width
            # Near a singularity the widths that fit grow steadily, so the last growth is kept up.
            growth = (0.1 / np.clip(error, 1e-9, 1)) ** (1 / 12) * np.clip(width / last_width, 1, 3)
            last_width, width = width, min(width * growth, 4 * offset)

    def accept(self, panel: Panel, piece: Piece) -> None:
        is_lost = np.isnan(self.state) | ~np.isfinite(piece.values).all(axis=-1)
        piece.values[is_lost] = np.nan
        self.memory = self.integral.remembered(self.memory, panel.width, piece.rates)
        self.state = piece.values[..., -1].copy()
        self.sizes = np.fmax(self.sizes, np.abs(piece.values).max(axis=-1))
        self.time = panel.start + panel.width
        self._last_rates = piece.rates[..., -1]

    def _errors(self, panel: Panel, piece: Piece) -> Array:
        """Each row's and compartment's error, in units of what is allowed."""
        self._tries += 1
        if self._tries > limits.FRACTIONAL_PANELS:
            raise LimitError(
                f"The curves need more than {limits.FRACTIONAL_PANELS:,} pieces by "
                f"t = {panel.start:.6g}.",
                "Shorten the interval, or use longer stages.",
            )
        is_first = self._last_rates is None
        errors = _roughness(piece.values, None if is_first else self.state)
        following = self.outputs(panel)[0]
        allowed: Array | float = self._tolerance
        has_outputs = following.start < following.stop
        if not has_outputs:
            # Only the nodes matter, and what they pass on fades like distance^(α - 1).
            scale = self.integral.scale(panel.width)[..., 0]
            errors = np.minimum(errors, scale * _roughness(piece.rates, self._last_rates))
            ahead = self._ahead[following.stop] - panel.start
            fading = max(1, ahead / panel.width) ** (1 - self.integral.power[..., 0])
            allowed = np.minimum(allowed * fading, max(_COARSEST, self._tolerance))
        errors = errors / (allowed * np.maximum(self.sizes, np.abs(piece.values).max(axis=-1)))
        failed = 0.0 if self._is_explicit and not has_outputs else np.inf
        return np.where(np.isnan(self.state), 0.0, np.where(np.isfinite(errors), errors, failed))


def _roughness(values: Array, before: Array | None) -> Array:
    """The last Legendre coefficients, and the gap to the previous panel, where a kink may hide."""
    tail = np.abs(values @ TO_LEGENDRE[:, -2:]).sum(axis=-1)
    return tail if before is None else np.maximum(tail, 0.1 * np.abs(values @ _AT_START - before))
