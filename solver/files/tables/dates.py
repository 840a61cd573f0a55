"""Dates in the usual spellings, as days in `datetime.date.toordinal`'s count."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

from ...problems import InputError, Place
from .layout import DATE_ORDERS, quoted

# English, German, French, Spanish, Portuguese, Italian, Dutch, Indonesian. A unique start will do.
_MONTHS = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt maret",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus agustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre desember",
)
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?|[a-z-]+\.?,|mo|di|mi|do|fr|sa|so)\.? +(?=\w)"
)
_CLOCK = re.compile(
    r"(?:t|,? +(?:at +)?)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]\.?m\.?)?"
    r" ?(?:z|utc|gmt|ces?t)? ?(?:[+-]\d\d(?::?\d\d)?)?$"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
_WEEK = re.compile(r"(\d{4})[- ]?k?w(\d\d?)(?:-?([1-7]))?")
_MONTH = re.compile(r"(\d{4})[-/m](\d\d?)|(\d\d?)[-/](\d{4})")


def readings(cell: str) -> dict[str, float]:
    """The cell's day under each order of day, month and year that makes it a date."""
    return _readings(str(cell)) if 5 < len(cell) < 60 else {}


@lru_cache(maxsize=1 << 16)
def _readings(cell: str) -> dict[str, float]:
    letters = unicodedata.normalize("NFKD", cell.casefold().replace("–", "-"))
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = _WEEKDAY.sub("", re.sub("[年月]", "-", text).replace("日", ""))
    part_of_day = 0.0
    if clock := _CLOCK.search(text):
        text, part_of_day = text[: clock.start()], _part_of_day(clock)
    if numeric := _NUMERIC.fullmatch(text):
        days = _in_each_order(*numeric.groups())
    else:
        days = dict.fromkeys(DATE_ORDERS, _in_words(text))
    return {order: day + part_of_day for order, day in days.items() if day}


def _part_of_day(clock: re.Match[str]) -> float:
    hour, minute, second, half = clock.groups()
    hours = int(hour) % 12 + 12 * half.startswith("p") if half else int(hour)
    return (hours + int(minute) / 60 + float((second or "0").replace(",", ".")) / 3600) / 24


def _day(year: str, month: str | int, day: str) -> int | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
    try:
        return date(century + int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def _in_each_order(first: str, mark: str, second: str, third: str) -> dict[str, int | None]:
    if len(first) == 4:
        return dict.fromkeys(DATE_ORDERS, _day(first, second, third))
    return {
        "dmy": _day(third, second, first),
        "mdy": _day(third, first, second),
        "ymd": _day(first, second, third),
    }


def _in_words(text: str) -> int | None:
    """A date whose spelling leaves no doubt about the order."""
    if week := _WEEK.fullmatch(text):
        try:
            return date.fromisocalendar(int(week[1]), int(week[2]), int(week[3] or 1)).toordinal()
        except ValueError:
            return None
    if month := _MONTH.fullmatch(text):
        return _day(month[1] or month[4], month[2] or month[3], "1")
    if re.fullmatch(r"(?:1[5-9]|20)\d{6}", text):
        return _day(text[:4], text[4:6], text[6:])
    words = set(re.findall(r"[^\W\d]+", text)) - {"st", "nd", "rd", "th", "er", "of", "de"}
    number = _month_number(words.pop()) if len(words) == 1 else None
    match re.findall(r"\d+", text) if number else None:
        case [year] if number and len(year) == 4:
            return _day(year, number, "1")
        case [first, second] if number:
            return _day(first, number, second) if len(first) == 4 else _day(second, number, first)
    return None


def _month_number(word: str) -> int | None:
    found = [n for n, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def lacks_year(cell: str) -> bool:
    """Whether the cell is like 22-Jan or 22/01."""
    return not readings(cell) and any(readings(f"{cell}{mark}2000") for mark in " /")


def read_dates(cells: Sequence[tuple[int, str]], order: str | None) -> tuple[list[float], str]:
    """The days of a column of (line, cell), and their order; "" where the spelling shows it."""
    orders = [order] if order else list(DATE_ORDERS)
    for line, cell in cells:
        left = [candidate for candidate in orders if candidate in readings(cell)]
        if not left:
            how = f" when read {DATE_ORDERS[orders[0]].lower()}" if readings(cell) else ""
            remedy = "Correct it, and write all dates the same way."
            raise InputError(f"{quoted(cell)} is not a date{how}.", remedy, Place(line))
        orders = left
    days = {candidate: [readings(cell)[candidate] for _, cell in cells] for candidate in orders}
    if len(orders) > 1 and all(column == days[orders[0]] for column in days.values()):
        return days[orders[0]], ""
    chosen = _likely_order(cells, days)
    return days[chosen], chosen


def _likely_order(cells: Sequence[tuple[int, str]], days: dict[str, list[float]]) -> str:
    spans = {order: max(column) - min(column) for order, column in days.items()}
    # With two-digit years, the wrong end taken for the year makes each day a year long.
    orders = [order for order in days if spans[order] < 100 * max(min(spans.values()), 1)]
    if "dmy" in orders and "mdy" in orders and all("." in cell[:3] for _, cell in cells):
        return "dmy"
    if len(orders) > 1 and all("/" in cell or "." in cell for _, cell in cells):
        orders = [order for order in orders if order != "ymd"]
    for index, (line, cell) in enumerate(cells):
        if len({days[order][index] for order in orders}) > 1:
            meanings = " or ".join(date_text(days[order][index]) for order in orders)
            flags = " or ".join(f"--dates {order}" for order in orders)
            raise InputError(
                f"The date {quoted(cell)} is ambiguous: it may be {meanings}.",
                f"Choose the order of day and month ({flags}).",
                Place(line),
            )
    return orders[0]


def date_text(day: float) -> str:
    return date.fromordinal(min(int(day), date.max.toordinal())).isoformat()
