"""How each target language spells numbers, names, functions and conditions."""

import keyword
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ..model.writing import integer_text

# Python reads no integer of more than 4,300 digits.
_LONGEST_LITERAL = 4000
DOUBLE_DIGITS = 16


@dataclass(frozen=True)
class Dialect:
    """Templates are for `str.format`."""

    # Functions not listed here keep their name, after `function_prefix`.
    functions: Mapping[str, str]
    pi: str
    choice: str
    logic: Mapping[str, str]
    comment: str
    # A spelling of a name that the language leaves free.
    free_name: Callable[[str], str]
    function_prefix: str = ""
    call: str = "{}({})"
    comparisons: Mapping[str, str] = field(default_factory=dict)
    # Replacements for * / and ^.
    operators: Mapping[str, str] = field(default_factory=dict)
    integer: Callable[[int], str] = integer_text
    # The literal for a decimal that must be read to so many digits.
    decimal: Callable[[str, int], str] = lambda spelling, digits: spelling
    # What ends a line in the middle of a formula.
    continuation: str = ""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _ascii(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", lambda found: f"u{ord(found[0]):04x}", name)


def _avoiding(reserved: frozenset[str]) -> Callable[[str], str]:
    def free_name(name: str) -> str:
        plain = re.sub("^_", "x_", _ascii(name))[:60]
        return plain + "_" if plain in reserved else plain

    return free_name


def _python_integer(value: int) -> str:
    digits = integer_text(value)
    if len(digits) <= _LONGEST_LITERAL:
        return digits
    parts = (
        f"{digits[max(end - _LONGEST_LITERAL, 0) : end].lstrip('0') or 0}*10^{len(digits) - end}"
        for end in range(len(digits), 0, -_LONGEST_LITERAL)
    )
    return f"({' + '.join(parts)})"


def _sympy_name(name: str) -> str:
    """SymPy's parser takes S, I, beta and hundreds more for its own objects."""
    import sympy

    is_taken = hasattr(sympy, name) or name in _PYTHON_WORDS or not name.isascii()
    return f"Symbol('{name}')" if is_taken else name


def _sympy_decimal(spelling: str, digits: int) -> str:
    """SymPy computes with as many digits as a literal has, so 0.3 may need trailing zeros."""
    figures, mark, power = spelling.partition("e")
    if digits < DOUBLE_DIGITS or spelling.isdigit():
        return spelling
    figures += "" if "." in figures else "."
    return figures + "0" * (digits - len(figures.replace(".", "").lstrip("0"))) + mark + power


def _mathematica_name(name: str) -> str:
    plain = _ascii(name).replace("_", "")
    # Its own names all start with a capital, and these are the only short ones.
    is_short_and_free = len(plain) <= 2 and plain not in _SHORT_MATHEMATICA_WORDS
    return (
        plain
        if plain[:1].islower() or (is_short_and_free and plain[:1].isalpha())
        else "my" + plain
    )


def _mathematica_decimal(spelling: str, digits: int) -> str:
    figures, _, power = spelling.partition("e")
    if spelling.isdigit():
        return spelling
    precision = f"`{digits}" if digits >= DOUBLE_DIGITS else ""
    return figures + precision + (f"*^{int(power)}" if power else "")


# The names that the generated scripts use for themselves.
_SCRIPT_WORDS = _words(
    "u rates jump starts until borders times values piece solution equations choose first last k"
    " inside finish"
)
_PYTHON_WORDS = frozenset(keyword.kwlist) | _words(
    "abs all any ascii bin callable chr compile delattr dir divmod eval exec float format getattr"
    " globals hasattr hash hex id input isinstance issubclass iter len locals next oct open ord"
    " pow print repr round setattr sorted sum vars zip aiter anext breakpoint"
)
_MATLAB_WORDS = _words(
    "break case catch classdef continue do else elseif end endfor endfunction endif endswitch"
    " endwhile for function global otherwise parfor persistent return spmd switch try"
    " unwind_protect while i j e pi eps Inf inf NaN nan true false ans beta gamma psi zeta ode45"
    " odeset linspace unique numel plot legend xlabel ppval mkpp ones size varargin"
)
_MAPLE_WORDS = _words(
    "I E D O Pi pi gamma lambda Beta Chi Ci Ei GAMMA Li Psi Si Zeta Re Im Catalan Digits Order"
    " FAIL NULL Sum Int Diff Limit Matrix Vector Array assuming break by catch description do"
    " done elif else end error export fi finally for from global implies in intersect local minus"
    " mod module next od option options proc quit read return save stop subset then to try union"
    " use uses while xor true false infinity undefined diff int sum add mul seq op map set list"
    " array table type time rand order degree length eval limit product series sign solve dsolve"
    " piecewise numeric events abserr relerr plots odeplot plot range factor value round constants"
)
_SHORT_MATHEMATICA_WORDS = _words("C D E I K N O Do Dt If Im In On Or Pi Re Tr Up")

_PYTHON_POWER = {"^": "**"}

SYMPY = Dialect(
    functions={"abs": "Abs", "min": "Min", "max": "Max", "ceil": "ceiling"},
    pi="pi",
    choice="Piecewise(({1}, {0}), ({2}, True))",
    logic={"and": "And({}, {})", "or": "Or({}, {})", "not": "Not({})"},
    comparisons={"==": "Eq({}, {})", "!=": "Ne({}, {})"},
    operators=_PYTHON_POWER,
    comment="# {}",
    free_name=_sympy_name,
    integer=_python_integer,
    decimal=_sympy_decimal,
)

NUMPY = Dialect(
    functions={
        "min": "np.minimum",
        "max": "np.maximum",
        "atan": "np.arctan",
        "gamma": "math.gamma",
    },
    function_prefix="np.",
    pi="np.pi",
    choice="np.where({}, {}, {})",
    logic={"and": "({}) & ({})", "or": "({}) | ({})", "not": "np.logical_not({})"},
    operators=_PYTHON_POWER,
    comment="# {}",
    free_name=_avoiding(
        _PYTHON_WORDS | _SCRIPT_WORDS | _words("np mp math mpmath cache number solve_ivp")
    ),
)

MPMATH = replace(
    NUMPY,
    functions={"min": "min", "max": "max", "abs": "abs"},
    function_prefix="mp.",
    pi="mp.pi",
    choice="({1} if {0} else {2})",
    logic={"and": "({}) and ({})", "or": "({}) or ({})", "not": "not ({})"},
    decimal=lambda spelling, digits: f'number("{spelling}")',
)

MATLAB = Dialect(
    functions={},
    pi="pi",
    choice="choose({}, {}, {})",
    logic={"and": "({}) & ({})", "or": "({}) | ({})", "not": "~({})"},
    comparisons={"!=": "{} ~= {}"},
    operators={"*": ".*", "/": "./", "^": ".^"},
    comment="% {}",
    free_name=_avoiding(_MATLAB_WORDS | _SCRIPT_WORDS),
    continuation=" ...",
)
MATLAB_CHOOSE = "choose = @(holds, varargin) varargin{2 - holds};"

MAPLE = Dialect(
    functions={"log": "ln", "atan": "arctan", "gamma": "GAMMA"},
    pi="Pi",
    choice="piecewise({}, {}, {})",
    logic={"and": "And({}, {})", "or": "Or({}, {})", "not": "Not({})"},
    comparisons={"==": "{} = {}", "!=": "{} <> {}"},
    comment="# {}",
    free_name=_avoiding(_MAPLE_WORDS | _SCRIPT_WORDS),
)

MATHEMATICA = Dialect(
    functions={
        name: name.title()
        for name in _words("exp log sqrt sin cos tan tanh abs floor min max gamma")
    }
    | {"atan": "ArcTan"},
    call="{}[{}]",
    pi="Pi",
    choice="Piecewise[{{{{{1}, {0}}}}}, {2}]",
    logic={"and": "And[{}, {}]", "or": "Or[{}, {}]", "not": "Not[{}]"},
    comment="(* {} *)",
    free_name=lambda name: _mathematica_name("my" + name if name in _SCRIPT_WORDS else name),
    decimal=_mathematica_decimal,
)
