"""JVIM: the same functional with a matrix for its multiplier. Its steps are numbers only."""

from collections.abc import Iterator

import numpy as np

from ..algebra.curves import Array
from ..model.calculus import derivative
from ..model.evaluation import evaluate
from ..model.expression import ZERO as NOTHING
from ..notation.blocks import Block, Heading, Table, Working, paragraph
from ..notation.math import Accent, Fenced, Math, Ratio, Scripts, Symbol, Upright, row
from ..notation.names import name_math
from ..notation.typesetting import MINUS, PLUS, joined
from ..problems import InputError
from ..solving.curves import trace
from .lesson import Lesson
from .signs import ZERO, T, at, brackets, display, equation, integral, minus, of, plus_one, primed

_U, _F, _J, _N, _INDEX = (Symbol(letter) for letter in "ufJNn")
_MULTIPLIER, _DELTA, _PARTIAL, _IDENTITY = Symbol("λ"), Symbol("δ"), Upright("∂"), Upright("Id")
_SAMPLES = 5
# A residual this small beside the slope of its compartment is rounding, and is shown as zero.
_NOISE = 1e-12


def jacobian_blocks(lesson: Lesson) -> Iterator[Block]:
    yield from _split(lesson)
    yield from _functional(lesson)
    yield Heading(f"This step: iterate {lesson.n}", 2)
    try:
        yield from list(_step(lesson))
    except InputError as problem:
        yield paragraph(problem.advice, warning=True)


def _split(lesson: Lesson) -> Iterator[Block]:
    vector = Fenced(joined(map(name_math, lesson.names)))
    yield Heading("Linear and other terms", 2)
    yield paragraph(
        "JVIM treats the compartments together, as the vector ", equation(_U, vector), " with ",
        equation(primed(_U), of(_F, T, _U)), ". Its linear part is the Jacobian ", _J, " of ", _F,
        " at the start of the stage, which holds every coupling between compartments.",
    )  # fmt: skip
    yield display(
        equation(row(primed(_U), MINUS, _J, _U), of(_N, T, _U)),
        equation(of(_N, T, _U), row(of(_F, T, _U), MINUS, _J, _U)),
    )
    entries = (
        display(equation(_entry(name, by), lesson.math(slope)))
        for name, rate in zip(lesson.names, lesson.system.rates, strict=False)
        for by in lesson.names
        if (slope := derivative(rate, by)) != NOTHING
    )
    yield Working("The entries of the Jacobian that are not zero", (*entries, *lesson.forcing()))


def _entry(name: str, by: str) -> Math:
    return Ratio(row(_PARTIAL, at(_F, name_math(name))), row(_PARTIAL, name_math(by)))


def _functional(lesson: Lesson) -> Iterator[Block]:
    s, old = lesson.s, at(_U, _INDEX)
    new, slope = of(at(_U, plus_one(_INDEX)), T), of(primed(old), s)
    restricted = of(_N, s, of(at(Accent(_U), _INDEX), s))
    split = brackets(slope, MINUS, _J, of(old, s), MINUS, restricted)
    yield Heading("The correction functional", 2)
    yield paragraph(
        "What an iterate misses its equation by is weighted with a matrix ", _MULTIPLIER,
        ", integrated, and added as a correction. The tilde marks the restricted term, which is "
        "held fixed when the iterate is varied.",
    )  # fmt: skip
    correction = integral(lesson.begin, s, of(_MULTIPLIER, s, T), split)
    yield display(equation(new, row(of(old, T), PLUS, correction)))

    yield Heading("Stationary conditions", 2)
    yield paragraph(
        "The next iterate should not feel a small error ", row(_DELTA, old),
        " in this one. Varying the functional and integrating by parts, that requires",
    )  # fmt: skip
    by_s = Ratio(row(_PARTIAL, _MULTIPLIER), row(_PARTIAL, s))
    yield display(
        equation(row(by_s, PLUS, _MULTIPLIER, _J), ZERO),
        equation(row(_IDENTITY, PLUS, of(_MULTIPLIER, T, T)), ZERO),
    )

    kernel = Scripts(Symbol("e"), above=row(_J, Fenced(minus(T, s))))
    yield Heading("The multiplier", 2)
    yield paragraph("Their solution is a matrix exponential:")
    yield display(equation(of(_MULTIPLIER, s, T), row(MINUS, kernel)))

    yield Heading("The iteration formula", 2)
    residual = brackets(slope, MINUS, of(_F, s, of(old, s)))
    yield display(equation(new, minus(of(old, T), integral(lesson.begin, s, kernel, residual))))
    yield paragraph(
        "The other terms are flat in ", _U, " at the start of the stage, so each iteration gains "
        "two orders in the stage length, where VIM gains one.",
    )  # fmt: skip


def _step(lesson: Lesson) -> Iterator[Block]:
    begin, end = lesson.plan.span(lesson.number)
    # The end itself belongs to the next stage.
    times = np.linspace(float(begin), float(end), _SAMPLES, endpoint=False)
    curves = trace(lesson.plan.model, lesson.settings, times, every_iterate=True, residuals=True)
    header = tuple(map(name_math, lesson.names))
    matrix = _jacobian_at(lesson, times[0], curves.values[-1, :, 0])
    rows = tuple((name, *entries) for name, entries in zip(header, matrix, strict=True))
    yield Table((_J, *header), rows, f"The Jacobian at t = {times[0]:.6g}")
    if lesson.n == 0 or curves.residuals is None:
        yield paragraph("The iteration begins with the start values, or with a typed first guess.")
        return
    yield paragraph(
        "JVIM is evaluated in numbers, so the square bracket of this step is given as a table."
    )
    misses, sizes = (
        each[lesson.n - 1, : len(header)] for each in (curves.residuals, curves.values)
    )
    is_noise = abs(misses) < _NOISE * abs(sizes).max(axis=1, keepdims=True) / float(end - begin)
    residuals = np.where(is_noise, 0.0, misses).T.tolist()
    rows = tuple((time, *values) for time, values in zip(times.tolist(), residuals, strict=True))
    yield Table((lesson.s, *header), rows, f"The residual of iterate {lesson.n - 1}")


def _jacobian_at(lesson: Lesson, time: float, state: Array) -> list[list[float]]:
    system = lesson.system
    # Just after the border, so that a condition on t takes this stage's branch.
    values = {**system.values, "t": float(np.nextafter(time, np.inf))}
    values.update(zip(system.names, state.tolist(), strict=True))
    rates = system.rates[: len(lesson.names)]
    return [[float(evaluate(derivative(f, by), values)) for by in lesson.names] for f in rates]
