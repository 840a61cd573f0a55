"""When a condition on t becomes true."""

from dataclasses import dataclass

from ...model.calculus import derivative
from ...model.expression import (
    ONE,
    TIME,
    ZERO,
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Quotient,
    add,
    map_children,
    names_in,
    negate,
    number,
    substitute,
    walk,
)
from ...model.system import Value
from .document import unsupported
from .network import Network


@dataclass(frozen=True)
class Moment:
    """A time, or the instant just after it, where t > time first holds."""

    time: Value
    formula: Expression
    is_after: bool = False


class Probe:
    """Reads one condition in t and constants at a moment, and finds where it may switch."""

    def __init__(self, network: Network, moment: Moment, label: str) -> None:
        self._network = network
        self._moment = moment
        self._label = label
        self.switches: list[Moment] = []

    def holds(self, condition: Expression) -> bool:
        if isinstance(condition, Comparison):
            left, right = self._decided(condition.left), self._decided(condition.right)
            sign = number(self._sign(left, right))
            return bool(self._network.value(Comparison(condition.operator, sign, ZERO)))
        assert isinstance(condition, Logic)
        # No short cut, for every comparison has to enter its switch.
        truths = [self.holds(operand) for operand in condition.operands]
        return {"and": all(truths), "or": any(truths), "not": not truths[0]}[condition.operator]

    def _decided(self, formula: Expression) -> Expression:
        if isinstance(formula, Choice):
            return self._decided(
                formula.then if self.holds(formula.condition) else formula.otherwise
            )
        return map_children(formula, self._decided)

    def _sign(self, left: Expression, right: Expression) -> Value:
        """A number with the sign of left − right."""
        gap = add((left, negate(right)))
        slope = derivative(gap, "t")
        inside_calls = any("t" in names_in(part) for part in walk(gap) if isinstance(part, Call))
        if inside_calls or "t" in names_in(slope):
            raise unsupported("an event whose trigger is not linear in time", self._label)
        rising = self._network.value(slope)
        if rising == 0:
            return self._network.value(substitute(gap, {"t": ZERO}))
        root = _root(left, right, slope)
        switch = Moment(self._network.value(root), root)
        self.switches.append(switch)
        return rising * (self._moment.time - switch.time or int(self._moment.is_after))


def _root(left: Expression, right: Expression, slope: Expression) -> Expression:
    for one, other in ((left, right), (right, left)):
        if one == TIME and "t" not in names_in(other):
            return other
    offset = substitute(add((right, negate(left))), {"t": ZERO})
    return offset if slope == ONE else Quotient(offset, slope)
