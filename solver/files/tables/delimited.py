"""Text split into cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from ... import limits
from ...problems import InputError, LimitError, Place
from . import dates, numerals
from .layout import SEPARATORS, Row

_SAMPLE_ROWS = 200
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def is_value(cell: str) -> bool:
    return bool(numerals.readings(cell) or dates.readings(cell))


def clean(cell: str) -> str:
    """Without padding, or the wrappers that keep a spreadsheet from converting a cell."""
    text = " ".join(cell.translate(_INVISIBLE).translate(_FULL_WIDTH).split())
    if wrapped := re.fullmatch(r"""="(.*)"|'(.*)'|'([\d+-].*)""", text):
        return wrapped[1] or wrapped[2] or wrapped[3] or ""
    return text


def within_limit(rows: Iterator[Row]) -> list[Row]:
    """The rows that are not blank."""
    kept, cells = [], 0
    for row in rows:
        cells += len(row.cells) or 1
        if cells > limits.TABLE_CELLS:
            cause = f"The table has more than {limits.TABLE_CELLS:,} cells."
            raise LimitError(cause, "Save only the rows and columns that you need.")
        if any(row.cells):
            kept.append(row)
    return kept


def split_text(text: str, separator: str | None) -> tuple[list[Row], str]:
    """The rows of `text`, and the separator that was used."""
    lines = re.split(r"\r\n?|\n", text)
    if hint := re.fullmatch(r'"?sep=([\t;|,])"?[\t;|, ]*', lines[0], re.IGNORECASE):
        lines[0], separator = "", separator or hint[1]
    separator = separator or _likeliest_separator(lines)
    return within_limit(_rows(lines, separator)), separator


def _likeliest_separator(lines: list[str]) -> str:
    counts = {separator: _rows_of_values(lines, separator) for separator in SEPARATORS}
    spaced = counts.pop(" ")
    best = max(counts, key=counts.__getitem__)
    # Single spaces also occur in dates and titles, so they must win clearly.
    return " " if spaced > counts[best] * (1 if best == "  " else 2) else best


def _rows_of_values(lines: list[str], separator: str) -> int:
    def is_data(row: Row) -> bool:
        values = sum(is_value(cell) or dates.lacks_year(cell) for cell in row.cells[:50])
        return values >= 2 and not row.is_comment

    try:
        return sum(map(is_data, islice(_rows(lines, separator), _SAMPLE_ROWS)))
    except InputError:
        return 0


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    if separator.startswith(" "):
        gap = r"[ \t]" if separator == " " else r"  |\t"
        cell = re.compile(rf'"([^"]*)"|(\S(?:(?!{gap}).)*)')
        for number, line in enumerate(lines, 1):
            yield Row(number, tuple(clean(a or b) for a, b in cell.findall(line)))
        return
    # A quotation mark in a comment or a title must not swallow the table.
    if sum(line.count('"') for line in lines) % 2:
        lines = [line.replace('"', "") if line.count('"') % 2 else line for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield Row(reader.line_num, tuple(map(clean, cells)))
    except csv.Error as error:
        cause = f"The text cannot be split into cells: {error}."
        raise InputError(cause, "Save it as CSV or XLSX.", Place(reader.line_num)) from None
