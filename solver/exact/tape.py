"""Expressions compiled once into steps that run on functions of t or on power series alike.

Constants are folded, and a product that several rates share is computed once.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial, reduce

from ..model.expression import (
    Call,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
)
from .field import Field, Scalar
from .varying import Value, apply, combination, power, product

# Σ weight * (the value in a slot). Slot 0 holds the constant 1.
Form = dict[int, Scalar]
_UNIT = 0


class Tape:
    """`inputs` name what varies, and `constant(name)` gives any other name its scalar."""

    def __init__(
        self, field: Field, inputs: Sequence[str], constant: Callable[[str], Scalar]
    ) -> None:
        self._field = field
        self._constant = constant
        self._inputs = {name: 1 + index for index, name in enumerate(inputs)}
        self._steps: dict[int, tuple[Callable[..., Value], tuple[int, ...]]] = {}
        self._slots: dict[Hashable, int] = {}
        # By identity, since definitions are shared subtrees. Holding the node keeps its id unique.
        self._forms: dict[int, tuple[Expression, Form]] = {}

    def form(self, node: Expression) -> Form:
        if id(node) not in self._forms:
            self._forms[id(node)] = node, self._compiled(node)
        return self._forms[id(node)][1]

    def scalar(self, node: Expression) -> Scalar:
        """The value of an expression that reads no input."""
        return self.form(node).get(_UNIT, self._field.zero)

    def plus_input(self, form: Form, name: str, weight: Scalar) -> Form:
        return _summed((form, {self._inputs[name]: weight})) if weight else form

    def run(
        self, forms: Sequence[Form], inputs: Sequence[Value]
    ) -> tuple[list[Value], list[Value]]:
        """The values of `forms`, and those of the steps on the way, in the order of their need."""
        values = dict(enumerate((self._field.one, *inputs)))
        needed = self._needed(forms)
        for slot in needed:
            operation, operands = self._steps[slot]
            values[slot] = operation(*(values[operand] for operand in operands))
        # Later slots hold longer values, which are best added last.
        sums = ([(form[slot], values[slot]) for slot in sorted(form)] for form in forms)
        results = [combination(self._field, parts) for parts in sums]
        return results, [values[slot] for slot in needed]

    def _needed(self, forms: Sequence[Form]) -> list[int]:
        needed: set[int] = set()
        pending = [slot for form in forms for slot in form]
        while pending:
            slot = pending.pop()
            if slot in self._steps and slot not in needed:
                needed.add(slot)
                pending += self._steps[slot][1]
        return sorted(needed)

    def _compiled(self, node: Expression) -> Form:
        field = self._field
        match node:
            case Number(value):
                return _constant_form(field.scalar(value))
            case Name(name) if name in self._inputs:
                return {self._inputs[name]: field.one}
            case Name(name):
                return _constant_form(self._constant(name))
            case Negative(operand):
                return _scaled(self.form(operand), -field.one)
            case Sum(terms):
                return _summed(map(self.form, terms))
            case Product(factors):
                return self._product([self.form(factor) for factor in factors])
            case Quotient(top, bottom):
                return self._product([self.form(top), self._power(self.form(bottom), -field.one)])
            case Power(base, exponent) if _is_constant(self.form(exponent)):
                return self._power(self.form(base), self.scalar(exponent))
            case Power(base, exponent):
                logarithm = self._call("log", self.form(base))
                return self._call("exp", self._product([self.form(exponent), logarithm]))
            case Call("pi"):
                return _constant_form(field.irrational("pi"))
            case Call("sqrt", (argument,)):
                return self._power(self.form(argument), field.one / 2)
            case Call(function, (argument,)):
                return self._call(function, self.form(argument))
        raise TypeError(f"{type(node).__name__} is not smooth")

    def _product(self, factors: list[Form]) -> Form:
        if not all(factors):
            return {}
        weight = self._field.one
        varying = []
        for factor in factors:
            if len(factor) == 1:
                ((slot, scale),) = factor.items()
                weight *= scale
                factor = {slot: self._field.one}
            if not _is_constant(factor):
                varying.append(factor)
        if len(varying) < 2:
            return _scaled(varying[0], weight) if varying else _constant_form(weight)
        return {reduce(self._times, sorted(map(self._slot, varying))): weight}

    def _power(self, base: Form, exponent: Scalar) -> Form:
        field = self._field
        if _is_constant(base):
            return _constant_form(field.power(base.get(_UNIT, field.zero), exponent))
        ratio = field.rational(exponent)
        if ratio is None or ratio.q != 1 or ratio == -1:
            operation = partial(power, field, exponent=exponent)
            return {self._step(("^", field.key(exponent)), operation, self._slot(base)): field.one}
        if ratio < 0:
            return self._power(self._power(base, -exponent), -field.one)
        if ratio < 2:
            return base if ratio else {_UNIT: field.one}
        half = self._power(base, field.scalar(int(ratio.p) // 2))
        return self._product([half, half, base] if ratio.p % 2 else [half, half])

    def _call(self, function: str, argument: Form) -> Form:
        field = self._field
        if _is_constant(argument):
            return _constant_form(field.apply(function, argument.get(_UNIT, field.zero)))
        operation = partial(apply, field, function)
        return {self._step(function, operation, self._slot(argument)): field.one}

    def _times(self, left: int, right: int) -> int:
        return self._step("*", product, *sorted((left, right)))

    def _slot(self, form: Form) -> int:
        field = self._field
        slots = sorted(form)
        weights = [form[slot] for slot in slots]
        if len(slots) == 1 and field.rational(weights[0]) == 1:
            return slots[0]

        def operation(*values: Value) -> Value:
            return combination(field, list(zip(weights, values, strict=True)))

        return self._step(tuple(map(field.key, weights)), operation, *slots)

    def _step(self, label: Hashable, operation: Callable[..., Value], *operands: int) -> int:
        if (label, operands) not in self._slots:
            slot = self._slots[label, operands] = 1 + len(self._inputs) + len(self._steps)
            self._steps[slot] = operation, operands
        return self._slots[label, operands]


def _is_constant(form: Form) -> bool:
    return form.keys() <= {_UNIT}


def _constant_form(scalar: Scalar) -> Form:
    return {_UNIT: scalar} if scalar else {}


def _scaled(form: Form, factor: Scalar) -> Form:
    return {slot: weight * factor for slot, weight in form.items()}


def _summed(forms: Iterable[Form]) -> Form:
    total: Form = {}
    for form in forms:
        for slot, weight in form.items():
            total[slot] = total[slot] + weight if slot in total else weight
    return {slot: weight for slot, weight in total.items() if weight}
