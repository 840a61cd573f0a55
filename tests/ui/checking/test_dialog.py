from dataclasses import replace

from PySide6.QtWidgets import QWidget

from solver.session.session import Session
from solver.settings import Settings
from tests.inputs import SIR
from ui.checking.dialog import check_series

PATIENCE = 60_000


def test_a_referee_pastes_a_series_mends_it_and_changes_the_model(qtbot, bench):
    bench.document.open(Session(SIR, Settings("vim", 1)))
    parent = QWidget()
    qtbot.addWidget(parent)
    dialog = check_series(bench, parent)

    def verdicts():
        qtbot.waitUntil(lambda: bool(dialog.verdicts), timeout=PATIENCE)
        return [verdict.agrees for verdict in dialog.verdicts]

    dialog.text.setPlainText("S(t) = 0.99 + 0.00297t\nI(t) = 0.01 + ?")
    qtbot.waitUntil(lambda: dialog.notice.text.startswith("Line 2"), timeout=PATIENCE)
    assert dialog.text.extraSelections()[0].cursor.blockNumber() == 1

    dialog.text.setPlainText("S(t) = 0.99 + 0.00297t\nI(t) = 0.01 + 1.97×10⁻³t")
    assert verdicts() == [False, True]
    assert "t\t0.00297\t-0.00297\twrong sign" in dialog.view.text()

    text = SIR.replace("g = 0.1", "g = 0.2")
    bench.document.edit("Type", replace(bench.document.session, text=text))
    assert dialog.view.is_dimmed
    assert verdicts() == [False, False]

    assert not dialog.offer.text

    dialog.text.setPlainText("S(t) = 0.99 - 0.00297t\nI(t) = 0.01 + 0.00079t")
    dialog.iterate.setValue(3)
    assert verdicts() == [False, False]
    assert dialog.offer.text == "The print matches VIM iterate 1 in S."
    dialog.match_button.click()
    assert verdicts() == [True, False]

    dialog.reject()
    assert "0.00297" in check_series(bench, parent).text.toPlainText()
    dialog.reject()
