"""A formula as polynomial pieces, for a language whose doubles cannot sum its terms."""

from collections.abc import Callable, Sequence
from typing import Any

import mpmath
import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ..algebra.curves import Array
from ..algebra.formula import Formula, Term
from ..model.expression import Expression, Product
from ..notation.decimals import precise_value
from ..progress import Progress, Watcher

DEGREE = 14
ACCURACY = 1e-12
_MOST_PIECES = 400
_GUARD_DIGITS = 12
# A curve that has died away is followed down to this share of its former size.
_FAINTEST = 1e-6
_SHORTEST = 2.0**-50


def spline_of(
    formula: Formula, start: float, end: float, watch: Watcher
) -> tuple[list[float], list[Array]] | None:
    """The breaks, and each piece's coefficients of falling powers of t - its left break.

    None if the formula is too rough for it, as at a pole.
    """
    pieces: list[Array] = []
    breaks, pending, scale = [start], [end], 0.0
    with mpmath.workdps(formula.digits + _GUARD_DIGITS):
        top, bottom = _sampler(formula.terms), _sampler(formula.denominator)
        while pending:
            left, right = breaks[-1], pending[-1]
            watch(Progress("Fitting a spline to the formula", left - start, end - start))
            offsets = (np.polynomial.chebyshev.chebpts1(DEGREE + 1) + 1) * (right - left) / 2
            times = [mpmath.mpf(left) + offset for offset in offsets]
            values = top(times) / bottom(times) if formula.denominator else top(times)
            if not np.isfinite(values).all() or len(pieces) >= _MOST_PIECES:
                return None
            series = Chebyshev.fit(offsets, values, DEGREE, domain=[0, right - left])
            size = max(abs(values).max(), scale * _FAINTEST)
            is_resolved = np.abs(series.coef[-2:]).max() <= ACCURACY * size
            # Only a fractional power of t, at the start, is rough on every scale yet bounded.
            is_tiny = right - left <= _SHORTEST * (end - start)
            if is_tiny and left > start and not is_resolved:
                return None
            if is_resolved or is_tiny:
                powers = series.convert(kind=Polynomial).coef.astype(float)
                pieces.append(np.pad(powers, (0, DEGREE + 1 - len(powers)))[::-1])
                breaks.append(pending.pop())
                scale = max(scale, size)
            else:
                pending.append((left + right) / 2)
    return breaks, pieces


def _sampler(terms: Sequence[Term]) -> Callable[[list[Any]], Array]:
    """The sum of the terms at given times. Terms share few factors, each evaluated once."""
    places: dict[Expression, int] = {}
    groups: dict[tuple[int, ...], list[tuple[Any, int]]] = {}
    for term in terms:
        factors = term.shape.factors if isinstance(term.shape, Product) else (term.shape,)
        first, *others = (places.setdefault(factor, len(places)) for factor in factors)
        groups.setdefault(tuple(others), []).append((precise_value(term.coefficient), first))

    def value_at(time: Any) -> float:
        known = [precise_value(factor, time) for factor in places]
        return float(
            mpmath.fsum(
                mpmath.fprod(known[place] for place in others)
                * mpmath.fdot((coefficient, known[first]) for coefficient, first in members)
                for others, members in groups.items()
            )
        )

    return lambda times: np.array([value_at(time) for time in times])
