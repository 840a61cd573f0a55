"""The options that a run obeys. Settings keep the others, so that switching methods loses none."""

from dataclasses import replace

from ..methods.registry import METHODS, method_named
from ..problems import InputError
from ..settings import Settings

_DEFAULTS = vars(Settings())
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
    given = vars(settings)
    changes = {name: _DEFAULTS[name] for name in unused if given[name] is not _DEFAULTS[name]}
    return replace(settings, **changes) if changes else settings
