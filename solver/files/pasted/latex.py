"""LaTeX source as tokens. Each letter is a name of its own, as in print."""

import re
import unicodedata
from collections.abc import Iterator

from ...model.functions import FUNCTIONS
from ...model.spelling import FUNCTION_ALIASES, GREEK, canonical
from ...problems import InputError, Place
from .tokens import SIGNS, Token, rewritten

_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_FONTS = (
    "mathrm|mathit|mathbf|mathsf|mathcal|mathbb|mathscr|mathfrak|boldsymbol|bm|operatorname"
    "|text|textrm|textit|textbf|textnormal|mbox"
)
_MATH = re.compile(
    r"(\$\$.*?\$\$|\$.*?\$|(?<!\\)\\\(.*?(?:\\\)|\Z)|(?<!\\)\\\[.*?(?:\\\]|\Z)"
    r"|\\begin(\{[\w*]+\}).*?(?:\\end\2|\Z))",
    re.DOTALL,
)
_WORD = re.compile(r"(?<![\\\w{])[A-Za-z][a-z]+\b")
# Layout, in the order in which it is taken out.
_LAYOUT = (
    (r"\{\s*\\rm\s+(\w+)\s*\}", r"\\mathrm{\1}"),
    (rf"\{{((?:[^{{}}]|{_GROUP})*?)\\over\b((?:[^{{}}]|{_GROUP})*)\}}", r"\\frac{\1}{\2}"),
    (rf"\\(?:under|over)brace\s*\{{((?:[^{{}}]|{_GROUP})*)\}}\s*[_^]\s*{_GROUP}", r" \1 "),
    (r"\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\cr\b|\\newline\b|\\par\b", ";"),
    (
        rf"\\(?:label|tag|[hv]space|[hv]?phantom|(?:text)?color|intertext|noalign)\*?\s*{_GROUP}",
        " ",
    ),
    (r"\\begin\{(?:empheq|(?:sub)?numcases)\}(?:\[[^\]]*\])?" + _GROUP, ";"),
    (r"(?:\\forall\s*)?\w\s*\\in\s*(?:\\left)?[\[(][^;\])]{,40}[\])]|\\forall|\\eqno", ";"),
    (r"\\begin\{(?:array|alignat\*?|alignedat|tabular|IEEEeqnarray\*?)\}(?:\[\w\])?" + _GROUP, ";"),
    (r"\\(?:begin|end)\{[a-zA-Z*]+\}|\$\$?|\\[\[\]()]", ";"),
    (r"\\left\s*\\(?:\{|lbrace)(?=\s*;)|(?<=;)\s*\\right\s*\\(?:\}|rbrace)", " "),
    (r"\\(?:left|right)\s*\.|\\(?:left|right|[bB]igg?[lr]?)(?![a-zA-Z])", ""),
    (r"\\(?:displaystyle|textstyle|nonumber|notag|limits|rm|it|bf)(?![a-zA-Z])", ""),
    (r"\\(?:(?:small|med|big)skip|hfill|allowdisplaybreaks|noindent)(?![a-zA-Z])", " "),
    (r"(?<=\d)\\,(?=\d{3}\b)", ""),
    (r"\\[,;:!> ]|[&~]|\\enspace(?![a-zA-Z])", " "),
    (r"\\q?quad(?![a-zA-Z])", ";"),
    (r"\\(?:\{|lbrace|lbrack)", "["),
    (r"\\(?:\}|rbrace|rbrack)", "]"),
    (rf"\\(?:{_FONTS})\s*\{{\s*(?:and|with|where|for)\s*\}}|\b(?:and|with|where)\b", ";"),
    # Punctuation or several words, as against a name.
    (r"\\(?:text|mbox|textrm)\s*\{(?!\s*\w+\s*\})[^{}]*\}", ";"),
    (r"\^\s*\{\s*(?:\\prime|')\s*\}|\^\s*\\prime", "'"),
    # In a value, a comma between digits belongs to the number.
    (r"(=\s*\d+),(\d+)(?:,(\d{3})\b)?(?:,(\d{3})\b)?", r"\1{,}\2\3\4"),
    (r"(?<=\d)\{,\}(?=(?:\d{3})+\b)(?<![^\d.]0\{,\})", ""),
    (r"(?<=\d)\{,\}(?=\d)", "."),
    (rf"\\(?:{_FONTS})\s*\{{\s*(\w|\\[a-zA-Z]+)\s*\}}", r" \1"),
    (r"\\(?:partial|dd|mathd|ud|diff(?!\s*\{))(?![a-zA-Z])", " d"),
    # Braces round one letter, which publishers and equation editors put in.
    (r"(?:(?<=\{)|(?<=[{ ]d))\s*\{\s*(\\?[a-zA-Z]+)\s*\}(?<!\{dt\})", r" \1"),
    (r"(?<![_^])\{\s*(\\[a-zA-Z]+|[a-zA-Z])\s*\}(?=\s*_)", r" \1"),
    (r"(?<![\d.])(\d+(?:\.\d+)?)\s*\\%", r"(\1/100)"),
    (r"(?<=[\w)}])(?:\.| \. )(?=[\\a-zA-Z(])", "*"),
    # The number of an equation, which would pass for a factor.
    (r"(?m)(?<=[\w)\]}])(?<!ln)(?<!log)(?<!exp) +(?=\([1-9][\d.]*[a-z]?\)[ \t]*(?:;|$))", ";"),
)
# A Caputo or Caputo–Fabrizio operator, such as {}^{C}_{0}D_t^{\alpha}.
_SCRIPT = rf"(?:{_GROUP}|\\[a-zA-Z]+|\w)"
_FRACTIONAL = re.compile(
    rf"(?:^|(?<=[;\n]))[ \t]*(?:\{{\s*\}})?(?P<before>(?:\s*[_^]\s*{_SCRIPT}){{0,2}})\s*D"
    rf"(?:\s*_\s*{_SCRIPT})?\s*\^\s*(?P<order>{_SCRIPT})(?:\s*_\s*{_SCRIPT})?"
    r"(?=\s*(?:\\?[a-zA-Z(\[]))"
)
_CASES = re.compile(
    r"(?<==)[\s&]*\\begin\{d?cases\}((?:(?!\\begin).)*?)\\end\{d?cases\}", re.DOTALL
)
_CASE_WORDS = rf"\\(?:{_FONTS})\s*{_GROUP}|\b(?:if|for|when|otherwise|else)\b|\\q?quad|[,.;]\s*$"
_TOKEN = re.compile(
    rf"(?P<number>\d+(?:\.\d+)?(?:[eE][-+]?\d+(?=\s*(?:[;,\n]|\Z)))?|\.\d+)"
    rf"|\\(?:{_FONTS})\s*\{{\s*(?P<word>[^\W\d_]\w*)\s*\}}"
    r"|\\(?P<command>[a-zA-Z]+)|(?P<plain>exp|log|ln|sin|cos|tanh?|min|max|sqrt)(?=\s*\()"
    r"|(?P<letter>[^\W\d_])|(?P<sign>\*\*|[<>]=|:=|\S)"
)
_SUBSCRIPT = re.compile(rf"\s*_\s*(\\(?:{_FONTS})\s*{_GROUP}|{_GROUP}|\\[a-zA-Z]+|[^\W_])")
_MARK = re.compile(r"\s*\^\s*(?:\*|\{\s*(?:\*|\\ast|\\star)\s*\}|\\ast|\\star)")
_ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde"}
_ACCENTED = re.compile(r"\s*(?:\{\s*(\\[a-zA-Z]+|\w)\s*(_[^{}]*)?\}|(\\[a-zA-Z]+|\w))")
_COMMAND_SIGNS = {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "prime": "'", "lvert": "|", "rvert": "|",
    "le": "<=", "leq": "<=", "leqslant": "<=", "ge": ">=", "geq": ">=", "geqslant": ">=",
    "ne": "!=", "neq": "!=", "coloneqq": "=", "equiv": "=", "approx": "=",
}  # fmt: skip
_COMMANDS = {
    "frac": "frac", "dfrac": "frac", "tfrac": "frac", "cfrac": "frac", "nicefrac": "frac",
    "sqrt": "sqrt", "dot": "dot", "dv": "dv", "odv": "dv", "od": "dv", "diff": "dv",
    "caputo": "caputo", "fabrizio": "caputo-fabrizio",
}  # fmt: skip


