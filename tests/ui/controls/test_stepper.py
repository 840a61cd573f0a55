from PySide6.QtCore import Qt

from tests.ui.driving import choose, settle

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def test_keys_step_from_the_plot_and_with_alt_from_a_field(qtbot, window):
    plot, steps = window.workspace.trajectories.view, []
    settle(qtbot, window.bench)
    for key in (
        Key.Key_Home,
        Key.Key_Left,
        Key.Key_Right,
        Key.Key_End,
        Key.Key_Right,
        Key.Key_Left,
    ):
        qtbot.keyClick(plot, key)
        steps.append(window.bench.solution.step)
    assert steps == [0, 0, 1, 4, 4, 3]
    field = window.method_bar.until
    field.setFocus()
    qtbot.keyClick(field, Key.Key_Left)
    assert window.stepper.position.text() == "n = 3 of 4"
    qtbot.keyClick(field, Key.Key_Left, Modifier.AltModifier)
    assert window.stepper.position.text() == "n = 2 of 4"
    assert not window.isWindowModified()


def test_a_click_on_a_bead_goes_there_and_ends_play(qtbot, window):
    stepper = window.stepper
    qtbot.keyClick(stepper.slider, Key.Key_Space)
    assert (stepper.is_playing, window.bench.solution.step) == (True, 0)
    bead = stepper.slider.centre_of(3).toPoint()
    qtbot.mouseClick(stepper.slider, Qt.MouseButton.LeftButton, pos=bead)
    assert (stepper.is_playing, window.bench.solution.step) == (False, 3)


def test_a_step_leaves_a_tab_that_would_not_show_it_but_a_stray_key_does_not(qtbot, window):
    results = window.workspace.results
    results.turn_to("Data")
    results.tabBar().setFocus()
    qtbot.keyClick(window, Key.Key_Home)
    assert (results.title, window.bench.solution.step) == ("Data", 4)
    window.stepper.back.trigger()
    assert (results.title, window.bench.solution.step) == ("Trajectories", 3)


def test_play_ends_on_the_last_iterate(qtbot, window):
    stepper, solution = window.stepper, window.bench.solution
    solution.go_to(2)
    stepper.play.trigger()
    assert solution.step == 3
    qtbot.waitUntil(lambda: not stepper.is_playing)
    assert solution.step == 4


def test_an_integrator_has_nothing_to_step_through(window):
    choose(window.method_bar.method, "RK4")
    stepper = window.stepper
    assert not any(part.isEnabled() for part in (stepper.back, stepper.play, stepper.slider))
