"""Model text cut into statements. This never fails, so that forms can show unfinished work."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from .spelling import NAME, canonical
from .tokens import PLAIN_SIGNS

Kind = Literal["equation", "start", "definition", "flow", "jump", "derivative", "unreadable"]

_OF_TIME = r"(?:\(\s*t\s*\)\s*)?"
_NAMED = rf"(?P<name>{NAME})\s*"
_FORMULA = r"\s*(?P<formula>.*)"
_IS = rf":?={_FORMULA}"
_ARROW = r"(?:--?>|[→⟶⇒])"
_OUTSIDE = r"[0∅]\s*"
_FORMS: tuple[tuple[Kind, str], ...] = (
    ("jump", rf"[Aa]t\s+t\s*==?\s*(?P<time>[^:]*):\s*{_NAMED}{_IS}"),
    ("derivative", rf"[Dd]erivative\s*:(?!=){_FORMULA}"),
    (
        "flow",
        rf"(?:{_NAMED}|{_OUTSIDE})?{_ARROW}\s*(?:(?P<target>{NAME})\s*|{_OUTSIDE})?:{_FORMULA}",
    ),
    ("equation", rf"{_NAMED}{_OF_TIME}'\s*{_OF_TIME}{_IS}"),
    ("equation", rf"d\s*{_NAMED}{_OF_TIME}/\s*d\s*t\s*{_IS}"),
    ("equation", rf"d\s*/\s*dt\s*{_NAMED}{_OF_TIME}{_IS}"),
    ("equation", rf"d\s*/\s*dt\s*\(\s*{_NAMED}{_OF_TIME}\)\s*{_IS}"),
    ("start", rf"{_NAMED}\(\s*(?:t\s*=\s*)?0(?:\.0*)?\s*\)\s*{_IS}"),
    ("definition", rf"{_NAMED}{_OF_TIME}{_IS}"),
)
_PATTERNS = tuple((kind, re.compile(form, re.DOTALL)) for kind, form in _FORMS)
_LINE = re.compile(r"([^\r\n]*)(?:\r\n|\r|\n|$)")
_BRACKET_OR_COMMA = re.compile(rf"[(\[{{}}\])]|,(?=\s*{NAME}[^,;=]{{0,20}}=)")
_STATEMENT = re.compile(r"[^;\s][^;]*")


@dataclass(frozen=True, slots=True)
class Span:
    """A piece of the text, as typed, and its offset in the whole."""

    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass(frozen=True, slots=True)
class Row:
    """One statement. A flow's `subject` is its source. A part that it lacks is empty."""

    kind: Kind
    line: int
    whole_line: Span
    statement: Span
    subject: Span
    target: Span
    time: Span
    formula: Span
    description: str = ""

    @property
    def name(self) -> str:
        return canonical(self.subject.text)

    @property
    def target_name(self) -> str:
        return canonical(self.target.text)

    def column(self, span: Span) -> int:
        return span.start - self.whole_line.start + 1


def lines_of(text: str) -> Iterator[Span]:
    return (Span(line[1], line.start()) for line in _LINE.finditer(text))


def rows_of(text: str) -> list[Row]:
    rows: list[Row] = []
    for number, line in enumerate(lines_of(text), start=1):
        code, _, comment = line.text.partition("#")
        code = ";".join(map(_parted_at_commas, code.translate(PLAIN_SIGNS).split(";")))
        found = [_row(statement, number, line) for statement in _STATEMENT.finditer(code)]
        if found and comment.strip():
            found[-1] = replace(found[-1], description=comment.strip())
        rows += found
    return rows


def _parted_at_commas(code: str) -> str:
    """Papers list values as S(0) = 9, I(0) = 1. After a colon, a comma starts no statement."""
    if "," not in code or ":" in code.replace(":=", "="):
        return code
    characters, depth = list(code), 0
    for mark in _BRACKET_OR_COMMA.finditer(code):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if mark[0] == "," and depth == 0:
            characters[mark.start()] = ";"
    return "".join(characters)


def _row(statement: re.Match[str], number: int, line: Span) -> Row:
    start, end = statement.start(), statement.start() + len(statement.group().rstrip())

    def span(first: int, last: int) -> Span:
        return Span(line.text[first:last], line.start + first)

    whole = span(start, end)
    for kind, pattern in _PATTERNS:
        if match := pattern.fullmatch(statement.string, start, end):
            subject, target, time, formula = (
                span(*match.span(part)) if match.groupdict().get(part) else span(end, end)
                for part in ("name", "target", "time", "formula")
            )
            return Row(kind, number, line, whole, subject, target, time, formula)
    nothing = span(end, end)
    return Row("unreadable", number, line, whole, nothing, nothing, nothing, whole)


def heading_of(text: str) -> str:
    """The comment lines at the top."""
    heading: list[str] = []
    for line in lines_of(text):
        content = line.text.strip("\ufeff \t")
        if content.startswith("#"):
            heading.append(content[1:].strip())
        elif content or heading:
            break
    return "\n".join(heading).rstrip()


def compartment_names(rows: list[Row]) -> list[str]:
    """In the order in which they first appear on a left side."""
    sides = (row for row in rows if row.kind in ("equation", "start", "flow"))
    return list(
        dict.fromkeys(name for row in sides for name in (row.name, row.target_name) if name)
    )


def declared_names(rows: list[Row]) -> set[str]:
    return {*compartment_names(rows), *(row.name for row in rows if row.kind == "definition")}
