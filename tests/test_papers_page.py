"""docs/papers.md against what the examples compute."""

import json
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest

from solver.analysis.analysis import Analysis
from solver.compare.studies import study
from solver.files.opening import open_session
from solver.model.evaluation import evaluate
from solver.model.parsing import parse_expression
from solver.model.reading import parse_model
from solver.settings import Settings
from solver.solving.formulas import last_iterate
from tests.inputs import ROOT, shared

PAGE = (ROOT / "docs" / "papers.md").read_text(encoding="utf-8")


def rows_under(heading):
    section = PAGE.partition(f"### {heading}")[2].partition("###")[0]
    lines = [line for line in section.splitlines() if line.startswith("| `")]
    assert lines
    return [[cell.strip(" `") for cell in line.strip("|").split("|")] for line in lines]


@cache
def example(name):
    session = open_session(ROOT / "resources" / "examples" / f"{name}.epiterate")
    return session, parse_model(session.text)


@cache
def opening_table(name, **changes):
    """{(interval or stage, method, compartment): error} of the table that the example opens on."""
    session, model = example(name)
    settings = replace(session.settings, **changes)
    table = study(session.view.study, model, settings, session.comparison)[0]
    return {
        (group, method, compartment): error
        for group, method, *errors in table.rows
        for compartment, error in zip(model.names, errors, strict=True)
    }


def rounds_to(value, text):
    if "/" in text:
        return value == Fraction(text)
    return abs(value - Fraction(text)) <= Fraction(10) ** Decimal(text).as_tuple().exponent / 2


@pytest.mark.parametrize("row", rows_under("Mean absolute errors"), ids=" ".join)
def test_mean_error_is_as_recomputed_and_not_as_printed(row):
    name, _, method, group, compartment, printed, recomputed = row
    error = opening_table(name)[group, method, compartment]
    assert rounds_to(error, recomputed)
    assert not rounds_to(error, printed)


@pytest.mark.parametrize("row", rows_under("Coefficients of iterates"), ids=" ".join)
def test_coefficient_is_as_recomputed_and_not_as_printed(row):
    name, method, n, compartment, term, printed, recomputed = row
    formula = last_iterate(example(name)[1], Settings(method.lower(), int(n))).formulas[compartment]
    shape = pytest.approx(float(evaluate(parse_expression(term, {"t"}), {"t": 0.37})))
    (found,) = (each for each in formula.terms if evaluate(each.shape, {"t": 0.37}) == shape)
    coefficient = evaluate(found.coefficient, {})
    assert rounds_to(coefficient, recomputed)
    if printed in ("negative", "positive"):
        assert (coefficient > 0) == (printed == "negative")
    elif "factor t" not in printed:
        assert not rounds_to(coefficient, printed)


def test_reproduction_number_is_as_recomputed():
    ((name, _, _, recomputed),) = rows_under("The basic reproduction number")
    exact, decimal = recomputed.split(" = ")
    value = Analysis(example(name)[1]).reproduction.value
    assert value == pytest.approx(float(Fraction(exact)), rel=1e-10)
    assert rounds_to(value, decimal)


def test_the_examples_open_on_every_cell_of_the_papers_tables():
    expected = json.loads(shared("papers/expected.json").read_text(encoding="utf-8"))
    rows = [row for row in expected["mean_absolute_errors"] if row["method"] != "jvim"]
    assert len(rows) == 14
    for row in rows:
        name, group, method = "seiqr-2021", f"[0, {row['until']}]", row["method"].upper()
        if row["stage"]:
            name, group, method = "seiqr-2022", str(row["stage"]), f"M{method}"
        for compartment, error in row["mae"].items():
            assert opening_table(name)[group, method, compartment] == pytest.approx(error, rel=1e-4)


def test_rk4_as_the_reference_gives_the_same_digits():
    by_rk4 = opening_table("seiqr-2021", reference_step=Fraction(1, 200))
    assert by_rk4 == pytest.approx(opening_table("seiqr-2021"), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "plots", "labels"),
    [("seven-2025", 7, ["VIM", "Reference"]), ("travel-2020", 4, ["VIM", "DTM", "Reference"])],
)
def test_the_other_examples_open_on_their_figures(name, plots, labels):
    session, model = example(name)
    figure = study(session.view.study, model, session.settings, session.comparison)[0]
    assert session.view.tab == "Compare"
    assert [[line.label for line in plot.marks] for plot in figure.plots] == [labels] * plots
