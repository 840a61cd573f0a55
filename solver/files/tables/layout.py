"""How a table is laid out: what the reader works out, and the user may correct."""

import re
from dataclasses import dataclass

SEPARATORS = {
    "\t": "Tab",
    ";": "Semicolon",
    "|": "Bar",
    ",": "Comma",
    "  ": "Two or more spaces",
    " ": "Space",
}
DECIMAL_MARKS = {".": "Point (1,234.5)", ",": "Comma (1.234,5)"}
DATE_ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
ENCODINGS = {
    "utf-8-sig": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "cp1254": "Windows, Turkish",
    "cp1256": "Windows, Arabic",
    "cp932": "Windows, Japanese",
    "gb18030": "Windows, Chinese",
    "cp850": "DOS, Western",
    "mac-roman": "Macintosh",
}
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/?[ADV]|#{3,}")


@dataclass(frozen=True)
class Layout:
    """None leaves a choice to the reader."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    # The line of the column names, from 1; 0 if there are none.
    header_line: int | None = None
    time_column: str | None = None
    # The column that names each row's series; "" if every column is a series of its own.
    series_column: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    text_is_missing: bool = False
    # For a table that has both dates and a column of elapsed time.
    prefers_dates: bool = False


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return self[0].startswith(("#", "//", "%")) and not _SPREADSHEET_ERROR.fullmatch(self[0])


class StoredNumber(str):
    """A workbook's number, whose point is a decimal point whatever the text cells use."""


def quoted(cell: str) -> str:
    """A cell as a message shows it."""
    return f"“{cell if len(cell) <= 40 else cell[:39] + '…'}”"
