"""The pages as a Word document, with its own headings, captions and editable equations."""

import io
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from ..notation.blocks import Paragraph
from .columns import Columns
from .omml import NAMESPACES, omml
from .pages import TEXT_WIDTH_CM, Formulas, Picture, Piece, Title, Typed
from .word_tables import add_table
from .word_text import add_caption, add_field, add_inline, clean

# In em: LibreOffice sets equations larger than Word does, and may fall back on a wide font.
WORD_LINE_WIDTH = 30.0
_FONT = "Times New Roman"
# (size, bold, space before, space after) in points.
_STYLES = {
    "Normal": (11, False, 0, 6),
    "Title": (17, False, 0, 14),
    "Heading 1": (14, True, 16, 6),
    "Heading 2": (12, True, 12, 4),
    "Heading 3": (11, True, 10, 3),
    "Caption": (10, False, 8, 6),
    "No Spacing": (9, False, 1.5, 1.5),
    "macro": (8, False, 0, 0),
}


def word_bytes(pieces: Sequence[Piece], pictures: Mapping[int, bytes]) -> bytes:
    """`pictures` holds each figure as PNG, by its number."""
    document = _blank()
    for place, piece in enumerate(pieces, 1):
        leads_on = place < len(pieces) and isinstance(pieces[place], Formulas)
        _add(document, piece, pictures, leads_on)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _blank() -> Document:
    document = docx.Document()
    facts = document.core_properties
    facts.author = facts.comments = ""
    facts.created = facts.modified = datetime.now(UTC)
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = Cm((21 - TEXT_WIDTH_CM) / 2)
    page.top_margin = page.bottom_margin = Cm(2.5)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    add_field(footer, "PAGE", "1")
    for name, (size, bold, before, after) in _STYLES.items():
        style = document.styles[name]
        # The template's theme fonts and rules would win over these choices.
        for stale in style.element.xpath("w:rPr/w:rFonts | w:pPr/w:pBdr"):
            stale.getparent().remove(stale)
        style.font.name = "Courier New" if name == "macro" else _FONT
        style.font.size, style.font.bold, style.font.color.rgb = Pt(size), bold, RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    document.styles["Title"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    return document


def _add(document: Document, piece: Piece, pictures: Mapping[int, bytes], leads_on: bool) -> None:
    match piece:
        case Title(text, level, number):
            document.add_heading(clean(f"{number}\u2003{text}" if number else text), level)
            if level == 0:
                document.core_properties.title = clean(text)[:255]
        case Paragraph(parts, warning):
            paragraph = document.add_paragraph()
            paragraph.paragraph_format.keep_with_next = leads_on or None
            for part in parts:
                add_inline(paragraph, part, italic=warning)
        case Formulas():
            _add_formulas(document, piece)
        case Columns():
            add_table(document, piece)
        case Picture(number, _, caption):
            paragraph = document.add_paragraph()
            paragraph.paragraph_format.keep_with_next = True
            shape = paragraph.add_run().add_picture(io.BytesIO(pictures[number]), Cm(TEXT_WIDTH_CM))
            shape._inline.find(qn("wp:docPr")).set("descr", clean(caption))
            add_caption(document, "Figure", number, caption).paragraph_format.space_before = Pt(0)
        case Typed(lines):
            for line in lines:
                document.add_paragraph(clean(line), "macro")
            document.add_paragraph(style="macro")


def _add_formulas(document: Document, formulas: Formulas) -> None:
    """One equation for each line, because LibreOffice breaks none by itself."""
    flush_left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    for formula in formulas.formulas:
        for k, line in enumerate(formula):
            paragraph = document.add_paragraph()
            paragraph.paragraph_format.left_indent = Cm(1.1 if k else 0.4)
            paragraph.paragraph_format.space_after = Pt(2 if k + 1 < len(formula) else 6)
            markup = f"<m:oMathPara {NAMESPACES}>{flush_left}{omml(line)}</m:oMathPara>"
            paragraph._p.append(parse_xml(markup))
