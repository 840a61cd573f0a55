"""Text copied from a PDF or from LaTeX source → plain text, line for line."""

import re
import unicodedata
from itertools import groupby

from ..model.spelling import GREEK
from ..model.tokens import PLAIN_SIGNS

ELLIPSIS = "…"
FRACTION = "⨸"

# Each is replaced by a space, or by nothing where it stands inside a number or a name.
_LAYOUT = re.compile(
    r"(?<!\\)[%#].*"
    r"|\\begin *\{(?:array|alignat\*?|tabular)\} *\{(?:[^{}\n]|\{\})*\}"
    r"|\\(?:begin|end|label|tag\*?|[hv]space\*?|[hv]?phantom) *\{[^{}\n]*\}"
    r"|\\\\(?:\[[^\]\n]*\])?"
    r"|\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])(?: *\.)?"
    r"|\\(?:q?quad|nonumber|notag|displaystyle|textstyle|rm|it|bf|begingroup|endgroup"
    r"|allowdisplaybreaks|newline|(?:wide)?(?:tilde|hat)|bar)(?![A-Za-z])"
    r"|\\[\[\]();:! ]|[$&~]|\{\}"
)
_WRAPPED = re.compile(
    r"\\(?:math(?:rm|it|bf|sf|cal)|text(?:rm|it|bf)?|operatorname|mbox|num|(?:wide)?(?:tilde|hat)"
    r"|bar|overline|boldsymbol) *\{([^{}\n]*(?:\{[^{}\n]*\}[^{}\n]*)*)\}"
)
_COMMANDS = {
    **GREEK,
    **{f"var{name}": GREEK[name] for name in ("epsilon", "phi", "theta", "rho")},
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("cdots", "ldots", "dots", "dotsb", "dotsc"), ELLIPSIS),
    **dict.fromkeys(("approx", "simeq", "cong", "approxeq"), "="),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), FRACTION),
    **dict.fromkeys(("le", "leq", "leqslant"), "≤"),
    "in": "∈",
    "div": "/",
}
# The marks of a list, and the pieces of a brace around a system of formulas.
_LISTING = re.compile(r"(?m)^ *(?:[•◦▪]|\(?\w{1,3}[.)](?= +[^\W\d][^=\n+]{0,20}=))|[⎧-⎭]")
_DOTS = re.compile(r"[…⋯]|(?<=[-+−] )\.\.(?![. ]*\.)|\.(?: ?\.){2,}|[·⋅∙](?: ?[·⋅∙]){2,}")
_REMAINDER = re.compile(r"(?<![^\W\d])[Oo] *\( *t *(?:\^ *\{?[\d.]+\}?|\d+)? *\)")
_INTERVAL = re.compile(
    r"(?:\bfor +)?(?:(?<![\d.])[\d.]+ *(?:<=?|[≤⩽]) *t *(?:<=?|[≤⩽]) *[\d.]+"
    r"|\bt *∈ *[\[(][\d., ]+[\])])"
)
# Maple's t -> and Digits; Mathematica's comments, precision marks and 2*^-3; SymPy's Symbol.
_CODE = (
    # Neither program lets a function be called I or E, so our copies say I_ and myI.
    (re.compile(r"(?m)^ *Digits *:= *\d+ *[:;]|(?<=[^\W_])_(?= *:= *t *->)"), ""),
    (re.compile(r"\bmy(?=[A-Z]\w*\[t_\] *:=)"), ""),
    (re.compile(r"(?<==) *t *->|`[\d.]*|\(\* .*\*\)"), ""),
    (re.compile(r"(?<=[\d.])\*\^"), "*10^"),
    (re.compile(r"Symbol\('(\w+)'\)"), r"\1"),
)
# In MATLAB, three dots carry a line on; they do not stand for terms.
_MATLAB = re.compile(r"(?m)@ *\( *t *\)|\.(?=[*/^])|\.\.\. *$")
_EQUALS = re.compile(r":=|[≈≃≅]")
_EQUATION_NUMBER = re.compile(r"(?m)(^|[^-+*/^\s] +|[,;.])\((?:\d{1,3}(?:\.\d{1,3})?[a-z]?)\) *$")


def cleaned(text: str) -> str:
    text = re.sub(r"\r\n?|[\f\v\x85\u2028\u2029]", "\n", text).replace("\t", "  ")
    if re.search(r"= *@", text):
        text = _MATLAB.sub("", text)
    for pattern, plain in _CODE:
        text = pattern.sub(plain, text)
    text = _DOTS.sub(ELLIPSIS, re.sub(r"(?<=\d)\\,(?=\d)|\{,\}", _inside_number, text))
    text = _LAYOUT.sub(" ", _LISTING.sub(" ", text).replace(r"\,", " "))
    for _ in range(3):
        text = _WRAPPED.sub(r"\1", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _COMMANDS.get(found[1], f" {found[1]}"), text)
    text = "".join(_run(kind, "".join(run)) for kind, run in groupby(_raised_points(text), _script))
    text = re.sub(r"\\([{}_])", r"\1", text).translate(PLAIN_SIGNS).replace("**", "^")
    text = _EQUALS.sub("=", _REMAINDER.sub(ELLIPSIS, _INTERVAL.sub(" ", text)))
    return _EQUATION_NUMBER.sub(r"\1", text)


def _inside_number(found: re.Match[str]) -> str:
    return "," if found[0] == "{,}" else ""


def _raised_points(text: str) -> str:
    """Unicode has no raised decimal point, so e⁻⁰·³ᵗ borrows one."""
    return re.sub("(?<=[⁰¹²³⁴-⁹])[.·⋅˙](?=[⁰¹²³⁴-⁹])", "˙", text)


def _script(character: str) -> str:
    if character.isascii():
        return ""
    kind = unicodedata.decomposition(character).partition(" ")[0]
    return "^" if kind == "<super>" or character == "˙" else "_" if kind == "<sub>" else ""


def _run(script: str, run: str) -> str:
    if script:
        return f"{script}{{{unicodedata.normalize('NFKC', run.replace('˙', '.'))}}}"
    run = re.sub("[¼-¾⅐-⅞]", r"(\g<0>)", run)
    # This turns 𝑡 into t and ½ into 1⁄2, but would also turn … into three points.
    parts = (unicodedata.normalize("NFKC", part) for part in run.split(ELLIPSIS))
    return re.sub("[\u0300-\u036f\u00ad]", "", ELLIPSIS.join(parts))
