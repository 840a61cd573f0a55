"""Flags and keywords → Settings. The command line and the library share this reading."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

from ..model.parsing import parse_number
from ..model.spelling import canonical
from ..problems import InputError
from ..settings import Settings
from .registry import METHODS, method_named

# These only say how finely to work, so a method that lacks one can still answer the question.
_MAY_GO_UNUSED = ("iterations", "stage", "tolerance", "step")
_METHOD_OPTIONS = frozenset().union(*(method.options for method in METHODS.values()))


def exact_number(value: Any) -> Fraction:
    """A float stands for its shortest decimal, so that 0.1 is 1/10."""
    if isinstance(value, int | Fraction):
        return Fraction(value)
    if isinstance(value, float) and abs(value) < float("inf"):
        return Fraction(*Decimal(repr(float(value))).as_integer_ratio())
    return parse_number(str(value))


def _whole_number(value: Any) -> int:
    number = Fraction(int(value)) if isinstance(value, Integral) else exact_number(value)
    if number.denominator != 1:
        raise InputError(f"{value} is not a whole number.", "Round it.")
    return int(number)


def _real_number(value: Any) -> float:
    return value if isinstance(value, float) else float(exact_number(value))


def _degrees(value: Any) -> tuple[int, int]:
    parts = re.split("[/,]", value.strip("[] ")) if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"“{value}” is not a pair of degrees.", "Write L/M, such as 2/2.")
    return _whole_number(parts[0]), _whole_number(parts[1])


def _formulas(value: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    return tuple((canonical(name), str(formula)) for name, formula in value.items())


_READERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("until", "every", "stage", "step", "reference_step"), exact_number),
    **dict.fromkeys(("iterations", "highest_power"), _whole_number),
    **dict.fromkeys(("tolerance", "trust"), _real_number),
    **dict.fromkeys(("linear_rates", "first_guess"), _formulas),
    "pade": _degrees,
    "sequential": bool,
    "symbols": tuple,
}


def default_method(given: Mapping[str, Any], wants_iterates: bool, is_fractional: bool) -> str:
    """The accurate answer, unless the question is about iterates."""
    if given.get("step") is not None:
        return "rk4"
    if wants_iterates or any(given.get(name) for name in _METHOD_OPTIONS - {"tolerance"}):
        return "vim"
    return "reference" if is_fractional or given.get("tolerance") is None else "jvim"


def chosen_settings(
    base: Settings | None, method_name: str, given: Mapping[str, Any]
) -> tuple[Settings, list[str]]:
    """A session's `base` with each given value that is not None, and notes on the unused ones."""
    method = method_named(method_name)
    changes = {name: _read(name, value) for name, value in given.items() if value is not None}
    notes = []
    for name in sorted((changes.keys() & _METHOD_OPTIONS) - method.options):
        flag = name.replace("_", "-")
        if name in _MAY_GO_UNUSED:
            notes.append(f"{method.label} does not use “{flag}”.")
        elif changes[name] not in (False, ()):
            able = ", ".join(other.name for other in METHODS.values() if name in other.options)
            raise InputError(f"{method.label} has no option “{flag}”.", f"Choose from {able}.")
    if changes.keys() & {"iterations", "stage"}:
        if "tolerance" in changes:
            notes.append("With a tolerance, the stages and iteration counts are picked to meet it.")
        changes.setdefault("tolerance", None)
    if base is None:
        # Only after L + M iterations are a Padé approximant's coefficients the solution's own.
        base = Settings(iterations=max(Settings.iterations, sum(changes.get("pade", ()))))
    return replace(base, method=method.name, **changes).checked(), notes


def _read(name: str, value: Any) -> Any:
    try:
        return _READERS[name](value)
    except InputError as error:
        raise type(error)(f"{name.replace('_', '-')}: {error.cause}", error.remedy) from None
