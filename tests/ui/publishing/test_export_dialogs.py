from dataclasses import replace

import pytest
from PIL import Image

from tests.ui.driving import audit_controls, tab_stops
from ui.publishing.figure_dialog import FigureDialog
from ui.publishing.report_dialog import ReportDialog

PATIENCE = 120_000


def test_a_figure_is_previewed_and_saved_at_the_chosen_size(bench, qtbot, tmp_path):
    dialog = FigureDialog(bench, None)
    qtbot.addWidget(dialog)
    dialog.file_format.setCurrentText("PNG")
    dialog.width_cm.setValue(12.7)
    dialog.height_cm.setValue(25.4)
    dialog.dpi.setValue(50)
    qtbot.waitUntil(lambda: "250 × 500" in dialog.pixels.text(), timeout=PATIENCE)

    dialog.save_to(tmp_path / "missing" / "figure.png")
    qtbot.waitUntil(dialog.save.isEnabled, timeout=PATIENCE)
    assert dialog.notice.text
    with qtbot.waitSignal(dialog.accepted, timeout=PATIENCE):
        dialog.save_to(tmp_path / "figure.png")
    with Image.open(tmp_path / "figure.png") as image:
        assert image.size == (250, 500)


def test_a_report_holds_the_ticked_sections(bench, qtbot, answers, tmp_path):
    dialog = ReportDialog(bench, None)
    qtbot.addWidget(dialog)
    assert not dialog.sections["fit"].isEnabled()
    for box in dialog.sections.values():
        box.setChecked(False)
    assert not dialog.save.isEnabled()
    dialog.sections["methods"].click()
    dialog.file_format.setCurrentText("LaTeX")
    answers.given.append(tmp_path / "report")
    dialog.save.click()
    qtbot.waitUntil(dialog.save.isEnabled, timeout=PATIENCE)
    assert dialog.notice.text.startswith("Saved report.tex")
    source = (tmp_path / "report.tex").read_text(encoding="utf-8")
    assert source.count(r"\section{") == source.count(r"\section{Settings and references}") == 1


def test_nothing_is_exported_from_a_model_with_a_mistake(bench, qtbot):
    bench.document.edit("Break", replace(bench.document.session, text="S' = "))
    for dialog in (ReportDialog(bench, None), FigureDialog(bench, None)):
        qtbot.addWidget(dialog)
        assert not dialog.save.isEnabled()
        assert "mistake" in dialog.notice.text


@pytest.mark.parametrize(("kind", "first"), [(FigureDialog, "Figure"), (ReportDialog, "Format")])
def test_every_control_has_a_name_and_takes_keys(bench, qtbot, kind, first):
    dialog = kind(bench, None)
    qtbot.addWidget(dialog)
    dialog.show()
    qtbot.waitUntil(lambda: dialog.isActiveWindow() and dialog.save.isEnabled(), timeout=PATIENCE)
    assert audit_controls(dialog) == (set(), set())
    assert tab_stops(dialog)[0].accessibleName() == first
    assert dialog.save.isDefault()
    dialog.reject()
