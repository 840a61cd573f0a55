"""The instruction set, and the loops that run a tape. Kernel code: see `compiling`.

An instruction is (operation, target, a, b, c), the last four being rows of the registers. Each
column of the registers is a lane: one time at which the formulas are evaluated.
"""

import numpy as np
from numpy.typing import NDArray

from ..algebra.curves import Array
from .rows import put, row

Indices = NDArray[np.uint32]

MULTIPLY, ADD, SUBTRACT, MULTIPLY_ADD, DIVIDE, SELECT = range(6)
POWER, EXP, LOG, SQRT, SIN, COS, TAN, TANH, ATAN = range(6, 15)
# These read a alone, and are steps in it. With c = ONE, the result is a mode: it is held, so that
# the rates stay smooth, until a run is told to decide.
ABOVE, AT_LEAST, EQUAL, FLOOR = range(15, 19)

# Conditions on t alone read PIECE_TIME, a time well inside the stretch between two borders.
ZERO, ONE, TIME, PIECE_TIME, STAGE_START, STAGE_AGE, STATE = range(7)

EPSILON = float(np.finfo(float).eps)


def run(code: Indices, first: int, last: int, registers: Array, lanes: int, decide: bool) -> None:
    """Carry out instructions `first` up to `last` on the first `lanes` lanes."""
    r = registers
    for line in range(first, last):
        operation, target = code[line, 0], code[line, 1]
        a, b, c = code[line, 2], code[line, 3], code[line, 4]
        if operation < ABOVE or decide or c != ONE:
            for k in range(lanes):
                r[target, k] = apply(operation, r[a, k], r[b, k], r[c, k])


def run_rows(
    code: Indices, first: int, last: int, registers: Array, lanes: int, decide: bool
) -> None:
    """`run` for registers that are rows. Arithmetic goes over all lanes, which costs no more."""
    r = registers
    for line in range(first, last):
        operation, target = code[line, 0], code[line, 1]
        a, b, c = code[line, 2], code[line, 3], code[line, 4]
        if operation == MULTIPLY:
            put(r, target, row(r, a) * row(r, b))
        elif operation == ADD:
            put(r, target, row(r, a) + row(r, b))
        elif operation == SUBTRACT:
            put(r, target, row(r, a) - row(r, b))
        elif operation == MULTIPLY_ADD:
            put(r, target, row(r, a) * row(r, b) + row(r, c))
        elif operation == DIVIDE:
            put(r, target, row(r, a) / row(r, b))
        elif operation < ABOVE or decide or c != ONE:
            for k in range(lanes):
                r[target, k] = apply(operation, r[a, k], r[b, k], r[c, k])


def apply(operation: int, a: float, b: float, c: float) -> float:
    if operation <= MULTIPLY_ADD:
        if operation == ADD:
            return a + b
        return a - b if operation == SUBTRACT else a * b + c
    if operation == DIVIDE:
        return a / b
    if operation == SELECT:
        return b if a != 0 else c
    if operation == POWER:
        return a**b
    if operation == EXP:
        return np.exp(a)
    if operation == LOG:
        return np.log(a)
    if operation == SQRT:
        return np.sqrt(a)
    if operation == SIN:
        return np.sin(a)
    if operation == COS:
        return np.cos(a)
    if operation == TAN:
        return np.tan(a)
    if operation == TANH:
        return np.tanh(a)
    if operation == ATAN:
        return np.arctan(a)
    if operation == FLOOR:
        return np.floor(a)
    holds = (a > 0 and operation != EQUAL) or (a == 0 and operation != ABOVE)
    return 1.0 if holds else 0.0


def bound_rounding(
    code: Indices, first: int, last: int, registers: Array, lane: int, noise: Array
) -> None:
    """Running error analysis of one lane: EPSILON × noise[r] bounds the rounding in register r.

    Accuracy is asked for relative to each compartment. Where a rate cancels, as 1 - exp(-b I) does
    for a tiny I, this tells how much of that request doubles cannot meet.
    """
    for line in range(first, last):
        operation, target = code[line, 0], code[line, 1]
        a, b, c = code[line, 2], code[line, 3], code[line, 4]
        x, y, result = (
            abs(registers[a, lane]),
            abs(registers[b, lane]),
            abs(registers[target, lane]),
        )
        if operation == MULTIPLY or operation == MULTIPLY_ADD:  # noqa: SIM109
            passed_on = noise[a] * y + x * noise[b] + noise[c]
        elif operation == DIVIDE:
            passed_on = (noise[a] + result * noise[b]) / y
        elif operation == SELECT:
            passed_on = noise[b] if x != 0 else noise[c]
        elif operation == POWER or operation == SQRT:  # noqa: SIM109
            passed_on = noise[a] * result / x * max(y, 0.5) + noise[b] * result
        elif operation == EXP:
            passed_on = noise[a] * result
        elif operation == LOG:
            passed_on = noise[a] / x
        elif operation == TAN:
            passed_on = noise[a] * (1 + result * result)
        elif operation == TANH:
            passed_on = noise[a] * (1 - result * result)
        else:
            passed_on = noise[a] + noise[b]
        is_known = operation < ABOVE and passed_on + result < np.inf
        noise[target] = passed_on + result if is_known else 0.0


def repeat(
    code: Indices, registers: Array, kept: Indices, record: Array, start: float, step: float
) -> None:
    """Run a tape once for each row of `record`, at times a `step` apart.

    A row takes the registers `kept`, in three equal parts. The last part is the next state.
    """
    size = len(kept) // 3
    for done in range(len(record)):
        registers[TIME, 0] = start + done * step
        run(code, 0, len(code), registers, 1, False)
        for j in range(len(kept)):
            record[done, j] = registers[kept[j], 0]
        for i in range(size):
            registers[STATE + i, 0] = record[done, 2 * size + i]
