"""Letters and growing signs from the bundled STIX Two Math."""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QPainterPath, QRawFont, QTransform

from .boxes import Box, Glyphs, Outline

FONT_FILE = Path(__file__).resolve().parents[2] / "resources/fonts/STIXTwoMath-Regular.ttf"

# The glyph numbers of each sign's larger forms, from the font's MATH table, which Qt cannot read.
LARGER_FORMS = {
    "(": range(1301, 1313),
    ")": range(1313, 1325),
    "[": range(1325, 1337),
    "]": range(1337, 1349),
    "{": range(1349, 1361),
    "}": range(1361, 1373),
    "√": range(1658, 1661),
    "∫": range(1699, 1700),
    "∑": range(1647, 1648),
}
_OUTLINE_SIZE = 1000
_DIGIT_HEIGHT = 0.66


@cache
def math_family() -> str:
    families = QFontDatabase.applicationFontFamilies(
        QFontDatabase.addApplicationFontFromData(FONT_FILE.read_bytes())
    )
    return families[0] if families else "serif"


@lru_cache(maxsize=4096)
def letters(text: str, size: int, italic: bool = False, bold: bool = False) -> Box:
    """`text` at `size` pixels to the em, in a box that holds all of its ink."""
    if not text:
        return Box()
    slanted = _in_math_italics(text) if italic else text
    font, metrics = _font(size, slanted is None, bold)
    text = slanted or text
    advance = metrics.horizontalAdvance(text)
    if text.isascii() and text.isdigit():
        # Formulas are mostly digits, and finding the ink is the slow part.
        return Glyphs(advance, _DIGIT_HEIGHT * size, 0, text=text, font=font)
    ink = metrics.tightBoundingRect(text)
    inset, slant = max(-ink.left(), 0), max(ink.right() - advance, 0)
    extent = (inset + advance + slant, max(-ink.top(), 0), max(ink.bottom(), 0))
    return Glyphs(*extent, text=text, font=font, inset=inset, slant=slant)


def grown(sign: str, size: int, height: float) -> Box:
    """The smallest form of `sign` that is `height` pixels tall, standing on the baseline."""
    forms = _forms(sign)
    needed = height / size * _OUTLINE_SIZE
    path, advance = next((f for f in forms if f[0].boundingRect().height() >= needed), forms[-1])
    ink = path.boundingRect()
    scale = size / _OUTLINE_SIZE
    stretch = scale * max(needed / ink.height(), 1) if ink.height() else scale
    fitted = QTransform().scale(scale, stretch).translate(0, -ink.bottom()).map(path)
    return Outline(max(advance, ink.right()) * scale, ink.height() * stretch, 0, path=fitted)


@cache
def _font(size: int, italic: bool, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont(math_family())
    font.setPixelSize(size)
    font.setItalic(italic)
    font.setBold(bold)
    # Unhinted glyphs have the same widths at every scale of the screen.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return font, QFontMetricsF(font)


@cache
def _forms(sign: str) -> list[tuple[QPainterPath, float]]:
    raw = QRawFont.fromFont(_font(_OUTLINE_SIZE, False, False)[0])
    glyphs = [*raw.glyphIndexesForString(sign)[:1], *LARGER_FORMS.get(sign, ())]
    advances = raw.advancesForGlyphIndexes(glyphs)
    return [(raw.pathForGlyph(g), a.x()) for g, a in zip(glyphs, advances, strict=True)]


def _in_math_italics(text: str) -> str | None:
    """The text in Unicode's mathematical italics; None if a letter has no such form."""
    slanted = []
    for letter in text:
        name = unicodedata.name(letter, "")
        if letter == "h":
            slanted.append("ℎ")
        elif not letter.isalpha() or name.startswith(("GREEK CAPITAL", "SCRIPT", "DOUBLE")):
            slanted.append(letter)
        else:
            stem = name.removeprefix("LATIN ").removeprefix("GREEK ").replace("LETTER ", "")
            try:
                slanted.append(unicodedata.lookup(f"MATHEMATICAL ITALIC {stem}"))
            except KeyError:
                return None
    return "".join(slanted)
