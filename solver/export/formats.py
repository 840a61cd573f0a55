"""Every format that a formula or a model can be copied in."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ..algebra.formula import FEWEST_DIGITS, Iterate
from ..model.model import Model
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from . import numeric_formulas, numeric_models, symbolic_formulas, symbolic_models
from .copies import Copy
from .scripts import Script


@dataclass(frozen=True)
class Format:
    label: str
    iterate_lines: Callable[[Copy], list[str]]
    model_lines: Callable[[Script], list[str]]


FORMATS = {
    "latex": Format("LaTeX", symbolic_formulas.as_latex, symbolic_models.as_latex),
    "word": Format("Word equation", symbolic_formulas.as_word, symbolic_models.as_word),
    "text": Format("Plain text", symbolic_formulas.as_text, symbolic_models.as_text),
    "maple": Format("Maple", symbolic_formulas.as_maple, symbolic_models.as_maple),
    "mathematica": Format(
        "Mathematica", symbolic_formulas.as_mathematica, symbolic_models.as_mathematica
    ),
    "matlab": Format("MATLAB", numeric_formulas.as_matlab, numeric_models.as_matlab),
    "python": Format("Python", numeric_formulas.as_python, numeric_models.as_python),
    "sympy": Format("SymPy", symbolic_formulas.as_sympy, symbolic_models.as_sympy),
}


def export_iterate(
    iterate: Iterate,
    format: str,
    digits: int | None = None,
    *,
    decimal: bool = False,
    watch: Watcher = unwatched,
) -> str:
    """Exact; or rounded to `digits`; or with `decimal`, to the digits that each curve needs."""
    watch(Progress("Writing the formulas"))
    return "\n".join(_named(format).iterate_lines(Copy(iterate, digits, decimal, watch))) + "\n"


def export_model(
    model: Model, format: str, until: Fraction | int = 10, *, watch: Watcher = unwatched
) -> str:
    """Where the format is a language, a script that solves the model from 0 to `until`."""
    watch(Progress("Writing the model"))
    return "\n".join(_named(format).model_lines(Script(model, Fraction(until)))) + "\n"


def export_cautions(iterate: Iterate, format: str, digits: int | None = None) -> tuple[str, ...]:
    """What the user should know before trusting the values of that export."""
    copy, cautions = Copy(iterate), []
    if digits and copy.precision > max(digits, FEWEST_DIGITS + 2):
        cautions.append(
            f"The terms cancel: it takes {copy.precision} digits, not {digits}, to give the curves"
            " to full accuracy."
        )
    if format == "matlab" and not all(map(copy.fits_doubles, iterate.formulas)):
        cautions.append("Doubles cannot sum these terms: read the comments in the MATLAB code.")
    return tuple(cautions)


def _named(format: str) -> Format:
    if format not in FORMATS:
        raise InputError(f"There is no format “{format}”.", f"Choose one of {', '.join(FORMATS)}.")
    return FORMATS[format]
