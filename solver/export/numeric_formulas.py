"""Iterates as Python and MATLAB functions, which give the plotted values if terms cancel too."""

from ..model.expression import Call, Choice, names_in, walk
from .code import Coder
from .copies import Copy
from .dialects import MATLAB, MATLAB_CHOOSE, MPMATH, NUMPY

_GUARD_DIGITS = 6


def as_python(copy: Copy) -> list[str]:
    coder = copy.coder(NUMPY)
    functions = copy.function_names(coder)
    precise = [name for name in functions if not copy.fits_doubles(name)]
    lines = coder.comments([*copy.remarks(), *coder.renamings()])
    nodes = (node for expression in copy.exact.values() for node in walk(expression))
    if any(isinstance(node, Call) and node.function == "gamma" for node in nodes):
        lines.append("import math")
    lines += _mpmath_preamble(copy, coder, precise) if precise else ["import numpy as np"]
    for name, function in functions.items():
        define = _mpmath_function if name in precise else _numpy_function
        lines += ["", "", *define(copy, name, function)]
    return lines


def _mpmath_preamble(copy: Copy, coder: Coder, names: list[str]) -> list[str]:
    reason = f"Doubles cannot sum the terms of {coder.listed(names)}, so mpmath does."
    return [
        *("from functools import cache", "", "import mpmath", "import numpy as np", ""),
        *coder.comments([reason]),
        "mp = mpmath.mp.clone()",
        f"mp.dps = {copy.precision + _GUARD_DIGITS}",
        "number = cache(mp.mpf)",
    ]


def _numpy_function(copy: Copy, name: str, function: str) -> list[str]:
    coder, expression = copy.coder(NUMPY), copy.for_doubles(name)
    like_time = "" if "t" in names_in(expression) else " + 0*t"
    return [
        f"def {function}({coder.listed(['t', *copy.symbols])}):",
        "    t = np.asarray(t, dtype=float)",
        *("    return (", f"        {coder.wrapped(expression, ' ' * 8)}{like_time}", "    )"),
    ]


def _mpmath_function(copy: Copy, name: str, function: str) -> list[str]:
    coder = copy.coder(MPMATH)
    digits = copy.digits or copy.iterate.formulas[name].digits + _GUARD_DIGITS
    arguments = [coder.names.get(each, each) for each in ("t", *copy.symbols)]
    return [
        "@np.vectorize",
        f"def {function}({', '.join(arguments)}):",
        *(f"    {each} = mp.mpf(str(float({each})))" for each in arguments),
        "    return float(",
        f"        {coder.wrapped(copy.expression(name, digits), ' ' * 8)}",
        "    )",
    ]


def as_matlab(copy: Copy) -> list[str]:
    coder = copy.coder(MATLAB)
    lines = coder.comments([*copy.remarks(), *coder.renamings()])
    if any(isinstance(node, Choice) for each in copy.exact.values() for node in walk(each)):
        lines.append(MATLAB_CHOOSE)
    for name, function in copy.function_names(coder).items():
        if copy.fits_doubles(name):
            lines.append(_matlab_function(copy, name, function))
        else:
            lines += _matlab_spline(copy, name, function) or [
                *coder.comments([_in_vain(name)]),
                f"warning('{_in_vain(function)}');",
                _matlab_function(copy, name, function),
            ]
    return lines


def _in_vain(name: str) -> str:
    return f"Doubles cannot sum the terms of {name}: its values will be wrong. Use the Python copy."


def _matlab_function(copy: Copy, name: str, function: str) -> str:
    coder, expression = copy.coder(MATLAB), copy.for_doubles(name)
    like_time = "" if "t" in names_in(expression) else " + 0*t"
    arguments = coder.listed(["t", *copy.symbols])
    return f"{function} = @({arguments}) {coder.wrapped(expression)}{like_time};"


def _matlab_spline(copy: Copy, name: str, function: str) -> list[str]:
    """Nothing if the formula has no spline."""
    from .splines import spline_of

    if copy.symbols or copy.iterate.end is None:
        return []
    start, end = float(copy.iterate.start), float(copy.iterate.end)
    spline = spline_of(copy.iterate.formulas[name], start, end, copy.watch)
    if spline is None:
        return []
    breaks, pieces = spline
    # Times that miss an end of the interval only by rounding count as inside it.
    slack = 1e-12 * end
    reason = (
        f"Doubles cannot sum the terms of {name}, so this is not its formula but a spline that"
        f" follows it to about 11 digits from t = {start:g} to {end:g}. Outside, it gives NaN."
    )
    return [
        *copy.coder(MATLAB).comments([reason]),
        f"piece = mkpp([{' '.join(map(repr, breaks))}], [",
        *("    " + " ".join(map(repr, powers.tolist())) for powers in pieces),
        "]);",
        f"{function} = @(t) ppval(piece, t) + 0./(t >= {start - slack!r} & t <= {end + slack!r});",
    ]
