"""SEIQR's iterates as a careful user would get them from SymPy, from Maxima or from bare flint."""

import shutil
import subprocess
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpq, fmpq_poly

STARTS = ("1/10", "3/10", "1/5", "2/5", "0")
LINEAR_RATES = ("3/10", "17/25", "1/2", "2/5", "3/10")
# f + a u, the part of each rate that IVIM takes from the iterate before.
OTHER_TERMS = (
    "3/10 - 7/15*u1*(u2 + u3)",
    "7/15*u1*(u2 + u3)",
    "3/10*u2",
    "2/25*u2 + 1/5*u3",
    "1/10*u4",
)
T = sympy.Symbol("t")


def by_sympy(method: str, count: int) -> Any:
    """S of the last iterate. Integrands are expanded and integrated term by term."""
    names = sympy.symbols("u1:6")
    starts, rates, others = (list(map(sympy.S, x)) for x in (STARTS, LINEAR_RATES, OTHER_TERMS))
    if method == "vim":
        others = [g - a * u for g, a, u in zip(others, rates, names, strict=True)]
        rates = [0] * len(rates)

    def solved(source: Any, rate: Any, start: Any) -> Any:
        terms = sympy.Add.make_args(sympy.expand(sympy.exp(rate * T) * source))
        integral = sympy.Add(*(sympy.integrate(term, T) for term in terms))
        return sympy.expand(sympy.exp(-rate * T) * (start + integral - integral.subs(T, 0)))

    state = starts
    for _ in range(count):
        sources = [g.xreplace(dict(zip(names, state, strict=True))) for g in others]
        state = list(map(solved, sources, rates, starts))
    return state[0]


def has_maxima() -> bool:
    return shutil.which("maxima") is not None


def by_maxima(count: int, repeats: int) -> tuple[float, Any]:
    """The least processor time of IVIM inside a warm Maxima, and S of the last iterate."""
    script = f"""
    display2d: false$ linel: 1000000$
    solved(g, a, c) := block([F: integrate(expand(exp(a*t)*g), t)],
        expand(exp(-a*t)*(c + F - subst(0, t, F))))$
    ivim() := block([u: [{", ".join(STARTS)}], u1, u2, u3, u4, u5],
        for n thru {count} do ([u1, u2, u3, u4, u5]: u,
            u: map(solved, [{", ".join(OTHER_TERMS)}], [{", ".join(LINEAR_RATES)}],
                [{", ".join(STARTS)}])),
        u[1])$
    least: inf$
    for k thru {repeats} do (began: elapsed_run_time(), S: ivim(),
        least: min(least, elapsed_run_time() - began))$
    print("RESULT", least, "RESULT", S)$
    """
    run = subprocess.run(
        ["maxima", "--very-quiet"], input=script, capture_output=True, text=True, check=True
    )
    seconds, formula = run.stdout.split("RESULT")[-2:]
    return float(seconds), sympy.S(formula.replace("%e", "E").replace("^", "**").strip())


# Σ polynomial(t) exp(rate t), with the rate counted in fiftieths so that keys are quick integers.
Blocks = dict[int, fmpq_poly]
UNIT = Fraction(1, 50)


def by_plain_map(count: int) -> Blocks:
    """S of IVIM's last iterate. The product that S and E share is computed once."""
    starts, rates = ([fmpq(text) for text in texts] for texts in (STARTS, LINEAR_RATES))
    state = [{0: fmpq_poly([start])} for start in starts]
    for _ in range(count):
        s, e, i, q, _ = state
        infection = _product(s, _sum((1, e), (1, i)))
        sources = (
            _sum((fmpq(3, 10), {0: fmpq_poly([1])}), (fmpq(-7, 15), infection)),
            _sum((fmpq(7, 15), infection)),
            _sum((fmpq(3, 10), e)),
            _sum((fmpq(2, 25), e), (fmpq(1, 5), i)),
            _sum((fmpq(1, 10), q)),
        )
        state = list(map(_solved, sources, rates, starts))
    return state[0]


def _sum(*parts: tuple[Any, Blocks]) -> Blocks:
    total: Blocks = {}
    for weight, blocks in parts:
        for rate, p in blocks.items():
            total[rate] = total[rate] + p * weight if rate in total else p * weight
    return total


def _product(left: Blocks, right: Blocks) -> Blocks:
    total: Blocks = {}
    for r, p in left.items():
        for s, q in right.items():
            total[r + s] = total[r + s] + p * q if r + s in total else p * q
    return total


def _solved(source: Blocks, linear_rate: fmpq, start: fmpq) -> Blocks:
    own = -int((linear_rate * UNIT.denominator).p)
    solution: Blocks = {}
    for rate, p in source.items():
        if rate == own:
            solution[rate] = p.integral()
            continue
        gap = fmpq(rate - own, UNIT.denominator)
        solution[rate] = term = p / gap
        while term := term.derivative() / -gap:
            solution[rate] += term
        start -= solution[rate][0]
    return _sum((1, solution), (1, {own: fmpq_poly([start])}))
