"""The small pieces of notation that the pages share."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ...model.expression import Expression
from ...notation.blocks import Display, Paragraph, paragraph
from ...notation.math import Fenced, Grid, Math, Operator, Scripts, Symbol, Upright, row
from ...notation.typesetting import EQUALS, MINUS, PLUS, joined, math_of, name_math, number_math
from ..analysis import Analysis
from ..symbolic.problems import THRESHOLD

R0 = Scripts(Symbol("R"), Upright("0"))
LAMBDA = Symbol("λ")
AT_MOST = Operator("≤")

# Rows past which a matrix is not printed.
LARGEST_MATRIX = 12


def equation(*sides: Math | None) -> Display:
    """The sides that there are, each once, with = between them."""
    return Display(joined(dict.fromkeys(side for side in sides if side), EQUALS))


def value_math(value: complex) -> Math:
    real = [number_math(float(value.real) + 0.0)] if value.real or not value.imag else []
    if not value.imag:
        return real[0]
    sign = [MINUS] if value.imag < 0 else [PLUS] * len(real)
    return row(*real, *sign, number_math(abs(float(value.imag))), Upright("i"))


def names_math(names: Iterable[str]) -> Math:
    return joined(map(name_math, names))


def matrix_math(rows: Iterable[Iterable[Any]], cell: Callable[[Any], Math] = value_math) -> Math:
    return Fenced(Grid(tuple(tuple(map(cell, entries)) for entries in rows)))


def starred(name: str) -> Math:
    base = name_math(name)
    return (
        replace(base, above=Upright("*"))
        if isinstance(base, Scripts)
        else Scripts(base, None, Upright("*"))
    )


def at_rest(names: Sequence[str]) -> Callable[[Expression], Math]:
    """Typesets a formula in which the compartments stand for their values at an equilibrium."""
    stars = {name_math(name): starred(name) for name in names} | {name_math(THRESHOLD): R0}

    def star(node: Any) -> Any:
        if isinstance(node, tuple):
            return tuple(map(star, node))
        if not is_dataclass(node) or isinstance(node, type):
            return node
        if node in stars:
            return stars[node]
        if isinstance(node, Scripts):
            bare = replace(node, above=None) if node.below else node.base
            if bare in stars:
                plain = stars[bare]
                return (
                    replace(R0, above=node.above)
                    if plain == R0
                    else Scripts(Fenced(plain), None, node.above)
                )
            return replace(
                node, base=node.base if node.below else star(node.base), above=star(node.above)
            )
        return replace(
            node, **{field.name: star(getattr(node, field.name)) for field in fields(node)}
        )

    return lambda formula: star(math_of(formula))


def time_notes(analysis: Analysis) -> list[Paragraph]:
    notes = []
    if analysis.dynamics.varies_in_time:
        notes.append("Whatever changes with time is held at its starting value here.")
    if analysis.dynamics.system.jumps:
        notes.append("Jumps of the compartments are left out here.")
    return [paragraph(" ".join(notes))] if notes else []


def verb(subjects: Sequence[object] | set[int] | frozenset[int], one: str, several: str) -> str:
    return one if len(subjects) == 1 else several
