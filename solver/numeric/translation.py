"""From expression trees to instructions."""

import math
from collections.abc import Sequence
from functools import reduce

from ..model.evaluation import evaluate
from ..model.expression import (
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
)
from ..model.system import System
from ..problems import InputError
from . import instructions as op
from .assembler import Assembler
from .instructions import ONE, PIECE_TIME, STATE, TIME, ZERO

_FUNCTIONS = {
    "exp": op.EXP, "log": op.LOG, "sqrt": op.SQRT, "sin": op.SIN,
    "cos": op.COS, "tan": op.TAN, "tanh": op.TANH, "atan": op.ATAN,
}  # fmt: skip
_READS_TIME, _READS_STATE, _READS_VARIED = 1, 2, 4


class Translator:
    """Writes expressions of one system. Whatever is constant is worked out here, exactly.

    `varied` parameters get a register each. With `holds`, switches become modes, and conditions
    on t alone read PIECE_TIME.
    """

    def __init__(
        self, system: System, assembler: Assembler, varied: Sequence[str] = (), holds: bool = False
    ) -> None:
        self.system = system
        self.out = assembler
        self.holds = holds
        self.inputs = {name: STATE + i for i, name in enumerate(system.names)}
        self.inputs.update((name, assembler.new_register()) for name in varied)
        self._names = {"t": _READS_TIME} | dict.fromkeys(system.names, _READS_STATE)
        self._names.update(dict.fromkeys(varied, _READS_VARIED))
        # Subtrees are shared, so they are known by identity. Holding a node keeps its id its own.
        self._reads: dict[int, tuple[int, Expression]] = {}
        # The comparison that each mode stands for, and the registers of its two sides.
        self.conditions: dict[int, tuple[Comparison, int, int]] = {}
        self._written: dict[tuple[int, int], int] = {}
        for name, formula in system.constants.items() if varied else ():
            if name not in varied and self._read_by(formula):
                self.inputs[name] = self.write(formula)
                self._names[name] = _READS_VARIED

    def write(self, node: Expression, time: int = TIME) -> int:
        """The register that will hold `node`, with t read from the register `time`."""
        reads = self._read_by(node)
        if not reads:
            return self.out.literal(self._value(node))
        if isinstance(node, Name):
            return time if node.name == "t" else self.inputs[node.name]
        key = (id(node), time)
        if key not in self._written:
            is_step = isinstance(node, Comparison) or getattr(node, "function", "") == "floor"
            if self.holds and is_step and not reads & _READS_STATE:
                time = PIECE_TIME
            held = self.holds and time == TIME and reads != _READS_VARIED
            self._written[key] = self._compound(node, time, ONE if held else ZERO)
        return self._written[key]

    def _read_by(self, node: Expression) -> int:
        if isinstance(node, Name):
            return self._names.get(node.name, 0)
        if id(node) not in self._reads:
            reads = 0
            for child in children(node):
                reads |= self._read_by(child)
            self._reads[id(node)] = (reads, node)
        return self._reads[id(node)][0]

    def _value(self, node: Expression) -> float:
        try:
            return float(evaluate(node, self.system.values))
        except (InputError, OverflowError):
            return math.nan  # It does no harm in a branch that is not taken.

    def _compound(self, node: Expression, time: int, held: int) -> int:
        out = self.out
        match node:
            case Sum(terms):
                return self._sum(terms, time)
            case Choice(condition, then, otherwise) if not self._read_by(condition):
                return self.write(then if self._value(condition) else otherwise, time)
        parts = [self.write(child, time) for child in children(node)]
        match node:
            case Negative():
                return out.subtract(ZERO, parts[0])
            case Product() | Logic("and"):
                return reduce(out.multiply, sorted(parts, key=lambda r: r not in out.literals))
            case Quotient():
                return out.divide(*parts)
            case Power():
                return out.power(*parts)
            case Call(function):
                return self._call(function, parts, held)
            case Comparison(operator):
                mode = self._comparison(operator, parts[0], parts[1], held)
                self.conditions[mode] = (node, parts[0], parts[1])
                return mode
            case Logic("not"):
                return out.subtract(ONE, parts[0])
            case Logic():
                return reduce(lambda a, b: out.select(a, ONE, b), parts)
        return out.select(*parts)

    def _sum(self, terms: Sequence[Expression], time: int) -> int:
        match terms:
            case [Number(1), Negative(Call("exp", [x]))] | [Negative(Call("exp", [x])), Number(1)]:
                return self.out.subtract(ZERO, self._exp_less_one(self.write(x, time)))
            case [Call("exp", [x]), Negative(Number(1))]:
                return self._exp_less_one(self.write(x, time))
        total = ZERO
        for term in sorted(terms, key=lambda term: isinstance(term, Negative)):
            if isinstance(term, Negative):
                total = self.out.subtract(total, self.write(term.operand, time))
            else:
                total = self.out.add(total, self.write(term, time))
        return total

    def _exp_less_one(self, x: int) -> int:
        """As tanh(x/2) (exp(x) + 1), so that exponential incidence keeps its digits at a tiny I."""
        out = self.out
        half = out.emit(op.TANH, out.multiply(out.literal(0.5), x))
        return out.multiply(half, out.add(out.emit(op.EXP, x), ONE))

    def _call(self, function: str, parts: list[int], held: int) -> int:
        out, a, b = self.out, parts[0], parts[-1]
        if function in _FUNCTIONS:
            return out.emit(_FUNCTIONS[function], a)
        if function == "floor":
            return out.emit(op.FLOOR, a, ZERO, held)
        if function == "abs":
            b = out.subtract(ZERO, a)
        first_is_larger = self._comparison(">=", a, b, held)
        return out.select(first_is_larger, *((b, a) if function == "min" else (a, b)))

    def _comparison(self, operator: str, left: int, right: int, held: int) -> int:
        if operator in ("<", "<="):
            left, right = right, left
        operation = {"==": op.EQUAL, "!=": op.EQUAL, "<": op.ABOVE, ">": op.ABOVE}
        gap = self.out.subtract(left, right)
        holds = self.out.emit(operation.get(operator, op.AT_LEAST), gap, ZERO, held)
        return self.out.subtract(ONE, holds) if operator == "!=" else holds
