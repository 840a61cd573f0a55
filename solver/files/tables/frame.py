"""Finding the table among titles, comments and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from ...problems import InputError, Place
from . import dates, numerals
from .delimited import is_value
from .layout import Row, quoted

_UNIT = re.compile(
    r"[(\[].*[)\]]|[-=: ]*|%|#|[dhn]|days?|weeks?|months?|years?|count|people|persons",
    re.IGNORECASE,
)
_DATE_PARTS = {("year", "month", "day"): "-", ("year", "week"): "-W", ("year", "month"): "-"}


@dataclass(frozen=True)
class Frame:
    """The column names, and all rows below them."""

    names: tuple[str, ...]
    # The columns that had no heading.
    unnamed: frozenset[int]
    header_line: int
    rows: tuple[Row, ...]


def find_frame(rows: list[Row], header_line: int | None, separator: str | None) -> Frame:
    if header_line is None:
        rows = _upright(rows)
        header, body = _find_header(rows)
    else:
        header = next((row for row in rows if row.line == header_line), None)
        body = [row for row in rows if row.line > header_line]
    body = [row for row in body if not row.is_comment]
    if not any(_value_count(row) for row in body):
        raise _no_table(rows)
    width = max(_width(row) for row in body if _value_count(row))
    headings = _headings(header, body, separator) if header else []
    headings += [""] * (width - len(headings))
    unnamed = frozenset(column for column, heading in enumerate(headings) if not heading)
    frame = Frame(_distinct(headings), unnamed, header.line if header else 0, tuple(body))
    return _with_date_joined(_with_weeks_marked(frame))


def _with_weeks_marked(frame: Frame) -> Frame:
    """Under a heading that says so, 2020-05 is the fifth week and not May."""
    weeks = [column for column, name in enumerate(frame.names) if "week" in name.casefold()]

    def marked(row: Row) -> Row:
        cells = (
            re.sub(r"^(\d{4})[-/](\d\d?)$", r"\1-W\2", cell)
            if c in weeks and not numerals.readings(cell)
            else cell
            for c, cell in enumerate(row.cells)
        )
        return Row(row.line, tuple(cells))

    return replace(frame, rows=tuple(map(marked, frame.rows))) if weeks else frame


def _with_date_joined(frame: Frame) -> Frame:
    """With a column of dates added, if their parts stand in columns of their own."""
    columns = {
        name.casefold().removeprefix("epi").lstrip("_ "): c for c, name in enumerate(frame.names)
    }
    parts = next((parts for parts in _DATE_PARTS if columns.keys() >= set(parts)), None)
    if parts is None or any(dates.readings(cell) for cell in frame.rows[0].cells):
        return frame
    width, rows = len(frame.names), []
    for row in frame.rows:
        cells = [row[columns[part]] for part in parts]
        date = _DATE_PARTS[parts].join(cells) if cells[0].isdecimal() else cells[0]
        rows.append(Row(row.line, (*(row[column] for column in range(width)), date)))
    if not dates.readings(rows[0][width]):
        return frame
    return replace(frame, names=_distinct([*frame.names, "date"]), rows=tuple(rows))


def _value_count(row: Row) -> int:
    return sum(map(is_value, row.cells))


def _width(row: Row) -> int:
    return max((column + 1 for column, cell in enumerate(row.cells) if cell), default=0)


def _no_table(rows: list[Row]) -> InputError:
    for row in rows:
        for cell in filter(dates.lacks_year, row.cells[:3]):
            if not is_value(cell):
                return no_year(row.line, cell)
    return InputError(
        "No table of numbers was found.",
        "It needs a column of times or dates, and a column of values.",
    )


def no_year(line: int, cell: str) -> InputError:
    cause = f"The date {quoted(cell)} lacks its year or its day."
    return InputError(cause, "Save the dates in full, such as 2020-03-25.", Place(line))


def _upright(rows: list[Row]) -> list[Row]:
    """The table with time running down, if it ran across."""
    for index, row in enumerate(rows[:20]):
        dated = [column for column, cell in enumerate(row.cells) if dates.readings(cell)]
        following = rows[index + 1].cells if rows[index + 1 :] else ()
        if len(dated) < 3 or any(map(dates.readings, following)):
            continue
        below = [other for other in rows[index + 1 :] if _value_count(other) >= 2]
        if below and not any(map(dates.readings, below[0].cells)):
            labels = [
                " ".join(cell for cell in other.cells[: dated[0]] if cell and not is_value(cell))
                for other in below
            ]
            turned = [Row(row.line, (row[c], *(other[c] for other in below))) for c in dated]
            return [Row(row.line, ("date", *labels)), *turned]
    return rows


def _find_header(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    first = _first_data_row(rows)
    needed = max(2, (sum(map(bool, rows[first].cells)) + 1) // 2)
    above = [row for row in rows[:first] if sum(map(bool, row.cells)) >= needed]
    above = [row for row in above if not row.is_comment] or [
        row for row in above if abs(_width(row) - _width(rows[first])) <= 1
    ]
    if not above:
        return None, rows[first:]
    # A line of units is skipped; a first row with a mistyped time stays, to be reported.
    while len(above) > 1 and _is_below_header(above[-1], above[-2]):
        above.pop()
    return above[-1], [row for row in rows if row.line > above[-1].line] or rows[first:]


def _is_below_header(row: Row, previous: Row) -> bool:
    if _value_count(previous) or _width(previous) < _width(row):
        return False
    return bool(_value_count(row)) or all(_UNIT.fullmatch(cell) for cell in row.cells)


def _first_data_row(rows: list[Row]) -> int:
    data = [row for row in rows[:500] if not row.is_comment and _value_count(row) >= 2]
    if not data:
        raise _no_table(rows)
    filled = Counter(c for row in data for c, cell in enumerate(row.cells) if is_value(cell))
    leading = min(column for column, count in filled.items() if count >= 0.7 * max(filled.values()))
    # Lines like "Population, 763" above the table have text where the times are.
    for index, row in enumerate(rows):
        if is_value(row[leading]) and not row.is_comment:
            following = rows[index + 1] if index + 1 < len(rows) else row
            if _value_count(following) or _value_count(row) >= 2:
                return index
    raise _no_table(rows)


def _headings(header: Row, body: list[Row], separator: str | None) -> list[str]:
    headings = list(header.cells)
    data = [row for row in body if _value_count(row) >= 2]
    if header.is_comment and any(headings[1:]):
        headings[0] = headings[0].lstrip("#/% ") or headings[0]
        if data and headings[0] in "#/%" and len(headings) > len(data[0].cells):
            del headings[0]
    # R's write.table gives its row numbers no heading, not even an empty one.
    numbered = separator != "," and all(row[0] == str(n) for n, row in enumerate(data, 1))
    if numbered and all(_width(row) == len(headings) + 1 for row in data):
        headings.insert(0, "")
    for row in data:
        if any(not numerals.is_missing(c) and is_value(c) for c in row.cells[len(headings) :]):
            raise InputError(
                f"This row has {_width(row)} cells, but there are {len(headings)} column names.",
                "If a number or a name holds the separator, put it in quotation marks.",
                Place(row.line),
            )
    return headings


def _distinct(headings: list[str]) -> tuple[str, ...]:
    names: dict[str, None] = {}
    for column, heading in enumerate(headings, 1):
        name = str(heading) or f"column {column}"
        while name in names:
            name = f"{name} ({column})"
        names[name] = None
    return tuple(names)
