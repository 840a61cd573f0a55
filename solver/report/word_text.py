"""Running text in a Word document."""

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.text.paragraph import Paragraph

from ..notation.blocks import Inline
from .columns import SOFT_BREAK
from .omml import NAMESPACES, omml


def clean(text: str) -> str:
    """Without the control characters that XML forbids. Word breaks long words by itself."""
    signs = text.replace(SOFT_BREAK, "")
    return "".join(s if s.isprintable() or s in "\u00a0\u2003\u2009" else " " for s in signs)


def add_inline(paragraph: Paragraph, part: Inline, italic: bool = False) -> None:
    if isinstance(part, str):
        paragraph.add_run(clean(part)).italic = italic or None
    else:
        paragraph._p.append(parse_xml(omml(part)))


def add_field(paragraph: Paragraph, instruction: str, shown: str, bold: bool = False) -> None:
    """A number that Word keeps up to date."""
    run = f"<w:r>{'<w:rPr><w:b/></w:rPr>' * bold}<w:t>{shown}</w:t></w:r>"
    field = f'<w:fldSimple {NAMESPACES} w:instr="{instruction}">{run}</w:fldSimple>'
    paragraph._p.append(parse_xml(field))


def add_caption(document: Document, kind: str, number: int, text: str) -> Paragraph:
    paragraph = document.add_paragraph(style="Caption")
    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    paragraph.add_run(f"{kind} ").bold = True
    add_field(paragraph, f"SEQ {kind}", str(number), bold=True)
    paragraph.add_run(". ").bold = True
    paragraph.add_run(clean(text))
    return paragraph
