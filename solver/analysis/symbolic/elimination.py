"""Rational equations brought to triangular form, for non-negative unknowns and positive parameters.

Compartment models factor, and are linear in most compartments. So splitting into cases and
substituting does in milliseconds what a general solver may never finish.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .problems import Equations
from .rational import BeyondAlgebra, Factor, Rational, Ring, coefficients

_MOST_CASES = 1500

# An equation says that one of its factors vanishes.
Equation = frozenset[Factor]


@dataclass(frozen=True)
class Step:
    """Σ parts[k]·xᵏ = 0 for the unknown x, where the last part is not zero.

    The parts read only the unknowns of later steps, and those that no step fixes.
    """

    unknown: int
    parts: Sequence[Rational]


Chain = tuple[Step, ...]


class Elimination:
    """Every solution solves one of the chains. A chain may have solutions that are none."""

    def __init__(self, ring: Ring, equations: Equations) -> None:
        self._ring = ring
        self._cases = 0
        self.zeros = [ring.read(zero) for zero in equations.zeros]

    def chains(self) -> Iterator[Chain]:
        divisors = {f for zero in self.zeros for f, power in zero.powers.items() if power < 0}
        return self._solve(self._equations(self.zeros), frozenset(divisors), ())

    def _equations(self, zeros: Sequence[Rational]) -> list[Equation]:
        return [self._vanishing(zero) for zero in zeros if zero]

    def _vanishing(self, value: Rational) -> Equation:
        """The factors that can be zero. One with a single sign and a constant term cannot."""
        return frozenset(
            factor
            for factor, power in value.powers.items()
            if power > 0
            and self._unknowns(factor)
            and not (factor.is_one_signed and frozenset() in self._monomials(factor))
        )

    def _unknowns(self, factor: Factor) -> list[int]:
        return [k for k in range(self._ring.unknowns) if factor.degrees[k]]

    def _monomials(self, factor: Factor) -> set[frozenset[int]]:
        unknowns = self._unknowns(factor)
        return {
            frozenset(k for k in unknowns if powers[k]) for powers in factor.polynomial.monoms()
        }

    def _solve(self, equations: list[Equation], nonzero: Equation, chain: Chain) -> Iterator[Chain]:
        self._cases += 1
        if self._cases > _MOST_CASES:
            raise BeyondAlgebra
        equations = list(dict.fromkeys(equation - nonzero for equation in equations))
        if not all(equations):
            return
        single = [next(iter(equation)) for equation in equations if len(equation) == 1]
        equations = [e for e in equations if len(e) == 1 or e.isdisjoint(single)]
        if not equations:
            yield chain
        elif positive := next(
            (f for f in single if f.is_one_signed and len(f.polynomial) > 1), None
        ):
            # A sum of non-negative terms vanishes only if each does.
            each = [self._product(monomial) for monomial in self._monomials(positive)]
            yield from self._solve([e for e in equations if e != {positive}] + each, nonzero, chain)
        else:
            yield from self._advance(equations, single, nonzero, chain)

    def _product(self, unknowns: frozenset[int]) -> Equation:
        ring = self._ring
        return frozenset(f for k in unknowns for f in ring.factored(ring.variables[k]).powers)

    def _advance(
        self, equations: list[Equation], single: list[Factor], nonzero: Equation, chain: Chain
    ) -> Iterator[Chain]:
        pivots = [(self._cost(f, k, nonzero), f, k) for f in single for k in self._unknowns(f)]
        cost, factor, unknown = min(pivots, key=lambda pivot: pivot[0], default=((9,), None, 0))
        several = [equation for equation in equations if len(equation) > 1]
        if factor and (cost[:2] == (1, 0) or not several):
            yield from self._eliminate(factor, unknown, equations, nonzero, chain)
            return
        fewest = min(several, key=len)
        cases = sorted(fewest, key=lambda f: (len(f.polynomial), f.degrees))
        for k, case in enumerate(cases):
            yield from self._solve([*equations, frozenset([case])], nonzero.union(cases[:k]), chain)

    def _cost(self, factor: Factor, unknown: int, nonzero: Equation) -> tuple[int, ...]:
        """Lowest for a linear unknown whose coefficient is plain, and whose value is positive."""
        degree = factor.degrees[unknown]
        if degree > 1:
            return (degree, 1, len(factor.polynomial))
        slope = self._ring.factored(factor.polynomial.derivative(unknown))
        rest = factor.polynomial.subs({unknown: 0})
        is_mixed = len({size > 0 for size in rest.coeffs()}) > 1
        is_moving = any(map(self._unknowns, slope.powers))
        may_vanish = bool(self._vanishing(slope) - nonzero)
        return (1, may_vanish, is_mixed + is_moving, len(rest), -unknown)

    def _eliminate(
        self,
        pivot: Factor,
        unknown: int,
        equations: list[Equation],
        nonzero: Equation,
        chain: Chain,
    ) -> Iterator[Chain]:
        ring = self._ring
        parts = coefficients(ring, pivot.polynomial, unknown)
        others = [equation for equation in equations if equation != {pivot}]
        if lead := self._vanishing(parts[-1]) - nonzero:
            power = ring.factored(ring.variables[unknown])
            lower = ring.sum(part * power**k for k, part in enumerate(parts[:-1]))
            yield from self._solve([*others, lead, *self._equations([lower])], nonzero, chain)
        nonzero |= lead
        step = Step(unknown, parts)
        if len(parts) == 2:
            yield from self._substitute(step, others, nonzero, chain)
        elif sharing := [e for e in others if any(factor.degrees[unknown] for factor in e)]:
            # A step of Euclid's algorithm: the degree in this unknown falls until it is 1 or 0.
            reduced = self._equations([self._remainder(min(e, key=id), step) for e in sharing])
            kept = [equation for equation in equations if equation not in sharing]
            yield from self._solve(kept + reduced, nonzero, chain)
        else:
            yield from self._solve(others, nonzero, (*chain, step))

    def _substitute(
        self, step: Step, equations: list[Equation], nonzero: Equation, chain: Chain
    ) -> Iterator[Chain]:
        ring, value = self._ring, -step.parts[0] / step.parts[1]

        def replaced(factors: Equation) -> Rational:
            product = Rational(ring, ring.constant(1).content, dict.fromkeys(factors, 1))
            return product.replaced(step.unknown, value)

        if conditions := replaced(nonzero):
            left = self._equations([replaced(equation) for equation in equations])
            yield from self._solve(left, self._vanishing(conditions), (*chain, step))

    def _remainder(self, factor: Factor, step: Step) -> Rational:
        ring, divisor = self._ring, step.parts
        parts = coefficients(ring, factor.polynomial, step.unknown)
        while len(parts) >= len(divisor):
            share, shift = parts.pop() / divisor[-1], len(parts) - len(divisor) + 1
            for k, part in enumerate(divisor[:-1]):
                parts[shift + k] -= share * part
        power = ring.factored(ring.variables[step.unknown])
        return ring.sum(part * power**k for k, part in enumerate(parts))
