"""Large formulas: the limits, and the packed form in which they reach the window."""

import math
import pickle

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from solver import limits
from solver.algebra.formula import Formula
from solver.exact.reducing import lowest_terms
from solver.model.reading import parse_model
from solver.problems import InputError, LimitError
from solver.settings import Settings
from solver.solving.formulas import iterates_of
from tests.inputs import SIR, paper_model
from tests.solver.exact.reading import iterate


def test_ivim_40_delivers_six_iterates_and_says_so():
    delivered = []
    with pytest.raises(LimitError, match="at most 6 iterations or a highest power"):
        iterates_of(paper_model("seiqr"), Settings("ivim", 40), watch=delivered.append)
    counts = [len(progress.partial.formulas["S"].terms) for progress in delivered]
    assert counts == [1, 2, 7, 31, 214, 1516, 7756]


@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("y' = y^1000; y(0) = 0.123", {}),
        ("y' = (y + cos(t) + exp(t/7) + sin(t/3))^50; y(0) = 1", {}),
        (SIR, {"symbols": ("b", "g", "S", "I")}),
    ],
)
def test_growth_of_any_kind_is_refused(model, options, monkeypatch):
    monkeypatch.setattr(limits, "FORMULA_BYTES", 100_000)
    with pytest.raises(LimitError, match="Curves have no such limit"):
        iterate(model, "vim", 40, **options)


def test_the_time_limit(monkeypatch):
    monkeypatch.setattr(limits, "FORMULA_SECONDS", 0.01)
    with pytest.raises(LimitError, match="seconds"):
        iterate(SIR, "adm", 400)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("jvim", {}, "curves, not formulas"),
        ("mvim", {}, "works in stages"),
        ("vim", {"on": 2}, "no stage 2"),
        ("vim", {"on": 0}, "counted from 1"),
        ("dtm", {"pade": (90, 90)}, "degrees are too high"),
    ],
)
def test_requests_without_an_answer(method, options, message):
    with pytest.raises(InputError, match=message):
        iterate(SIR, method, 2, **options)


def test_packed_terms_act_as_a_tuple_and_survive_the_pipe():
    formula = iterate(SIR, "vim", 6).formulas["S"]
    received = pickle.loads(pickle.dumps(formula))  # noqa: S301
    terms = tuple(formula.terms)
    assert received == formula == Formula(terms, digits=formula.digits)
    assert (received.terms[-1], received.terms[30:40]) == (terms[-1], terms[30:40])
    with pytest.raises(IndexError):
        received.terms[len(terms)]


def test_what_an_iterate_changed():
    *_, before, after = (
        each.formulas["S"] for each in iterates_of(parse_model(SIR), Settings("vim", 3))
    )
    expected = (False,) * 3 + (True,) * 5
    assert after.changed_from(before) == expected
    assert after.changed_from(Formula(tuple(before.terms))) == expected


SMOOTH = st.tuples(*[st.integers(0, 2500)] * 3).map(lambda e: 2 ** e[0] * 3 ** e[1] * 101 ** e[2])


@given(st.lists(st.tuples(st.integers(-(10**30), 10**30), SMOOTH), max_size=6), st.booleans())
def test_lowest_terms_agree_with_a_plain_gcd(pairs, with_large_prime):
    fractions = [
        fmpq(top, bottom * (1_000_003 if with_large_prime else 1)) for top, bottom in pairs
    ]
    found = dict(lowest_terms(fmpq_poly(fractions)))
    assert {k: fmpq(*pair) for k, pair in found.items()} == {
        k: x for k, x in enumerate(fractions) if x
    }
    assert all(math.gcd(*pair) == 1 for pair in found.values())
