"""A model's questions for the algebra. None is asked where nobody could read the answer."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import islice

import numpy as np

from ...algebra.curves import Array
from ...model.calculus import derivative, divide
from ...model.evaluation import evaluate
from ...model.expression import (
    ONE,
    ZERO,
    Call,
    Choice,
    Expression,
    Name,
    Negative,
    Power,
    Product,
    Quotient,
    Sum,
    add,
    map_children,
    multiply,
    names_in,
    negate,
    number,
    substitute,
    walk,
)
from ...problems import InputError
from ..steady.stability import Linearisation
from ..structure.dynamics import Dynamics
from ..structure.populations import pivots_of
from ..structure.structure import Structure
from ..structure.tape import value_of
from ..threshold.disease_free import Regime
from ..threshold.reproduction import NextGeneration
from .problems import Equations, EquilibriumProblem, GenerationProblem, Matrix

_MOST_COMPARTMENTS = 60
_MOST_NODES = 6000
_LARGEST_JACOBIAN = 12


def is_small(dynamics: Dynamics) -> bool:
    everything = add([*dynamics.rates, *dynamics.system.starts])
    return dynamics.size <= _MOST_COMPARTMENTS and not _is_longer(everything, _MOST_NODES)


def _is_longer(node: Expression, nodes: int) -> bool:
    return any(islice(walk(node), nodes, None))


def generation_problem(
    generation: NextGeneration, state: Array, regime: Regime
) -> GenerationProblem:
    structure = generation.structure
    dynamics, names = structure.dynamics, structure.names
    present = np.flatnonzero(state).tolist()
    given = _derived(dynamics) | {name: ZERO for i, name in enumerate(names) if i not in present}
    if not generation.matrices(state[:, None])[1][0].any(axis=0).all():
        # V is regular only because a parameter at zero leaves one compartment idle.
        off = {name: ZERO for name, value in dynamics.system.values.items() if not value}
        given = {name: substitute(formula, off) for name, formula in given.items()} | off
    # At a kink, take the branch that a small infection is on.
    near = dynamics.bound(state + 1e-100)

    def pinned(node: Expression) -> Expression:
        return folded(substitute(_branches_taken(node, near), given))

    def slopes(rates: Sequence[Expression]) -> Matrix:
        columns = [names[j] for j in generation.infection.infected]
        return tuple(tuple(pinned(derivative(rate, name)) for name in columns) for rate in rates)

    starts = [
        substitute(start, _derived(dynamics))
        for start in generation.disease_free.gathered_starts(regime)
    ]
    if regime == Regime.STEADY:
        # A class that empties by itself, like the maternally immune, stays within its total.
        for group in structure.populations.closed_groups:
            if heirs := [i for i in group if i in present]:
                starts[heirs[0]] = add(starts[i] for i in group if i not in heirs[1:])
        laws = structure.populations.laws_among(present, present)
        zeros = [pinned(dynamics.rates[i]) for i in present if i not in pivots_of(laws)]
    else:
        laws, zeros = np.eye(len(names))[present], []
    zeros += [_law(law, names, starts) for law in laws]
    equations = Equations(tuple(names[i] for i in present), tuple(zeros))
    return GenerationProblem(slopes(generation.new), slopes(generation.other), equations)


def equilibrium_problem(structure: Structure, linear: Linearisation) -> EquilibriumProblem:
    given = _derived(structure.dynamics)
    is_shown = len(linear.kept) <= _LARGEST_JACOBIAN
    jacobian = jacobian_formulas(structure, linear) if is_shown else ()
    return EquilibriumProblem(
        _at_rest(structure, linear, given),
        tuple(tuple(folded(substitute(entry, given)) for entry in row) for row in jacobian),
    )


def census_problem(structure: Structure, linear: Linearisation) -> Equations:
    values = structure.dynamics.system.values
    equations = _at_rest(structure, linear, {name: number(value) for name, value in values.items()})
    return Equations(equations.unknowns, tuple(map(_with_decimals, equations.zeros)))


def jacobian_formulas(structure: Structure, linear: Linearisation) -> Matrix:
    """By the chain rule, where a conserved total has eliminated a compartment."""
    names, rates = structure.names, structure.dynamics.rates

    def entry(rate: Expression, column: int) -> Expression:
        through = (
            multiply([_nearest(-share), derivative(rate, names[gone])])
            for gone, share in zip(linear.eliminated, linear.shares[:, column], strict=True)
        )
        return folded(add([derivative(rate, names[linear.kept[column]]), *through]))

    return tuple(tuple(entry(rates[i], k) for k in range(len(linear.kept))) for i in linear.kept)


def folded(node: Expression) -> Expression:
    """`node` without the zeros and ones that a substitution left, and with exp(0) as 1."""
    node = map_children(node, folded)
    match node:
        case Sum(terms):
            return add(terms)
        case Product(factors):
            return multiply(factors)
        case Negative(operand):
            return negate(operand)
        case Quotient(above, below) if below != ZERO:
            return divide(above, below)
        case Power(base, exponent) if ZERO in (base, exponent) or base == ONE:
            return base if exponent != ZERO else ONE
        case Call() | Power() | Choice() if not names_in(node):
            try:
                value = evaluate(node, {})
            except InputError:
                return node
            return number(value) if isinstance(value, Fraction) else node
    return node


def _at_rest(
    structure: Structure, linear: Linearisation, given: Mapping[str, Expression]
) -> Equations:
    dynamics, names = structure.dynamics, structure.names
    starts = [folded(substitute(start, given)) for start in dynamics.system.starts]
    live = sorted(linear.kept + linear.eliminated)
    # An eliminated compartment's equation follows from the others, but is often the simplest.
    is_exact = all(law.round().tolist() == law.tolist() for law in structure.populations.laws)
    rates = [
        folded(substitute(dynamics.rates[i], given)) for i in (live if is_exact else linear.kept)
    ]
    laws = [_law(law, names, starts) for law in structure.populations.laws]
    return Equations(tuple(names[i] for i in live), (*rates, *laws))


def _with_decimals(node: Expression) -> Expression:
    """Constants such as exp(−1), rounded, since the census needs rational coefficients."""
    if isinstance(node, Call | Power) and not names_in(node):
        value = value_of(node, {})
        return number(value) if np.isfinite(value) else node
    return map_children(node, _with_decimals)


def _law(weights: Array, names: Sequence[str], starts: Sequence[Expression]) -> Expression:
    return add(
        multiply([_nearest(weight), add([Name(name), negate(start)])])
        for weight, name, start in zip(weights, names, starts, strict=True)
    )


def _nearest(value: float) -> Expression:
    simple = Fraction(value).limit_denominator(10**6)
    return number(simple if abs(simple - value) <= 1e-11 * abs(value) else float(value))


def _derived(dynamics: Dynamics) -> dict[str, Expression]:
    """The derived constants in the free parameters, as far as that stays short."""
    given: dict[str, Expression] = {}
    for name, formula in dynamics.system.constants.items():
        written = substitute(_branches_taken(formula, dynamics.constants), given)
        if not _is_longer(written, 200) and names_in(written):
            given[name] = written
    return given


def _branches_taken(node: Expression, values: Mapping[str, float]) -> Expression:
    match node:
        case Choice(condition, then, otherwise):
            return _branches_taken(then if value_of(condition, values) else otherwise, values)
        case Call("min" | "max" as function, arguments):
            pick = min if function == "min" else max
            return _branches_taken(pick(arguments, key=lambda x: value_of(x, values)), values)
    return map_children(node, lambda child: _branches_taken(child, values))
