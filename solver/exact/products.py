"""Products of sums of polynomial * exp(rate τ) * cos or sin(frequency τ)."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from math import gcd, lcm

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from .field import Field, Mode, Polynomial, Scalar
from .rationals import Rationals, height

Blocks = dict[Mode, Polynomial]

_RATE_AND_TIME = fmpz_mpoly_ctx.get(("rate", "time"), "lex")
# What one step of a Python loop costs, and one term in flint, in products of machine words.
_LOOP_COST = 10_000
_TERM_COST = 50
# So many pairs of blocks are quicker to multiply one by one than to pack into one polynomial.
_FEW_PAIRS = 60


def gathered(blocks: Iterable[tuple[Mode, Polynomial]]) -> Blocks:
    sums: Blocks = {}
    for mode, polynomial in blocks:
        sums[mode] = sums[mode] + polynomial if mode in sums else polynomial
    return {mode: polynomial for mode, polynomial in sums.items() if polynomial}


def multiplied(field: Field, left: Blocks, right: Blocks) -> Blocks:
    if not (left and right):
        return {}
    if isinstance(field, Rationals):
        is_wide = min(len(left), len(right)) > 2 and len(left) * len(right) > _FEW_PAIRS
        if is_wide and not any(mode.frequency for mode in chain(left, right)):
            return _as_one_polynomial(field, left, right)
        _foresee_by_pairs(field, left, right)
    blocks = gathered(_pair_products(field, left, right))
    field.weigh(blocks.values())
    return blocks


def wave(field: Field, rate: Scalar, frequency: Scalar, sine: bool) -> tuple[Mode, int]:
    """exp(rate τ) cos or sin(frequency τ), as a mode with a positive frequency and a sign."""
    if field.vanishes(frequency):
        return field.mode(rate), int(not sine)
    if field.is_negative(frequency):
        return field.mode(rate, -frequency, sine), -1 if sine else 1
    return field.mode(rate, frequency, sine), 1


def _pair_products(field: Field, left: Blocks, right: Blocks) -> Iterator[tuple[Mode, Polynomial]]:
    for a, p in left.items():
        field.budget.check_time()
        for b, q in right.items():
            rate = a.rate + b.rate
            if not (a.frequency and b.frequency):
                yield field.mode(rate, a.frequency or b.frequency, a.sine or b.sine), p * q
                continue
            # The product-to-sum rules: half the wave of the sum, and half that of the difference.
            half, sine = p * q / 2, a.sine != b.sine
            mode, sign = wave(field, rate, a.frequency + b.frequency, sine)
            yield mode, half * (-sign if a.sine and b.sine else sign)
            mode, sign = wave(field, rate, a.frequency - b.frequency, sine)
            yield mode, half * (-sign if b.sine and not a.sine else sign)


def _foresee_by_pairs(field: Field, left: Blocks, right: Blocks) -> None:
    (long_p, high_p), (long_q, high_q) = (
        (max(map(len, blocks.values())), max(map(height, blocks.values())))
        for blocks in (left, right)
    )
    length, bits = long_p + long_q - 1, high_p + high_q
    field.budget.check_size(length, length * bits * (1 + max(len(left), len(right)) // 2))
    field.budget.check_work(len(left) * len(right) * (10 * _LOOP_COST + 10 * length * bits))


def _as_one_polynomial(field: Rationals, left: Blocks, right: Blocks) -> Blocks:
    """With x = exp(unit τ) both factors are polynomials in x and τ, for flint to multiply."""
    field.budget.check_work(len(left) * len(right) * _LOOP_COST // 5)
    rates = [mode.rate for blocks in (left, right) for mode in blocks]
    unit = fmpq(gcd(*(int(r.p) for r in rates)), lcm(*(int(r.q) for r in rates)))
    a, b = _Scaled(left, unit), _Scaled(right, unit)
    terms = _product_terms(a, b)
    field.budget.check_size(terms, terms * (a.bits + b.bits))
    field.budget.check_work(a.terms * b.terms * (_TERM_COST + a.bits * b.bits // 64**2))

    whole, denominator = a.whole() * b.whole(), a.denominator * b.denominator
    blocks: Blocks = {}
    for step, group in groupby(whole.terms(), key=lambda term: term[0][0]):
        found = list(group)
        coefficients = [0] * (found[0][0][1] + 1)
        for (_, power), coefficient in found:
            coefficients[power] = coefficient
        mode = field.mode(unit * (step + a.lowest + b.lowest))
        blocks[mode] = fmpq_poly(fmpz_poly(coefficients), denominator)
    return blocks


class _Scaled:
    """Blocks over one denominator, by their rate in units above the lowest."""

    def __init__(self, blocks: Blocks, unit: fmpq) -> None:
        steps = [int((mode.rate / unit).p) for mode in blocks]
        self.lowest = min(steps)
        self.blocks = {s - self.lowest: p for s, p in zip(steps, blocks.values(), strict=True)}
        self.terms = sum(map(len, blocks.values()))
        self.denominator = fmpz(1)
        for polynomial in blocks.values():
            self.denominator = self.denominator.lcm(polynomial.denom())
        excess = max(p.numer().height_bits() - p.denom().bit_length() for p in blocks.values())
        self.bits = self.denominator.bit_length() + max(excess, 0)

    def whole(self) -> fmpz_mpoly:
        return _RATE_AND_TIME.from_dict(
            {
                (step, power): coefficient
                for step, p in self.blocks.items()
                for power, coefficient in enumerate(
                    (p.numer() * (self.denominator // p.denom())).coeffs()
                )
            }
        )


def _product_terms(a: _Scaled, b: _Scaled) -> int:
    """The terms of the product, counted by multiplying stand-ins with coefficients of one."""
    if a.terms * b.terms < 2000:
        return a.terms * b.terms
    left, right = (
        _RATE_AND_TIME.from_dict({(s, k): 1 for s, p in x.blocks.items() for k in range(len(p))})
        for x in (a, b)
    )
    return len(left * right)
