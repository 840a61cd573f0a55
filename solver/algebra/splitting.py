"""The parts of the rates that methods treat apart. Both engines take them from here."""

from ..model.calculus import signed_terms
from ..model.evaluation import evaluate
from ..model.expression import (
    ZERO,
    Expression,
    add,
    names_in,
)
from ..model.parsing import parse_expression
from ..model.resolving import resolve
from ..model.system import System
from ..problems import InputError
from ..settings import Settings
from .schemes import Scheme, Variational


def linear_rates(system: System, scheme: Scheme, settings: Settings) -> tuple[Expression, ...]:
    """The a_i of L = diag(-a_i): as typed, or by the method's rule. Zero without such a rule."""
    if not (isinstance(scheme, Variational) and callable(scheme.linear_part)):
        return (ZERO,) * len(system.names)
    typed = _typed(system, settings.linear_rates, "linear rate", {"t", *system.names})
    return tuple(
        typed[name] if name in typed else scheme.linear_part(system, index)
        for index, name in enumerate(system.names)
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
