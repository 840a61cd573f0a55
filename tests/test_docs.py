"""The examples in the README and the manual run, and their links lead somewhere."""

import math
import re
import shlex
import shutil
import sys
from types import SimpleNamespace

import pytest

import solver
from solver import limits
from solver.cli.main import main
from solver.derivation.derivation import derivation
from solver.files.examples import FOLDER
from solver.methods.registry import METHODS
from solver.model.reading import parse_model
from solver.notation.plain import blocks_text
from solver.settings import Settings
from tests.inputs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python|model)\n(.*?)^```", re.M | re.S)


def run_console(block, capsys):
    """A line after a command must be part of what it prints."""
    for entry in block.replace("\\\n", " ").split("$ ")[1:]:
        command, *shown = entry.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "epiterate"
        status = main(arguments)
        printed = "".join(capsys.readouterr())
        assert status == ("differs" in "".join(shown)), f"{command}\n{printed}"
        for line in shown:
            assert all(part in printed for part in line.split("…")), f"{command}\n{printed}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(FOLDER, tmp_path / "examples"))
    monkeypatch.setitem(sys.modules, "epiterate", SimpleNamespace(solver=solver))
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_console(block, capsys)
        elif language == "model":
            parse_model(block)
        else:
            exec(block, {})  # noqa: S102


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_index_lists_every_page():
    index = (ROOT / "docs" / "README.md").read_text("utf-8")
    assert [p.name for p in PAGES if p.name != "README.md" and f"({p.name})" not in index] == []


def test_every_limit_is_stated():
    stated = re.findall(r"\d[\d,]*(?:e-\d+)?", (ROOT / "docs" / "limits.md").read_text("utf-8"))
    values = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert [name for name, value in values.items() if f"{value:,}" not in stated] == []


def test_the_method_of_the_architecture_page_needs_only_its_registry_line(monkeypatch, capsys):
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    module = {"__package__": "solver.methods"}
    exec(page.partition("```method\n")[2].partition("```")[0], module)  # noqa: S102
    monkeypatch.setitem(METHODS, "dvim", module["DVIM"])
    # a = 2 here, so iterate 1 solves y' + 2y = 1 from y(0) = 1.
    model = parse_model("y' = -y^2; y(0) = 1")
    formula = solver.iterates(model, "dvim", iterations=1)["y"]
    assert str(formula.as_sympy()) == "1/2 + exp(-2*t)/2"
    curve = solver.solve(model, "dvim", iterations=1, until=1)["y"]
    assert curve[-1] == pytest.approx((1 + math.exp(-2)) / 2, abs=1e-12)
    assert "+ 2" in blocks_text(derivation(model, Settings("dvim", 1), 1))
    assert main(["iterates", str(FOLDER / "sir.epiterate"), "--method=dvim", "--iterations=1"]) == 0
    assert "exp(" in capsys.readouterr().out
