import configparser
import shlex
import sys

from PySide6.QtCore import QTimer, QUrl, qVersion
from PySide6.QtGui import QGuiApplication, QIcon
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from tests.inputs import ROOT
from tests.ui.driving import menu_item
from ui.shell.about import AboutBox
from ui.shell.desktop import install_entry
from ui.shell.manual import Manual


def test_an_exception_is_shown_once_logged_and_survived(
    qtbot, window, tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(sys, "excepthook", window.faults.take_exception)
    for _ in range(3):
        QTimer.singleShot(0, lambda: {}["the missing key"])
    qtbot.waitUntil(lambda: window.faults.dialog is not None)
    window.faults.dialog.copy.click()
    assert QGuiApplication.clipboard().text().count("KeyError: 'the missing key'") == 1
    assert "KeyError" in caplog.text
    assert window.filing.save_to(tmp_path / "kept.epiterate")


def test_an_exception_is_shown_in_front_of_a_modal_dialog(qtbot, window):
    modal = QDialog(window, modal=True)
    modal.show()
    window.faults.report("a traceback")
    qtbot.waitUntil(lambda: QApplication.activeModalWidget() is window.faults.dialog)
    window.faults.dialog.close()
    assert QApplication.activeModalWidget() is modal
    modal.close()


def test_the_manual_follows_links_and_searches(qtbot, tmp_path):
    (tmp_path / "README.md").write_text("# Start\n\n[Z](zebra.md) [A](ant.md)")
    (tmp_path / "ant.md").write_text("# Ants\n\nsix legs")
    (tmp_path / "zebra.md").write_text("# Zebras\n\nfour legs, stripes")
    manual = Manual(None, tmp_path)
    qtbot.addWidget(manual)
    assert [manual.contents.item(i).text() for i in range(3)] == ["Start", "Zebras", "Ants"]
    manual.page.anchorClicked.emit(QUrl("ant.md"))
    assert "six legs" in manual.page.toPlainText()
    qtbot.keyClicks(manual.search, "stripes")
    assert manual.page.textCursor().selectedText() == "stripes"


def test_help_opens_the_keys_and_the_about_box(window):
    menu_item(window, "Help", "Keys").trigger()
    page = window.findChild(Manual).page
    assert "Ctrl+Z" in page.toPlainText()
    assert page.verticalScrollBar().value() > 0
    menu_item(window, "Help", "About").trigger()
    about = window.findChild(AboutBox)
    said = " ".join(label.text() for label in about.findChildren(QLabel))
    about.close()
    assert qVersion()[:4] in said
    assert "Trisilowati" in said


def test_the_desktop_entry_starts_this_copy(qapp, tmp_path):
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(install_entry(tmp_path))
    entry = entry["Desktop Entry"]
    assert shlex.split(entry["Exec"]) == [sys.executable, str(ROOT / "main.py"), "%f"]
    assert not QIcon(entry["Icon"]).pixmap(32).isNull()
