"""Letters that pdflatex cannot set by itself: they stay in the source, and get a declaration."""

import re
import unicodedata

from ..notation.latex_symbols import MATH_COMMANDS

# What `latex.escape` writes for such a letter.
_PLACEHOLDER = re.compile(r"\{\[U\+([0-9A-F]{4,6})\]\}")
# The slots of the AMS's Cyrillic font, which comes with amssymb.
_CYRILLIC = {
    letter: first + offset
    for first, letters in (
        (0, "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя"),
        (65, "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ"),
        (94, "ЬЪ"),
        (97, "абцдефгхијклмнопчрстувщшыз"),
        (126, "ьъ"),
    )
    for offset, letter in enumerate(letters)
}
_CYRILLIC_FONT = r"""\DeclareFontFamily{U}{wncy}{}
\DeclareFontShape{U}{wncy}{m}{n}{<->wncyr10}{}
\DeclareRobustCommand{\cyr}[1]{{\usefont{U}{wncy}{m}{n}\char#1}}
"""
_MATH_ACCENTS = {"\u0301": "acute", "\u0300": "grave", "\u0308": "ddot", "\u0342": "tilde"}


def with_foreign_letters(body: str) -> tuple[str, str]:
    """The lines that the preamble needs, and the body with its letters put back."""
    letters = sorted({chr(int(code, 16)) for code in _PLACEHOLDER.findall(body)})
    printable = [letter for letter in letters if letter.isprintable()]
    if not printable:
        return "", body
    declarations = "".join(
        f"\\DeclareUnicodeCharacter{{{ord(letter):04X}}}{{{_stand_in(letter)}}}\n"
        for letter in printable
    )
    font = _CYRILLIC_FONT if r"\cyr" in declarations else ""

    def restored(found: re.Match[str]) -> str:
        letter = chr(int(found[1], 16))
        return letter if letter.isprintable() else found[0]

    preamble = f"\\ifdefined\\DeclareUnicodeCharacter\n{font}{declarations}\\fi\n"
    return preamble, _PLACEHOLDER.sub(restored, body)


def _stand_in(letter: str) -> str:
    if letter in _CYRILLIC:
        return rf"\cyr{{{_CYRILLIC[letter]}}}"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base in MATH_COMMANDS and base.isalpha():
        shown = MATH_COMMANDS[base]
        for mark in filter(_MATH_ACCENTS.__contains__, marks):
            shown = rf"\{_MATH_ACCENTS[mark]}{{{shown}}}"
        return rf"\ensuremath{{{shown}}}"
    return rf"{{\tiny[U+{ord(letter):04X}]}}\allowbreak{{}}"
