"""Marching through time, panel by panel. Kernel code: see `compiling`.

With a fixed number of iterations, panels are only resolution: each iterate carries its own end
value on. To a tolerance, each panel is a stage, and iterates until it has converged.
"""

import numpy as np

from .accuracy import roughness, unrest
from .chebyshev import DEGREE, NODES, RISE_TO_SERIES
from .instructions import EPSILON, STAGE_AGE, STAGE_START, STATE, TIME, run
from .iteration import correct, follow_segment, measure_fuzz
from .layout import Goal, Output, Program, Work
from .linear import factorise, transform

# The passes that a linear problem takes to be solved to rounding.
_EXACT_PASSES = 3
_MOST_GROWTH = 4.0


def march(
    program: Program,
    work: Work,
    output: Output,
    goal: Goal,
    stretch: tuple[float, float, int],
    place: tuple[float, float, int],
) -> tuple[int, float, float, int]:
    """Go on from `place` until `stretch` ends, `output.panels` is full, or no panel will do.

    `stretch` is (the time from which ages count, the age to stop at, the first output beyond it).
    `place` is (age, the width to try, the next output). Returns the number of panels and the new
    place, in which a width of 0 means that the solution cannot be continued.
    """
    origin, stop, last_output = stretch
    age, width, cursor = place
    made, growth = 0, _MOST_GROWTH
    while age < stop and made < len(output.panels):
        if goal.is_adaptive or age == 0:
            _begin_stage(program, work, goal, origin + age)
        shortest = 8 * EPSILON * age + 1e-40 * stop
        is_last = age + 1.1 * max(width, shortest) >= stop
        trial = stop - age if is_last else max(_two_digits(width), shortest)
        for k in range(DEGREE):
            work.registers[TIME, k] = origin + (age + trial * NODES[k])
            work.registers[STAGE_AGE, k] = trial * NODES[k] + (0.0 if goal.is_adaptive else age)
        is_shortest = min(width, trial) <= shortest
        count, factor = _attempt(program, work, goal, trial, is_shortest)
        if count < 0:
            if is_shortest:
                return made, age, 0.0, cursor
            width = trial * (factor if growth > 1 else min(factor, 0.3))
            growth = 1.0
            continue
        output.panels[made, 0], output.panels[made, 1], output.panels[made, 2] = age, trial, count
        end = cursor
        while end < last_output and (is_last or output.times[end] - origin < age + trial):
            end += 1
        _sample(work, output, count, origin + age, trial, cursor, end)
        _carry_on(program, work, goal, count)
        made, cursor, age = made + 1, end, stop if is_last else age + trial
        width = max(trial * min(factor, growth), width if is_last and factor >= 1 else 0.0)
        growth = _MOST_GROWTH
    return made, age, width, cursor


def _two_digits(width: float) -> float:
    """Stage lengths are shown to the user, and go into formulas."""
    unit = 10.0 ** (np.floor(np.log10(width)) - 1)
    return np.floor(width / unit + 0.5) * unit if width > 0 else 0.0


def _begin_stage(program: Program, work: Work, goal: Goal, time: float) -> None:
    """Take L at the start of the stage. An entry with no finite value is left restricted."""
    registers = work.registers
    for k in range(DEGREE):
        registers[STAGE_START, k] = time
    registers[TIME, 0] = time
    for i in range(len(program.rates)):
        registers[STATE + i, 0] = work.starts[goal.iterations, i]
    run(program.code, 0, program.linear_end, registers, 1, True)
    for entry in range(len(program.entries)):
        value = registers[program.entries[entry, 1], 0]
        work.linear[entry] = value if np.isfinite(value) else 0.0


