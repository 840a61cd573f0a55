"""On y' = -y, where VIM n is the Taylor polynomial of exp(-t) and IVIM 1 is exact."""

from fractions import Fraction
from math import exp, factorial

import numpy as np
import pytest

from solver.compare.runs import described, labelled, pinned
from solver.compare.studies import STUDIES, study
from solver.model.changes import with_derivative
from solver.model.reading import parse_model
from solver.notation.blocks import Paragraph
from solver.notation.plain import blocks_text
from solver.problems import InputError
from solver.session.comparison import Comparison
from solver.settings import Settings
from tests.inputs import SIR

DECAY = parse_model("y' = -y; y(0) = 1")
VIM_2, VIM_4, RK4 = Settings("vim", 2), Settings("vim", 4), Settings("rk4", step=Fraction(1, 4))
HALF, ONE, TWO = Fraction(1, 2), Fraction(1), Fraction(2)


def taylor(n, t):
    return sum((-t) ** k / factorial(k) for k in range(n + 1))


def made(name, *runs, model=DECAY, settings=None, **setup):
    settings = settings or Settings(until=TWO, every=HALF)
    return study(name, model, settings, Comparison(runs, **setup))


def remarks(exhibits):
    return blocks_text([each for each in exhibits if isinstance(each, Paragraph)])


def test_values_stand_beside_the_reference_even_past_the_interval():
    (table,) = made("values", VIM_2, VIM_4, times=(Fraction(3), HALF))
    assert table.header[2:] == ("Reference", "VIM, n = 2", "VIM, n = 4")
    assert [row[1] for row in table.rows] == ["0.5", "3"]
    for row, t in zip(table.rows, (0.5, 3), strict=True):
        assert row[2:] == pytest.approx((exp(-t), taylor(2, t), taylor(4, t)))


def test_the_smallest_absolute_error_is_bold_unless_all_are_equal():
    (table,) = made("errors", VIM_4, VIM_2, times=(Fraction(0), ONE))
    assert table.rows[1][2:] == pytest.approx([abs(taylor(n, 1) - exp(-1)) for n in (4, 2)])
    assert table.bold == {(1, 2)}


def test_the_reference_can_be_rk4_at_a_step():
    settings = Settings(until=TWO, reference_step=HALF)
    (table,) = made("values", VIM_2, settings=settings, times=(ONE,))
    assert table.rows[0][2] == pytest.approx(taylor(4, 0.5) ** 2)
    assert "RK4 with step 0.5" in table.caption


def test_means_take_both_ends_of_each_interval():
    (table,) = made("intervals", VIM_2, VIM_4, ends=(ONE, TWO))
    expected = [
        np.mean([abs(taylor(n, t) - exp(-t)) for t in np.arange(0, end + 0.1, 0.5)])
        for end in (1, 2)
        for n in (2, 4)
    ]
    assert [row[2] for row in table.rows] == pytest.approx(expected)
    assert table.bold == {(1, 2), (3, 2)}


def test_each_run_is_tried_once_at_each_stage_length():
    (table,) = made("stages", VIM_2, Settings("mvim", 2, stage=ONE), RK4, stages=(HALF,))
    expected = np.mean([abs(taylor(2, 0.5) ** k - exp(-k / 2)) for k in range(5)])
    assert table.rows == (("0.5", "MVIM", pytest.approx(expected)),)


def test_error_against_n_restarts_each_stage_from_its_own_n():
    _, table = made(
        "iterations", Settings("mvim", 4, stage=ONE), settings=Settings(until=TWO, every=ONE)
    )
    for n, error in table.rows:
        assert error == pytest.approx(max(abs(taylor(int(n), 1) ** k - exp(-k)) for k in (1, 2)))


def test_observed_orders_approach_the_theory():
    settings = Settings(until=Fraction(16), every=Fraction(4))
    runs = (VIM_2, Settings("dtm", 3), RK4)
    _, table = made("order", *runs, model=parse_model(SIR), settings=settings)
    last = {row[0]: row[3:] for row in table.rows}
    assert [float(observed) for observed, _ in last.values()] == pytest.approx([2, 3, 4], abs=0.2)
    assert [theory for _, theory in last.values()] == ["2", "3", "4"]


def test_no_order_is_read_from_rounding_errors():
    _, table = made("order", Settings("ivim", 1))
    assert [row[3] for row in table.rows] == ["", "–", "–", "–"]


def test_time_taken_counts_the_work():
    (table,) = made("time", Settings("mvim", 3, stage=HALF))
    assert table.rows[0][:3] == ("MVIM", "4", "12")
    assert float(table.rows[0][3]) > 0


def test_a_diverging_run_does_not_flatten_the_reference():
    (figure,) = made("curves", VIM_4, settings=Settings(until=Fraction(50)))
    low, high = figure.plots[0].y_range
    assert -1 < low < 0 < 1 < high < 2


def test_a_refused_run_is_left_out_with_the_reason():
    fractional = with_derivative(DECAY, "caputo", "0.5")
    table, *notes = made("values", Settings("ivim", 2), VIM_2, model=fractional, times=(ONE,))
    assert table.header[3:] == ("VIM",)
    assert table.rows[0][2] == pytest.approx(0.4275835762, abs=1e-6)
    assert "IVIM is left out" in remarks(notes)


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("run", [Settings("reference"), Settings("mivim", tolerance=1e-6)])
def test_every_study_shows_something_or_says_why_not(name, run):
    assert made(name, run)


def test_a_large_model_is_narrowed_and_says_so():
    model = parse_model("\n".join(f"x{k}' = -x{k}; x{k}(0) = {k + 1}" for k in range(14)))
    assert "2 more are left out" in remarks(made("intervals", VIM_2, model=model))
    (table,) = made("values", VIM_2, model=model, compartments=("x13", "gone"), times=(ONE,))
    assert [row[3] for row in table.rows] == [pytest.approx(7)]


def test_lists_from_an_edited_session_are_checked():
    with pytest.raises(InputError, match="more than 0"):
        made("stages", VIM_2, stages=(Fraction(0),))


def test_labels_say_what_differs_and_the_rest_once():
    runs, shared = labelled([Settings("vim", stage=TWO), Settings("mivim", stage=TWO, pade=(2, 2))])
    assert [run.label for run in runs] == ["MVIM", "MIVIM, Padé [2/2]"]
    assert shared == "n = 4, stages of 2"
    assert described(Settings("mivim", stage=TWO, tolerance=1e-8)) == "MIVIM, tolerance 1e-08"


def test_options_that_a_method_lacks_do_not_make_another_run():
    assert pinned(Settings("rk4", 7, until=TWO)) == pinned(Settings("rk4", stage=ONE))
