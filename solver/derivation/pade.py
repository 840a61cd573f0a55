"""How the Padé approximant comes from an iterate."""

from collections.abc import Iterator

from ..notation.blocks import Block, Heading, paragraph
from ..notation.math import Fenced, Ratio, Scripts, Symbol, Upright, row
from ..notation.typesetting import MINUS
from .lesson import Lesson
from .signs import ONE, ZERO, T, display, equation, minus, of

_U, _P, _Q = (Symbol(letter) for letter in "uPQ")


def pade_blocks(lesson: Lesson) -> Iterator[Block]:
    if lesson.settings.pade is None:
        return
    top, bottom = lesson.settings.pade
    since = T if lesson.begin == ZERO else Fenced(minus(T, lesson.begin))
    rest = of(Symbol("O"), Scripts(since, above=Upright(str(top + bottom + 1))))
    yield Heading(f"The [{top}/{bottom}] Padé approximant", 2)
    yield paragraph(
        "Each iterate ", _U, " is then replaced by ", Ratio(_P, _Q), f", with degrees of at most "
        f"{top} and {bottom}, chosen so that {top + bottom + 1} Taylor coefficients agree:",
    )  # fmt: skip
    yield display(
        equation(row(of(_Q, T), of(_U, T), MINUS, of(_P, T)), rest),
        equation(of(_Q, lesson.begin), ONE),
    )
    yield paragraph(
        "These are linear equations for the coefficients. Where they are singular, the solution of "
        "least degree is taken. A zero of ", _Q, " is a pole, near which the curve means nothing.",
    )  # fmt: skip
