"""Typeset mathematics and documents as plain text."""

from collections.abc import Iterable, Iterator

from .blocks import Block, Display, Heading, Inline, Paragraph, Table, Working
from .math import Accent, Fenced, Grid, Math, Operator, Ratio, Root, Row, Scripts, Symbol, Upright
from .spacing import gap_before, is_prime

_COMBINING = {"~": "\u0303", "¯": "\u0304", "^": "\u0302"}


def plain_text(part: Inline) -> str:
    match part:
        case str():
            return part
        case Symbol(text) | Upright(text) | Operator(text):
            return text.replace("−", "-").replace("\u2009", " ")
        case Row(items):
            return "".join(
                " " * _is_spaced(items, index) + plain_text(item)
                for index, item in enumerate(items)
            )
        case Ratio(top, bottom):
            return f"{_grouped(top)}/{_grouped(bottom)}"
        case Scripts(base, below, above):
            lower = f"_{_grouped(below)}" if below else ""
            upper = "'" if is_prime(above) else f"^{_grouped(above)}" if above else ""
            return plain_text(base) + lower + upper
        case Root(radicand):
            return f"sqrt({plain_text(radicand)})"
        case Fenced(content, left, right):
            return left + plain_text(content) + (right or ("}" if left == "{" else ""))
        case Accent(base, mark):
            return plain_text(base) + _COMBINING.get(mark, "")
        case Grid(rows):
            return "; ".join(", ".join(map(plain_text, cells)) for cells in rows)


def blocks_text(blocks: Iterable[Block]) -> str:
    return "\n".join(line for block in blocks for line in _block_lines(block))


def _block_lines(block: Block) -> Iterator[str]:
    match block:
        case Heading(text):
            yield text
        case Paragraph(parts):
            yield "".join(map(plain_text, parts))
        case Display(math):
            yield plain_text(math)
        case Table(header, rows, caption):
            yield from filter(None, [caption])
            for cells in (header, *rows):
                yield "\t".join(
                    plain_text(c) if isinstance(c, str | Math) else f"{c:.{block.digits}g}"
                    for c in cells
                )
        case Working(title, inside):
            yield from (title, blocks_text(inside))


def _is_spaced(items: tuple[Math, ...], index: int) -> bool:
    ends_loosely = index > 0 and isinstance(items[index - 1], Ratio | Scripts)
    is_factor = not isinstance(items[index], Operator | Fenced)
    return gap_before(items, index) > 0 or (ends_loosely and is_factor)


def _grouped(math: Math) -> str:
    text = plain_text(math)
    is_one_piece = len(text) == 1 or text.replace(".", "").isalnum() or isinstance(math, Fenced)
    return text if is_one_piece else f"({text})"
