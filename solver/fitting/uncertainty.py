"""Intervals from the curvature at the optimum (Wald's), and what the data cannot tell apart."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..algebra.curves import Array
from ..notation.blocks import in_words

# A direction this much flatter than the steepest is lost in the error of the differences.
_FLAT = 1e-6
_TANGLED = 0.995


class Uncertainty:
    """`slopes` is the Jacobian of the weighted predictions; `spread` their standard deviation."""

    def __init__(self, slopes: Array, scale: Array, size: float, spread: float) -> None:
        lengths = np.linalg.norm(slopes, axis=0)
        self.is_idle = lengths * scale <= 1e-7 * size
        self._lengths = np.where(self.is_idle, 1 / scale, lengths)
        _, steepness, directions = np.linalg.svd(
            slopes / self._lengths * ~self.is_idle, full_matrices=False
        )
        is_flat = steepness <= _FLAT * steepness[0]
        self._flat = directions[is_flat]
        self._root = directions[~is_flat] / steepness[~is_flat, None]
        self._spread = spread

    def error_of(self, gradient: Array) -> float | None:
        """The standard error of a function of the parameters; None if the data leaves it open."""
        scaled = gradient / self._lengths
        if np.linalg.norm(self._flat @ scaled) > 1e-3 * np.linalg.norm(scaled):
            return None
        error = float(self._spread * np.linalg.norm(self._root @ scaled))
        return error if np.isfinite(error) else None

    def warnings(self, labels: Sequence[str]) -> list[str]:
        idle = [label for label, is_idle in zip(labels, self.is_idle, strict=True) if is_idle]
        is_open = (np.linalg.norm(self._flat, axis=0) > 1e-3) & ~self.is_idle
        found = [
            f"The observations do not depend on {label}, so it is not estimated." for label in idle
        ]
        if is_open.any():
            names = in_words([label for label, flag in zip(labels, is_open, strict=True) if flag])
            found.append(
                f"The data cannot tell {names} apart: other values fit just as well. "
                "Fix one of them, or observe another quantity."
            )
        return found + self._tangles(labels, np.flatnonzero(~is_open & ~self.is_idle).tolist())

    def _tangles(self, labels: Sequence[str], determined: list[int]) -> list[str]:
        unit = self._root / np.maximum(np.linalg.norm(self._root, axis=0), 1e-300)
        correlation = unit.T @ unit
        pairs = [pair for pair in combinations(determined, 2) if abs(correlation[pair]) > _TANGLED]
        if not pairs:
            return []
        names = in_words([labels[i] for i in determined if any(i in pair for pair in pairs)])
        strongest = max((correlation[pair] for pair in pairs), key=abs)
        extent = "correlations up to" if pairs[1:] else "correlation"
        return [f"The data can hardly tell {names} apart ({extent} {strongest:.4f})."]
