"""The values that a stage starts from: exact while they are short, and then rounded."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from .. import limits
from ..algebra.terms import unpacked
from ..model.evaluation import evaluate
from ..model.expression import (
    Call,
    Expression,
    Name,
    Number,
    add,
    multiply,
    names_in,
    number,
    substitute,
    walk,
)
from ..model.system import System
from ..problems import InputError
from .balls import ROUNDED_DIGITS, rounded_constant
from .branches import Branches
from .engine import Step
from .functions import Closed, Function
from .stage import Start

# The nodes of a value that is short enough to stay exact, without symbols and with them.
_SHORT_NUMBER, _SHORT_SYMBOLIC = 12, 600
# What the numeric engine's end values are good for.
_CURVE_DIGITS = 15


def first_start(system: System, chosen: Sequence[str]) -> Start:
    """The model's own start. `chosen` names the parameters and compartments to keep as symbols."""
    chosen = [system.holders.get(name, name) for name in chosen]
    for name in chosen:
        if name not in system.names and name not in system.constants:
            raise InputError(
                f"“{name}” cannot stay a symbol, as it is neither a parameter nor a compartment.",
                f"Choose among {', '.join((*system.parameters, *system.names))}.",
            )
    symbols = {name: number(system.values[name]) for name in system.constants if name in chosen}
    values, notes = list(system.starts), []
    for index, name in enumerate(system.names):
        # A start that is written with symbols, such as N - I0, is symbolic already.
        if name in chosen and names_in(values[index]).isdisjoint(chosen):
            symbol = _free_name(system, symbols, f"{name}_0" if name[-1].isdigit() else f"{name}0")
            symbols[symbol], values[index] = number(system.start_values[index]), Name(symbol)
            if symbol != f"{name}0":
                notes.append(f"{symbol} stands for {name}(0).")
    start = Start(tuple(values), symbols, notes=tuple(notes))
    return _after_jumps(system, start, Fraction(0))


def next_start(step: Step, border: Fraction) -> Start | None:
    """Where `step` ends and any jump at `border` leads; None if no formula gives that."""
    stage = step.engine.stage
    ends = [_end_value(step, function) for function in step.state]
    if None in ends:
        return None
    start = replace(
        stage.start,
        values=tuple(end for end in ends if end is not None),
        rounded=stage.start.rounded or step.engine.field.rounded,
    )
    start = _after_jumps(stage.system, start, border)
    if not start.rounded and _is_short(start):
        return start
    if start.symbols:
        return None
    branches = Branches(stage.system.values)
    constants = {name: branches.taken(formula) for name, formula in stage.system.constants.items()}
    try:
        values = tuple(unpacked(rounded_constant(value, constants)) for value in start.values)
    except ArithmeticError:
        return None
    return Start(values, rounded=True, notes=(_rounding_note(ROUNDED_DIGITS),))


def start_from_curves(system: System, first: Start, state: Sequence[float]) -> Start:
    """A later start as the numeric engine found it. With symbols, each value is one more."""
    if not all(map(math.isfinite, state)):
        raise InputError(
            "The iterates have no finite value where this stage begins.",
            "Shorten the stages, or choose an earlier one.",
        )
    values = tuple(number(float(f"{value:.{_CURVE_DIGITS}g}")) for value in state)
    if not first.symbols:
        return Start(values, rounded=True, notes=(_rounding_note(_CURVE_DIGITS),))
    symbols = {name: value for name, value in first.symbols.items() if name in system.constants}
    names = []
    for name, value in zip(system.names, values, strict=True):
        names.append(_free_name(system, symbols, f"{name}_start"))
        symbols[names[-1]] = value
    present = ", ".join(f"{name} = {value:.12g}" for name, value in zip(names, state, strict=True))
    note = (
        "The values at the start of this stage are too long to write in symbols, so they are "
        f"symbols themselves. With the present parameters, {present}."
    )
    return Start(tuple(map(Name, names)), symbols, notes=(note,))


def _rounding_note(digits: int) -> str:
    return f"The values at the start of this stage are rounded to {digits} digits."


def _end_value(step: Step, function: Function) -> Expression | None:
    stage, field = step.engine.stage, step.engine.field
    length = field.scalar(stage.end - stage.begin)
    if stage.cut is not None:
        return field.expression(function.taylor.polynomial(length))
    if not isinstance(function, Closed):
        return None
    terms = []
    for mode, polynomial in function.blocks.items():
        factors = [field.expression(polynomial(length))]
        for name, speed in (("exp", mode.rate), ("sin" if mode.sine else "cos", mode.frequency)):
            if speed:
                factors.append(Call(name, (field.expression(speed * length),)))
        terms.append(multiply(factors))
    return add(terms)


def _after_jumps(system: System, start: Start, time: Fraction) -> Start:
    jumps = [jump for jump in system.jumps if evaluate(jump.time, system.values) == time]
    if not jumps:
        return start
    before = dict(zip(system.names, start.values, strict=True))
    after = dict(before)
    present = {name: evaluate(value, {}) for name, value in start.symbols.items()}
    branches = Branches({**present, **system.values})
    for jump in jumps:
        after[jump.target] = branches.taken(substitute(jump.value, {**before, "t": number(time)}))
    return replace(start, values=tuple(after.values()))


def _is_short(start: Start) -> bool:
    trees = [list(walk(value)) for value in start.values]
    fractions = (node.value for tree in trees for node in tree if isinstance(node, Number))
    if any(max(x.numerator, x.denominator) >= 10**limits.RESTART_DIGITS for x in fractions):
        return False
    if start.symbols:
        return max(map(len, trees)) <= _SHORT_SYMBOLIC
    # Products of several irrational constants soon make a formula that nobody can read.
    irrational = {node for tree in trees for node in tree if isinstance(node, Call)}
    return max(map(len, trees)) <= _SHORT_NUMBER and len(irrational) <= 1


def _free_name(system: System, symbols: Mapping[str, Expression], wish: str) -> str:
    taken = {*system.names, *system.constants, *system.moving, *symbols}
    if wish in taken and wish.endswith("0") and not wish.endswith("_0"):
        wish = f"{wish[:-1]}_0"
    while wish in taken:
        wish += "0"
    return wish
