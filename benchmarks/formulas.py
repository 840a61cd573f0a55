"""The exact engine against SymPy, Maxima and a plain map from rate to polynomial."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from time import process_time
from typing import Any

import sympy
from flint import fmpq

import solver
from benchmarks import formula_peers, peers
from benchmarks.timing import Row, best_times, check, figure, skipped, speedup
from solver.algebra.formula import Formula
from solver.model.calculus import derivative
from solver.model.evaluation import evaluate
from solver.model.expression import TIME, Call, Expression, Number, Power, Product


def rows() -> Iterator[Row]:
    yield _sympy_row("vim", 8)
    yield _sympy_row("ivim", 3)
    yield _maxima_row(4)
    yield _plain_map_row(5)
    yield _plain_map_row(6)


def _iterate(model: Any, method: str, count: int) -> Mapping[str, Formula]:
    """As flint's polynomials, which is where the plain map stops too."""
    return solver.iterates(model, method, iterations=count)


def _written_out(model: Any, method: str, count: int) -> Mapping[str, Formula]:
    """With every coefficient in lowest terms as well, as SymPy and Maxima give them."""
    formulas = _iterate(model, method, count)
    for formula in formulas.values():
        len(formula.terms)
    return formulas


def _sympy_row(method: str, count: int) -> Row:
    # One small run loads SymPy's modules. Its cache must not then answer for it.
    formula_peers.by_sympy(method, 1)
    sympy.core.cache.clear_cache()
    # It runs once, so processor time keeps a busy machine from counting against it.
    began = process_time()
    theirs = formula_peers.by_sympy(method, count)
    return _against("SymPy `integrate`", 1000, method, count, process_time() - began, theirs)


def _maxima_row(count: int) -> Row:
    if not formula_peers.has_maxima():
        return skipped(f"exact SEIQR, IVIM {count}", "Maxima", "20×", "Maxima is not installed")
    return _against("Maxima", 20, "ivim", count, *formula_peers.by_maxima(count, repeats=3))


def _against(peer: str, target: int, method: str, count: int, seconds: float, theirs: Any) -> Row:
    """The library call is held to the target. The stricter figure stands beside it."""
    work = f"exact SEIQR, {method.upper()} {count}"
    calls = [partial(call, peers.seiqr(), method, count) for call in (_iterate, _written_out)]
    check(sympy.expand(calls[0]()["S"].as_sympy() - theirs) == 0, work)
    plain, written = best_times(*calls)
    row = speedup(work, peer, target, plain, seconds)
    stricter = f"{figure(seconds / written)}× with every coefficient in lowest terms"
    return replace(row, measured=f"{row.measured}; {stricter}")


def _plain_map_row(count: int) -> Row:
    work = f"exact SEIQR, IVIM {count}"
    ours = partial(_iterate, peers.seiqr(), "ivim", count)
    theirs = partial(formula_peers.by_plain_map, count)
    expected = {
        (rate * formula_peers.UNIT, power): coefficient
        for rate, polynomial in theirs().items()
        for power, coefficient in enumerate(polynomial.coeffs())
        if coefficient
    }
    found = {
        _rate_and_power(term.shape): fmpq(*evaluate(term.coefficient, {}).as_integer_ratio())
        for term in ours()["S"].terms
    }
    check(found == expected, work)
    return speedup(work, "a plain map from rate to `fmpq_poly`", 1.5, *best_times(ours, theirs))


def _rate_and_power(shape: Expression) -> tuple[Fraction, int]:
    rate, power = Fraction(0), 0
    for factor in shape.factors if isinstance(shape, Product) else (shape,):
        match factor:
            case Call("exp", (exponent,)):
                rate = Fraction(evaluate(derivative(exponent, "t"), {}))
            case Power(_, Number(value)):
                power = int(value)
            case _ if factor == TIME:
                power = 1
    return rate, power
