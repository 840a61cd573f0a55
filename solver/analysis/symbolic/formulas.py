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
    node_count,
    number,
    substitute,
)
from .elimination import Chain, Elimination
from .matrices import Rows, blocks, characteristic, inverse, product, written
from .problems import (
    THRESHOLD,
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
    values: dict[str, Rational]


def equilibrium_formulas(problem: EquilibriumProblem) -> list[Solution]:
    """One for each case. Not every one is feasible at given parameter values."""
    entries = [entry for row in problem.jacobian for entry in row]
    ring = Ring(problem.equations.unknowns, [*problem.equations.zeros, *entries])
    excess = _excess(ring, problem.threshold) if problem.threshold else None
    return [
        replace(
            solved.solution,
            in_r0=tuple(_in_r0(solved, *excess)) if excess else (),
            factors=_factors(ring, problem.jacobian, solved),
        )
        for solved in _solutions(ring, problem.equations)
    ]


def _excess(ring: Ring, problem: GenerationProblem) -> tuple[Expression, Rational] | None:
    """R0 − 1, or R0² − 1 where that is rational: as a symbol, and in the parameters."""
    with suppress(ArithmeticError, KeyError):
        match generation_formulas(problem)[-1].radii:
            case [Radius(Call("sqrt", (square,)))]:
                symbol, value = Power(Name(THRESHOLD), number(2)), square
                return add([symbol, number(-1)]), ring.read(value) - ring.constant(1)
            case [Radius(value)]:
                return add([Name(THRESHOLD), number(-1)]), ring.read(value) - ring.constant(1)
    return None


def _in_r0(
    solved: _Solved, symbol: Expression, excess: Rational
) -> Iterator[tuple[str, Expression]]:
    own = max(
        excess.powers,
        key=lambda factor: (excess.powers[factor], not factor.is_one_signed),
        default=None,
    )
    for name, value in solved.values.items():
        if (
            own
            and not own.is_one_signed
            and own in value.powers
            and (rest := value / excess).size <= _SHORT
        ):
            yield name, multiply([rest.expression(), symbol])


def generation_formulas(problem: GenerationProblem) -> list[Generation]:
    """One for each candidate for the disease-free state, or else one with that state as symbols."""
    found, equations = [], problem.disease_free
    with suppress(BeyondAlgebra):
        for solved in _solutions(Ring(equations.unknowns, equations.zeros), equations):
            with suppress(ArithmeticError):
                found.append(_generation(problem, solved))
    return found or [_generation(problem, _Solved(Solution(()), {}))]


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
    return _Solved(replace(root, formulas=formulas), {names[k]: v for k, v in values.items()})


def _with(rational: Rational, values: dict[int, Rational]) -> Rational:
    for unknown, value in values.items():
        rational = rational.replaced(unknown, value)
    return rational


def _readable(rational: Rational) -> Expression:
    if rational.size > _READABLE:
        raise BeyondAlgebra
    return rational.expression()


def _factors(ring: Ring, jacobian: Matrix, solved: _Solved) -> tuple[tuple[Expression, ...], ...]:
    """In the parameters where that is short, and else in the compartments that are not zero."""
    whole: dict[Expression, Rational] = {Name(k): value for k, value in solved.values.items()}
    for state in (whole, {name: value for name, value in whole.items() if not value}):
        with suppress(ArithmeticError):
            parts = blocks([[ring.read(entry, state) for entry in row] for row in jacobian])
            if all(len(block) <= 4 and _size(block) < 90 for block in parts):
                factors = sorted((characteristic(ring, block) for block in parts), key=len)
                if _size(factors) <= (3 * _SHORT if state is whole else _READABLE):
                    return written(factors)
    return ()


def _size(rows: Rows) -> int:
    return sum(entry.size for row in rows for entry in row)


def _generation(problem: GenerationProblem, solved: _Solved) -> Generation:
    # The state goes in as formulas, since it may stand inside a function, as in exp(−kM).
    state = {name: value.expression() for name, value in solved.values.items()}
    given = [
        [[substitute(entry, state) for entry in row] for row in m]
        for m in (problem.new, problem.other)
    ]
    ring = Ring((), [entry for matrix in given for row in matrix for entry in row])
    new, other = ([list(map(ring.read, row)) for row in matrix] for matrix in given)
    stays = inverse(ring, other)
    shown: Matrix = ()
    radii: list[Radius] = []
    with suppress(BeyondAlgebra):
        matrix = product(ring, new, stays)
        shown = written(matrix) if _size(matrix) <= _READABLE else ()
        radii = [_radius(ring, block) for block in blocks(matrix) if any(block[0])]
    entries = [i for i, row in enumerate(new) if any(row)]
    if len(entries) == 1:
        # The sum over the infectious compartments is what a paper prints, and often shorter.
        routes = [f * row[entries[0]] for f, row in zip(new[entries[0]], stays, strict=True)]
        summed = add(route.expression() for route in routes)
        if not radii or node_count(summed) < node_count(radii[0].formula):
            radii = [Radius(summed, radii[0].indices if radii else ())]
    radii = radii if entries else [Radius(number(0))]
    return Generation(solved.solution, written(new), written(other), shown, tuple(radii))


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
