"""R0, the equilibria and their characteristic polynomials in the parameters."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ...model.expression import (
    ONE,
    Call,
    Expression,
    Name,
    Power,
    Quotient,
    add,
    multiply,
    names_in,
    number,
    walk,
)
from .elimination import Chain, Elimination
from .matrices import Rows, blocks, characteristic, inverse, product, written
from .problems import (
    Equations,
    EquilibriumProblem,
    Generation,
    GenerationProblem,
    Matrix,
    Radius,
    Solution,
)
from .rational import BeyondAlgebra, Rational, Ring

# Terms past which a formula is given in other unknowns, and past which it is not given at all.
_SHORT = 16
_READABLE = 300


@dataclass(frozen=True)
class _Solved:
    solution: Solution
    # Each unknown in the parameters and the root alone, as far as that stays small.
    values: dict[Expression, Rational]


def equilibrium_formulas(problem: EquilibriumProblem) -> list[Solution]:
    """One for each case. Not every one is feasible at given parameter values."""
    entries = [entry for row in problem.jacobian for entry in row]
    ring = Ring(problem.equations.unknowns, [*problem.equations.zeros, *entries])
    return [
        replace(solved.solution, factors=_factors(ring, problem.jacobian, solved))
        for solved in _solutions(ring, problem.equations)
    ]


def generation_formulas(problem: GenerationProblem) -> list[Generation]:
    """One for each candidate for the disease-free state; the last leaves that state as symbols."""
    entries = [entry for row in problem.new + problem.other for entry in row]
    found, equations = [], problem.disease_free
    with suppress(BeyondAlgebra):
        ring = Ring(equations.unknowns, [*equations.zeros, *entries])
        for solved in _solutions(ring, equations):
            with suppress(ArithmeticError):
                found.append(_generation(ring, problem, solved))
    if not found or len(found[0].state.coefficients) > 3:
        found.append(_generation(Ring((), entries), problem, _Solved(Solution(()), {})))
    return found


def _solutions(ring: Ring, equations: Equations) -> Iterator[_Solved]:
    with suppress(BeyondAlgebra):
        for chain in Elimination(ring, equations).chains():
            roots = [step for step in chain if len(step.parts) > 2]
            if len(chain) == ring.unknowns and len(roots) < 2:
                with suppress(ArithmeticError):
                    yield _back_substituted(ring, chain, equations.unknowns)


def _back_substituted(ring: Ring, chain: Chain, names: tuple[str, ...]) -> _Solved:
    values: dict[int, Rational] = {}
    shown: dict[int, Rational] = {}
    root = Solution(())
    for step in reversed(chain):
        parts = [_with(part, values) for part in step.parts]
        if len(parts) > 2:
            root = Solution((), names[step.unknown], tuple(map(_readable, parts)))
            continue
        full = values[step.unknown] = -parts[0] / parts[1]
        if full.content < 0 and all(factor.is_one_signed for factor in full.powers):
            raise BeyondAlgebra
        simple = {k: value for k, value in values.items() if not value.size}
        relative = _with(-step.parts[0] / step.parts[1], simple)
        shown[step.unknown] = full if full.size <= min(_SHORT, 3 * relative.size + 3) else relative
    formulas = tuple((names[k], _readable(value)) for k, value in shown.items())
    return _Solved(replace(root, formulas=formulas), {Name(names[k]): v for k, v in values.items()})


def _with(rational: Rational, values: dict[int, Rational]) -> Rational:
    for unknown, value in values.items():
        rational = rational.replaced(unknown, value)
    return rational


def _readable(rational: Rational) -> Expression:
    if rational.size > _READABLE:
        raise BeyondAlgebra
    return rational.expression()


def _read(ring: Ring, matrix: Matrix, values: dict[Expression, Rational]) -> Rows:
    return [[ring.read(entry, values) for entry in row] for row in matrix]


def _factors(ring: Ring, jacobian: Matrix, solved: _Solved) -> tuple[tuple[Expression, ...], ...]:
    with suppress(ArithmeticError):
        parts = blocks(_read(ring, jacobian, solved.values))
        if all(
            len(block) <= 4 and sum(e.size for row in block for e in row) < 90 for block in parts
        ):
            factors = [characteristic(ring, block) for block in parts]
            if sum(part.size for factor in factors for part in factor) <= _READABLE / 2:
                return written(sorted(factors, key=len))
    return ()


def _generation(ring: Ring, problem: GenerationProblem, solved: _Solved) -> Generation:
    new, other = (_read(ring, matrix, solved.values) for matrix in (problem.new, problem.other))
    stays = inverse(ring, other)
    matrix = product(ring, new, stays)
    radii = []
    with suppress(BeyondAlgebra):
        radii = [_radius(ring, block) for block in blocks(matrix) if any(block[0])]
        entries = [i for i, row in enumerate(new) if any(row)]
        if len(entries) == len(radii) == 1:
            # The sum over the infectious compartments is what a paper prints, and often shorter.
            routes = [f * row[entries[0]] for f, row in zip(new[entries[0]], stays, strict=True)]
            summed = add(route.expression() for route in routes)
            radii = [replace(radii[0], formula=min(radii[0].formula, summed, key=_length))]
    radii = radii if any(map(any, new)) else [Radius(number(0))]
    is_readable = sum(entry.size for row in matrix for entry in row) <= _READABLE
    shown = written(matrix) if is_readable else ()
    return Generation(solved.solution, written(new), written(other), shown, tuple(radii))


def _length(formula: Expression) -> int:
    return sum(1 for _ in walk(formula))


def _radius(ring: Ring, block: Rows) -> Radius:
    """There is a formula if the non-zero eigenvalues solve λᵏ = c, or a quadratic in λᵏ."""
    parts = characteristic(ring, block)
    powers = [k for k, part in enumerate(parts) if k and part]
    period, lead = powers[0], -parts[powers[0]]
    if len(powers) == 1:
        return Radius(_root(_readable(lead), period), _indices(ring, lead, period))
    if powers != [period, 2 * period]:
        raise BeyondAlgebra
    if len(block) == 2:
        (a, b), (c, d) = block
        gap = Power((a - d).expression(), number(2))
        square = add([gap if a - d else number(0), multiply([number(4), _readable(b * c)])])
    else:
        square = add(
            [Power(_readable(lead), number(2)), _readable(ring.constant(-4) * parts[2 * period])]
        )
    return Radius(_root(Quotient(add([_readable(lead), _root(square, 2)]), number(2)), period))


def _root(radicand: Expression, degree: int) -> Expression:
    if degree == 2:
        return Call("sqrt", (radicand,))
    return radicand if degree == 1 else Power(radicand, Quotient(ONE, number(degree)))


def _indices(ring: Ring, power: Rational, degree: int) -> tuple[tuple[str, Expression], ...]:
    """The logarithmic derivatives of the `degree`-th root of `power`."""
    hidden = set().union(*(names_in(atom) for atom in ring.atoms if not isinstance(atom, Name)))
    indices = []
    for k, atom in enumerate(ring.atoms):
        if isinstance(atom, Name) and atom.name not in hidden:
            with suppress(BeyondAlgebra):
                index = ring.sum(
                    ring.factored(exponent * ring.variables[k] * factor.polynomial.derivative(k))
                    / ring.factored(degree * factor.polynomial)
                    for factor, exponent in power.powers.items()
                )
                if index.size <= 2 * _SHORT:
                    indices.append((atom.name, index.expression()))
    return tuple(indices)
