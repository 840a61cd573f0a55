"""From one iterate to the next on a panel. Kernel code: see `compiling`."""

import numpy as np

from .chebyshev import DEGREE, FROM_EIGEN, INTEGRAL, TO_EIGEN
from .instructions import STATE, TIME, bound_rounding, run
from .layout import Program, Work
from .linear import substitute, transform


def load_iterate(program: Program, work: Work, n: int) -> None:
    """Put iterate n, and its modes, where the tape reads them."""
    for i in range(len(program.rates)):
        for k in range(DEGREE):
            work.registers[STATE + i, k] = work.values[n, i, k]
    for j in range(len(program.modes)):
        for k in range(DEGREE):
            work.registers[program.modes[j], k] = work.modes[n, j]


def correct(program: Program, work: Work, n: int, width: float, passes: int, decide: bool) -> None:
    """The correction functional: solve u_n' = f(t, u_{n-1}) + L (u_n - u_{n-1}) from u_n's start.

    Each pass finds what the integral of this equation still lacks, and solves for that.
    """
    size, u, registers = len(program.rates), work.values, work.registers
    load_iterate(program, work, n - 1)
    block = 1 if program.is_sequential else size
    for first in range(0, size, block):
        last = first + block
        run(program.code, 0, program.rates_end, registers, DEGREE, decide)
        for done in range(passes):
            for i in range(first, last):
                rate = program.rates[i]
                for k in range(DEGREE):
                    work.slopes[i, k] = registers[rate, k]
                for entry in range(program.rows[i, 0], program.rows[i, 2] if done else 0):
                    j = program.entries[entry, 0]
                    for k in range(DEGREE):
                        work.slopes[i, k] += work.linear[entry] * (u[n, j, k] - u[n - 1, j, k])
            transform(work.slopes, INTEGRAL, work.rises, first, last)
            if len(program.entries) == 0:
                for i in range(first, last):
                    for k in range(DEGREE):
                        u[n, i, k] = work.starts[n, i] + width * work.rises[i, k]
                break
            latest = n if done else n - 1
            for i in range(first, last):
                for k in range(DEGREE):
                    work.rises[i, k] = width * work.rises[i, k] + (
                        work.starts[n, i] - u[latest, i, k]
                    )
            transform(work.rises, TO_EIGEN, work.spare, first, last)
            substitute(program.entries, program.rows, work.factors, work.spectrum, first, last)
            transform(work.spare, FROM_EIGEN, work.rises, first, last)
            for i in range(first, last):
                for k in range(DEGREE):
                    u[n, i, k] = u[latest, i, k] + work.rises[i, k]
        if last < size:
            for k in range(DEGREE):
                registers[STATE + first, k] = u[n, first, k]


def follow_segment(program: Program, work: Work, n: int, width: float, decide: bool) -> None:
    """u_0 of a variational scheme, or a series' v_n = ∫ [p^(n-1)] f and the sum up to it."""
    size, u, registers = len(program.rates), work.values, work.registers
    if n == 0:
        for i in range(size):
            for k in range(DEGREE):
                u[0, i, k] = work.starts[0, i]
        load_iterate(program, work, 0)
    run(program.code, program.segments[n, 0], program.segments[n, 1], registers, DEGREE, decide)
    for i in range(size):
        for k in range(DEGREE):
            work.slopes[i, k] = registers[program.results[n, i], k]
    if program.is_series:
        transform(work.slopes, INTEGRAL, work.rises, 0 * size, size)
    for i in range(size):
        for k in range(DEGREE):
            if program.is_series:
                term = work.term_starts[n, i] + width * work.rises[i, k]
                registers[program.terms[n, i], k] = term
                u[n, i, k] = u[n - 1, i, k] + term if n else term
            else:
                u[0, i, k] = work.slopes[i, k]


def measure_fuzz(program: Program, work: Work, segment: int, width: float) -> None:
    """How far rounding in the instructions just run blurs each compartment, in units of EPSILON.

    `segment` is a row of the program, or -1 for the rates. The rates are gone through twice, so
    that one compartment's blur reaches those that it feeds.
    """
    size, lane = len(program.rates), DEGREE - 1
    first = program.segments[segment, 0] if segment >= 0 else 0
    last = program.segments[segment, 1] if segment >= 0 else program.rates_end
    work.noise[TIME] = abs(work.registers[TIME, lane])
    for done in range(1 if segment >= 0 else 2):
        for i in range(size):
            source = np.int64(program.terms[segment - 1, i]) if segment > 0 else STATE + i
            work.noise[source] = abs(work.registers[source, lane]) + (work.fuzz[i] if done else 0.0)
        bound_rounding(program.code, first, last, work.registers, lane, work.noise)
        for i in range(size):
            slope = program.results[segment, i] if segment >= 0 else program.rates[i]
            damping = abs(work.linear[program.rows[i, 1]]) if len(program.entries) else 0.0
            work.fuzz[i] = work.noise[slope] * width / (1 + width * damping)
