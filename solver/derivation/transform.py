"""DTM: the transform, the model's recurrence, and its table of coefficients."""

from collections.abc import Iterator

from ..exact.engine import Step
from ..exact.writing import Writer
from ..model.expression import node_count
from ..notation.blocks import Block, Heading, Table, paragraph
from ..notation.math import Fenced, Math, Ratio, Scripts, Symbol, Upright, row
from ..notation.names import name_math
from ..notation.typesetting import PLUS
from .lesson import Lesson, constant_math
from .recurrence import DELTA, Transform, hatted
from .signs import DOTS, ONE, ZERO, T, display, equation, minus, of, plus_one, primed, summation

_U, _V, _C = Symbol("u"), Symbol("v"), Symbol("c")
# A longer coefficient does not fit the cell of a table, and a much longer one is left out.
_CELL_NODES, _LINE_NODES = 30, 400
_SHOWN_HELPERS = 40


def transform_blocks(lesson: Lesson) -> Iterator[Block]:
    transform = Transform(lesson)
    yield from _rules(lesson, transform.k, transform.j)
    yield from _recurrence(lesson, transform)
    yield Heading(f"This step: the coefficients up to order {lesson.n}", 2)
    yield from lesson.worked(lambda step: _coefficients(lesson, transform.k, step))


def _rules(lesson: Lesson, k: Math, j: Math) -> Iterator[Block]:
    u, v = hatted(_U), hatted(_V)
    since = T if lesson.begin == ZERO else Fenced(minus(T, lesson.begin))
    taken = of(Scripts(_U, above=Fenced(k)), lesson.begin)
    series = summation(k, ZERO, Upright("∞"), of(u, k), Scripts(since, above=k))
    yield Heading("The transform", 2)
    yield paragraph("The differential transform of a function is its list of Taylor coefficients:")
    yield display(
        equation(of(u, k), Ratio(taken, row(k, Upright("!")))), equation(of(_U, T), series)
    )
    yield paragraph(
        "Calculus on functions becomes arithmetic on these lists. Here ", of(DELTA, k),
        " is 1 for ", equation(k, ZERO), " and otherwise 0.",
    )  # fmt: skip
    rules = (
        (primed(_U), row(Fenced(plus_one(k)), of(u, plus_one(k)))),
        (row(_C, _U, PLUS, _V), row(_C, of(u, k), PLUS, of(v, k))),
        (row(_U, _V), summation(j, ZERO, k, of(u, j), of(v, minus(k, j)))),
        (_C, row(_C, of(DELTA, k))),
    )
    yield Table(("Function", "Transform"), rules, "The rules of the transform")


def _recurrence(lesson: Lesson, transform: Transform) -> Iterator[Block]:
    k = transform.k
    yield Heading("The recurrence", 2)
    yield paragraph(
        "Transforming both sides of each equation gives the next coefficient from those before. "
        "The coefficients of order 0 are the start values."
    )
    for name, rate in zip(lesson.names, lesson.stage.rates(), strict=False):
        left = row(Fenced(plus_one(k)), of(hatted(name_math(name)), plus_one(k)))
        yield display(equation(left, transform.of(rate, k)))
    helpers = [pair for pair, _ in zip(transform.helpers(), range(_SHOWN_HELPERS), strict=False)]
    if helpers:
        yield paragraph(
            "Each part with a letter of its own has its value at the start for order 0, and from ",
            equation(k, ONE), " on follows a rule that comes from differentiating it:",
        )  # fmt: skip
        yield from (display(*pair) for pair in helpers)


def _coefficients(lesson: Lesson, k: Math, step: Step) -> Iterator[Block]:
    writer = Writer(step.engine.stage, step.engine.field)
    orders = range(step.n + 1)
    field, shown_state = step.engine.field, step.state[: len(lesson.names)]
    polynomials = [field.total([field.polynomial([]), *u.polynomials()]) for u in shown_state]
    columns = [[writer.constant(each[order]) for order in orders] for each in polynomials]
    letters = [hatted(name_math(name)) for name in lesson.names]
    if all(node_count(x) <= _CELL_NODES for column in columns for x in column):
        cells = zip(*([constant_math(x) for x in column] for column in columns), strict=True)
        rows = tuple((str(order), *line) for order, line in enumerate(cells))
        yield Table((k, *(of(letter, k) for letter in letters)), rows, "Table of coefficients")
    else:
        for order in orders:
            for letter, column in zip(letters, columns, strict=True):
                shown = (
                    constant_math(column[order])
                    if node_count(column[order]) <= _LINE_NODES
                    else DOTS
                )
                yield display(equation(of(letter, Upright(str(order))), shown))
    yield paragraph("Each coefficient times its power, summed, is the iterate:")
    yield from lesson.iterate(step)
