"""How many digits a formula needs in decimals. Exact terms can cancel to one part in 1e30."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb, arb_poly, ctx

from ..algebra.formula import FEWEST_DIGITS
from ..algebra.terms import Term
from ..model.expression import number
from .balls import ball, log10, rational
from .field import Field
from .products import Blocks

# At each time, the formula's value and the sum of what its terms lose per unit of rounding.
Sampler = Callable[[Sequence[Fraction]], list[tuple[arb, arb]]]

_SHARES = tuple(Fraction(n, 64) for n in (0, 1, 4, 9, 16, 25, 36, 49, 64))
# The first samples share one scale, since a curve may start from zero.
_EARLY = 3
# With these more than the cancellation takes, the error is below 1e-8 of the curve's size.
_SPARE_DIGITS = 9
_MOST_BITS = 1 << 15


def digits_needed(sample: Sampler, begin: Fraction, end: Fraction) -> int:
    """Errors are measured against the largest size so far, as a curve may later run away."""
    times = [begin + (end - begin) * share for share in _SHARES]
    bits = 128
    while True:
        with ctx.workprec(bits):
            lost = _lost_digits([pair for pair in sample(times) if pair[1].is_finite()])
        if lost < 0.3 * bits - 5 or bits >= _MOST_BITS:
            return max(FEWEST_DIGITS, _SPARE_DIGITS + math.ceil(min(lost, 0.3 * bits)))
        bits *= 4


def _lost_digits(samples: list[tuple[arb, arb]]) -> float:
    sizes = [-math.inf if value.contains(0) else log10(value) for value, _ in samples]
    losses = (
        log10(exposure) - max(sizes[: max(index + 1, _EARLY)])
        for index, (_, exposure) in enumerate(samples)
        if not exposure.contains(0)
    )
    return max(losses, default=0.0)


def block_sampler(field: Field, blocks: Blocks, begin: Fraction, origin: Fraction) -> Sampler:
    """For polynomials in t - origin, whose modes are in t - begin."""

    def sample(times: Sequence[Fraction]) -> list[tuple[arb, arb]]:
        points = [[arb(rational(t - shift)) for shift in (0, origin, begin)] for t in times]
        values, exposures = [arb(0)] * len(times), [arb(0)] * len(times)
        for mode, polynomial in blocks.items():
            coefficients = field.balls(polynomial)
            signed, unsigned = arb_poly(coefficients), arb_poly([abs(c) for c in coefficients])
            rate, frequency = field.ball(mode.rate), field.ball(mode.frequency)
            # A rounded rate or frequency is an error in the exponent or the phase.
            speed = abs(rate) + abs(frequency)
            for index, (time, x, tau) in enumerate(points):
                envelope = (rate * tau).exp()
                value = signed(x) * envelope
                if mode.frequency:
                    value *= (frequency * tau).sin() if mode.sine else (frequency * tau).cos()
                values[index] += value
                exposures[index] += unsigned(x) * envelope * (1 + speed * time)
        return list(zip(values, exposures, strict=True))

    return sample


def term_sampler(terms: Sequence[Term]) -> Sampler:
    """For a few terms of any shape, without symbols."""

    def at(time: Fraction) -> tuple[arb, arb]:
        values = [ball(x.coefficient, {}) * ball(x.shape, {"t": number(time)}) for x in terms]
        return sum(values, arb(0)), sum(map(abs, values), arb(0))

    return lambda times: [at(time) for time in times]