def latex_tokens(source: str) -> list[Token]:
    if "\\" not in source:
        source = re.sub(
            rf"(?<![a-zA-Z])(?={'|'.join(f'{name}(?![a-zA-Z])' for name in GREEK)})", r"\\", source
        )
    source = _CASES.sub(_piecewise, _without_prose(re.sub(r"(?<!\\)%.*", "", source)))
    for pattern, replacement in _LAYOUT:
        source = rewritten(source, pattern, replacement)
    source = _FRACTIONAL.sub(_fractional_command, source)
    return [token for n, line in enumerate(source.split("\n"), 1) for token in _tokens(line, n)]


def _without_prose(source: str) -> str:
    """Without the sentences round the mathematics, and the symbols that they only mention."""
    parts = _MATH.split(source)
    del parts[2::3]
    for index, part in enumerate(parts):
        is_prose = part.startswith(("$", r"\(")) if index % 2 else _WORD.search(part)
        if is_prose and len(parts) > 1 and "=" not in part:
            parts[index] = ";" + "\n" * part.count("\n")
    return "".join(parts)


def _piecewise(found: re.Match[str]) -> str:
    """A value by cases, as the arguments of Maple's piecewise."""
    parts = []
    for row in filter(str.strip, found[1].replace("\n", " ").split("\\\\")):
        value, _, condition = row.partition("&")
        parts += [re.sub(_CASE_WORDS, "", condition).strip(" ,."), value.strip(" ,")]
    return rf" \piecewise({', '.join(filter(None, parts))})" + "\n" * found[0].count("\n")


