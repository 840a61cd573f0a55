"""The state of the solution, in words."""

import numpy as np

from solver.algebra.curves import Curves
from solver.methods.registry import METHODS
from solver.settings import Settings

from .solution import Solution


def iterate_title(settings: Settings, step: int) -> str:
    method = METHODS.get(settings.method)
    if method is None:
        return settings.method
    if "iterations" not in method.options:
        return method.label
    title = f"{method.label} iterate {step}"
    if settings.pade and "pade" in method.options:
        return f"Padé [{settings.pade[0]}/{settings.pade[1]}] of {title}"
    return title


def reference_title(settings: Settings) -> str:
    step = settings.reference_step
    return "reference" if step is None else f"reference (RK4, step {float(step):g})"


def trust_sentence(solution: Solution) -> str:
    errors, question = solution.errors, solution.question
    if errors is None or question is None:
        return ""
    times = errors.trusted_until[min(solution.step, len(errors.trusted_until) - 1)]
    share, until = f"{question.settings.trust * 100:g}%", float(question.settings.until)
    if times.min() >= until:
        return f"Trusted on all of [0, {until:g}] ({share})"
    first = question.model.names[times.argmin()]
    return f"Trusted until t = {times.min():.4g} ({share}), limited by {first}"


def picked_sentence(curves: Curves) -> str:
    """What a tolerance led to."""
    if not curves.counts or len(curves.borders) < 2:
        return ""
    lengths, count = np.diff(curves.borders), len(curves.counts)
    stages = "1 stage" if count == 1 else f"{count:,} stages"
    length = _extent(f"{lengths.min():.2g}", f"{lengths.max():.2g}")
    iterations = _extent(str(min(curves.counts)), str(max(curves.counts)))
    return f"{stages} of {length}, n = {iterations}"


def _extent(least: str, most: str) -> str:
    return f"{float(least):g}" if least == most else f"{float(least):g}–{float(most):g}"
