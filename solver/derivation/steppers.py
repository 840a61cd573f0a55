"""RK4 and the reference, which step through time and have no iterates."""

from collections.abc import Iterator

from ..algebra.schemes import Integrator
from ..exact.writing import time_number
from ..notation.blocks import Block, paragraph
from ..notation.math import Fenced, Ratio, Symbol, Upright, row
from ..notation.typesetting import PLUS, joined, math_of
from ..settings import Settings
from .signs import T, at, display, equation, of

_U, _F, _H, _K = (Symbol(letter) for letter in "ufhk")
_TWO = Upright("2")


def stepper_blocks(scheme: Integrator, settings: Settings) -> Iterator[Block]:
    if scheme.kind == "reference":
        yield paragraph(
            "The reference is an adaptive integrator of SciPy at a tolerance near 1e-12, restarted "
            "wherever the model jumps. It has no iterates: it is what they are measured against. "
            "Choose another method to see its derivation."
        )
        return
    step = equation(_H, math_of(time_number(settings.step)))
    yield paragraph(
        "RK4 has no iterates. It moves the vector of compartments ", _U, " on in steps of ", step,
        ", each by a weighted mean of four values of the rates ", _F, ":",
    )  # fmt: skip
    yield display(equation(at(_K, 1), of(_F, T, _U)))
    for index, length in ((2, Ratio(_H, _TWO)), (3, Ratio(_H, _TWO)), (4, _H)):
        ahead = of(_F, row(T, PLUS, length), row(_U, PLUS, length, at(_K, index - 1)))
        yield display(equation(at(_K, index), ahead))
    mean = joined((at(_K, 1), row(_TWO, at(_K, 2)), row(_TWO, at(_K, 3)), at(_K, 4)), PLUS)
    moved = row(of(_U, T), PLUS, Ratio(_H, Upright("6")), Fenced(mean))
    yield display(equation(of(_U, row(T, PLUS, _H)), moved))
