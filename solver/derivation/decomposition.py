"""ADM and HPM: one expansion in powers of p, which differs in where the source terms go."""

from collections.abc import Iterator

from ..algebra.splitting import source_terms
from ..exact.budget import Budget, TooLarge
from ..exact.engine import Step
from ..exact.series import Series, coefficient
from ..exact.symbolic import Symbolic
from ..exact.tape import Tape
from ..exact.writing import Writer
from ..model.expression import ONE as UNIT
from ..model.expression import ZERO as NOTHING
from ..model.expression import Expression, Name, Negative, Sum, add, names_in, negate
from ..notation.blocks import Block, Heading, Working, paragraph
from ..notation.math import Math, Ratio, Scripts, Symbol, Upright, row
from ..notation.names import name_math
from ..notation.typesetting import PLUS, math_of
from .lesson import Lesson
from .signs import (
    DOTS,
    ONE,
    ZERO,
    T,
    at,
    brackets,
    display,
    equation,
    integral,
    math_with,
    of,
    plus_one,
    primed,
)

_U, _F, _G, _N, _A = (Symbol(letter) for letter in "ufgNA")
# So many polynomials are always written out, and no more than the second number ever.
_FIRST_ORDERS, _MOST_ORDERS = 3, 6
_SHARE = 1 / 200


def adomian_blocks(lesson: Lesson) -> Iterator[Block]:
    p, k, s = lesson.letter("pqε"), lesson.letter("kj"), lesson.s
    branches = lesson.stage.branches(0)
    split = [tuple(map(branches.taken, parts)) for parts in source_terms(lesson.system)]
    yield Heading("Source and other terms", 2)
    yield paragraph(
        "Each equation is split as ", equation(primed(_U), row(of(_G, T), PLUS, of(_N, T, _U))),
        ", where the source ", _G, " is the terms that hold no compartment.",
    )  # fmt: skip
    for name, (source, others) in zip(lesson.names, split, strict=False):
        own = name_math(name)
        yield display(
            equation(at(_G, own), math_of(source)), equation(at(_N, own), math_of(others))
        )

    yield Heading("The decomposition", 2)
    yield paragraph(
        "The solution is sought as a sum ", equation(_U, _sum_of_terms(None)), ". The first term "
        "takes in the start value and the source. Each later one is an integral of those before:",
    )  # fmt: skip
    first = row(of(_U, lesson.begin), PLUS, integral(lesson.begin, s, of(_G, s)))
    later = integral(lesson.begin, s, of(at(_A, k), s))
    yield display(equation(at(_U, 0), first), equation(at(_U, plus_one(k)), later))
    if all(source == NOTHING for source, _ in split) and not lesson.stage.reads_time():
        yield paragraph("This model has no source and no explicit t, so ADM equals DTM and HPM.")

    yield Heading("The Adomian polynomials", 2)
    yield paragraph(
        at(_A, k), " is the part of ", _N, " in which the indices of the terms add up to ", k,
        ". That is the coefficient of ", Scripts(p, above=k), " when each term is tagged with its "
        "power of ", p, ":",
    )  # fmt: skip
    by_p = Ratio(Scripts(Upright("d"), above=k), row(Upright("d"), Scripts(p, above=k)))
    tagged = Scripts(brackets(by_p, of(_N, T, _sum_of_terms(p))), equation(p, ZERO))
    yield display(equation(at(_A, k), row(Ratio(ONE, row(k, Upright("!"))), tagged)))
    orders = expansion_orders(lesson, [others for _, others in split])
    yield from _folded(
        [
            [display(equation(at(at(_A, name_math(name)), order), shown)) for name, shown in found]
            for order, found in enumerate(orders)
        ]
    )
    yield from _current_step(lesson)


