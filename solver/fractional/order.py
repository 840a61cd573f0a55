"""The order α of a model's derivative, and what it rules out. Quick to import."""

from collections.abc import Collection, Iterable

from ..algebra.schemes import Scheme, Series
from ..model.spelling import GREEK
from ..model.system import System, Value
from ..problems import InputError
from ..settings import Settings

WITH_JUMP, NO_JUMP = "caputo-fabrizio", "caputo-fabrizio-no-jump"


def order_of(system: System) -> Value:
    """α, which is 1 for an ordinary model."""
    derivative = system.derivative
    return 1.0 if derivative.kind == "ordinary" else system.values[derivative.order]


def has_memory(system: System, symbols: Collection[str] = ()) -> bool:
    """Whether the fractional engines are needed. At α = 1 each derivative is the ordinary one."""
    if system.derivative.kind == "ordinary":
        return False
    return system.derivative.order in symbols or order_of(system) != 1


def refusal(what: str) -> InputError:
    """The error for a method that is defined for the ordinary derivative only."""
    return InputError(
        f"{what} is built on the ordinary derivative and has no meaning for an order below 1.",
        "Choose VIM, MVIM, ADM, HPM, DTM or the reference, or set the order to 1.",
    )


def check_options(settings: Settings) -> None:
    if settings.pade is not None:
        raise InputError(
            "A Padé approximant is built from the Taylor series of an ordinary model's iterate, "
            "and is not offered for an order below 1.",
            "Turn Padé off, or use stages.",
        )
    if settings.highest_power is not None and not settings.tolerance:
        raise InputError(
            "Iterates of a fractional model are not cut at a highest power.",
            "Clear the highest power. DTM gives the series up to a chosen term.",
        )


def check_jumps(system: System, times: Iterable[float], until: float) -> None:
    if system.derivative.kind != "caputo" and any(0 < time <= until for time in times):
        raise InputError(
            "In a Caputo–Fabrizio model the state is tied to its own rate by (1 − α) f(u), "
            "so a compartment cannot be set to a new value.",
            "Use the Caputo derivative, or a short pulse such as if(t >= 30 and t < 31, 100, 0).",
        )


def is_taylor(system: System, scheme: Scheme) -> bool:
    """Whether this is DTM for Caputo–Fabrizio, whose recurrence is implicit."""
    return isinstance(scheme, Series) and scheme.expands_time and system.derivative.kind != "caputo"


def jump_notes(system: System) -> tuple[str, ...]:
    if system.derivative.kind != WITH_JUMP:
        return ()
    order = GREEK.get(system.derivative.order, system.derivative.order)
    return (
        f"Caputo–Fabrizio curves jump at t = 0 by (1 − {order}) f; the value given at 0 is the one "
        f"just after. The derivative {NO_JUMP} leaves the jump out.",
    )
