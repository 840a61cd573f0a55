from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt

from solver.methods.registry import METHODS
from solver.problems import InputError
from solver.session.session import Session
from solver.settings import Settings
from tests.ui.driving import choose, settle, type_into
from ui.controls import entries
from ui.controls.method_bar import MethodBar
from ui.controls.options_panel import OptionsPanel

ENTRIES = [entry for entry in vars(entries).values() if isinstance(entry, entries.Entry)]


@pytest.fixture
def bar(qtbot, bench):
    bar = MethodBar(bench)
    qtbot.addWidget(bar)
    bar.show()
    return bar


@pytest.fixture
def options(qtbot, bench):
    panel = OptionsPanel(bench)
    qtbot.addWidget(panel)
    panel.show()
    return panel


def test_each_method_shows_the_options_it_declares_and_no_others(bar, options):
    controls = {name: getattr(bar, name) for name in ("iterations", "stage", "step", "tolerance")}
    for name in ("pade", "highest_power", "sequential", "linear_rates", "first_guess"):
        controls[name] = getattr(options, name)
    for method in METHODS.values():
        choose(bar.method, method.label)
        shown = {name for name, control in controls.items() if control.isVisible()}
        # Symbols are chosen beside the formulas.
        assert shown == method.options - {"symbols"}


def test_a_multistage_method_gets_a_stage_and_its_plain_twin_loses_it(bench, bar):
    choose(bar.method, "MIVIM")
    assert bar.stage.text() == "1"
    type_into(bar.stage, "1/3")
    choose(bar.method, "JVIM")
    assert bench.document.session.settings.stage == Fraction(1, 3)
    choose(bar.method, "IVIM")
    assert bench.document.session.settings.stage is None
    bench.document.history.undo()
    assert (bar.method.currentText(), bar.stage.text()) == ("JVIM", "1/3")


def test_a_fractional_model_is_offered_only_methods_that_mean_something(bench, bar):
    text = "y' = -y; y(0) = 1; derivative: caputo, order a; a = 0.5"
    bench.document.open(Session(text, Settings("vim")))
    offered = {bar.method.itemText(i) for i in range(bar.method.count())}
    assert offered == {"VIM", "MVIM", "DTM", "ADM", "HPM", "Reference"}


def test_a_fractional_model_hides_ordinary_options_unless_they_are_in_use(qtbot, bench, options):
    text = "y' = -y; y(0) = 1; derivative: caputo, order a; a = 0.5"
    fields = (options.pade, options.highest_power, options.reference_step)
    bench.document.open(Session(text, Settings("vim", highest_power=3)))
    qtbot.waitUntil(lambda: [field.isVisible() for field in fields] == [False, True, False])
    bench.document.open(Session(text.replace("0.5", "1"), Settings("vim")))
    qtbot.waitUntil(lambda: all(field.isVisible() for field in fields))


def test_a_tolerance_replaces_count_and_stage_and_shows_what_it_picked(qtbot, bench, bar):
    choose(bar.tolerance, "1e-8")
    assert not bar.iterations.isVisible()
    assert not bar.stage.isVisible()
    settle(qtbot, bench)
    curves = bench.solution.curves
    assert curves["I"][-1] == pytest.approx(0.0653929, rel=1e-6)
    assert bar.picked.text().startswith(f"picked {len(curves.counts)} stage")
    choose(bar.tolerance, "off")
    assert bar.iterations.isVisible()


@pytest.mark.parametrize("typed", ["0", "-3", "soon", "", "1e400", "1,000"])
def test_a_bad_time_stays_as_typed_with_a_complaint(qtbot, bench, bar, typed):
    with qtbot.waitSignal(bar.complained) as complaint:
        type_into(bar.until, typed)
    assert complaint.args[0].startswith("Until: ")
    assert bar.until.text() == typed
    assert bench.document.session.settings.until == 10
    type_into(bar.until, "0,50")
    assert bench.document.session.settings.until == Fraction(1, 2)
    assert (bar.until.text(), bar.until.problem) == ("0,50", "")


def test_a_pause_in_the_typing_is_enough(qtbot, bench, bar):
    qtbot.keyClicks(bar.until, "0")
    qtbot.waitUntil(lambda: bench.document.session.settings.until == 100)


def test_typed_options_reach_the_curves(qtbot, bench, options):
    bench.document.open(Session("y' = -y; y(0) = 1", Settings("ivim", 1, Fraction(1))))
    assert options.linear_rates.fields["y"].placeholderText() == "1"
    type_into(options.linear_rates.fields["y"], "0")
    type_into(options.first_guess.fields["y"], "1 - t")
    settle(qtbot, bench)
    # 1 - ∫ (1 - s) ds at t = 1.
    assert bench.solution.curves["y"][-1] == pytest.approx(0.5)
    type_into(options.first_guess.fields["y"], "1 - q")
    assert "q" in options.notice.text


def test_the_other_options_reach_the_settings(qtbot, bench, options):
    typed = {"pade": "[2/3]", "highest_power": "6", "trust": "5", "reference_step": "1e-6"}
    for name, text in typed.items():
        type_into(getattr(options, name), text)
    qtbot.keyClick(options.sequential, Qt.Key.Key_Space)
    assert bench.document.session.settings == Settings(
        pade=(2, 3), highest_power=6, trust=0.05, reference_step=Fraction(1, 10**6), sequential=True
    )


@given(st.sampled_from(ENTRIES), st.text("0123456789/.,e-+%[]^ ²٣x", max_size=12) | st.text())
def test_any_text_gives_our_error_or_a_value_that_a_session_can_hold(entry, text):
    try:
        value = entry.value_of(text)
    except InputError:
        return
    replace(Settings(), **{entry.key: value}).checked()
    again = entry.value_of(entry.text_of(value))
    assert again == (pytest.approx(value) if isinstance(value, float) else value)
