"""One call of each kernel on a small model, which makes numba compile it or load it."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ..algebra.schemes import Variational
from ..model.reading import parse_model
from ..model.resolving import system_of
from ..settings import Settings
from .instructions import bound_rounding, repeat, run
from .kernel import march
from .programs import program_of
from .tape import Tape
from .workspace import new_goal, new_output, new_work


def prime(compiled: Callable[[Any], Any]) -> None:
    tape = Tape(system_of(parse_model("y' = -y; y(0) = 1")))
    registers = tape.registers(1)
    compiled(run)(tape.code, 0, 0, registers, 1, True)
    compiled(bound_rounding)(tape.code, 0, 0, registers, 0, np.zeros(len(registers)))
    compiled(repeat)(tape.code, registers, tape.rates, np.empty((0, 1)), 0.0, 1.0)
    scheme, settings = Variational("zero"), Settings(until=Fraction(1))
    program, constants = program_of(tape, scheme, settings)
    goal = new_goal(scheme, settings, tape.starts)
    work, output = new_work(program, constants, goal), new_output(np.zeros(1), 1, 1, False, 1)
    compiled(march)(program, work, output, goal, (0.0, 0.0, 0), (0.0, 0.0, 0), False)
