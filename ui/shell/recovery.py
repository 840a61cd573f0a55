"""Keeps unsaved work safe from a crash, and brings it back afterwards."""

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from solver.problems import InputError

from ..document import Document
from ..widgets.notice import Notice
from .filing import Filing
from .snapshots import Snapshot, Work, claim_orphan

SNAPSHOT_MS = 1000


class Recovery(QObject):
    _failed = Signal(str)

    def __init__(self, document: Document, filing: Filing, folder: Path) -> None:
        super().__init__(filing)
        self._document, self._filing, self._folder = document, filing, folder
        self._own = Snapshot.fresh(folder)
        self._orphan: tuple[Snapshot, Work] | None = None
        self._has_warned = False
        self.notice = Notice("Recovery")
        self.restore_button = self.notice.add_button("Restore", self.restore)
        self.discard_button = self.notice.add_button("Discard", self._discard_orphan)
        self._dismiss_button = self.notice.add_button("OK", self._offer_orphan)
        # Waiting for the disk would stall a slider.
        self._writer = ThreadPoolExecutor(1)
        self._due = QTimer(self, singleShot=True, interval=SNAPSHOT_MS)
        self._due.timeout.connect(self._keep)
        self._failed.connect(self._warn)
        document.changed.connect(self._follow)
        filing.changed.connect(self._follow_filing)

    def start(self, may_replace: bool) -> None:
        """Bring back the work of a window that crashed, or offer to."""
        self._offer_orphan()
        # Work that brings the window down must not do so at every start.
        if may_replace and self._orphan and not self._orphan[1].is_suspect:
            self.restore()

    def restore(self) -> None:
        if self._orphan and self._filing.may_discard():
            (snapshot, work), self._orphan = self._orphan, None
            self._writer.submit(self._own.discard)
            # It becomes this window's snapshot, so that at no moment is there none.
            self._own = snapshot
            self._write(snapshot, replace(work, is_suspect=True))
            self._filing.adopt(work.session, work.name, work.path, is_saved=False)
            self._tell(
                f"Epiterate did not close properly. Your unsaved work on “{work.name}” is back."
            )

    def close(self) -> None:
        """The user has saved, or chosen not to. Work that was only offered stays for next time."""
        self._document.changed.disconnect(self._follow)
        self._due.stop()
        self._writer.submit(self._own.discard)
        self._writer.shutdown()
        if self._orphan:
            self._orphan[0].release()

    @Slot()
    def _follow(self) -> None:
        if self._filing.is_modified and not self._due.isActive():
            self._due.start()

    @Slot()
    def _follow_filing(self) -> None:
        if not self._filing.is_modified:
            self._due.stop()
            self._writer.submit(self._own.discard)
            if self.notice.text and not self._orphan:
                self._offer_orphan()
        self._follow()

    @Slot()
    def _keep(self) -> None:
        work = Work(self._document.session, self._filing.name, self._filing.path)
        self._writer.submit(self._write, self._own, work)

    def _write(self, snapshot: Snapshot, work: Work) -> None:
        try:
            snapshot.write(work)
        except InputError as problem:
            self._failed.emit(problem.cause)

    @Slot(str)
    def _warn(self, cause: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            logging.warning("No recovery snapshot: %s", cause)
            self._tell(f"Unsaved work would not survive a crash, so save often. {cause}")

    def _tell(self, text: str, offers: bool = False) -> None:
        self.restore_button.setVisible(offers)
        self.discard_button.setVisible(offers)
        self._dismiss_button.setVisible(not offers)
        self.notice.say(text)

    def _offer_orphan(self) -> None:
        self._orphan = self._orphan or claim_orphan(self._folder)
        if self._orphan:
            name = self._orphan[1].name
            self._tell(f"A window that did not close properly left unsaved work on “{name}”.", True)
        else:
            self.notice.say("")

    def _discard_orphan(self) -> None:
        if self._orphan:
            self._orphan[0].discard()
            self._orphan = None
        self._offer_orphan()
