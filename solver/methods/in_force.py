"""The options that a run obeys. Settings keep the others, so that switching methods loses none."""

from dataclasses import replace

from ..problems import InputError
from ..settings import Settings
from .registry import METHODS, method_named

_DEFAULTS = Settings()
_OPTIONS = frozenset().union(*(method.options for method in METHODS.values()))
# A stage that is iterated until it converges has no use for these.
FOR_FIXED_COUNTS = ("first_guess", "highest_power")


def settings_in_force(settings: Settings) -> Settings:
    """`settings` without the options that its method lacks, or that a tolerance overrides."""
    method = method_named(settings.method)
    unused = set(_OPTIONS - method.options)
    if settings.checked().tolerance is not None and "tolerance" in method.options:
        unused.update(("stage", *FOR_FIXED_COUNTS))
    elif method.needs_stages and settings.stage is None:
        raise InputError(f"{method.label} works in stages.", "Give a stage length or a tolerance.")
    changes = {name: getattr(_DEFAULTS, name) for name in unused}
    is_same = all(getattr(settings, name) is value for name, value in changes.items())
    return settings if is_same else replace(settings, **changes)