def homotopy_blocks(lesson: Lesson) -> Iterator[Block]:
    p, rates = lesson.letter("pqε"), lesson.stage.rates()
    yield Heading("The homotopy", 2)
    yield paragraph(
        "A parameter ", p, " bends a trivial problem into the model. At ", equation(p, ZERO),
        " nothing moves, and at ", equation(p, ONE), " the equations are the model's own.",
    )  # fmt: skip
    for name, rate in zip(lesson.names, rates, strict=False):
        yield display(equation(primed(name_math(name)), row(p, brackets(math_of(rate)))))

    yield Heading("The equations by power of " + p.text, 2)
    yield paragraph(
        "Each compartment is expanded as ", equation(_U, _sum_of_terms(p)), ", and like powers of ",
        p, " are compared. Power 0 gives ", equation(primed(at(_U, 0)), ZERO), ", so ", at(_U, 0),
        " is the start value. Every later term starts from 0, and needs only those before it.",
    )  # fmt: skip
    yield from _folded(
        [
            [paragraph("Power ", Scripts(p, above=Upright(str(order))), ":")]
            + [
                display(equation(primed(at(name_math(name), order)), shown))
                for name, shown in found
            ]
            for order, found in enumerate(expansion_orders(lesson, rates), start=1)
        ]
    )
    yield paragraph(
        "The rates hold t itself, which HPM integrates exactly and DTM expands. So the two differ."
        if lesson.stage.reads_time()
        else "The rates hold no explicit t, so term k is a multiple of the k-th power of time, "
        "and HPM gives the same series as DTM."
    )
    yield from _current_step(lesson)


def _sum_of_terms(p: Math | None) -> Math:
    tags = [(), (p,), (Scripts(p, above=Upright("2")),)] if p else [(), (), ()]
    return row(*(x for k, tag in enumerate(tags) for x in (*tag, at(_U, k), PLUS)), DOTS)


def expansion_orders(lesson: Lesson, rates: list[Expression]) -> list[list[tuple[str, Math]]]:
    """For k = 0, 1, …, each compartment with the coefficient of p^k in its rate."""
    wanted = min(max(lesson.n, _FIRST_ORDERS), _MOST_ORDERS)
    columns = [list(_polynomials(lesson, rate, wanted)) for rate in rates[: len(lesson.names)]]
    return [
        [(name, column[k]) for name, column in zip(lesson.names, columns, strict=True)]
        for k in range(wanted)
    ]


def _polynomials(lesson: Lesson, rate: Expression, wanted: int) -> Iterator[Math]:
    """By the recurrences that the solver runs, with symbols for the terms and the parameters."""
    read = names_in(rate)
    compartments = [name for name in lesson.system.names if name in read]
    terms = {(name, k): f"_{k}_{name}" for name in compartments for k in range(wanted)}
    constants = [name for name in (*lesson.system.constants, "t") if name in read]
    shown = {mark: at(name_math(name), k) for (name, k), mark in terms.items()}
    field = Symbolic(Budget(_SHARE), 0, dict.fromkeys((*constants, *shown), UNIT))
    done = 0
    try:
        tape = Tape(field, compartments, lambda name: field.generator(Name(name)))
        inputs = [
            Series.of(field, [field.generator(Name(terms[name, k])) for k in range(wanted)])
            for name in compartments
        ]
        (series,), _ = tape.run([tape.form(rate)], inputs)
        while done < wanted:
            polynomial = coefficient(field, series, done)
            field.weigh([polynomial])
            yield math_with(_unbracketed(field.expression(polynomial)), shown)
            done += 1
    except TooLarge:
        yield from [DOTS] * (wanted - done)


def _unbracketed(expression: Expression) -> Expression:
    match expression:
        case Negative(Sum(terms)):
            return add(map(negate, terms))
    return expression


def _folded(orders: list[list[Block]]) -> Iterator[Block]:
    for blocks in orders[:_FIRST_ORDERS]:
        yield from blocks
    if later := tuple(block for blocks in orders[_FIRST_ORDERS:] for block in blocks):
        yield Working("Higher orders", later)


def _current_step(lesson: Lesson) -> Iterator[Block]:
    yield Heading(f"This step: term {lesson.n}", 2)
    yield from lesson.worked(lambda step: _terms(lesson, step))


def _terms(lesson: Lesson, step: Step) -> Iterator[Block]:
    writer = Writer(step.engine.stage, step.engine.field)
    if step.n:
        yield paragraph("With the terms so far put in, the new term is one integral:")
    for name, added in zip(lesson.names, step.added, strict=False):
        sides = [of(at(name_math(name), step.n), T), lesson.formula(writer.formula(added))]
        if step.n:
            integrand = lesson.formula(writer.formula(added.derivative()), lesson.s)
            sides.insert(1, integral(lesson.begin, lesson.s, brackets(integrand)))
        yield display(equation(*sides))
    if step.n:
        yield paragraph(f"The iterate is the sum of the terms 0 to {step.n}:")
        yield from lesson.iterate(step)
