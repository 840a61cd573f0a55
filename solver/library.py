"""The three library calls. Each imports its engine when first called, to keep imports quick."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import limits
from .methods.choosing import chosen_settings, default_method
from .model.changes import NewValue, declared, with_derivative, with_values
from .model.model import Model
from .model.reading import parse_model
from .model.writing import expression_text
from .problems import InputError
from .settings import Settings

if TYPE_CHECKING:
    from .algebra.curves import Array
    from .algebra.formula import Formula

Time = int | float | Fraction | str
_PLAIN = frozenset((type(None), bool, int, float, str))


def load(path: str | Path) -> Model:
    """The model in a file of model text, a session or SBML."""
    from .files.opening import located_in, open_session

    text = open_session(path).text
    with located_in(path):
        return parse_model(text)


def solve(
    model: Model,
    method: str | None = None,
    *,
    until: Time,
    every: Time | None = None,
    show: str | Sequence[str] | None = None,
    iterations: int | None = None,
    stage: Time | None = None,
    tolerance: float | None = None,
    step: Time | None = None,
    pade: str | tuple[int, int] | None = None,
    sequential: bool | None = None,
    highest_power: int | None = None,
    linear_rates: Mapping[str, NewValue] | None = None,
    first_guess: Mapping[str, NewValue] | None = None,
    set: Mapping[str, NewValue] | None = None,
    derivative: str | None = None,
    order: NewValue | None = None,
) -> dict[str, Array]:
    """The last iterate on a grid: "t", then each compartment, or each quantity in `show`."""
    from .solving.curves import trace

    model = _changed(model, set, derivative, order)
    given: dict[str, Any] = {
        "until": until, "every": every, "iterations": iterations, "stage": stage,
        "tolerance": tolerance, "step": step, "pade": pade, "sequential": sequential,
        "highest_power": highest_power, "linear_rates": linear_rates, "first_guess": first_guess,
    }  # fmt: skip
    is_plain = _PLAIN.issuperset(map(type, given.values()))
    read = _remembered_settings if is_plain else _settings
    settings, remarks = read(method, model.is_fractional, **given)
    labels = listed(show) if show else model.names
    names = tuple(declared(label, model.declared_names) for label in labels) if show else None
    curves = trace(model, settings, show=names)
    _log((*remarks, *curves.notes))
    return {"t": curves.times, **dict(zip(labels, curves.values[-1], strict=True))}


# A loop of calls gives the same notes again and again, and once is enough.
@lru_cache(maxsize=1)
def _log(notes: tuple[str, ...]) -> None:
    for note in notes:
        logging.getLogger("epiterate").warning(note)


def _settings(
    method: str | None, is_fractional: bool, **given: Any
) -> tuple[Settings, Sequence[str]]:
    method = method or default_method(given, False, is_fractional)
    return chosen_settings(None, method, given)


# Reading the keywords takes a third as long as solving a small model, and loops repeat them.
_remembered_settings = lru_cache(maxsize=16, typed=True)(_settings)


def iterates(
    model: Model,
    method: str = "vim",
    *,
    iterations: int | None = None,
    on: int = 1,
    symbolic: bool | str | Sequence[str] = False,
    digits: int | None = None,
    until: Time | None = None,
    stage: Time | None = None,
    tolerance: float | None = None,
    pade: str | tuple[int, int] | None = None,
    sequential: bool | None = None,
    highest_power: int | None = None,
    linear_rates: Mapping[str, NewValue] | None = None,
    first_guess: Mapping[str, NewValue] | None = None,
    set: Mapping[str, NewValue] | None = None,
    derivative: str | None = None,
    order: NewValue | None = None,
) -> dict[str, Formula]:
    """Each compartment's formula for the last iterate of stage `on`, in global t."""
    from .solving.formulas import last_iterate

    model = _changed(model, set, derivative, order)
    given: dict[str, Any] = {
        "until": until, "iterations": iterations, "stage": stage, "tolerance": tolerance,
        "pade": pade, "sequential": sequential, "highest_power": highest_power,
        "linear_rates": linear_rates, "first_guess": first_guess,
        "symbols": symbol_names(model, symbolic),
    }  # fmt: skip
    settings, remarks = chosen_settings(None, method, given)
    if until is None:
        settings = reaching_stage(settings, on)
    check_digits(digits)
    iterate = last_iterate(model, settings, on)
    conditions = (f"Holds if {expression_text(condition)}" for condition in iterate.conditions)
    _log((*remarks, *iterate.notes, *conditions))
    formulas = iterate.formulas
    return {name: each.rounded(digits) if digits else each for name, each in formulas.items()}


def check_digits(digits: int | None) -> None:
    if digits is not None and not 1 <= digits <= limits.NUMBER_DIGITS:
        raise InputError("“digits” is out of range.", f"Choose from 1 to {limits.NUMBER_DIGITS}.")


def listed(names: str | Sequence[str]) -> tuple[str, ...]:
    """Names given as a list, with commas, or both."""
    joined = names if isinstance(names, str) else ",".join(names)
    return tuple(name.strip() for name in joined.split(",") if name.strip())


def symbol_names(model: Model, symbolic: bool | str | Sequence[str]) -> tuple[str, ...]:
    """True stands for every constant that the equations read, and every start value."""
    from .model.expression import names_in
    from .model.resolving import system_of

    if not isinstance(symbolic, bool):
        return tuple(declared(name, model.declared_names) for name in listed(symbolic))
    if not symbolic:
        return ()
    system = system_of(model)
    formulas = (*system.rates, *system.starts, *(jump.value for jump in system.jumps))
    read = {model.derivative.order}.union(*map(names_in, formulas))
    return (*(name for name in system.constants if name in read), *model.names)


def reaching_stage(settings: Settings, stage: int) -> Settings:
    """Where no end was given, the interval is long enough to hold the stage that was asked for."""
    if stage < 1:
        raise InputError(f"There is no stage {stage}.", "Stages are counted from 1.")
    if settings.stage is None:
        return settings
    return replace(settings, until=max(settings.until, stage * settings.stage))


def _changed(
    model: Model,
    values: Mapping[str, NewValue] | None,
    derivative: str | None,
    order: NewValue | None,
) -> Model:
    if derivative or order is not None:
        model = with_derivative(model, derivative, order)
    return with_values(model, values) if values else model
