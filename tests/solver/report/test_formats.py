"""One awkward report in each format, read back with programs other than ours."""

import re
import shutil
import subprocess
import zipfile

import docx
import pytest

from solver.report.choices import figure_folder
from solver.report.writing import write_report
from tests.solver.report.specimen import FOREIGN, NASTY, specimen

CYRILLIC = "скорость заражения"
# The right edge of the text on A4, in points, with a little room for a table's rule.
RIGHT_MARGIN = 18.5 / 2.54 * 72 + 6


def run(program, *arguments, folder=None):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run([program, *map(str, arguments)], cwd=folder, capture_output=True)
    output = done.stdout.decode(errors="replace")
    assert done.returncode == 0, output[-2000:]
    return output


def text_within_margins(pdf):
    boxes = re.findall(
        r'<word .*?xMax="([\d.]+)" yMax="([\d.]+)"', run("pdftotext", "-bbox", pdf, "-")
    )
    assert max(float(right) for right, _ in boxes) < RIGHT_MARGIN
    assert max(float(bottom) for _, bottom in boxes) < 815
    return " ".join(run("pdftotext", "-raw", pdf, "-").split())


def test_tex_compiles_in_one_run_with_nothing_past_the_margin(tmp_path):
    path = tmp_path / "my résumé 100%.tex"
    write_report(specimen(), path)
    assert CYRILLIC in path.read_text(encoding="utf-8")
    assert len(list((tmp_path / figure_folder(path)).glob("*.pdf"))) == 2
    path.rename(tmp_path / "report.tex")
    log = run("pdflatex", "-interaction=nonstopmode", "report.tex", folder=tmp_path)
    assert "Overfull" not in log
    text = text_within_margins(tmp_path / "report.pdf")
    assert r"50% of a_b & c < d, #1 costs $5 \input{x} {y}" in text
    assert "Keep the folder" not in text
    assert "Table 2. Further columns of Table 1." in text


def test_pdf_keeps_text_as_text_and_within_the_margin(tmp_path):
    write_report(specimen(), tmp_path / "report.pdf")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    text = text_within_margins(tmp_path / "report.pdf")
    assert NASTY in text
    assert CYRILLIC in text
    assert "is cut here" in text


def test_docx_has_real_equations_tables_and_text(tmp_path):
    path = tmp_path / "report.docx"
    write_report(specimen(), path)
    document = docx.Document(path)
    assert any(f"{NASTY} {FOREIGN}" in paragraph.text for paragraph in document.paragraphs)
    assert len(document.inline_shapes) == 2
    cells = document.tables[0].rows[1].cells
    assert cells[3].text == "1.234\u00a0×\u00a010−7"
    assert [cell.paragraphs[0].runs[0].bold for cell in cells[3:5]] == [True, None]
    with zipfile.ZipFile(path) as archive:
        markup = archive.read("word/document.xml").decode()
    assert {"oMathPara", "f", "nary", "rad", "sSup", "m", "acc"} <= set(
        re.findall(r"<m:(\w+)", markup)
    )
    (integral,) = document.element.xpath('//m:nary[m:naryPr/m:chr/@m:val="∫"]/m:e')
    assert "".join(node.text for node in integral.iter("{*}t")).startswith("λ(s,t)[S′n")


def test_names_that_tex_cannot_read_still_get_folders_of_their_own(tmp_path):
    assert figure_folder(tmp_path / "模型.tex") != figure_folder(tmp_path / "结果.tex")


def test_libreoffice_reads_every_equation_and_keeps_it_on_the_page(tmp_path):
    write_report(specimen(), tmp_path / "report.docx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "report.docx", folder=tmp_path)
    text = text_within_margins(tmp_path / "report.pdf")
    # Its marks for a formula that it cannot read.
    assert not set("¿❑") & set(text)
    assert "otherwise" in text