def _fractional_command(found: re.Match[str]) -> str:
    kind = re.sub(rf"\\(?:{_FONTS})|[^A-Z]", "", found["before"].replace("^c", "^C"))
    if kind not in ("", "C", "CF", "CFC"):
        line = found.string.count("\n", 0, found.end()) + 1
        cause = f"The fractional derivative marked {kind} is not supported."
        raise InputError(cause, "Caputo (C) and Caputo–Fabrizio (CF) are.", Place(line))
    command = "fabrizio" if "F" in kind else "caputo"
    return "\n" * found[0].count("\n") + f"\\{command}{{{found['order']}}}"


def _tokens(line: str, number: int) -> Iterator[Token]:
    position = 0
    while found := _TOKEN.search(line, position):
        position, text = found.end(), found[found.lastgroup or 0]
        function = FUNCTION_ALIASES.get(text, text)
        if found.lastgroup == "number":
            yield Token("number", text, number)
        elif found.lastgroup == "sign":
            text = SIGNS.get(text, text).removeprefix(":") or ";"
            yield Token("break" if text == ";" else "sign", text, number)
        elif found.lastgroup == "command" and text in _COMMAND_SIGNS:
            yield Token("sign", _COMMAND_SIGNS[text], number)
        elif found.lastgroup == "command" and text in _COMMANDS:
            yield Token("command", _COMMANDS[text], number)
        elif function in FUNCTIONS - {"pi"} or function == "piecewise":
            yield Token("function", function, number)
        else:
            name, position = _name(found, line, number)
            yield Token("name", name, number)
    yield Token("break", "\n", number)


def _name(found: re.Match[str], line: str, number: int) -> tuple[str, int]:
    """The name that starts at `found`, with its accent, subscript and star; and where it ends."""
    name, position, endings = found[0], found.end(), []
    accent = _ACCENTS.get((found["command"] or "").replace("widetilde", "tilde"))
    if accent and (inner := _ACCENTED.match(line, position)):
        name, position = inner[1] or inner[3], inner.end()
        endings = [_flat(inner[2] or ""), accent]
    for pattern in (_MARK, _SUBSCRIPT, _MARK):
        if script := pattern.match(line, position):
            position = script.end()
            endings.insert(
                len(endings) - bool(accent), _flat(script[1]) if script.groups() else "star"
            )
    base = found["word"] or name.removeprefix("\\")
    if name.startswith("\\") and not found["word"]:
        base = _letter(base, number)
    # Nobody writes a factor after a letter: k1 is a name.
    if not endings and (digits := re.match(r"\d+", line[position:])):
        base, position = base + digits[0], position + digits.end()
    return "_".join([canonical(base), *filter(None, endings)]), position


def _letter(command: str, line: int) -> str:
    plain = command.removeprefix("var").removeprefix("up") if command != "upsilon" else command
    if plain not in GREEK and plain != "ell":
        raise InputError(
            f"\\{command} is not a command that can be read.",
            "Write out macros, sums and integrals.",
            Place(line),
        )
    # Papers use ε and ϵ, or φ and ϕ, for different things.
    return command if command.startswith("var") else plain


def _flat(subscript: str) -> str:
    letters = re.sub(rf"\\(?:{_FONTS})|[\W_]", "", unicodedata.normalize("NFKC", subscript))
    return canonical(letters)
