"""Labels of plots as HTML, with every piece of text escaped."""

import re

from solver.notation.blocks import Inline
from solver.notation.math import Fenced, Operator, Row, Scripts, Symbol, Upright
from solver.notation.plain import plain_text

from .canvas import plain

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def tick_text(label: Inline) -> str:
    """An axis draws no HTML, but digits have subscripts of their own."""
    return re.sub(r"_(\d+)$", lambda found: found[1].translate(_LOWERED), plain_text(label))


def markup(label: Inline) -> str:
    match label:
        case Symbol(text):
            return f"<i>{plain(text)}</i>"
        case Upright(text):
            return plain(text)
        case Operator("="):
            return "&nbsp;=&nbsp;"
        case Row(items):
            return "".join(map(markup, items))
        case Fenced(content, left, right):
            return plain(left) + markup(content) + plain(right)
        case Scripts(base, below, above):
            scripts = (("sub", below), ("sup", above))
            return markup(base) + "".join(f"<{tag}>{markup(x)}</{tag}>" for tag, x in scripts if x)
    return plain(plain_text(label))
