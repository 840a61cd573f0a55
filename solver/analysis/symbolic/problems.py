"""What the algebra is asked, and what it answers. The questions are hashable, to be remembered."""

from dataclasses import dataclass

from ...model.expression import Expression

# R0 in a formula, by a name that no model is likely to use.
THRESHOLD = "ℛ_0"

Matrix = tuple[tuple[Expression, ...], ...]
Assignments = tuple[tuple[str, Expression], ...]


@dataclass(frozen=True)
class Equations:
    """Expressions that must all vanish. Any name that is not an unknown is a parameter."""

    unknowns: tuple[str, ...]
    zeros: tuple[Expression, ...]


@dataclass(frozen=True)
class Solution:
    """Each unknown in the parameters and the unknowns before it, where that is shorter.

    At most one, the `root`, has no such formula: it solves Σ coefficients[k]·rootᵏ = 0.
    """

    formulas: Assignments
    root: str = ""
    coefficients: tuple[Expression, ...] = ()
    # Shorter forms of some of the formulas, which read `THRESHOLD`.
    in_r0: Assignments = ()
    # The characteristic polynomial's factors, each as its coefficients from the highest power.
    factors: tuple[tuple[Expression, ...], ...] = ()


@dataclass(frozen=True)
class EquilibriumProblem:
    equations: Equations
    # Empty where the characteristic polynomial is not wanted.
    jacobian: Matrix
    threshold: "GenerationProblem | None" = None


@dataclass(frozen=True)
class GenerationProblem:
    """F and V in the parameters and the disease-free state, which the equations fix."""

    new: Matrix
    other: Matrix
    disease_free: Equations


@dataclass(frozen=True)
class Radius:
    """The spectral radius of one irreducible block of FV⁻¹."""

    formula: Expression
    # (parameter, its normalised index), where the formula allows.
    indices: Assignments = ()


@dataclass(frozen=True)
class Generation:
    """R0 is the largest of `radii`; there are none if some block has no formula."""

    state: Solution
    new: Matrix
    other: Matrix
    product: Matrix
    radii: tuple[Radius, ...]


@dataclass(frozen=True)
class Census:
    """Every non-negative solution: the isolated points, and each family's non-zero unknowns."""

    points: tuple[tuple[float, ...], ...]
    families: tuple[frozenset[str], ...]


@dataclass(frozen=True)
class BalanceProblem:
    """The summed rates of `members`, of which `slowest` is lost at the lowest rate."""

    rate: Expression
    members: tuple[str, ...]
    slowest: str
    compartments: tuple[str, ...]


@dataclass(frozen=True)
class Balance:
    """N' = rate, which is also inflow − outflow·N + rest where those are given."""

    rate: Expression
    inflow: Expression | None = None
    outflow: Expression | None = None
    rest: Expression | None = None
    bound: Expression | None = None
