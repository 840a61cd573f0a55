"""A model made smooth for one stage, by keeping the branch that each condition takes there."""

from collections.abc import Iterable, Mapping

from ..model.evaluation import evaluate
from ..model.expression import (
    Call,
    Choice,
    Expression,
    Name,
    Number,
    children,
    map_children,
    negate,
    number,
)
from ..model.system import Value

_SWITCHES = ("min", "max", "abs", "floor")
_LEAVES = (Name, Number)


class Branches:
    """Removes if, min, max, abs and floor from expressions, as they stand at `values`."""

    def __init__(self, values: Mapping[str, Value], smooth: Iterable[Expression] = ()) -> None:
        """`smooth` are expressions known to hold none of them, which need no search."""
        self._values = values
        # By identity, so that shared subtrees stay shared. Holding a node keeps its id unique.
        self._done: dict[int, tuple[Expression, Expression]] = {id(x): (x, x) for x in smooth}
        self.chose = False

    def taken(self, node: Expression) -> Expression:
        if isinstance(node, _LEAVES):
            return node
        if id(node) not in self._done:
            self._done[id(node)] = node, self._without_switches(node)
        return self._done[id(node)][1]

    def _without_switches(self, node: Expression) -> Expression:
        match node:
            case Choice(condition, then, otherwise):
                return self.taken(then if self._value(condition) else otherwise)
            case Call("min" | "max" as function, arguments):
                return self.taken((min if function == "min" else max)(arguments, key=self._value))
            case Call("abs", (argument,)):
                inside = self.taken(argument)
                return negate(inside) if self._value(argument) < 0 else inside
            case Call("floor"):
                return number(self._value(node))
        if all(self.taken(child) is child for child in children(node)):
            return node
        return map_children(node, self.taken)

    def _value(self, node: Expression) -> Value:
        self.chose = True
        return evaluate(node, self._values)


def holds_switch(nodes: Iterable[Expression]) -> bool:
    """Whether there is any if, min, max, abs or floor among the expressions."""
    seen: set[int] = set()
    pending = list(nodes)
    while pending:
        node = pending.pop()
        if isinstance(node, _LEAVES):
            continue
        if isinstance(node, Choice) or (isinstance(node, Call) and node.function in _SWITCHES):
            return True
        if id(node) not in seen:
            seen.add(id(node))
            pending += children(node)
    return False
