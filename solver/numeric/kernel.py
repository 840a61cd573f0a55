"""Marching through time, panel by panel. Kernel code: see `compiling`.

With a fixed number of iterations, panels are only resolution: each iterate carries its own end
value on. To a tolerance, each panel is a stage, and iterates until it has converged.
"""

import numpy as np

from .accuracy import roughness, settle, unrest
from .chebyshev import DEGREE, NODE_ROW, NODES_TO_SERIES
from .instructions import EPSILON, STAGE_AGE, STAGE_START, STATE, TIME, run_rows
from .iteration import correct, follow_segment, load_iterate, measure_fuzz
from .layout import Goal, Output, Program, Work
from .linear import factorise
from .rows import put, row, times_matrix, total
from .sampling import sample

# The passes that a linear problem takes to be solved to rounding.
_EXACT_PASSES = 3
_MOST_GROWTH = 4.0
# An iterate is given up at this size, which spares the panels that would close in on its overflow.
_LOST = 1e250


def march(
    program: Program,
    work: Work,
    output: Output,
    goal: Goal,
    stretch: tuple[float, float, int],
    place: tuple[float, float, int],
    is_watched: bool,
) -> tuple[int, float, float, int]:
    """Go on from `place` until `stretch` ends, `output.panels` is full, or no panel will do.

    `stretch` is (the time from which ages count, the age to stop at, the first output beyond it).
    `place` is (age, the width to try, the next output). Returns the number of panels and the new
    place, in which a width of 0 means that the solution cannot be continued.

    If the caller watches for switches, one panel is made. If not, none that may hold a switch is.
    """
    origin, stop, last_output = stretch
    age, width, cursor = place
    made, growth = 0, _MOST_GROWTH
    while age < stop and made < (1 if is_watched else len(output.panels)):
        if goal.is_adaptive or age == 0:
            _begin_stage(program, work, goal, origin + age)
        shortest = 8 * EPSILON * age + 1e-40 * min(stop, 1.0)
        is_last = age + 1.1 * max(width, shortest) >= stop
        trial = stop - age if is_last else max(_two_digits(width), shortest)
        ages = trial * row(NODE_ROW, 0)
        put(work.registers, TIME, origin + (age + ages))
        put(work.registers, STAGE_AGE, ages if goal.is_adaptive else age + ages)
        is_shortest = min(width, trial) <= shortest
        if len(program.entries):
            factorise(program.entries, program.rows, work.linear, trial, work.factors)
        if goal.is_adaptive:
            count, factor = _converge(program, work, goal, trial, is_shortest)
        else:
            count, factor = _carry_out(program, work, goal, trial, is_shortest)
        if count < 0:
            if is_shortest:
                return made, age, 0.0, cursor
            width = trial * min(factor, 0.8 if growth > 1 else 0.3)
            growth = 1.0
            continue
        if len(program.margins) and not is_watched and not _is_clear(program, work, count):
            break
        output.panels[made, 0], output.panels[made, 1], output.panels[made, 2] = age, trial, count
        end = last_output if is_last else cursor
        while end < last_output and output.times[end] - origin < age + trial:
            end += 1
        sample(work, output, count, origin + age, trial, cursor, end)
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
    put(registers, STAGE_START, time)
    put(registers, TIME, time)
    for i in range(len(program.rates)):
        put(registers, STATE + i, work.starts[goal.iterations, i])
    run_rows(program.code, 0, program.linear_end, registers, 1, True)
    for entry in range(len(program.entries)):
        value = registers[program.entries[entry, 1], 0]
        work.linear[entry] = value if np.isfinite(value) else 0.0


def _carry_out(
    program: Program, work: Work, goal: Goal, width: float, is_shortest: bool
) -> tuple[int, float]:
    """Every iterate on one panel: (the last, or -1 if one is rough; the factor for the width)."""
    rough = 0.0
    for n in range(goal.iterations + 1):
        is_segment = n == 0 or program.is_series
        if is_segment:
            follow_segment(program, work, n, width, is_shortest)
        else:
            correct(program, work, n, width, _EXACT_PASSES, is_shortest)
        measure_fuzz(program, work, n if is_segment else -1, width)
        if not is_segment:
            settle(work, goal, n)
        rough = max(rough, roughness(work, goal, n, is_shortest))
        if rough > 1:
            break
    return goal.iterations if rough <= 1 else -1, _smoothing(rough)


