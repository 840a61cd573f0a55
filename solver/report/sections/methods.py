"""The settings, software and sources that it takes to redo the report."""

from collections.abc import Iterator

from ...compare.runs import described, number_text
from ...fractional.order import has_memory
from ...methods.registry import REFERENCE, RK4, method_named
from ...model.resolving import system_of
from ...model.writing import model_text
from ...notation.blocks import Heading, Table, paragraph
from ...settings import Settings
from ...version import VERSION
from ..description import Content, Listing, prose
from ..subject import Subject
from .commands import method_flags

_LONGEST_MODEL_LINES = 300


def methods_section(subject: Subject) -> Iterator[Content]:
    settings = subject.session.settings
    table = Table(("Setting", "Value"), tuple(_settings(subject)), "Settings.")
    yield prose(
        f"The results were computed by Epiterate {VERSION}, with the settings of ", table, "."
    )
    yield table
    yield from _recipe(subject, settings)
    yield Heading("References", 2)
    methods = [method_named(run.method) for run in subject.runs]
    methods.append(RK4 if settings.reference_step else REFERENCE)
    if _has_memory(subject):
        # SciPy has no part in a fractional reference.
        methods = [method for method in methods if method is not REFERENCE]
    sources: dict[str, list[str]] = {}
    for method in dict.fromkeys(methods):
        sources.setdefault(method.source, []).append(method.label)
    for number, (source, labels) in enumerate(sources.items(), 1):
        yield paragraph(f"[{number}] {source} ({', '.join(labels)}).")


def _settings(subject: Subject) -> Iterator[tuple[str, str]]:
    settings = subject.session.settings
    every, step = settings.every, settings.reference_step
    yield "Method", described(settings)
    for number, run in enumerate(subject.session.comparison.runs, 1):
        yield f"Compared run {number}", described(run)
    yield "Interval", f"[0, {number_text(settings.until)}]"
    yield "Output grid", f"step {number_text(every)}" if every else "600 equal steps"
    adaptive = "adaptive, " + (
        "on the integral form" if _has_memory(subject) else "at a tolerance near 1e-12"
    )
    yield "Reference", f"RK4, step {number_text(step)}" if step else adaptive
    yield "Trust", f"{100 * settings.trust:g}% of a compartment's largest reference value"
    if settings.symbols:
        yield "Kept as symbols", ", ".join(settings.symbols)


def _has_memory(subject: Subject) -> bool:
    return has_memory(system_of(subject.model))


def _recipe(subject: Subject, settings: Settings) -> Iterator[Content]:
    text = model_text(subject.model)
    if text.count("\n") > _LONGEST_MODEL_LINES:
        yield paragraph("The model's text is too long to print; “epiterate convert” writes it.")
    else:
        yield from (paragraph("This is the model as Epiterate reads it:"), Listing(text))
    every = settings.every or settings.until / 600
    grid = f"--until {number_text(settings.until)} --every {number_text(every)}"
    commands = (f"epiterate solve model.txt {method_flags(run)} {grid}" for run in subject.runs)
    yield paragraph("With the model saved as model.txt, these commands give the curves:")
    yield Listing("\n".join(dict.fromkeys(commands)))
