"""Which column tells the time, and what it says."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from ...problems import InputError, Place
from . import dates, numerals
from .delimited import is_value
from .frame import Frame, no_year
from .layout import Row, quoted
from .naming import find_name

_TIME = re.compile(r"(t|time|zeit|temps|tiempo|tempo|waktu)\b", re.IGNORECASE)
_PERIOD = re.compile(
    r"(epi.?)?(day|week|month|year|hour|tag|woche|jour|semaine|d[ií]a|semana|giorno|hari)s?\b",
    re.IGNORECASE,
)
_DATE = re.compile(r"date|datum|^data$|fecha|tanggal|timestamp", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(grand |sub.?)?total|sum|mean|average|median|m(in|ax)|all\b|gesamt|jumlah", re.IGNORECASE
)
_SPREADSHEET_EPOCH = date(1899, 12, 30).toordinal()
_UNIX_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class TimeColumn:
    index: int
    # The rows that hold observations.
    rows: tuple[Row, ...]
    dated: bool
    notes: tuple[str, ...]


def find_time_column(frame: Frame, wanted: str | None, prefers_dates: bool) -> TimeColumn:
    if wanted is None:
        index = _likeliest(frame, prefers_dates)
    else:
        index = frame.names.index(find_name(wanted, dict.fromkeys(frame.names, ()), "column"))
    dated = _holds_dates(frame, index)
    last_line = max((row.line for row in frame.rows if is_value(row[index])), default=0)
    rows, left_out = [], []
    for row in frame.rows:
        others = any(numerals.readings(cell) for c, cell in enumerate(row.cells) if c != index)
        if is_value(row[index]) and (others or not dated or dates.readings(row[index])):
            rows.append(row)
        elif others and not _is_aside(row, index, frame, last_line):
            raise _not_a_time(row, index, dated)
        elif re.fullmatch(r"[\d.:/+-]+[ ,;|][\d.:/ ,;|+-]*\d", row[index]):
            cause = f"{quoted(row[index])} is not separated like the other rows."
            raise InputError(cause, "Use one separator throughout.", Place(row.line))
        elif others or (rows and re.match(r"\d", row[0])):
            left_out.append(row.line)
    if not rows:
        cause = f"The column {quoted(frame.names[index])} holds no times or dates."
        raise InputError(cause, "Choose another (--time COLUMN).")
    lines = ", ".join(map(str, left_out[:10])) + ("…" if left_out[10:] else "")
    notes = (f"Left out for want of a time: line {lines}.",) if left_out else ()
    return TimeColumn(index, tuple(rows), dated, notes)


def _is_aside(row: Row, index: int, frame: Frame, last_line: int) -> bool:
    """Whether a row with numbers but no time is a total or a footnote rather than a mistake."""
    if any(_SUMMARY.match(cell) for cell in row.cells) or row[index] == frame.names[index]:
        return True
    return row.line > last_line and not re.search(r"\d", row[index])


def _not_a_time(row: Row, index: int, dated: bool) -> InputError:
    kind = "date" if dated else "time"
    if dates.lacks_year(row[index]):
        return no_year(row.line, row[index])
    if numerals.is_missing(row[index]):
        cause = f"This row has values but no {kind}."
    else:
        cause = f"{quoted(row[index])} is not a {kind}."
    return InputError(cause, "Correct it, or delete the row.", Place(row.line))


def _holds_dates(frame: Frame, index: int) -> bool:
    cells = [row[index] for row in frame.rows[:500] if is_value(row[index])]
    found = [cell for cell in cells if dates.readings(cell)]
    # 20200301 may also be a count.
    if all(cell.isdecimal() for cell in found):
        return bool(found) and len(found) == len(cells)
    return 2 * len(found) >= len(cells)


def _likeliest(frame: Frame, prefers_dates: bool) -> int:
    sample = [row for row in frame.rows[:500] if any(map(is_value, row.cells))]
    columns = [
        column
        for column in range(len(frame.names))
        if 2 * sum(is_value(row[column]) for row in sample) >= len(sample)
    ]
    varying = [c for c in columns if len({row[c] for row in sample}) > 1] or columns
    dated = [c for c in varying if _holds_dates(frame, c)]
    named = [
        c
        for pattern in (_TIME, _DATE, _PERIOD)
        for c in varying
        if pattern.match(frame.names[c].replace("_", " "))
    ]
    # A column "T" beside "day" is a compartment.
    named.sort(key=lambda column: frame.names[column] == "T")
    if dated:
        calendar = next((column for column in named if column in dated), dated[0])
        elapsed = (c for c in named if c not in dated and _keeps_pace(sample, c, calendar))
        has_month = any(name.casefold() == "month" for name in frame.names)
        return calendar if prefers_dates or has_month else next(elapsed, calendar)
    if named:
        return named[0]
    for column in range(len(frame.names)):
        if _DATE.search(frame.names[column]):
            return column
    return _first_ordered(frame, varying, sample)


def _keeps_pace(rows: list[Row], column: int, calendar: int) -> bool:
    """Whether the column counts from about 0, one value to each date."""
    pairs = {(row[column], row[calendar]) for row in rows}
    is_one_to_one = len(pairs) == len(dict(pairs)) == len({day for _, day in pairs})
    return is_one_to_one and any(time in ("0", "1") for time, _ in pairs)


def _first_ordered(frame: Frame, columns: list[int], sample: list[Row]) -> int:
    for cell in filter(dates.lacks_year, sample[0].cells):
        if not is_value(cell):
            raise no_year(sample[0].line, cell)
    # Data frames are saved with their row numbers in front, under no heading.
    columns = (
        [c for c in columns if c not in frame.unnamed]
        if columns[2:] and (frame.header_line)
        else columns
    )
    for column in columns[:1]:
        times = [min(found.values()) for row in sample if (found := numerals.readings(row[column]))]
        steps = [after - before for before, after in pairwise(times)]
        if min(sum(s < 0 for s in steps), sum(s > 0 for s in steps)) <= len(steps) // 5:
            return column
    raise InputError("No column looks like times or dates.", "Name it (--time COLUMN).")


def serial_days(name: str, times: list[float]) -> list[float] | None:
    """The days, if a column headed as dates holds a spreadsheet's or Unix's numbers for them."""
    if not _DATE.search(name):
        return None
    if all(10_000 < time < 80_000 for time in times):
        return [_SPREADSHEET_EPOCH + time for time in times]
    for per_day in (86_400, 86_400_000):
        if all(1000 < time / per_day < 50_000 for time in times):
            return [_UNIX_EPOCH + time / per_day for time in times]
    return None
