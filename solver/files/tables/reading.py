"""From a file's bytes to series of observations, with an account of how they were read."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations

from ...problems import InputError, Place
from ...progress import Watcher, unwatched
from ...session.observations import Data, Series
from ..encoding import decode
from . import dates, numerals
from .delimited import is_value, split_text
from .frame import Frame, find_frame
from .layout import DATE_ORDERS, ENCODINGS, Layout, Row, quoted
from .naming import find_name
from .time_column import TimeColumn, find_time_column, serial_days
from .workbook import is_workbook, read_sheets

PREVIEW_ROWS = 200


@dataclass
class Reading:
    """As much as could be read. `layout` holds what was chosen or worked out so far."""

    layout: Layout
    sheets: tuple[str, ...] = ()
    first_rows: tuple[Row, ...] = ()
    columns: tuple[str, ...] = ()
    data: Data = field(default_factory=Data)
    notes: list[str] = field(default_factory=list)
    # Why there is no data.
    problem: InputError | None = None
    # The series that are left out, and why: (series without values, cause).
    unread: list[tuple[Series, InputError]] = field(default_factory=list)

    def series_named(self, wanted: str) -> str:
        """The full name of the series that `wanted` means, or the reason why it was not read."""
        if self.problem:
            raise self.problem
        every = (*self.data.series, *(series for series, _ in self.unread))
        name = find_name(wanted, {s.name: s.other_names for s in every}, "column or series")
        for series, problem in self.unread:
            if series.name == name:
                raise problem
        return name


def read_table(
    content: bytes, source: str = "", layout: Layout | None = None, *, watch: Watcher = unwatched
) -> Reading:
    """Never raises for the file's content, so that a preview can show how far reading came."""
    reading = Reading(layout or Layout())
    try:
        rows = (
            _sheet_rows(content, reading) if is_workbook(content) else _text_rows(content, reading)
        )
        reading.first_rows = tuple(rows[:PREVIEW_ROWS])
        frame = find_frame(rows, reading.layout.header_line, reading.layout.separator)
        reading.columns = frame.names
        reading.layout = replace(reading.layout, header_line=frame.header_line)
        reading.data = _Columns(frame, reading).data(source)
    except InputError as problem:
        reading.problem = problem
    return reading


def _text_rows(content: bytes, reading: Reading) -> list[Row]:
    encoding = reading.layout.encoding
    try:
        text = content.decode(encoding) if encoding else decode(content)
    except UnicodeError:
        cause = f"The file is not in the encoding {ENCODINGS.get(encoding or '', encoding)}."
        raise InputError(cause, "Choose another.") from None
    rows, separator = split_text(text, reading.layout.separator)
    reading.layout = replace(reading.layout, separator=separator)
    return rows


def _sheet_rows(content: bytes, reading: Reading) -> list[Row]:
    sheets = read_sheets(content)
    reading.sheets = tuple(sheets)
    tables = [
        name
        for name, rows in sheets.items()
        if sum(sum(map(is_value, row.cells)) >= 2 for row in rows[:PREVIEW_ROWS]) >= 2
    ]
    if reading.layout.sheet is not None:
        sheet = find_name(reading.layout.sheet, dict.fromkeys(sheets, ()), "sheet")
    else:
        sheet = next(iter(tables or sheets), "")
        if tables[1:]:
            reading.notes.append(f"Several sheets hold tables; {quoted(sheet)} was read.")
    reading.layout = replace(reading.layout, sheet=sheet)
    return sheets.get(sheet, [])


