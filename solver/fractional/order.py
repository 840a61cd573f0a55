"""The order α of a model's derivative, and what it rules out. Quick to import."""

from ..model.system import System, Value
from ..problems import InputError
from ..settings import Settings


def order_of(system: System) -> Value:
    """α, which is 1 for an ordinary model."""
    derivative = system.derivative
    return 1.0 if derivative.kind == "ordinary" else system.values[derivative.order]


def has_memory(system: System, settings: Settings | None = None) -> bool:
    """Whether the fractional engines are needed. At α = 1 each derivative is the ordinary one."""
    if system.derivative.kind == "ordinary":
        return False
    is_symbol = settings is not None and system.derivative.order in settings.symbols
    return is_symbol or order_of(system) != 1


def refusal(what: str) -> InputError:
    """The error for a method that is defined for the ordinary derivative only."""
    return InputError(
        f"{what} is built on the ordinary derivative and has no meaning for an order below 1.",
        "Choose VIM, MVIM, ADM, HPM, DTM or the reference, or set the order to 1.",
    )
