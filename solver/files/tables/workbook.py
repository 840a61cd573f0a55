"""The sheets of an XLSX workbook as cells."""

import datetime
import io
import math
import warnings
import zipfile
from typing import Any

from ... import limits
from ...problems import InputError, LimitError
from .delimited import clean, within_limit
from .layout import Row, StoredNumber

_REMEDY = "Save it as XLSX or CSV."


def is_workbook(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old XLS workbook, or one with a password.", _REMEDY)
    return content.startswith(b"PK\x03\x04")


def read_sheets(content: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        _check_size(content)
        with warnings.catch_warnings():
            # They concern styles and extensions, which hold no data.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError("The file is damaged, or is not an XLSX workbook.", _REMEDY) from None


def _check_size(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
            cause = f"The workbook unpacks to more than {limits.WORKBOOK_BYTES // 10**6} MB."
            raise LimitError(cause, "Save the sheet that you need by itself.")


def _rows(sheet: Any) -> list[Row]:
    # Some programs record a wrong extent for the sheet.
    sheet.reset_dimensions()
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    return within_limit(Row(line, tuple(map(_cell, values))) for line, values in rows)


def _cell(value: object) -> str:
    match value:
        case None:
            return ""
        case datetime.datetime():
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        case int() | float() if not isinstance(value, bool) and math.isfinite(value):
            return StoredNumber(repr(value))
    return clean(str(value))