def _converge(
    program: Program, work: Work, goal: Goal, width: float, is_shortest: bool
) -> tuple[int, float]:
    """One stage: (the iterate that meets the tolerance, or -1; the factor for the width)."""
    # Errors add up, so a stage that is a small share of the interval gets a small share of them.
    tolerance = goal.convergence * min(max(10 * width / goal.span, 0.01), 1.0)
    # A series is checked by one correction of its sum, which is zero for the solution.
    terms = goal.iterations if program.is_series else 0
    for n in range(terms + 1):
        follow_segment(program, work, n, width, is_shortest)
    for i in range(len(work.changes)):
        work.changes[i] = np.inf
    restless, count, next_look, next_fuzz = np.inf, terms, 0, 0
    for n in range(terms + 1, max(goal.iterations, terms + 1) + 1):
        correct(program, work, n, width, 1, is_shortest)
        if n < next_look:
            continue
        if n >= next_fuzz:
            measure_fuzz(program, work, -1, width)
            next_fuzz = 4 * n
        previous, restless, count = restless, unrest(work, goal, n, tolerance), terms or n
        is_hopeless = restless == np.inf or (n > goal.preferred and restless > previous)
        # One small correction may be the start of a slow drift: it takes two to tell.
        if is_hopeless or (restless <= 1 and (n > 1 or restless == 0)):
            break
        # Measuring costs time too, and an iteration seldom gains more than two digits.
        next_look = min(n + 1 + int(np.log10(restless + 1) / 2.5), goal.iterations) if n > 1 else 0
    if terms:
        factor = _factor(restless, terms + 1)
    else:
        factor = (goal.preferred / count) ** 1.5 if restless <= 1 else 0.3
    rough = roughness(work, goal, count, is_shortest) if restless <= 1 else 0.0
    return count if max(restless, rough) <= 1 else -1, min(factor, _smoothing(rough))


def _factor(error: float, order: float) -> float:
    """By how much to change the width, for an error of this order to come just under 1."""
    return max(0.9 * (error + 1e-30) ** (-1 / order), 0.1)


def _smoothing(rough: float) -> float:
    """On a panel that is too wide, the last coefficients do not yet fall at their full order."""
    return _factor(rough, DEGREE - 1 if rough <= 1 else 0.7 * DEGREE)


def _is_clear(program: Program, work: Work, n: int) -> bool:
    """Whether iterate n plainly stays off every switch. Else `switches` must have a close look."""
    registers, last = work.registers, program.margins_end
    load_iterate(program, work, n)
    run_rows(program.code, 0, last, registers, DEGREE, False)
    for j in range(len(program.margins)):
        put(work.spare, 0, times_matrix(row(registers, program.margins[j]), NODES_TO_SERIES))
        mean, swing = work.spare[0, 0], total(abs(row(work.spare, 0))) - abs(work.spare[0, 0])
        tail = abs(work.spare[0, DEGREE - 1]) + abs(work.spare[0, DEGREE - 2])
        if not (mean > swing + 4 * tail and tail <= 1e-4 * swing + 1e-12 * mean):
            return False
    return True


def _carry_on(program: Program, work: Work, goal: Goal, count: int) -> None:
    for n in range(len(work.starts)):
        source = count if goal.is_adaptive else min(n, count)
        for i in range(len(program.rates)):
            end = work.values[source, i, DEGREE - 1]
            if not (goal.is_adaptive or abs(end) < _LOST):
                end = np.nan
            work.starts[n, i] = end
            work.peaks[n, i] = max(work.peaks[n, i], abs(end))
            if program.is_series and n <= count:
                restarted = 0.0 if n else end
                # A term is lost with its sum: 0 * NaN is NaN.
                carried = work.registers[program.terms[n, i], DEGREE - 1]
                work.term_starts[n, i] = restarted if goal.is_adaptive else carried + 0 * end
