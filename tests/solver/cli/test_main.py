import csv
import math
import subprocess
import sys

import pytest
import sympy

import solver
from solver.cli.main import main
from solver.files.examples import FOLDER
from tests.inputs import ROOT, SIR

DECAY = "I' = -mu*I; mu = 0.1; I(0) = 1; half = I/2"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command line on model.txt; gives the exit status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EPITERATE_TRACEBACK", "1")

    def run(command, text=SIR):
        (tmp_path / "model.txt").write_text(text, encoding="utf-8")
        return main(command.split() if isinstance(command, str) else command), *capsys.readouterr()

    return run


def table(output):
    return list(csv.DictReader(output.splitlines()))


def test_solve_prints_a_grid_of_the_accurate_solution_by_default(run):
    status, output, _ = run("solve model.txt --until 10 --every 2.5")
    rows = table(output)
    assert (status, list(rows[0])) == (0, ["t", "S", "I", "R"])
    assert [row["t"] for row in rows] == ["0", "2.5", "5", "7.5", "10"]
    assert float(rows[-1]["I"]) == pytest.approx(0.0653929, abs=1e-7)


@pytest.mark.parametrize("names", ["S E N", "Q O I", "beta gamma lambda", "pi e in"])
def test_names_that_other_programs_reserve(run, names):
    s, i, r = names.split()
    text = f"{s}' = -b*{s}*{i}; {i}' = b*{s}*{i} - g*{i}; {r}' = g*{i}; b = 0.3; g = 0.1"
    text += f"; {s}(0) = 0.99; {i}(0) = 0.01; {r}(0) = 0"
    _, output, _ = run("solve model.txt --method mivim --tolerance 1e-9 --until 10 --every 5", text)
    assert float(table(output)[-1][i]) == pytest.approx(0.0653929, abs=1e-7)


def test_set_and_show(run):
    command = "solve model.txt --until 2 --every 1 --set μ=0,5,I(0)=4 --show half,mu"
    last = table(run(command, DECAY)[1])[-1]
    assert [float(last[name]) for name in ("half", "mu")] == pytest.approx([2 / math.e, 0.5])


def test_iterates_are_exact_and_readable_by_sympy(run):
    _, output, _ = run("iterates model.txt --method vim --iterations 2", DECAY)
    name, formula = output.split(" = ")
    t = sympy.Symbol("t")
    assert (name, sympy.sympify(formula)) == ("I", 1 - t / 10 + t**2 / 200)


def test_a_later_stage_needs_no_until(run):
    _, output, _ = run("iterates model.txt --method mvim --iterations 1 --stage 5 --on 4", DECAY)
    t = sympy.Symbol("t")
    assert sympy.sympify(output.split(" = ")[1]) == sympy.expand((1 - (t - 15) / 10) / 8)


def test_symbolic_iterates(run):
    _, output, _ = run("iterates model.txt --iterations 1 --symbolic", DECAY)
    start, mu, t = sympy.symbols("I0 mu t")
    assert sympy.expand(sympy.sympify(output.split(" = ")[1])) == start - start * mu * t


def test_errors(run):
    _, output, _ = run("errors model.txt --method vim --iterations 0 --until 1 --every 1", DECAY)
    (row,) = table(output)
    assert list(row) == ["compartment", "mae", "max", "rmse", "trusted_until"]
    largest = 1 - math.exp(-0.1)
    found = [float(row[column]) for column in ("mae", "max", "rmse")]
    assert found == pytest.approx([largest / 2, largest, largest / math.sqrt(2)])


def test_a_session_supplies_settings_and_flags_override_them(run):
    run("convert model.txt s.epiterate --method vim --iterations 1 --until 4 --every 4", DECAY)
    assert float(table(run("solve s.epiterate")[1])[-1]["I"]) == pytest.approx(0.6)
    assert float(table(run("solve s.epiterate --iterations 2")[1])[-1]["I"]) == pytest.approx(0.68)


