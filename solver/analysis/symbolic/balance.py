"""The rate of change of a total, with the flows inside it cancelled."""

from ...model.expression import Expression, Name, walk
from .problems import Balance, BalanceProblem
from .rational import Rational, Ring


def balance_of(problem: BalanceProblem) -> Balance:
    # Factors are written in the order of the ring's atoms, and a paper prints dI, not Id.
    names = (node for node in walk(problem.rate) if isinstance(node, Name))
    parameters = [node for node in names if node.name not in problem.compartments]
    # With no unknowns declared, a term such as exp(−kI) is an atom, and cancels like any other.
    ring = Ring((), [*parameters, problem.rate, *map(Name, problem.compartments)])
    rate = ring.read(problem.rate)
    if not problem.slowest:
        return Balance(rate.expression())
    empty: dict[Expression, Rational] = {
        Name(name): ring.constant(0) for name in problem.compartments
    }
    alone = empty | {Name(problem.slowest): ring.constant(1)}
    try:
        inflow = ring.read(rate.expression(), empty)
        outflow = inflow - ring.read(rate.expression(), alone)
        total = ring.sum(ring.read(Name(name)) for name in problem.members)
        parts = inflow, outflow, rate - inflow + outflow * total, inflow / outflow
    except ZeroDivisionError:
        return Balance(rate.expression())
    return Balance(rate.expression(), *(part.expression() for part in parts))
