"""Every non-negative solution of rational equations with numbers for coefficients."""

from collections.abc import Iterator
from typing import Any

from flint import ctx, fmpq, fmpq_poly

from .elimination import Chain, Elimination
from .problems import Census, Equations
from .rational import BeyondAlgebra, Factor, Rational, Ring

_BITS = 400
# An irrational root is rounded to _BITS, so a sum that cancels to this share of its terms is zero.
_ZERO = fmpq(1, 2**150)


def census_of(equations: Equations) -> Census:
    ring = Ring(equations.unknowns, equations.zeros)
    if len(ring.atoms) > ring.unknowns:
        raise BeyondAlgebra
    elimination = Elimination(ring, equations)
    points, families = [], []
    for chain in elimination.chains():
        if len(chain) == ring.unknowns:
            for point in _points(chain, [fmpq(0)] * ring.unknowns):
                if all(_value(zero, point) == 0 for zero in elimination.zeros):
                    points.append(tuple(int(x.p) / int(x.q) for x in point))
        elif (present := _support(ring, chain)) is not None:
            families.append(frozenset(equations.unknowns[k] for k in present))
    return Census(tuple(points), tuple(families))


def _points(chain: Chain, point: list[Any]) -> Iterator[list[Any]]:
    if not chain:
        yield point
        return
    step = chain[-1]
    parts = [_value(part, point) for part in step.parts]
    for root in _real_roots(parts) if parts[-1] else ():
        if root >= 0:
            known = [root if k == step.unknown else x for k, x in enumerate(point)]
            yield from _points(chain[:-1], known)


def _real_roots(parts: list[Any]) -> Iterator[Any]:
    for factor, _ in fmpq_poly(parts).factor()[1]:
        if factor.degree() == 1:
            yield -factor[0] / factor[1]
            continue
        with ctx.workprec(_BITS):
            roots = [root for root, _ in factor.complex_roots()]
        for root in roots:
            # Rounded coefficients may have split a double root into a complex pair.
            if abs(root.imag) < abs(root.real) * 1e-45:
                mantissa, exponent = root.real.mid().man_exp()
                yield mantissa * fmpq(2) ** int(exponent)


def _value(rational: Rational, point: list[Any]) -> Any:
    """None where it divides by zero."""
    result = rational.content
    for factor, power in rational.powers.items():
        value = _factor_value(factor, point)
        if not value and power < 0:
            return None
        result *= value**power
    return result


def _factor_value(factor: Factor, point: list[Any]) -> Any:
    polynomial = factor.polynomial
    gross = polynomial.context().from_dict({k: abs(size) for k, size in polynomial.terms()})
    value = polynomial(*point)
    return value if abs(value) > _ZERO * gross(*point) else fmpq(0)


def _support(ring: Ring, chain: Chain) -> set[int] | None:
    """The unknowns that a family does not hold at zero; None if it is plainly not feasible."""
    values: dict[int, Rational] = {}
    for step in reversed(chain):
        if len(step.parts) == 2:
            value = -step.parts[0] / step.parts[1]
            try:
                for unknown, known in values.items():
                    value = value.replaced(unknown, known)
            except ZeroDivisionError:
                return None
            if value.content < 0 and not value.powers:
                return None
            values[step.unknown] = value
    return {k for k in range(ring.unknowns) if values.get(k, True)}
