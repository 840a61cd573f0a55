"""From one iterate to the next on a panel. Kernel code: see `compiling`."""

import numpy as np

from .chebyshev import DEGREE, FROM_EIGEN, INTEGRAL, TO_EIGEN
from .instructions import STATE, TIME, bound_rounding, run_rows
from .layout import Program, Work
from .linear import substitute
from .rows import put, row, times_matrix


def load_iterate(program: Program, work: Work, n: int) -> None:
    """Put iterate n, and its modes, where the tape reads them."""
    for i in range(len(program.rates)):
        put(work.registers, STATE + i, row(work.values, (n, i)))
    for j in range(len(program.modes)):
        put(work.registers, program.modes[j], work.modes[n, j])


def correct(program: Program, work: Work, n: int, width: float, passes: int, decide: bool) -> None:
    """The correction functional: solve u_n' = f(t, u_{n-1}) + L (u_n - u_{n-1}) from u_n's start.

    Each pass finds what the integral of this equation still lacks, and solves for that.
    """
    size, u, registers = len(program.rates), work.values, work.registers
    entries, rows, has_linear_part = program.entries, program.rows, len(program.entries) > 0
    load_iterate(program, work, n - 1)
    block = 1 if program.is_sequential else size
    for first in range(0, size, block):
        last = first + block
        run_rows(program.code, 0, program.rates_end, registers, DEGREE, decide)
        for done in range(passes if has_linear_part else 1):
            latest = n if done else n - 1
            for i in range(first, last):
                slope = row(registers, program.rates[i])
                for entry in range(rows[i, 0], rows[i, 2] if done else rows[i, 0]):
                    j = entries[entry, 0]
                    slope = slope + work.linear[entry] * (row(u, (n, j)) - row(u, (n - 1, j)))
                rise = width * times_matrix(slope, INTEGRAL)
                if has_linear_part:
                    lack = rise + (work.starts[n, i] - row(u, (latest, i)))
                    put(work.spare, i, times_matrix(lack, TO_EIGEN))
                else:
                    put(u, (n, i), work.starts[n, i] + rise)
            if has_linear_part:
                substitute(entries, rows, work.factors, work.spare, first, last)
                for i in range(first, last):
                    correction = times_matrix(row(work.spare, i), FROM_EIGEN)
                    put(u, (n, i), row(u, (latest, i)) + correction)
        if last < size:
            put(registers, STATE + first, row(u, (n, first)))


def follow_segment(program: Program, work: Work, n: int, width: float, decide: bool) -> None:
    """u_0 of a variational scheme, or a series' v_n = ∫ [p^(n-1)] f and the sum up to it."""
    size, u, registers = len(program.rates), work.values, work.registers
    if n == 0:
        for i in range(size):
            put(u, (n, i), work.starts[0, i])
        load_iterate(program, work, n)
    first, last = program.segments[n, 0], program.segments[n, 1]
    run_rows(program.code, first, last, registers, DEGREE, decide)
    for i in range(size):
        term = row(registers, program.results[n, i])
        if program.is_series:
            term = work.term_starts[n, i] + width * times_matrix(term, INTEGRAL)
            put(registers, program.terms[n, i], term)
        put(u, (n, i), row(u, (n - 1, i)) + term if n else term)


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
