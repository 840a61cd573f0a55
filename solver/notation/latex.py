"""Mathematics and text as LaTeX that pdflatex compiles with amsmath and amssymb alone."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from .blocks import Inline
from .breaking import PAGE_WIDTH, break_lines, continued
from .latex_symbols import ACCENTS, MATH_COMMANDS, TEXT_COMMANDS
from .math import Accent, Fenced, Grid, Math, Operator, Ratio, Root, Row, Scripts, Symbol, Upright
from .math import row as spliced
from .spacing import is_differential, is_prime, is_tall

_FUNCTION = re.compile(r"exp|ln|log|(arc)?(sin|cos|tan)|(sin|cos|tan)h|min|max|lim|det")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
_MARKS = {"~": "tilde", "¯": "bar", "^": "hat"}
# amsmath holds a whole environment in memory, so very long formulas take several.
_LINES_PER_ENVIRONMENT = 200


def latex(math: Math) -> str:
    """The formula on one line, without dollar signs."""
    match math:
        case Symbol(text):
            return _letters(text) if len(text) == 1 else rf"\mathit{{{_letters(text)}}}"
        case Upright(text):
            return _upright(text)
        case Operator(text):
            return _letters(text)
        case Row(items):
            return _concatenated(
                r"\,\mathrm{d}" if is_differential(items, index) else latex(item)
                for index, item in enumerate(items)
            )
        case Ratio(top, bottom):
            return rf"\frac{{{latex(top)}}}{{{latex(bottom)}}}"
        case Scripts(base, below, above):
            stem = latex(base)
            if isinstance(base, Scripts | Row | Ratio) or stem.endswith("'"):
                stem = f"{{{stem}}}"
            lower = f"_{{{latex(below)}}}" if below else ""
            upper = r"^{\prime}" if is_prime(above) else f"^{{{latex(above)}}}" if above else ""
            return stem + lower + upper
        case Root(radicand):
            return rf"\sqrt{{{latex(radicand)}}}"
        case Fenced(content, left, right):
            sides = [_letters(left), latex(content), _letters(right)]
            if is_tall(content):
                sides[::2] = rf"\left{sides[0] or '.'}", rf"\right{sides[2] or '.'}"
            return _concatenated(sides)
        case Accent(base, mark):
            return rf"\{_MARKS.get(mark, 'tilde')}{{{latex(base)}}}"
        case Grid(rows):
            columns = "l" * max(map(len, rows), default=1)
            # The empty group keeps a leading [ from being read as an argument of \\.
            body = r" \\{} ".join(" & ".join(map(latex, cells)) for cells in rows)
            return rf"\begin{{array}}{{@{{}}{columns}@{{}}}} {body} \end{{array}}"


def display_latex(formulas: Math | Iterable[Math], width: float = PAGE_WIDTH) -> str:
    """One or more formulas as a display, broken into lines of `width` em that may turn the page."""
    lines = list(_display_lines([formulas] if isinstance(formulas, Math) else formulas, width))
    environments = "\n".join(
        "\\begin{align*}\n"
        + " \\\\\n".join(lines[start : start + _LINES_PER_ENVIRONMENT])
        + "\n\\end{align*}"
        for start in range(0, len(lines), _LINES_PER_ENVIRONMENT)
    )
    if len(lines) <= 3:
        return environments
    return f"\\begingroup\\allowdisplaybreaks\n{environments}\n\\endgroup"


def inline_latex(part: Inline) -> str:
    return escape(part) if isinstance(part, str) else f"${latex(part) or '{}'}$"


def escape(text: str) -> str:
    """Plain text, to be printed as it stands."""
    escaped = "".join(map(_text_character, unicodedata.normalize("NFC", text)))
    # TeX joins -- into a dash, and << or ,, into quotation marks.
    return re.sub(r"([-,'])(?=\1)", r"\1{}", escaped)


def _display_lines(formulas: Iterable[Math], width: float) -> Iterator[str]:
    for formula in formulas:
        first, *others = break_lines(formula, width)
        yield f"& {latex(first)}"
        yield from (rf"& \qquad {latex(continued(spliced(line)))}" for line in others)


def _concatenated(parts: Iterable[str]) -> str:
    """The parts with a space around signs, for the reader of the source, and after commands."""
    kept: list[str] = []
    for part in filter(None, parts):
        if kept and part in ("+", "-", "=") and kept[-1][-1] not in " ({[":
            part = f" {part} "
        elif kept and part[0].isalnum() and _ENDS_IN_COMMAND.search(kept[-1][-20:]):
            part = f" {part}"
        kept.append(part)
    return "".join(kept)


def _upright(text: str) -> str:
    if not text:
        return "{}"
    if text.isascii() and text.replace(".", "").isdigit():
        return text
    if text in MATH_COMMANDS:
        return MATH_COMMANDS[text]
    if _FUNCTION.fullmatch(text):
        return "\\" + text
    if text.isascii() and text.isalnum():
        return rf"\mathrm{{{text}}}"
    return rf"\text{{{escape(text)}}}"


def _letters(text: str) -> str:
    return _concatenated(map(_math_character, text)) if len(text) != 1 else _math_character(text)


def _math_character(character: str) -> str:
    if character in MATH_COMMANDS:
        return MATH_COMMANDS[character]
    if character.isascii() and (character.isalnum() or character in "+-=<>()[]|/,;:.!*'"):
        return character
    return rf"\text{{{escape(character)}}}"


def _text_character(character: str) -> str:
    if character in TEXT_COMMANDS:
        return TEXT_COMMANDS[character]
    if character.isspace() or unicodedata.category(character) in ("Cc", "Cf"):
        return " "
    if character.isascii():
        return character
    if character in MATH_COMMANDS:
        return rf"\ensuremath{{{MATH_COMMANDS[character]}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if marks and letter.isascii() and letter.isalpha():
        for mark in marks:
            letter = rf"\{ACCENTS[mark]}{{{letter}}}" if mark in ACCENTS else letter
        return letter
    plain = unicodedata.normalize("NFKC", character)
    if plain == character:
        # pdflatex has no glyph for it, and would stop.
        return f"{{[U+{ord(character):04X}]}}"
    raised = {"<super>": "textsuperscript", "<sub>": "textsubscript"}
    command = raised.get(unicodedata.decomposition(character).partition(" ")[0])
    return rf"\{command}{{{escape(plain)}}}" if command else escape(plain)
