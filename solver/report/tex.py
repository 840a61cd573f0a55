"""The pages as LaTeX for pdflatex, with no package beyond TeX Live's recommended ones."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from ..notation.blocks import Inline, Paragraph
from ..notation.latex import escape, inline_latex, latex
from ..notation.math import Math
from ..notation.spacing import estimated_width
from .columns import FONT_POINTS, GAP, SOFT_BREAK, Cell, Columns
from .pages import LINE_WIDTH, TEXT_WIDTH_CM, Formulas, Picture, Piece, Title, Typed
from .tex_alphabets import with_foreign_letters

_PREAMBLE = rf"""\documentclass[11pt,a4paper,fleqn]{{article}}
\usepackage[T1]{{fontenc}}
\usepackage{{lmodern,amsmath,amssymb,array,booktabs,longtable,graphicx}}
\usepackage[textwidth={TEXT_WIDTH_CM:g}cm,vmargin=2.5cm]{{geometry}}
\usepackage[font=small,labelfont=bf,labelsep=period,width=\textwidth]{{caption}}
\setlength{{\parindent}}{{0pt}}
\setlength{{\parskip}}{{0.55em}}
\setlength{{\tabcolsep}}{{{GAP * FONT_POINTS / 2:g}pt}}
\newcolumntype{{L}}[1]{{>{{\raggedright\arraybackslash}}p{{#1}}}}
\newcolumntype{{R}}[1]{{>{{\raggedleft\arraybackslash}}p{{#1}}}}
\newcommand{{\plot}}[1]{{\IfFileExists{{#1}}{{\includegraphics[width=\textwidth]{{#1}}}}%
  {{\fbox{{Keep the folder of figures beside this file.}}}}}}
\setlength{{\jot}}{{6pt}}
\setlength{{\mathindent}}{{1.5em}}
\newcommand{{\fit}}[1]{{%
  \resizebox{{\ifdim\width>36em 36em\else\width\fi}}{{!}}{{$\displaystyle#1$}}}}
\newcommand{{\room}}[1]{{\par\penalty0
  \ifdim\dimexpr\pagegoal-\pagetotal<#1\baselineskip\newpage\fi}}
\allowdisplaybreaks
\raggedbottom
\sloppy
"""
_COMMANDS = ("", "section", "subsection", "subsubsection*")
_AS_TYPED = {" ": "~", "'": r"\textquotesingle{}", '"': r"\textquotedbl{}", "-": "-{}", ",": ",{}"}
# amsmath holds a whole environment in memory.
_LINES_PER_DISPLAY = 100


def tex_source(pieces: Sequence[Piece], figure_folder: str) -> str:
    body = "\n\n".join(
        _room(piece, following) + _piece(piece, figure_folder)
        for piece, following in zip_longest(pieces, pieces[1:])
    )
    # After a blank line, TeX would set an empty line above the display.
    body = body.replace("\n\n\\begin{align*}", "\n\\begin{align*}")
    declarations, body = with_foreign_letters(body)
    return f"{_PREAMBLE}{declarations}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def _room(piece: Piece, following: Piece | None) -> str:
    """A longtable would turn the page and leave its heading behind."""
    if not (isinstance(piece, Title) and isinstance(following, Columns)):
        return ""
    unbroken = following.groups if following.is_short else following.groups[:1]
    return rf"\room{{{sum(map(len, unbroken)) + 8}}}"


def _piece(piece: Piece, figure_folder: str) -> str:
    match piece:
        case Title(text, 0):
            return rf"\begin{{center}}\LARGE {_inline(text)}\end{{center}}"
        case Title(text, level):
            return rf"\{_COMMANDS[level]}{{{_inline(text)}}}"
        case Paragraph(parts, warning):
            text = "".join(map(_inline, parts))
            return rf"\textit{{{text}}}" if warning else text
        case Formulas():
            return "\n".join(_displays(piece))
        case Columns():
            return "\n".join(_table(piece))
        case Picture(number, _, caption):
            return (
                "\\medskip\\begin{minipage}{\\textwidth}\\centering\n"
                f"\\plot{{{figure_folder}/figure-{number}.pdf}}\n"
                f"\\captionof{{figure}}{{{_inline(caption)}}}\n\\end{{minipage}}\\medskip"
            )
        case Typed(lines):
            body = "\\par\n".join(map(_typed, lines))
            return f"\\smallskip{{\\footnotesize\\ttfamily\\raggedright\\parskip=0pt\n{body}\\par}}"


def _inline(part: Inline) -> str:
    if isinstance(part, str):
        return r"\allowbreak{}".join(map(escape, part.split(SOFT_BREAK)))
    return inline_latex(part)


def _typed(line: str) -> str:
    return r"\mbox{}" + "".join(_AS_TYPED.get(sign) or escape(sign) for sign in line)


def _displays(formulas: Formulas) -> Iterator[str]:
    lines = [
        ("& " if k == 0 else r"& \qquad ") + _fitting(line)
        for formula in formulas.formulas
        for k, line in enumerate(formula)
    ]
    for start in range(0, len(lines), _LINES_PER_DISPLAY):
        body = " \\\\\n".join(lines[start : start + _LINES_PER_DISPLAY])
        yield f"\\begin{{align*}}\n{body}\n\\end{{align*}}"


def _fitting(line: Math) -> str:
    """A line that could not be broken is scaled down."""
    return rf"\fit{{{latex(line)}}}" if estimated_width(line) > LINE_WIDTH else latex(line)


def _table(table: Columns) -> Iterator[str]:
    """Fixed widths let a table that turns the page come out right in one run of pdflatex."""
    columns = "".join(
        f"{'R' if is_numeric else 'L'}{{{width * FONT_POINTS:.1f}pt}}"
        for width, is_numeric in zip(table.widths, table.is_numeric, strict=True)
    )
    header = rf"\toprule {_row(table.header)} \\* \midrule"
    yield r"{\footnotesize\renewcommand{\arraystretch}{1.2}"
    yield rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}"
    if table.caption:
        yield rf"\caption{{{_inline(table.caption)}}} \\*"
    yield from (rf"{header} \endfirsthead", rf"{header} \endhead", r"\bottomrule \endlastfoot")
    for place, group in enumerate(table.groups):
        if place and table.is_grouped:
            yield r"\noalign{\nobreak\vskip0.5em}" if table.is_short else r"\addlinespace"
        yield " \\\\*\n".join(map(_row, group)) + r" \\" + "*" * table.is_short
    # A longtable takes a number even without a caption.
    yield r"\end{longtable}}" + ("" if table.caption else r"\addtocounter{table}{-1}")


def _row(cells: Sequence[Cell]) -> str:
    return " & ".join(map(_cell, cells))


def _cell(cell: Cell) -> str:
    text = r"\newline ".join(map(_inline, cell.lines))
    return rf"{{\bfseries\boldmath {text}}}" if cell.bold else text
