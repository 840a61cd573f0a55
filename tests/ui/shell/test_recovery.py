import subprocess
import sys
from dataclasses import replace

import pytest

from solver.session.session import Session
from tests.inputs import ROOT, SIR
from tests.ui.driving import SLOW
from ui.shell.snapshots import Snapshot, Work, claim_orphan
from ui.widgets.dialogs import Button

HALF_TYPED = SIR + "V' = nu*(S"
OTHER_WINDOW = f"""
import pathlib, sys
from solver.session.session import Session
from ui.shell.snapshots import Snapshot, Work
snapshot = Snapshot.fresh(pathlib.Path(sys.argv[1]))
snapshot.write(Work(Session({HALF_TYPED!r}), "theirs", None))
print(flush=True)
input()
"""


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "home" / "recovery"


def leave_behind(folder, name, is_suspect=False):
    snapshot = Snapshot.fresh(folder)
    snapshot.write(Work(Session(f"# {name}"), name, None, is_suspect))
    snapshot.release()


def test_another_windows_work_is_left_alone_until_it_is_killed(window, folder):
    command, pipe = [sys.executable, "-c", OTHER_WINDOW, str(folder)], subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, stdin=pipe, stdout=pipe) as other:
        other.stdout.readline()
        window.recovery.start(may_replace=True)
        assert window.bench.document.session.text == SIR
        other.kill()
    window.recovery.start(may_replace=True)
    assert window.bench.document.session.text == HALF_TYPED
    assert window.isWindowModified()
    assert "theirs" in window.recovery.notice.text
    assert claim_orphan(folder) is None


def test_a_half_typed_model_is_on_disk_until_it_is_saved(qtbot, window, folder, tmp_path):
    document = window.bench.document
    document.edit("Type", replace(document.session, text=HALF_TYPED))
    qtbot.waitUntil(lambda: any(folder.glob("*.json")), timeout=SLOW)
    assert Snapshot(next(folder.glob("*.json"))).read().session == document.session
    assert claim_orphan(folder) is None
    window.filing.save_to(tmp_path / "a.epiterate")
    qtbot.waitUntil(lambda: not any(folder.iterdir()), timeout=SLOW)


def test_work_that_was_only_offered_is_still_there_next_time(window, answers, folder):
    for name in ("one", "two", "three"):
        leave_behind(folder, name)
    (damaged := folder / "damaged.json").write_text("{")
    window.recovery.start(may_replace=False)
    assert window.bench.document.session.text == SIR
    window.recovery.discard_button.click()
    window.recovery.restore_button.click()
    answers.given = [Button.Discard]
    assert window.close()
    assert len(list(folder.glob("*.json"))) == 2
    assert damaged.exists()
    assert claim_orphan(folder)[1].name in ("one", "two", "three")


def test_work_that_crashed_the_window_on_its_return_is_only_offered(window, folder):
    leave_behind(folder, "poison", is_suspect=True)
    window.recovery.start(may_replace=True)
    assert window.bench.document.session.text == SIR
    window.recovery.restore_button.click()
    assert window.bench.document.session.text == "# poison"


def test_it_warns_when_no_snapshot_can_be_written(qtbot, window, folder):
    folder.parent.mkdir(exist_ok=True)
    folder.write_text("a file in the folder's place")
    window.bench.document.edit("Type", Session(HALF_TYPED))
    qtbot.waitUntil(lambda: "save often" in window.recovery.notice.text, timeout=SLOW)
