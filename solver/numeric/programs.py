"""Each scheme as a program for the kernel."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..algebra.schemes import Series, Variational
from ..algebra.splitting import first_guesses, linear_rates, source_terms
from ..model.expression import negate
from ..problems import LimitError
from ..settings import Settings
from .assembler import Assembler
from .derivatives import Expansion, jacobian
from .instructions import STAGE_AGE, STAGE_START, STATE, TIME, ZERO, Indices
from .layout import Program
from .tape import Tape
from .translation import Translator


def program_of(
    tape: Tape, scheme: Variational | Series, settings: Settings
) -> tuple[Program, Array]:
    """The program, and the values that its registers start with."""
    if isinstance(scheme, Series):
        return _series(tape, scheme, series_terms(settings))
    return _variational(
        tape, scheme, settings.sequential, settings.linear_rates, settings.first_guess
    )


def series_terms(settings: Settings) -> int:
    """To a tolerance, about one term for each digit does the least work."""
    if settings.tolerance is None:
        return settings.iterations
    return min(max(round(4 - math.log10(settings.tolerance)), 6), 14)


@lru_cache(maxsize=16)
def _variational(
    tape: Tape,
    scheme: Variational,
    sequential: bool,
    typed_rates: tuple[tuple[str, str], ...],
    typed_guesses: tuple[tuple[str, str], ...],
) -> tuple[Program, Array]:
    system, out = tape.system, tape.assembler.fork(len(tape.code))
    typed = Settings(linear_rates=typed_rates, first_guess=typed_guesses)
    write = Translator(system, out).write
    matrix: list[dict[int, int]] = []
    if scheme.linear_part == "jacobian":
        matrix = jacobian(out, out.lines[: tape.rates_end], tape.rates.tolist())
    elif scheme.linear_part != "zero":
        matrix = [{i: write(negate(a))} for i, a in enumerate(linear_rates(system, scheme, typed))]
    entries, rows = _with_fill(matrix, len(system.names))
    linear_end = len(out.lines) if scheme.linear_part == "jacobian" else 0
    guesses = first_guesses(system, typed)
    first = [
        write(guesses[name]) if name in guesses else STATE + i
        for i, name in enumerate(system.names)
    ]
    program = Program(
        code=out.code(),
        rates=tape.rates,
        modes=tape.modes,
        margins=tape.margins,
        segments=np.array([[0, len(out.lines) if guesses else 0]], np.int64),
        results=np.array([first], np.uint32),
        terms=np.array([first], np.uint32),
        entries=entries,
        rows=rows,
        rates_end=tape.rates_end,
        margins_end=len(tape.code),
        linear_end=linear_end,
        is_series=False,
        is_sequential=sequential,
    )
    return program, out.initial_values()


@lru_cache(maxsize=4)
def _series(tape: Tape, scheme: Series, order: int) -> tuple[Program, Array]:
    system, out = tape.system, tape.assembler.fork(len(tape.code))
    states = range(STATE, STATE + len(system.names))
    sources = _sources(tape, out) if scheme.source_first else [ZERO] * len(states)
    expansion = Expansion(out, tape.rates_end, [*states, TIME] if scheme.expands_time else states)
    segments, slopes = [(0, len(out.lines))], [sources]
    terms = [[out.new_register() for _ in states] for _ in range(order + 1)]
    for k in range(order):
        inputs = dict(zip(states, terms[k], strict=True))
        if scheme.expands_time:
            inputs[TIME] = (STAGE_START, STAGE_AGE, ZERO)[min(k, 2)]
        expansion.extend(inputs)
        slopes.append(
            [
                out.subtract(expansion.coefficient(rate, k), ZERO if k else source)
                for rate, source in zip(tape.rates.tolist(), sources, strict=True)
            ]
        )
        segments.append((segments[-1][1], len(out.lines)))
        if len(out.lines) > limits.SERIES_OPERATIONS:
            raise LimitError(
                f"A series of order {order} is too long for this model.",
                f"Use at most {k} iterations, with stages if the interval is long.",
            )
    entries, rows = _with_fill([], len(states))
    program = Program(
        code=out.code(),
        rates=tape.rates,
        modes=tape.modes,
        margins=tape.margins,
        segments=np.array(segments, np.int64),
        results=np.array(slopes, np.uint32),
        terms=np.array(terms, np.uint32),
        entries=entries,
        rows=rows,
        rates_end=tape.rates_end,
        margins_end=len(tape.code),
        linear_end=0,
        is_series=True,
        is_sequential=False,
    )
    return program, out.initial_values()


def _sources(tape: Tape, out: Assembler) -> list[int]:
    write = Translator(tape.system, out, holds=True).write
    return [write(source) for source, _ in source_terms(tape.system)]


def _with_fill(matrix: Sequence[Mapping[int, int]], size: int) -> tuple[Indices, Indices]:
    """The entries and rows of `Program`, with zeros where elimination will fill in."""
    entries: list[tuple[int, int]] = []
    rows = np.zeros((size, 3), np.uint32)
    # Sets of columns are bits of an integer.
    right_of_diagonal: list[int] = []
    for i, row in enumerate(matrix):
        pending, start = sum(1 << j for j in row) | 1 << i, len(entries)
        while pending:
            j = (pending & -pending).bit_length() - 1
            pending ^= 1 << j
            if j < i:
                pending |= right_of_diagonal[j]
            elif j == i:
                diagonal = len(entries)
                right_of_diagonal.append(pending)
            entries.append((j, row.get(j, ZERO)))
        rows[i] = start, diagonal, len(entries)
    return np.array(entries, np.uint32).reshape(-1, 2), rows
