"""The Derivation panel and the report's section on the method."""

from collections.abc import Iterator

from ..algebra.schemes import Integrator, Series, Variational
from ..exact.refusals import explained
from ..fractional import order
from ..methods.method import Method
from ..methods.registry import method_named
from ..model.model import Model
from ..model.resolving import system_of
from ..notation.blocks import Block, Heading, paragraph
from ..progress import Watcher, unwatched
from ..settings import Settings
from ..solving.exact_plan import Plan
from .decomposition import adomian_blocks, homotopy_blocks
from .lesson import SHOWN_COMPARTMENTS, Lesson
from .pade import pade_blocks
from .steppers import stepper_blocks
from .transform import transform_blocks
from .variational import VariationalLesson


def derivation(
    model: Model, settings: Settings, n: int, stage: int = 1, *, watch: Watcher = unwatched
) -> tuple[Block, ...]:
    """How the method of `settings` works on this model, ending with the step to iterate `n`."""
    method = method_named(settings.method)
    if order.has_memory(system_of(model), settings.symbols if method.fractional else ()):
        from .fractional import fractional_derivation

        return fractional_derivation(model, settings, n, stage, watch=watch)
    if isinstance(method.scheme, Integrator):
        return (_title(method), *stepper_blocks(method.scheme, settings))
    lesson = Lesson(Plan.reaching(model, settings, stage, watch), stage, n)
    with explained(lambda: "The derivation", lambda: "Choose a smaller model."):
        return (_title(method), *_setting(lesson), *_method_blocks(lesson), *pade_blocks(lesson))


def _title(method: Method) -> Heading:
    return Heading(f"{method.title} ({method.label})" if method.order else method.title)


def _setting(lesson: Lesson) -> Iterator[Block]:
    stages = len(lesson.plan.counts)
    if stages > 1:
        begin, end = lesson.plan.span(lesson.number)
        yield paragraph(
            f"This is stage {lesson.number} of {stages}, from t = {float(begin):.6g} to "
            f"{float(end):.6g}. On each stage the method begins afresh, from where the last "
            "iterate of the stage before ended."
        )
    if (size := len(lesson.system.names)) > SHOWN_COMPARTMENTS:
        yield paragraph(f"Of the {size} compartments, the first {SHOWN_COMPARTMENTS} are shown.")


def _method_blocks(lesson: Lesson) -> Iterator[Block]:
    match lesson.plan.method.scheme:
        case Variational("jacobian"):
            from .jacobian import jacobian_blocks

            return jacobian_blocks(lesson)
        case Series(expands_time=True):
            return transform_blocks(lesson)
        case Series(source_first=is_adomian):
            return adomian_blocks(lesson) if is_adomian else homotopy_blocks(lesson)
    return VariationalLesson(lesson).blocks()