def test_conversion_keeps_the_model(run, tmp_path):
    run("convert model.txt a.epiterate")
    run("convert a.epiterate b.txt")
    assert (tmp_path / "b.txt").read_text(encoding="utf-8") == SIR


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve absent.txt", "Cannot read absent.txt"),
        ("solve model.txt --until 0", "until"),
        ("solve model.txt --until ten", "until: “ten” is not a number"),
        ("solve model.txt --until nan", "not a number"),
        ("solve model.txt --iterations 2.5", "whole number"),
        ("solve model.txt --tolerance 0", "tolerance"),
        ("solve model.txt --set beta=1", "no “beta”"),
        ("solve model.txt --set b", "NAME=VALUE"),
        ("solve model.txt --show X", "no “X”"),
        ("solve model.txt --pade 2", "L/M"),
        ("solve model.txt --method rk4 --pade 2/2", "RK4 has no option"),
        ("solve model.txt --order 0.5", "needs a fractional derivative"),
        ("solve model.txt --derivative caputo", "needs an order"),
        ("solve model.txt --until 1e9 --every 1e-6", "rows"),
        ("iterates model.txt --on 0", "no stage 0"),
        ("convert model.txt out.doc", ".txt, .xml or .epiterate"),
        ("convert model.txt absent/out.txt", "Cannot write"),
    ],
)
def test_bad_input_gives_exit_2_and_one_line(run, command, words):
    status, output, message = run(command)
    assert (status, output, message.count("\n")) == (2, "", 1)
    assert words in message


def test_a_mistake_in_the_model_names_file_line_and_column(run):
    assert "model.txt, line 2, column 7:" in run("solve model.txt", "I(0) = 1\nI' = -k*I")[2]


def test_the_command_line_and_the_library_agree(run):
    _, output, _ = run("solve model.txt --method ivim --iterations 3 --stage 2 --until 9 --every 1")
    found = solver.solve(solver.load("model.txt"), "ivim", iterations=3, stage=2, until=9, every=1)
    assert [float(row["I"]) for row in table(output)] == list(found["I"])


def test_subcommands_do_not_import_qt():
    command = [sys.executable, "-X", "importtime", ROOT / "main.py", "iterates"]
    done = subprocess.run([*command, FOLDER / "sir.epiterate"], capture_output=True, text=True)
    assert done.stdout.startswith("S = ")
    assert "PySide6" not in done.stderr


def test_a_pade_approximant_takes_the_iterations_that_it_needs(run):
    # The [3/3] approximant of exp(-x) is 71/193 at x = 1.
    _, output, notes = run("solve model.txt --method dtm --pade 3/3 --every 10", DECAY)
    assert (float(table(output)[-1]["I"]), notes) == (pytest.approx(71 / 193, 1e-14), "")
    assert "Choose 6 iterations" in run("solve model.txt --pade 3/3 --iterations 4", DECAY)[2]


def test_symbolic_starts_keep_the_names_that_the_author_gave_them(run):
    text = "S' = 0; I' = 0; S(0) = N - I0; I(0) = I0; N = 10; I0 = 1"
    lines = run("iterates model.txt --symbolic", text)[1].splitlines()
    found = [sympy.sympify(line.partition("=")[2]) for line in lines]
    assert found == [sympy.Symbol("N") - sympy.Symbol("I0"), sympy.Symbol("I0")]


def test_at_order_1_an_ordinary_method_has_symbolic_formulas_too(run):
    flags = "--method ivim --symbolic --derivative caputo --order 1"
    assert run(f"iterates model.txt {flags}", DECAY)[:2] == (0, "I = I0*exp(-mu*t)\n")


def test_a_bad_flag_is_not_blamed_on_a_line_of_the_file(run):
    status, _, message = run("solve model.txt --derivative caputo --order 1.5")
    assert (status, "at most 1" in message, "line" in message) == (2, True, False)


def test_a_fractional_tolerance_is_met_where_no_iteration_converges(run):
    flags = "--derivative caputo-fabrizio --order 0.5 --set mu=8 --tolerance 1e-8 --until 1"
    assert float(table(run(f"solve model.txt {flags}", DECAY)[1])[-1]["I"]) == pytest.approx(
        math.exp(-0.8) / 5
    )
