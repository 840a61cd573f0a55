"""What is pinned of a run, and the words that tell it from the others. Quick to import."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from ..methods.method import Method
from ..methods.registry import METHODS, method_named
from ..session.appearance import PALETTE
from ..settings import Settings

# Neighbours in the palette are alike; two or three runs should not be.
_COLOURS = tuple(PALETTE[i] for i in (0, 2, 4, 3, 1, 5)) + PALETTE[6:]


@dataclass(frozen=True)
class Run:
    """`label` leaves out what all the compared runs have in common."""

    settings: Settings
    label: str
    colour: str

    @property
    def method(self) -> Method:
        return method_named(self.settings.method)


def pinned(settings: Settings) -> Settings:
    """Only the choices that shape the method's curves, so that equal runs are equal."""
    method = method_named(settings.method)
    options = method.options - {"symbols"}
    if settings.tolerance is not None and "tolerance" in options:
        options -= {"iterations", "stage"}
    return Settings(method.name, **{option: getattr(settings, option) for option in options})


def in_session(run: Settings, session: Settings) -> Settings:
    """The run on the session's interval and grid, against the session's reference."""
    return replace(
        pinned(run),
        until=session.until,
        every=session.every,
        trust=session.trust,
        reference_step=session.reference_step,
    )


def labelled(runs: Iterable[Settings], varied: str = "") -> tuple[tuple[Run, ...], str]:
    """The distinct runs and, in words, what they share. The option `varied` goes unmentioned."""
    distinct: dict[tuple[str, ...], Settings] = {}
    for run in runs:
        distinct.setdefault((_name(run, varied), *_traits(run, varied)), run)
    first = next(iter(distinct), ())
    shared = [trait for trait in first[1:] if all(trait in words for words in distinct)]
    labels = (", ".join(word for word in words if word not in shared) for words in distinct)
    found = zip(distinct.values(), labels, strict=True)
    return (
        tuple(Run(run, label, _COLOURS[i % len(_COLOURS)]) for i, (run, label) in enumerate(found)),
        ", ".join(shared),
    )


def described(run: Settings) -> str:
    """Such as “MIVIM, n = 4, stages of 2”."""
    return ", ".join((_name(run), *_traits(run)))


def number_text(value: Fraction | float) -> str:
    """A time or a length as it would be typed: 0.01, 1e-06, 1/3."""
    text = repr(float(value)).removesuffix(".0")
    return text if isinstance(value, float) or Fraction(text) == value else str(value)


def _name(run: Settings, varied: str = "") -> str:
    """With stages, VIM and IVIM go by the names of their multistage forms."""
    method = method_named(run.method)
    if varied == "stage" or pinned(run).stage is not None:
        twins = (m for m in METHODS.values() if m.needs_stages and m.scheme == method.scheme)
        return next(twins, method).label
    return method.label


def _traits(run: Settings, varied: str = "") -> list[str]:
    options = method_named(run.method).options
    run = pinned(run)
    traits = {
        "iterations": run.tolerance is None and f"n = {run.iterations}",
        "stage": run.stage and f"stages of {number_text(run.stage)}",
        "tolerance": run.tolerance and f"tolerance {run.tolerance:g}",
        "step": varied != "stage" and f"step {number_text(run.step)}",
        "pade": run.pade and f"Padé [{run.pade[0]}/{run.pade[1]}]",
        "sequential": run.sequential and "newest values",
        "highest_power": run.highest_power is not None and f"powers up to {run.highest_power}",
        "linear_rates": ", ".join(f"a({name}) = {rate}" for name, rate in run.linear_rates),
        "first_guess": ", ".join(f"{name}₀ = {guess}" for name, guess in run.first_guess),
    }
    return [str(words) for key, words in traits.items() if words and key in options - {varied}]
