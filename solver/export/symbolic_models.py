"""A model for readers and for computer algebra systems."""

from ..model.expression import number
from ..model.writing import model_text
from ..notation.breaking import PAGE_WIDTH, fill
from ..notation.latex import display_latex
from ..notation.math import Math, Upright, row
from ..notation.mathml import mathml
from ..notation.spacing import estimated_width
from ..notation.typesetting import COMMA, givens_math, joined, model_math
from .dialects import MAPLE, MATHEMATICA, SYMPY
from .scripts import Script

_NEXT = ",\n    "


def as_text(script: Script) -> list[str]:
    return [model_text(script.model).rstrip("\n")]


def as_latex(script: Script) -> list[str]:
    return [display_latex(model_math(script.model)), display_latex(_givens(script))]


def as_word(script: Script) -> list[str]:
    return [mathml([*model_math(script.model), *_givens(script)])]


def as_sympy(script: Script) -> list[str]:
    """Statements of the model text, with right sides for SymPy's parser."""
    model, coder = script.model, script.coder(SYMPY)
    code = coder.with_names({d.name: SYMPY.free_name(d.name) for d in model.definitions}).one_line
    derivative = f"derivative: {model.derivative.kind}, order {model.derivative.order}"
    return [
        *([derivative] if model.is_fractional else []),
        *(f"{name}' = {code(rate)}" for name, rate in model.rates().items()),
        *(f"{each.name}(0) = {code(each.start)}" for each in model.compartments),
        *(f"{each.name} = {code(each.formula)}" for each in model.definitions),
        *(f"at t = {code(j.time)}: {j.target} = {code(j.value)}" for j in model.jumps),
    ]


def as_maple(script: Script) -> list[str]:
    system, plain = script.system, script.coder(MAPLE)
    coder = plain.with_names({name: f"{plain.names[name]}(t)" for name in system.names})
    order = plain.names.get(script.model.derivative.order)
    change = f"fracdiff({{}}, t, {order})" if system.derivative.kind == "caputo" else "diff({}, t)"
    if system.derivative.kind.startswith("caputo-fabrizio"):
        change = f"CaputoFabrizioD({{}}, t, {order})"
    statements = [
        f"{change.format(coder.names[name])} = {coder.wrapped(rate, ' ' * 8)}"
        for name, rate in zip(system.names, system.rates, strict=True)
    ] + [
        f"{plain.names[name]}(0) = {coder.code(start)}"
        for name, start in zip(system.names, system.starts, strict=True)
    ]
    lines = [*script.heading(plain), *script.constants(plain, "{} := {}:")]
    lines.append(f"equations := {{\n    {_NEXT.join(statements)}\n}};")
    if script.model.is_fractional:
        return lines
    events = []
    for time, jumps in script.jumps:
        # Actions run in turn, so every new value is found before any is set.
        finds = (f"jump_{k} = {coder.code(jump.value)}" for k, jump in enumerate(jumps))
        sets = (f"{coder.names[jump.target]} = jump_{k}" for k, jump in enumerate(jumps))
        events.append(f"[t = {coder.code(time)}, [{', '.join([*finds, *sets])}]]")
    option = f",\n    events = [{', '.join(events)}]" if events else ""
    curves = ", ".join(f"[t, {coder.names[name]}]" for name in system.names)
    return [
        *lines,
        f"solution := dsolve(equations, numeric, abserr = 1e-10, relerr = 1e-10{option}):",
        f"plots:-odeplot(solution, [{curves}], 0 .. {coder.code(number(script.until))});",
    ]


def as_mathematica(script: Script) -> list[str]:
    system, plain = script.system, script.coder(MATHEMATICA)
    coder = plain.with_names({name: f"{plain.names[name]}[t]" for name in system.names})
    order = plain.names.get(script.model.derivative.order)
    operator = "CaputoD" if system.derivative.kind == "caputo" else "CaputoFabrizioD"
    change = f"{operator}[{{}}[t], {{{{t, {order}}}}}]" if order else "{}'[t]"
    statements = [
        f"{change.format(plain.names[name])} == {coder.wrapped(rate, ' ' * 8)}"
        for name, rate in zip(system.names, system.rates, strict=True)
    ] + [
        f"{plain.names[name]}[0] == {coder.code(start)}"
        for name, start in zip(system.names, system.starts, strict=True)
    ]
    for time, jumps in script.jumps:
        targets = coder.listed(jump.target for jump in jumps)
        values = ", ".join(coder.code(jump.value) for jump in jumps)
        statements.append(f"WhenEvent[t == {coder.code(time)}, {{{targets}}} -> {{{values}}}]")
    lines = [*script.heading(plain), *script.constants(plain, "{} = {};")]
    lines.append(f"equations = {{\n    {_NEXT.join(statements)}\n}};")
    if script.model.is_fractional:
        return lines
    span = f"{{t, 0, {coder.code(number(script.until))}}}"
    return [
        *lines,
        f"solution = NDSolve[equations, {{{plain.listed(system.names)}}}, {span}];",
        f"Plot[Evaluate[{{{coder.listed(system.names)}}} /. First[solution]], {span}]",
    ]


def _givens(script: Script) -> list[Math]:
    """Start values and parameters, several to a line."""
    gap = row(COMMA, Upright("\u2003"))
    lines = fill(givens_math(script.model), lambda each: estimated_width(each) + 2, PAGE_WIDTH, 0)
    return [joined(line, gap) for line in lines]
