from dataclasses import replace

import pytest
from PySide6.QtWidgets import QWidget

from solver.files.sbml.reading import read_sbml
from solver.model.resolving import system_of
from tests.inputs import SIR
from tests.ui.driving import SLOW, Answers, type_into
from ui.importing.paste_dialog import PasteDialog
from ui.importing.sbml_export import export_sbml


@pytest.fixture
def dialog(bench, qtbot):
    dialog = PasteDialog(bench)
    qtbot.addWidget(dialog)
    dialog.show()
    return dialog


def test_pasted_equations_become_the_model_in_one_undo_step(dialog, bench, qtbot):
    dialog.source.setPlainText(r"\dot x = -\mu x")
    qtbot.waitUntil(dialog.use.isEnabled, timeout=SLOW)
    assert "μ" in dialog.preview.text()
    assert "Still needed: x(0), mu" in dialog.notice.text
    dialog.fields["x(0)"].setText("3")
    type_into(dialog.fields["mu"], "1/4")
    assert system_of(bench.document.model).values == {"mu": 0.25}
    bench.document.history.undo()
    assert bench.document.session.text == SIR


def test_a_mistake_is_shown_and_typed_values_outlast_it(dialog, qtbot):
    dialog.source.setPlainText(r"\dot x = -kx")
    qtbot.waitUntil(dialog.use.isEnabled, timeout=SLOW)
    dialog.fields["k"].setText("7")
    dialog.source.setPlainText(r"\dot x = -k(x")
    qtbot.waitUntil(lambda: "line 1" in dialog.notice.text, timeout=SLOW)
    assert not dialog.use.isEnabled()
    dialog.source.setPlainText(r"\dot x = a - kx")
    qtbot.waitUntil(dialog.use.isEnabled, timeout=SLOW)
    assert dialog.fields["k"].text() == "7"


def test_sbml_export_writes_a_file_or_says_why_not(bench, qtbot, tmp_path):
    window, answers, path = QWidget(), Answers(), tmp_path / "sir.xml"
    qtbot.addWidget(window)
    answers.given.append(path)
    export_sbml(bench, window)
    qtbot.waitUntil(path.exists, timeout=SLOW)
    assert read_sbml(path.read_bytes()).names == ("S", "I", "R")

    fractional = SIR + "derivative: caputo, order alpha\nalpha = 0.9"
    bench.document.edit("Edit", replace(bench.document.session, text=fractional))
    export_sbml(bench, window)
    qtbot.waitUntil(lambda: bool(answers.asked), timeout=SLOW)
    answers.stop()
    assert "no fractional derivatives" in answers.asked[0]
