"""Solving to a tolerance: each panel is a stage, and is iterated until the equation holds."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from .. import limits
from ..problems import InputError, LimitError
from .course import Course
from .marching import March, Panel, Piece
from .sweeps import Row, Sweep

# A shorter stage makes the Caputo iteration converge faster, but not the Caputo–Fabrizio one.
_MOST_ITERATIONS = 40
_MOST_WITH_JUMP = 150
_RECENT_STAGES = 200


class Convergence:
    """A step of the march. `every_iterate` holds all the iterates of the latest panel."""

    def __init__(self, course: Course, march: March, sweep: Sweep, tolerance: float) -> None:
        self._course = course
        self._march = march
        self._sweep = sweep
        self._allowed = max(tolerance / 300, 3e-15)
        self._has_jump = bool(course.integral.instant.any())
        self.every_iterate = Piece(np.zeros(0), np.zeros(0))

    def __call__(self, panel: Panel) -> Piece:
        first = np.broadcast_to(self._sweep.first_base(panel)[..., None], panel.past.shape)
        most = _MOST_WITH_JUMP if self._has_jump else _MOST_ITERATIONS
        rows: list[Row] = []
        least = np.inf
        for row in islice(self._sweep.rows(panel, lambda n: panel.past if n else first), most + 1):
            rows.append(row)
            defect = self._defect(panel, row[0]) if len(rows) > 1 else np.inf
            if defect < self._allowed or not defect <= 1e3 * least:
                break
            least = min(least, defect)
        values, rates = map(np.concatenate, zip(*rows, strict=True))
        self.every_iterate = Piece(values, rates)
        if not defect < self._allowed:
            values[-1] = np.nan
        elif not panel.width:
            self._march.state = values[-1:, :, 0].copy()
        return Piece(values[-1:], rates[-1:])

    def _defect(self, panel: Panel, u: np.ndarray) -> float:
        defect = panel.past + self._course.rates(panel.times, panel.middle, u) @ panel.local - u
        return float(np.abs(defect / np.maximum(self._march.sizes[..., None], np.abs(u))).max())

    def check(self, panel: Panel, piece: Piece, borders: Sequence[float]) -> None:
        """Refuse to go on if an accepted panel has failed, or if the stages get nowhere."""
        if np.isnan(piece.values).any():
            reason = (
                "For Caputo–Fabrizio that needs (1 − α) f to change more slowly than u, "
                "which no stage length can bring about."
                if self._has_jump
                else "The solution blows up there, or a condition switches back at once."
            )
            raise InputError(
                f"The iteration does not converge at t = {panel.start:.6g}. {reason}",
                "Use the reference, raise the order, or shorten the interval.",
            )
        if len(borders) > _RECENT_STAGES:
            pace = (borders[-1] - borders[-_RECENT_STAGES]) / _RECENT_STAGES
            if (
                pace * (limits.FRACTIONAL_STAGES - len(borders))
                < self._course.borders[-1] - borders[-1]
            ):
                raise LimitError(
                    f"At t = {panel.start:.6g} the iteration converges only on stages of about "
                    f"{pace:.1g}, so it would need more than {limits.FRACTIONAL_STAGES:,}.",
                    "Use the reference, or shorten the interval.",
                )
