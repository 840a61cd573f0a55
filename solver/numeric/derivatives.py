"""Derivatives of a tape, written as further instructions: the Jacobian, and power series."""

from collections.abc import Mapping, Sequence

from . import instructions as op
from .assembler import Assembler, Instruction
from .instructions import ONE, STATE, ZERO


def jacobian(
    out: Assembler, lines: Sequence[Instruction], rates: Sequence[int]
) -> list[dict[int, int]]:
    """For each rate, the register of its derivative by each compartment that it reads."""
    slopes = {STATE + j: {j: ONE} for j in range(len(rates))}
    for line in lines:
        operation, target, a, b, c = line
        if operation == op.SELECT:
            then, otherwise = slopes.get(b, {}), slopes.get(c, {})
            row = {
                j: out.select(a, then.get(j, ZERO), otherwise.get(j, ZERO))
                for j in then | otherwise
            }
        else:
            row = {}
            partials = _partials(out, line, slopes)
            if operation == op.POWER and a in slopes:
                # This form has a value at a = 0. The other one has a short series.
                partials[0] = (a, out.multiply(b, out.power(a, out.subtract(b, ONE))))
            for operand, partial in partials:
                for j, slope in slopes[operand].items():
                    row[j] = out.dot(((ONE, row.get(j, ZERO)), (partial, slope)))
        if row:
            slopes[target] = row
    return [slopes.get(rate, {}) for rate in rates]


def _partials(
    out: Assembler, line: Instruction, moving: Mapping[int, object]
) -> list[tuple[int, int]]:
    """(operand, the derivative of the result by it), for the operands that move."""
    operation, _, a, b, _ = line
    if operation >= op.ABOVE:
        return []
    return [
        (operand, partial(out, line))
        for operand, partial in ((a, _by_first), (b, _by_second))
        if operand in moving
    ]


def _by_first(out: Assembler, line: Instruction) -> int:
    operation, result, a, b, _ = line
    match operation:
        case op.ADD | op.SUBTRACT:
            return ONE
        case op.MULTIPLY:
            return b
        case op.DIVIDE:
            return out.divide(ONE, b)
        case op.POWER:
            return out.divide(out.multiply(b, result), a)
        case op.EXP:
            return result
        case op.LOG:
            return out.divide(ONE, a)
        case op.SQRT:
            return out.divide(out.literal(0.5), result)
        case op.SIN:
            return out.emit(op.COS, a)
        case op.COS:
            return out.subtract(ZERO, out.emit(op.SIN, a))
        case op.TAN:
            return out.add(ONE, out.multiply(result, result))
        case op.TANH:
            return out.subtract(ONE, out.multiply(result, result))
    return out.divide(ONE, out.add(ONE, out.multiply(a, a)))


def _by_second(out: Assembler, line: Instruction) -> int:
    operation, result, a, b, _ = line
    match operation:
        case op.ADD:
            return ONE
        case op.SUBTRACT:
            return out.literal(-1.0)
        case op.MULTIPLY:
            return a
        case op.DIVIDE:
            return out.subtract(ZERO, out.divide(result, b))
    return out.multiply(result, out.emit(op.LOG, a))


class Expansion:
    """The coefficients of p^k in every register of the rates, when inputs are power series in p.

    One recurrence serves every function y = F(x), since y' = F'(x) x' and F'(x) has a series too.
    """

    def __init__(self, out: Assembler, rates_end: int, inputs: Sequence[int]) -> None:
        self.out = out
        self._series: dict[int, list[int]] = {register: [] for register in inputs}
        self._lines: list[tuple[Instruction, list[tuple[int, int]]]] = []
        self._order = -1
        # The derivatives are written on a scrap copy: only their coefficients are ever run.
        scrap = out.fork(rates_end)
        for line in scrap.lines:
            if line[0] < op.ABOVE and not self._series.keys().isdisjoint(line[2:]):
                self._series[line[1]] = []
                partials = _partials(scrap, line, self._series) if line[0] >= op.POWER else []
                self._lines.append((line, partials))
        self._adopt_constants(scrap, rates_end)

    def _adopt_constants(self, scrap: Assembler, known_lines: int) -> None:
        """Take over what the derivatives need besides series, under the registers they have."""
        self.out.size = scrap.size
        self.out.literals.update(scrap.literals)
        self.out.lines += [
            line for line in scrap.lines[known_lines:] if line[1] not in self._series
        ]

    def extend(self, inputs: Mapping[int, int]) -> None:
        """Write the next coefficient of everything, given that of each input."""
        self._order += 1
        for register, coefficient in inputs.items():
            self._series[register].append(coefficient)
        for line, partials in self._lines:
            self._series[line[1]].append(self._next(line, partials))

    def coefficient(self, register: int, k: int) -> int:
        if register in self._series:
            return self._series[register][k]
        return ZERO if k else register

    def _next(self, line: Instruction, partials: list[tuple[int, int]]) -> int:
        operation, result, a, b, c = line
        out, k, of = self.out, self._order, self.coefficient
        match operation:
            case op.ADD:
                return out.add(of(a, k), of(b, k))
            case op.SUBTRACT:
                return out.subtract(of(a, k), of(b, k))
            case op.SELECT:
                return out.select(of(a, 0), of(b, k), of(c, k))
            case op.MULTIPLY:
                powers = range(k + 1) if a in self._series and b in self._series else {0, k}
                return out.dot((of(a, j), of(b, k - j)) for j in powers)
            case op.DIVIDE:
                known = out.dot((of(result, j), of(b, k - j)) for j in range(k))
                return out.divide(out.subtract(of(a, k), known), of(b, 0))
        if k == 0:
            return out.emit(operation, of(a, 0), of(b, 0))
        total = out.dot(
            (out.multiply(out.literal(float(j)), of(operand, j)), of(partial, k - j))
            for operand, partial in partials
            for j in range(1, k + 1)
        )
        return out.multiply(out.literal(1 / k), total)
