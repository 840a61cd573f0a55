"""Iterates for readers and for computer algebra systems, which keep exact numbers exact."""

from ..model.writing import expression_text
from ..notation.latex import display_latex
from ..notation.math import Math, row
from ..notation.mathml import mathml
from ..notation.typesetting import iterate_label, math_of, relation_of
from .code import Coder, safe_names
from .copies import Copy
from .dialects import MAPLE, MATHEMATICA, MATLAB, SYMPY

_MAPLE_DEFAULT_DIGITS = 10


def as_sympy(copy: Copy) -> list[str]:
    names = safe_names(copy.symbols, SYMPY)
    coder = Coder(SYMPY, names, copy.precision if _has_decimals(copy) else 0)
    return [f"{name} = {coder.one_line(copy.expression(name))}" for name in copy.iterate.formulas]


def as_text(copy: Copy) -> list[str]:
    return [
        f"{name}(t) = {expression_text(copy.expression(name))}" for name in copy.iterate.formulas
    ]


def as_latex(copy: Copy) -> list[str]:
    # TeX's comments are MATLAB's. The label of each formula says which iterate it is.
    first, *others = copy.remarks()
    remarks = [first, *others] if copy.iterate.stage > 1 else others
    return [*Coder(MATLAB, {}).comments(remarks), display_latex(_typeset(copy))]


def as_word(copy: Copy) -> list[str]:
    return [mathml(_typeset(copy))]


def as_maple(copy: Copy) -> list[str]:
    coder = copy.coder(MAPLE)
    lines = coder.comments([*copy.remarks(), *coder.renamings()])
    if copy.precision > _MAPLE_DEFAULT_DIGITS:
        lines.append(f"Digits := {copy.precision}:")
    return lines + [
        f"{function} := t -> {coder.wrapped(copy.expression(name))};"
        for name, function in copy.function_names(coder).items()
    ]


def as_mathematica(copy: Copy) -> list[str]:
    coder = copy.coder(MATHEMATICA)
    remarks = [*copy.remarks(), *coder.renamings()]
    if not all(map(copy.fits_doubles, copy.iterate.formulas)):
        remarks.append(
            "Machine numbers cannot sum these terms. Give t exactly,"
            f" and plot with WorkingPrecision -> {max(copy.precision, 20)}."
        )
    # The brackets let a formula run on past the end of a line.
    return coder.comments(remarks) + [
        f"{function}[t_] := ({coder.wrapped(copy.expression(name))})"
        for name, function in copy.function_names(coder).items()
    ]


def _has_decimals(copy: Copy) -> bool:
    kinds = {formula.kind for formula in copy.iterate.formulas.values()}
    return bool(copy.digits) or copy.is_decimal or kinds != {"exact"}


def _typeset(copy: Copy) -> list[Math]:
    return [
        row(
            iterate_label(name, copy.iterate.n),
            relation_of(formula.kind),
            math_of(copy.expression(name)),
        )
        for name, formula in copy.iterate.formulas.items()
    ]
