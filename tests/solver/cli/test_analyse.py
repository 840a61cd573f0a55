import json
from math import log

import pytest
import sympy

from solver.cli.main import main
from tests.inputs import SIR, shared


@pytest.fixture
def sir(tmp_path):
    path = tmp_path / "sir.txt"
    path.write_text(SIR, encoding="utf-8")
    return path


def analyse(capsys, path, *flags):
    assert main(["analyse", str(path), "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


def test_seiqr(capsys):
    result = analyse(capsys, shared("papers/seiqr.txt"))
    assert result["r0"] == 56 / 51
    expected = sympy.sympify("b*A/m*(sigma + m + p)/((p + m + g)*(sigma + m))")
    assert sympy.cancel(sympy.sympify(result["r0_formula"]) - expected) == 0
    assert result["disease_free"] == {"S": 1, "E": 0, "I": 0, "Q": 0, "R": 0}
    assert [each["stable"] for each in result["equilibria"]] == [False, True]
    assert result["equilibria"][1]["state"]["E"] == pytest.approx(75 / 1904, rel=1e-14)
    assert result["sensitivity"]["m"] == pytest.approx(-1133 / 680)


def test_a_source_of_infection(capsys):
    result = analyse(capsys, shared("papers/travel.txt"))
    assert (result["r0"], result["disease_free"]) == (None, {})
    assert result["without_source"]["condition"] == "Z = 0"
    without = analyse(capsys, shared("papers/travel.txt"), "--set", "Z=0")
    assert without["r0"] == pytest.approx(result["without_source"]["r0"])


def test_flags(capsys, sir):
    result = analyse(capsys, sir, "--infected", "I,R", "--set", "b=0.5")
    assert (result["r0"], result["infected"]) == (5, ["I", "R"])


def test_sympy_reads_the_formula_whatever_the_names(capsys, sir):
    text = "S' = -beta*S*I; I' = beta*S*I - lambda*I; beta = 3; lambda = 2; S(0) = 1; I(0) = 0"
    sir.write_text(text, encoding="utf-8")
    beta, rate = sympy.symbols("beta lambda")
    assert sympy.sympify(analyse(capsys, sir)["r0_formula"]) == beta / rate


def test_peak_and_final_size(capsys, sir):
    outbreak = analyse(capsys, sir)["outbreak"]
    assert outbreak["final_size"] == pytest.approx(0.99 - 0.0587974, abs=1e-7)
    assert outbreak["peaks"]["I"]["size"] == pytest.approx(1 - (1 + log(2.97)) / 3)
    assert "R" not in outbreak["peaks"]


def test_a_solution_that_blows_up_costs_only_the_peaks(capsys, sir):
    sir.write_text("y' = y^2 - 1; y(0) = 2", encoding="utf-8")
    result = analyse(capsys, sir)
    assert result["outbreak"] is None
    assert [(e["state"], e["stable"]) for e in result["equilibria"]] == [({"y": 1}, False)]


def test_text(capsys, sir):
    assert main(["analyse", str(sir)]) == 0
    text = capsys.readouterr().out
    for part in ("R_0 = b/g = 3", "continuum", "0.0587974", "conserved"):
        assert part in text


@pytest.mark.parametrize("names", ["X", "b", ""])
def test_a_name_that_is_no_compartment(capsys, sir, names):
    assert main(["analyse", str(sir), "--infected", names]) == 2
    assert capsys.readouterr().out == ""
