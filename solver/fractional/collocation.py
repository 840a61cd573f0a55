"""u = u(0) + K f(t, u) solved outright: Radau collocation on each panel, by Newton's method."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..algebra.curves import Array
from .integral import POINTS
from .marching import March, Panel, Piece
from .program import Program

_MOST_CORRECTIONS = 25
_NEW_JACOBIAN_AT = (0, 3, 9)
# Below this size of K f', plain iteration converges as fast as Newton's method.
_MILD = 0.02
_SHORTEST_STRIDE = 1e-10


class Collocation:
    def __init__(self, rates: Program, march: March, tolerance: float) -> None:
        self._rates = rates
        self._march = march
        self._tolerance = tolerance

    def __call__(self, panel: Panel) -> Piece:
        if not panel.width:
            return self._opening(panel)
        u = np.repeat(panel.before[..., None], POINTS, axis=-1)
        size = np.full(len(u), np.inf)
        for k in range(_MOST_CORRECTIONS):
            if k in _NEW_JACOBIAN_AT:
                middle = POINTS // 2
                slopes = _jacobian(self._rates, panel, middle, u[..., middle], self._march.sizes)[1]
                correct = self._corrector(slopes, panel.width)
            f = self._rates(panel.times, panel.middle, u)
            change = correct(panel.past + f @ panel.local - u)
            u += change
            scale = np.maximum(self._march.sizes[..., None], np.abs(u))
            size, before = np.abs(change / scale).max(axis=(1, 2)), size
            # Rounding in a rate that cancels may keep the change from getting any smaller.
            is_done = (size < 0.1 * self._tolerance) | ((size < 1e-8) & (size > 0.7 * before))
            if (is_done | ~np.isfinite(size) | ((k > 4) & (size > 2 * before))).all():
                break
        u[~is_done] = np.nan
        return Piece(u, f + slopes @ change)

    def _corrector(self, slopes: Array, width: float) -> Callable[[Array], Array]:
        """Newton's system falls apart into one small system for each eigenvalue of K."""
        integral = self._march.integral
        if (
            np.abs(slopes).sum(axis=-1).max() * (integral.instant + integral.scale(width))
        ).max() < _MILD:
            return lambda defect: defect
        values, to_eigen, from_eigen = integral.eigensystem
        gains = integral.instant[..., 0] + integral.scale(width)[..., 0] * values
        inverses = _inverted(np.eye(slopes.shape[-1]) - gains[..., None, None] * slopes[:, None])

        def correct(defect: Array) -> Array:
            parts = inverses @ (defect @ to_eigen).swapaxes(1, 2)[..., None]
            return (parts[..., 0].swapaxes(1, 2) @ from_eigen).real

        return correct

    def _opening(self, panel: Panel) -> Piece:
        """The value at a border, where a Caputo–Fabrizio solution jumps if f does."""
        march = self._march
        if march.integral.instant.any():
            march.state = after_jump(self._rates, panel, march.integral.instant, march.sizes)
        return march.resting()


def after_jump(rates: Program, panel: Panel, instant: Array, sizes: Array) -> Array:
    """The u = past + (1 - α) f(u) that is reached from `panel.before` as the jump is let grow.

    Other roots, such as one with a negative number infected, are not on that path. NaN if none.
    """
    u = panel.before.copy()
    grown, stride = np.zeros((len(u), 1)), np.ones((len(u), 1))
    while (is_open := (grown < 1) & (stride > _SHORTEST_STRIDE)).any():
        share = np.minimum(1, grown + stride)
        found, keeps_side = _root(rates, panel, instant[..., 0], share, u, sizes)
        is_good = is_open & keeps_side & np.isfinite(found).all(axis=1, keepdims=True)
        u, grown = np.where(is_good, found, u), np.where(is_good, share, grown)
        stride = np.where(is_good, 2 * stride, np.where(is_open, stride / 4, stride))
    if (grown < 1).any():
        # The path has a pole, as for a linear model that grows fast; a root may lie beyond it.
        beyond, _ = _root(rates, panel, instant[..., 0], np.ones_like(grown), panel.before, sizes)
        u = np.where(grown < 1, beyond, u)
    return u


def _root(
    rates: Program, panel: Panel, instant: Array, share: Array, u: Array, sizes: Array
) -> tuple[Array, np.ndarray]:
    """Newton's method for a share of the jump, and whether its matrix kept its orientation."""
    keeps_side = np.ones(len(u), dtype=bool)
    for _ in range(10):
        f, slopes = _jacobian(rates, panel, 0, u, sizes)
        defect = panel.before + share * (panel.past[..., 0] + instant * f - panel.before) - u
        matrix = np.eye(u.shape[1]) - (share * instant)[..., None] * slopes
        keeps_side &= np.linalg.slogdet(matrix)[0] > 0
        change = (_inverted(matrix) @ defect[..., None])[..., 0]
        u = u + change
        is_done = (np.abs(change) <= 1e-11 * np.maximum(sizes, np.abs(u))).all(axis=1)
        if is_done.all():
            break
    return np.where(is_done[:, None], u, np.nan), keeps_side[:, None]


def _jacobian(
    rates: Program, panel: Panel, node: int, u: Array, sizes: Array
) -> tuple[Array, Array]:
    """f and its differences, which unlike its derivatives are finite where a root is at zero."""
    steps = 1e-7 * np.maximum(np.abs(u), 1e-3 * sizes)
    nudges = steps[..., None] * np.eye(u.shape[1], u.shape[1] + 1)
    f = rates(panel.times[node], panel.middle, u[..., None] + nudges)
    slopes = (f[..., :-1] - f[..., -1:]) / steps[:, None]
    return f[..., -1], np.where(np.isfinite(slopes), slopes, 0.0)


def _inverted(matrices: np.ndarray) -> np.ndarray:
    with suppress(np.linalg.LinAlgError):
        return np.linalg.inv(matrices)
    is_singular = (np.linalg.slogdet(matrices)[0] == 0)[..., None, None]
    regular = np.where(is_singular, np.eye(matrices.shape[-1]), matrices)
    return np.where(is_singular, np.nan, np.linalg.inv(regular))
