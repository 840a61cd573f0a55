"""Which methods a model allows, and what choosing one does to the other settings."""

import math
from fractions import Fraction
from typing import Any

from solver.fractional.order import has_memory
from solver.methods.method import Method
from solver.methods.registry import METHODS
from solver.model.resolving import system_of
from solver.settings import Settings

from ..document import Document

_METHOD_OPTIONS = {"pade", "highest_power", "sequential", "linear_rates", "first_guess"}
_ORDINARY_ONLY = ("pade", "highest_power", "reference_step")


def options_of(settings: Settings) -> frozenset[str]:
    """The options that count now. A tolerance takes the place of the count and the stage length."""
    method = METHODS.get(settings.method)
    options = method.options if method else frozenset()
    if settings.tolerance is not None and "tolerance" in options:
        return options - {"iterations", "stage", "highest_power", "first_guess"}
    return options


def options_in_use(settings: Settings) -> int:
    """How many choices of the Options tab are changing the iterates."""
    plain = Settings()
    options = options_of(settings) & _METHOD_OPTIONS
    return sum(getattr(settings, option) != getattr(plain, option) for option in options)


def ruled_out(document: Document) -> set[str]:
    """Settings with no fractional meaning. One that is in use stays, so that it can be cleared."""
    settings = document.session.settings
    unused = {name for name in _ORDINARY_ONLY if getattr(settings, name) is None}
    return unused if _is_fractional(document) else set()


def _is_fractional(document: Document) -> bool:
    return document.model is not None and has_memory(system_of(document.model))


def offered_methods(document: Document) -> list[Method]:
    """The chosen method is always among them, so that the solver can say why it is refused."""
    is_fractional, chosen = _is_fractional(document), document.session.settings.method
    return [m for m in METHODS.values() if m.fractional or not is_fractional or m.name == chosen]


def changes_for(method: Method, settings: Settings) -> dict[str, Any]:
    """MIVIM needs a stage length, and IVIM with one would be MIVIM still."""
    if method.needs_stages:
        return {"method": method.name, "stage": settings.stage or _round_stage(settings.until)}
    has_staged_twin = any(m.needs_stages and m.scheme == method.scheme for m in METHODS.values())
    return {"method": method.name, "stage": None if has_staged_twin else settings.stage}


def _round_stage(until: Fraction) -> Fraction:
    """A round length that gives ten to twenty-five stages."""
    longest = until / 10
    power = Fraction(10) ** math.floor(math.log10(longest))
    return next((m * power for m in (5, 2) if m * power <= longest), power)
