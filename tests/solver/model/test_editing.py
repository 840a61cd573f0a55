from fractions import Fraction

import pytest

from solver.model import editing
from solver.model.changes import set_derivative_in_text, set_values_in_text, with_values
from solver.model.draft import rows_of
from solver.model.reading import parse_model
from solver.model.renaming import check_new_name, rename_in_text
from solver.model.resolving import system_of
from solver.problems import InputError

CHAIN = "S -> I : b*S*I\nI -> R : g*I\nS(0) = 9; I(0) = 1; R(0) = 0\nb = 0.3; g = 0.1  # recovery\n"


def test_renaming_reaches_products_and_spares_comments_and_numbers():
    text = "e' = -βe + 1e-3  # e decays\ne -> : 2e\ne(0) = 1; β = 1; at t = 1: e = e/2"
    assert rename_in_text(text, "e", "x") == (
        "x' = -beta*x + 1e-3  # e decays\nx -> : 2x\nx(0) = 1; β = 1; at t = 1: x = x/2"
    )


def test_renaming_does_not_capture_a_product_or_make_a_number():
    text = "S' = bS + 2k-1; S(0) = 1; b = 2; k = 3"
    assert rename_in_text(text, "k", "bS") == "S' = b*S + 2bS-1; S(0) = 1; b = 2; bS = 3"
    assert "2*E-1" in rename_in_text(text, "k", "E")


@pytest.mark.parametrize("name", ["", "2x", "a b", "t", "exp", "S", "x²"])
def test_unusable_names(name):
    with pytest.raises(InputError):
        check_new_name(CHAIN, name)


def test_setting_values_keeps_the_layout():
    changed = set_values_in_text(CHAIN, {"g": Fraction(1, 7), "S(0)": 2.5})
    assert changed == CHAIN.replace("0.1", "1/7").replace("= 9", "= 2.5")
    assert with_values(parse_model(CHAIN), {"g": Fraction(1, 7), "S": 2.5}) == parse_model(changed)


def test_the_derivative_comes_and_goes_with_its_order():
    fractional = set_derivative_in_text(CHAIN, "caputo", 0.8)
    model = parse_model(set_derivative_in_text(fractional, "caputo-fabrizio"))
    assert model.derivative.kind == "caputo-fabrizio"
    assert system_of(model).values[model.derivative.order] == Fraction(4, 5)
    assert parse_model(set_derivative_in_text(fractional, "ordinary")) == parse_model(CHAIN)


def test_an_order_typed_as_a_number_can_be_set_by_name():
    text = set_values_in_text(CHAIN + "derivative: Caputo of order 0.5", {"alpha": 0.7})
    assert system_of(parse_model(text)).values["alpha"] == Fraction(7, 10)


def test_compartments_can_be_ordered_against_their_flows():
    model = parse_model(editing.with_compartment_order(CHAIN, ["R", "S", "I"]))
    assert model.names == ("R", "S", "I")
    assert model.rates() == parse_model(CHAIN).rates()


def test_flows_keep_the_order_and_every_compartment_defined():
    text = editing.with_flow(editing.with_compartment(CHAIN, "V"), "S", "V", "g*S")
    assert parse_model(text).names == ("S", "I", "R", "V")
    assert not parse_model(text).equations
    text = editing.without_flow(text, rows_of(text)[1])
    assert parse_model(text).names == ("S", "I", "R", "V")
    assert parse_model(editing.without_compartment(text, "V")).names == ("S", "I", "R")


def test_a_description_goes_to_one_statement_of_a_shared_line():
    b = next(row for row in rows_of(CHAIN) if row.name == "b")
    model = parse_model(editing.with_description(CHAIN, b, "contact"))
    assert [d.description for d in model.definitions] == ["contact", "recovery"]
