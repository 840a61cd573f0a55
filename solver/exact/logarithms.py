"""Integrals of rational functions, by partial fractions: VIM 2 of saturated incidence is one."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from flint import fmpq, fmpq_poly

from ..model.calculus import divide
from ..model.expression import ONE, Call, Expression, Power, Quotient, add, multiply, negate, number

# A rational weight and what it multiplies.
Piece = tuple[fmpq, Expression]
Spell = Callable[[fmpq_poly], Expression]


def integral(
    top: fmpq_poly, bottom: fmpq_poly, spell: Spell
) -> tuple[fmpq_poly, list[Piece]] | None:
    """∫ top/bottom from 0, as a polynomial and other pieces; None if it needs harder roots.

    `spell` writes a polynomial in τ as an expression.
    """
    polynomial, rest = divmod(top, bottom)
    polynomial = polynomial.integral()
    pieces: list[Piece] = []
    for factor, count in bottom.factor()[1]:
        if factor.degree() > (2 if count == 1 else 1):
            return None
        factor /= factor[0]
        whole = factor**count
        _, inverse, _ = (bottom // whole).xgcd(whole)
        numerator = rest * inverse % whole
        if factor.degree() == 2:
            pieces += _over_quadratic(numerator, factor, spell)
            continue
        for power in range(count, 0, -1):
            numerator, remainder = divmod(numerator, factor)
            weight = remainder[0] / factor[1]
            if power == 1:
                pieces.append((weight, Call("log", (spell(factor),))))
            else:
                below = spell(factor) if power == 2 else Power(spell(factor), number(power - 1))
                pieces.append((weight / (1 - power), Quotient(ONE, below)))
                polynomial -= weight / (1 - power)
    return polynomial, [piece for piece in pieces if piece[0]]


def _over_quadratic(numerator: fmpq_poly, factor: fmpq_poly, spell: Spell) -> Iterator[Piece]:
    """∫ (p + q τ) / (1 + b τ + c τ²), where the divisor has no rational root."""
    (p, q), (b, c) = (numerator[0], numerator[1]), (factor[1], factor[2])
    yield q / (2 * c), Call("log", (spell(factor),))
    weight, discriminant = p - q * b / (2 * c), b * b - 4 * c
    size = abs(discriminant)
    root = Call("sqrt", (number(Fraction(int(size.p), int(size.q))),))
    if discriminant < 0:
        end, start = (divide(spell(line), root) for line in (factor.derivative(), fmpq_poly([b])))
        angle = add((Call("atan", (end,)), negate(Call("atan", (start,)))))
        yield 2 * weight, Quotient(angle, root)
    else:
        middle, spread = spell(fmpq_poly([2, b])), multiply((root, spell(fmpq_poly([0, 1]))))
        ratio = Quotient(add((middle, spread)), add((middle, negate(spread))))
        yield weight, Quotient(Call("log", (ratio,)), root)
