"""The parts of the rates that methods treat apart. Both engines take them from here."""

from collections.abc import Callable

from ..model.calculus import signed_terms
from ..model.evaluation import evaluate
from ..model.expression import (
    ONE,
    ZERO,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    add,
    multiply,
    names_in,
    negate,
)
from ..model.parsing import parse_expression
from ..model.resolving import resolve
from ..model.system import System
from ..problems import InputError
from ..settings import Settings


def linear_rates(system: System, settings: Settings) -> tuple[Expression, ...]:
    """IVIM's a_i: as typed, or minus the summed coefficient of the terms constant × u_i of f_i."""
    moving = {"t", *system.names}
    typed = _typed(system, settings.linear_rates, "linear rate", moving)
    return tuple(
        typed[name] if name in typed else _linear_rate(rate, name, moving.isdisjoint)
        for name, rate in zip(system.names, system.rates, strict=True)
    )


def source_terms(system: System) -> tuple[tuple[Expression, Expression], ...]:
    """Each rate as (g, N): the terms that hold no compartment, and the others."""
    compartments = set(system.names)
    parts = []
    for rate in system.rates:
        sources: list[Expression] = []
        others: list[Expression] = []
        for term in signed_terms(rate):
            (sources if compartments.isdisjoint(names_in(term)) else others).append(term)
        parts.append((add(sources), add(others)))
    return tuple(parts)


def first_guesses(system: System, settings: Settings) -> dict[str, Expression]:
    """The typed u_0(t) of the first stage, for the compartments that have one."""
    return _typed(system, settings.first_guess, "first guess", set(system.names))


def _linear_rate(
    rate: Expression, name: str, is_constant: Callable[[set[str]], bool]
) -> Expression:
    coefficients = (_divided(term, Name(name)) for term in signed_terms(rate))
    return add(negate(c) for c in coefficients if c is not None and is_constant(names_in(c)))


def _divided(term: Expression, factor: Name) -> Expression | None:
    """`term` without one `factor`, or None if it has no such factor."""
    match term:
        case Name() if term == factor:
            return ONE
        case Power(base, Number(value)) if value == 1:
            return _divided(base, factor)
        case Negative(operand) if (rest := _divided(operand, factor)) is not None:
            return negate(rest)
        case Quotient(top, bottom) if (rest := _divided(top, factor)) is not None:
            return ZERO if rest == ZERO else Quotient(rest, bottom)
        case Product(parts):
            for place, part in enumerate(parts):
                if (rest := _divided(part, factor)) is not None:
                    return multiply((*parts[:place], rest, *parts[place + 1 :]))
    return None


def _typed(
    system: System, pairs: tuple[tuple[str, str], ...], what: str, barred: set[str]
) -> dict[str, Expression]:
    formulas = {}
    for name, text in pairs:
        if not text.strip():
            continue
        if name not in system.names:
            raise InputError(
                f"There is a {what} for “{name}”, which is not a compartment.",
                f"Remove it, or choose one of {', '.join(system.names)}.",
            )
        try:
            declared = (*system.names, *system.constants, *system.moving)
            formulas[name] = resolve(system, parse_expression(text, declared))
            if names_in(formulas[name]) <= system.values.keys():
                evaluate(formulas[name], system.values)
        except InputError as problem:
            raise InputError(f"In the {what} of {name}: {problem.cause}", problem.remedy) from None
        if read := sorted(barred & names_in(formulas[name])):
            allowed = "numbers and parameters" if "t" in barred else "numbers, parameters and t"
            raise InputError(f"The {what} of {name} reads {read[0]}.", f"Use only {allowed}.")
    return formulas