class _Columns:
    """Reads the columns of a frame, and records its choices in the reading."""

    def __init__(self, frame: Frame, reading: Reading) -> None:
        self._names = frame.names
        self._reading = reading
        self._chosen = reading.layout
        self._spellings: dict[str, str] = {}
        self._time: TimeColumn = find_time_column(
            frame, self._chosen.time_column, self._chosen.prefers_dates
        )
        self._rows = self._time.rows
        self._record(time_column=self._names[self._time.index])
        reading.notes.extend(self._time.notes)
        others = [c for c in range(len(self._names)) if c != self._time.index]
        self._numeric = [c for c in others if self._is_numeric(c)]
        self._labels = [c for c in others if c not in self._numeric and self._distinct(c) != {""}]
        self._marks = numerals.marks_shown(
            row[c] for row in self._rows for c in (self._time.index, *self._numeric)
        )
        if len(self._marks) == 1 and not self._chosen.decimal:
            self._record(decimal=min(self._marks))

    def data(self, source: str) -> Data:
        times, dated = self._times()
        keys = self._key_columns([int(time) for time in times] if dated else times)
        self._record(series_column=", ".join(self._names[key] for key in keys))
        groups: dict[str, list[int]] = defaultdict(list)
        for index in sorted(range(len(times)), key=times.__getitem__):
            groups[self._label(self._rows[index], keys)].append(index)
        if dated:
            times = self._whole_days(times, groups)
        if any(len({times[i] for i in group}) < len(group) for group in groups.values()):
            self._reading.notes.append("Some times occur twice; each row counts as an observation.")
        series = self._series(times, groups, [c for c in self._numeric if c not in keys])
        if not series and self._reading.unread:
            raise self._reading.unread[0][1]
        if not series:
            raise InputError("The table has times but no column of numbers.", "Add the values.")
        return Data(source, tuple(series), dated)

    def _record(self, **choices: str) -> None:
        self._reading.layout = replace(self._reading.layout, **choices)  # type: ignore[arg-type]

    def _cells(self, column: int) -> list[tuple[int, str]]:
        return [(row.line, row[column]) for row in self._rows]

    def _distinct(self, column: int) -> set[str]:
        return {row[column].casefold() for row in self._rows}

    def _is_numeric(self, column: int) -> bool:
        cells = [row[column] for row in self._rows if not numerals.is_missing(row[column])]
        return bool(cells) and 2 * sum(bool(numerals.readings(x)) for x in cells) >= len(cells)

    def _numbers(self, column: int) -> list[float | None]:
        cells = self._cells(column)
        own = numerals.marks_shown(cell for _, cell in cells)
        shown = own or (self._marks if len(self._marks) == 1 else set())
        mark = self._chosen.decimal or max(shown, default=None)
        separator = self._chosen.separator or ""
        return numerals.read_numbers(cells, mark, separator, self._chosen.text_is_missing)

    def _times(self) -> tuple[list[float], bool]:
        column = self._time.index
        if self._time.dated:
            days, order = dates.read_dates(self._cells(column), self._chosen.date_order)
            if order:
                self._record(date_order=order)
                self._reading.notes.append(f"Dates were read {DATE_ORDERS[order].lower()}.")
            return days, True
        times = []
        for row, time in zip(self._rows, self._numbers(column), strict=True):
            if time is None:
                cause = f"{quoted(row[column])} is not a time."
                raise InputError(cause, "Correct it, or delete the row.", Place(row.line))
            times.append(time)
        serial = serial_days(self._names[column], times)
        if serial:
            first = f"{times[0]:.15g} is {dates.date_text(serial[0])}"
            self._reading.notes.append(f"The times were read as numbered dates: {first}.")
        return serial or times, bool(serial)

    def _key_columns(self, times: list[int] | list[float]) -> tuple[int, ...]:
        """The columns that say which series a row belongs to."""
        wanted = self._chosen.series_column
        if wanted is not None:
            name = wanted and find_name(wanted, dict.fromkeys(self._names, ()), "column")
            return (self._names.index(name),) if name else ()
        if len(set(times)) == len(times):
            return ()
        few = len(times) // 2
        labels = [c for c in self._labels if 1 < len(self._distinct(c)) <= few][:8]
        codes = [c for c in self._numeric if 1 < len(self._distinct(c)) <= min(few, 50)][:8]
        if len(self._numeric) < 2 or 1.5 * len(set(times)) > len(times):
            codes = []

        @cache
        def points(keys: tuple[int, ...]) -> int:
            return len({(t, self._label(r, keys)) for t, r in zip(times, self._rows, strict=True)})

        by_label = [(), *combinations(labels, 1), *combinations(labels, 2), tuple(labels)]
        # A column of numbers is a key only if it tells all rows apart.
        for keys in (*by_label, *combinations(codes, 1)):
            if points(keys) == len(times):
                return keys
        return max(by_label, key=points)

    def _label(self, row: Row, keys: tuple[int, ...]) -> str:
        """Spelled as it first was, so that Confined and confined are one series."""
        label = " ".join(row[key] for key in keys if row[key])
        return self._spellings.setdefault(label.casefold().rstrip("."), label)

    def _whole_days(self, times: list[float], groups: dict[str, list[int]]) -> list[float]:
        """A daily report's hour says when it was published, not what it counts."""
        days = [float(int(time)) for time in times]
        if days == times or any(len({days[i] for i in g}) < len(g) for g in groups.values()):
            return times
        self._reading.notes.append("There is one row a day, so the time of day was left out.")
        return days

    def _series(
        self, times: list[float], groups: dict[str, list[int]], columns: list[int]
    ) -> list[Series]:
        constant = tuple(self._rows[0][c] for c in self._labels if len(self._distinct(c)) == 1)
        found = []
        for column in columns:
            heading, problem, values = self._names[column], None, []
            try:
                values = self._numbers(column)
            except InputError as error:
                cause = f"In the column {quoted(heading)}, {error.cause}"
                problem = InputError(cause, error.remedy, error.place)
            for label, group in groups.items():
                name = f"{label}: {heading}" if label and columns[1:] else label or heading
                series = Series(name, other_names=(label, heading) if label else constant)
                if problem:
                    self._reading.unread.append((series, problem))
                elif any(values[i] is not None for i in group):
                    at = tuple(times[i] for i in group)
                    found.append(replace(series, times=at, values=tuple(values[i] for i in group)))
        return found
