"""The manual, read from the Markdown pages that ship with the program."""

import re
from pathlib import Path

from PySide6.QtCore import QUrl, Slot
from PySide6.QtGui import (
    QDesktopServices,
    QImageReader,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextTable,
)
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QWidget,
)

from .home import ROOT

FOLDER = ROOT / "docs"
_WIDEST_IMAGE = 680


def pages_in(folder: Path) -> dict[Path, str]:
    """Each page's text: the index, the pages in the order that it links them, then any others."""
    texts = {path: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.md"))}
    index = folder / "README.md"
    linked = [folder / name for name in re.findall(r"\]\(([^)#]+\.md)", texts.get(index, ""))]
    return {path: texts[path] for path in (index, *linked, *texts) if path in texts}


class Manual(QDialog):
    def __init__(self, parent: QWidget, folder: Path = FOLDER) -> None:
        super().__init__(parent)
        self.setWindowTitle("Epiterate manual")
        self._texts = pages_in(folder)
        self._paths = list(self._texts)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.contents = QListWidget()
        self.contents.setSpacing(2)
        self.contents.setWordWrap(True)
        self.contents.setAccessibleName("Pages")
        self.contents.addItems(
            [text.partition("\n")[0].lstrip("# ") for text in self._texts.values()]
        )
        self.page = QTextBrowser(openLinks=False, searchPaths=[str(folder)])
        self.page.setAccessibleName("Page")
        grid = QGridLayout(self)
        grid.addWidget(self.search, 0, 0)
        grid.addWidget(self.contents, 1, 0)
        grid.addWidget(self.page, 0, 1, 2, 1)
        for widget in (self.search, self.contents):
            widget.setFixedWidth(220)
        self.resize(1000, 660)

        self.contents.currentRowChanged.connect(self._show_page)
        self.page.anchorClicked.connect(self._follow_link)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        self.contents.setCurrentRow(0)

    def turn_to(self, name: str, heading: str = "") -> None:
        names = [path.name for path in self._paths]
        if name in names:
            self.contents.setCurrentRow(names.index(name))
        for block in _blocks(self.page.document()) if heading else ():
            anchor = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and anchor == heading:
                top = self.page.document().documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(round(top))

    @Slot(int)
    def _show_page(self, row: int) -> None:
        if row >= 0:
            path = self._paths[row]
            self.page.setMarkdown(self._texts[path])
            _dress(self.page, path.parent)

    @Slot(QUrl)
    def _follow_link(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.turn_to(link.path(), link.fragment())

    @Slot(str)
    def _filter(self, words: str) -> None:
        found = [words.lower() in text.lower() for text in self._texts.values()]
        for row, is_found in enumerate(found):
            self.contents.setRowHidden(row, not is_found)
        if any(found) and not found[self.contents.currentRow()]:
            self.contents.setCurrentRow(found.index(True))
        self.page.moveCursor(QTextCursor.MoveOperation.Start)
        self.page.find(words)

    @Slot()
    def _find_next(self) -> None:
        if not self.page.find(self.search.text()):
            self._filter(self.search.text())


def _blocks(document: QTextDocument) -> list[QTextBlock]:
    return [document.findBlockByNumber(number) for number in range(document.blockCount())]


def _dress(page: QTextBrowser, folder: Path) -> None:
    """Qt sets Markdown tight: give it air, and fit its code and pictures to the page."""
    document = page.document()
    document.setDocumentMargin(22)
    for block in _blocks(document):
        cursor, style = QTextCursor(block), block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(20)
            style.setBottomMargin(8)
        elif style.hasProperty(style.Property.BlockCodeLanguage):
            style.setNonBreakableLines(False)
            style.setBackground(page.palette().window())
        cursor.setBlockFormat(style)
        cursor.movePosition(cursor.MoveOperation.NextCharacter, cursor.MoveMode.KeepAnchor)
        if block.text().startswith("\ufffc") and cursor.charFormat().isImageFormat():
            image = cursor.charFormat().toImageFormat()
            image.setWidth(
                min(QImageReader(str(folder / image.name())).size().width(), _WIDEST_IMAGE)
            )
            cursor.setCharFormat(image)
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            look = table.format()
            look.setCellPadding(5)
            look.setBorderCollapse(True)
            look.setBorder(1)
            look.setBorderStyle(look.BorderStyle.BorderStyle_Solid)
            look.setBorderBrush(page.palette().mid())
            table.setFormat(look)
