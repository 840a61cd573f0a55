"""The engine's refusals, in the user's words."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..problems import InputError, LimitError
from .budget import TooLarge
from .field import NotSmooth


@contextmanager
def explained(what: Callable[[], str], remedy: Callable[[], str]) -> Iterator[None]:
    """Turn the engine's refusals into messages about `what()`."""
    try:
        yield
    except TooLarge as excess:
        raise LimitError(f"{what()} {excess}.", remedy()) from None
    except RecursionError:
        raise LimitError(f"{what()} is nested too deeply.", "Use fewer definitions.") from None
    except (NotSmooth, ZeroDivisionError) as flaw:
        cause = flaw if isinstance(flaw, NotSmooth) else "a division by zero"
        raise InputError(
            f"{what()} has no Taylor series at the start of the stage: it holds {cause} there.",
            "Change the start values, or use the curves of VIM, which need no series.",
        ) from None