def _attempt(
    program: Program, work: Work, goal: Goal, width: float, is_shortest: bool
) -> tuple[int, float]:
    """Iterate on one panel: (the last iterate, or -1 if it failed; the factor for the width)."""
    if len(program.entries):
        factorise(program.entries, program.rows, work.linear, width, work.factors)
    # Errors add up, so a stage that is a small share of the interval gets a small share of them.
    tolerance = goal.convergence * min(max(10 * width / goal.span, 0.01), 1.0)
    # A series is checked by one correction of its sum, which is zero for the solution.
    is_checked = goal.is_adaptive and program.is_series
    rough, restless, count = 0.0, np.inf, goal.iterations
    for i in range(len(work.changes)):
        work.changes[i] = np.inf
    for n in range(goal.iterations + 1 + is_checked):
        is_segment = n == 0 or (program.is_series and n <= goal.iterations)
        if is_segment:
            follow_segment(program, work, n, width, is_shortest)
        else:
            correct(program, work, n, width, 1 if goal.is_adaptive else _EXACT_PASSES, is_shortest)
        if goal.is_adaptive and is_segment:
            continue
        if not goal.is_adaptive or is_checked or n % 4 == 1:
            measure_fuzz(program, work, n if is_segment else -1, width)
        if goal.is_adaptive:
            previous, restless = restless, unrest(work, goal, n, tolerance)
            count = min(n, goal.iterations)
            if restless == np.inf or (n > goal.preferred and restless > previous):
                break
            # One small correction may be the start of a slow drift: it takes two to tell.
            if restless > 1 or (n == 1 and restless > 0):
                continue
        rough = max(rough, roughness(work, goal, count if goal.is_adaptive else n, is_shortest))
        if goal.is_adaptive or rough > 1:
            break
    factor = max(0.9 * (rough + 1e-30) ** (-1 / (DEGREE - 1)), 0.1)
    if is_checked:
        factor = min(factor, max(0.9 * (restless + 1e-30) ** (-1 / (count + 1)), 0.1))
    elif goal.is_adaptive:
        factor = min(factor, (goal.preferred / count) ** 1.5 if restless <= 1 else 0.3)
    is_good = rough <= 1 and (restless <= 1 or not goal.is_adaptive)
    return (count, factor) if is_good else (-1, min(factor, 0.8))


def _sample(
    work: Work, output: Output, count: int, left: float, width: float, first: int, last: int
) -> None:
    """Sum the panel's Chebyshev series at the output times `first` up to `last`."""
    size, rows, basis = work.values.shape[1], len(output.values), output.basis
    for row in range(rows if last > first else 0):
        n = count if rows == 1 else min(row, count)
        for i in range(size):
            for k in range(DEGREE):
                work.rises[i, k] = work.values[n, i, k] - work.starts[n, i]
        transform(work.rises, RISE_TO_SERIES, work.spare, 0 * size, size)
        for place in range(first, last):
            x = min(max(2 * (output.times[place] - left) / width - 1, -1.0), 1.0)
            before, value, at_start = 1.0, x, -1.0
            for k in range(DEGREE):
                basis[k] = value - at_start
                before, value, at_start = value, 2 * x * value - before, -at_start
            for i in range(size):
                rise = 0.0
                for k in range(DEGREE):
                    rise += work.spare[i, k] * basis[k]
                output.values[row, i, place] = work.starts[n, i] + rise
            for i in range(size if len(output.slopes) else 0):
                # T_k' = k U_{k-1}
                before, value, slope = 0.0, 1.0, 0.0
                for k in range(DEGREE):
                    slope += work.spare[i, k] * (k + 1) * value
                    before, value = value, 2 * x * value - before
                output.slopes[row, i, place] = 2 * slope / width


def _carry_on(program: Program, work: Work, goal: Goal, count: int) -> None:
    for n in range(len(work.starts)):
        source = count if goal.is_adaptive else min(n, count)
        for i in range(len(program.rates)):
            end = work.values[source, i, DEGREE - 1]
            work.starts[n, i] = end
            work.peaks[n, i] = max(work.peaks[n, i], abs(end))
            if program.is_series and n <= count:
                restarted = 0.0 if n else end
                carried = work.registers[program.terms[n, i], DEGREE - 1]
                work.term_starts[n, i] = restarted if goal.is_adaptive else carried
