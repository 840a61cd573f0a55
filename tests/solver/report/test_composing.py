"""What reports say about real models, and the subcommand."""

import shlex
from dataclasses import replace
from fractions import Fraction
from math import log

import numpy as np
import pytest

from solver.cli.main import main
from solver.files.opening import open_session
from solver.model.reading import parse_model
from solver.notation.blocks import Display, Heading, Paragraph, Table
from solver.notation.plain import blocks_text, plain_text
from solver.report.choices import ReportChoices
from solver.report.composing import report_of
from solver.report.description import Listing
from solver.report.gallery import FIGURES, figure_named
from solver.report.pages import laid_out
from solver.session.comparison import Comparison
from solver.session.observations import Data, Free, Observations, Observed, Series
from solver.session.session import Session
from solver.session.view import View
from solver.settings import Settings
from tests.inputs import ROOT, SIR

SEIQR = open_session(ROOT / "resources" / "examples" / "seiqr-2021.epiterate")


def report(session, *sections):
    return report_of(session, parse_model(session.text), ReportChoices(sections))


def of_kind(made, kind):
    return [item for item in made.content if isinstance(item, kind)]


def words(made):
    return blocks_text([piece for piece in laid_out(made) if isinstance(piece, Paragraph)])


def test_short_iterates_are_exact_and_a_long_one_is_cut_with_its_command():
    made = report(SEIQR, "iterates")
    formulas = [plain_text(display.math).replace(" ", "") for display in of_kind(made, Display)]
    assert "S_1(t)=1/10+37/150t" in formulas
    assert "S (214 terms)" in words(made)
    command = of_kind(made, Listing)[-1].text
    assert command == "epiterate iterates model.txt --method ivim --iterations 4"
    assert not made.gaps


def test_a_runaway_iterate_ends_its_own_part_and_no_other():
    session = Session(SEIQR.text, Settings("ivim", 40))
    made = report(session, "iterates", "methods")
    (gap,) = made.gaps
    assert gap in words(made)
    assert "Iterate 2 is" in words(made)
    assert "References" in [heading.text for heading in of_kind(made, Heading)]


@pytest.mark.parametrize(("method", "reason"), [("jvim", "numeric only"), ("rk4", "not formulas")])
def test_a_method_without_formulas_says_so(method, reason):
    made = report(Session(SIR, Settings(method)), "derivation", "iterates", "results")
    assert reason in words(made)
    assert not made.gaps


def test_the_text_names_the_winner_of_its_table():
    session = replace(SEIQR, comparison=replace(SEIQR.comparison, ends=(Fraction(1), Fraction(2))))
    session = replace(session, settings=Settings(until=Fraction(2)))
    assert "that of IVIM in every case" in words(report(session, "results"))


def test_parameters_show_their_formula_value_and_description():
    text = SIR.replace("b = 0.3; g = 0.1", "g = 1/7  # 50% & more\nb = 2*g")
    parameters = of_kind(report(Session(text), "model"), Table)[1]
    assert [tuple(map(plain_text, row)) for row in parameters.rows] == [
        ("g", "1/7", "50% & more"),
        ("b", "2g ≈ 0.285714", ""),
    ]


def test_a_fit_that_is_set_up_is_reported():
    data = Data("counts", (Series("left", (1.0, 2.0, 3.0), (0.5, 0.25, 0.125)),))
    observations = Observations(data, observed=(Observed("left", "y"),), free=(Free("k"),))
    made = report(Session("y' = -k*y; y(0) = 1; k = 1", observations=observations), "fit")
    assert of_kind(made, Table)[0].rows[0][1] == pytest.approx(log(2))
    assert "Figure\u00a01 shows" in words(made)


def test_a_model_that_blows_up_is_reported_with_one_reason():
    made = report(Session("y' = y^2; y(0) = 1", Settings("vim", 2)), "iterates", "results")
    (gap,) = made.gaps
    assert "blows up" in gap
    assert "Iterate 2 is" in words(made)


@pytest.mark.parametrize("name", [name for name in FIGURES if name != "diagram"])
def test_each_figure_on_offer_has_curves_and_a_caption(name):
    figure = figure_named(name, Session(SIR, Settings("vim", 2)), parse_model(SIR))
    assert figure.caption
    assert all(np.isfinite(plot.marks[0].y).all() for plot in figure.plots)


def test_exported_trajectories_are_those_on_show():
    session = Session(SIR, Settings("vim", 3), view=View(step=1, hidden=("S", "R")))
    line, _ = figure_named("trajectories", session, parse_model(SIR)).plots[0].marks
    assert line.y[-1] == pytest.approx(0.01 + 10 * (0.3 * 0.99 * 0.01 - 0.1 * 0.01))


def test_the_printed_model_and_commands_redo_the_runs(tmp_path, monkeypatch, capsys):
    pin = Settings("ivim", 1, linear_rates=(("y", "2"),))
    settings = Settings("vim", 2, until=Fraction(1), every=Fraction(1), stage=Fraction(1, 3))
    session = Session("y' = -y; y(0) = 1", settings, comparison=Comparison((pin,)))
    model, commands = of_kind(report(session, "methods"), Listing)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.txt").write_text(model.text, encoding="utf-8")
    ends = []
    for command in commands.text.splitlines():
        assert main(shlex.split(command)[1:]) == 0
        ends.append(float(capsys.readouterr().out.split(",")[-1]))
    # y' + 2y = 1 gives (1 + exp(-2))/2; each stage of VIM 2 multiplies by 1 - 1/3 + 1/18.
    assert ends == pytest.approx([0.5676676416, (13 / 18) ** 3])


def test_the_subcommand_writes_a_whole_report_with_the_flags_applied(tmp_path, capsys):
    (tmp_path / "m.txt").write_text("y' = -k*y; y(0) = 1; k = 1", encoding="utf-8")
    flags = ["--method", "dtm", "--iterations", "2", "--set", "k=3", "--until", "1"]
    assert main(["report", str(tmp_path / "m.txt"), "-o", str(tmp_path / "m.tex"), *flags]) == 0
    assert capsys.readouterr() == ("", "")
    source = (tmp_path / "m.tex").read_text(encoding="utf-8")
    assert r"1 - 3t + \frac{9}{2}t^{2}" in source
    assert source.count(r"\section{") == 6


@pytest.mark.parametrize(("out", "message"), [("m.odt", "End the name"), ("no/m.pdf", "no folder")])
def test_a_bad_output_is_refused(tmp_path, capsys, out, message):
    (tmp_path / "m.txt").write_text(SIR, encoding="utf-8")
    assert main(["report", str(tmp_path / "m.txt"), "-o", str(tmp_path / out)]) == 2
    assert message in capsys.readouterr().err
