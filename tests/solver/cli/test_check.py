import re

import pytest

from solver.cli.main import main
from solver.files.examples import FOLDER
from tests.inputs import ROOT, shared


def check(capsys, claims, *flags):
    status = main(
        ["check", str(shared("papers/seven.txt")), str(claims), "--method", "vim", *flags]
    )
    return status, *capsys.readouterr()


@pytest.mark.parametrize("flags", [("--iterations", "2"), ()], ids=["given", "closest"])
def test_a_misprint_gives_exit_1_and_a_line_per_compartment(capsys, flags):
    status, out, _ = check(capsys, shared("papers/printed-seven.txt"), *flags)
    assert status == 1
    assert [" ".join(line.split()[:2]) for line in out.splitlines()] == [
        *("S differs", "E differs", "Ip agrees", "Is differs", "Ia agrees", "H agrees", "R agrees")
    ]


def test_a_label_picks_the_iterate_unless_the_flag_does(capsys, tmp_path):
    claims = tmp_path / "claims.txt"
    claims.write_text("S₁(t) = 1,000 − 1,299.5t", encoding="utf-16")
    status, out, err = check(capsys, claims)
    assert (status, out) == (0, "S agrees with VIM iterate 1\n")
    assert "No formula was given for E, Ip" in err
    status, out, _ = check(capsys, claims, "--iterations", "2")
    assert status == 1
    assert "It matches VIM iterate 1" in out


def test_unreadable_claims_give_exit_2_with_their_place(capsys, tmp_path):
    claims = tmp_path / "claims.txt"
    claims.write_text("S(t) = 1000\nE(t) = 500 + ?")
    status, out, err = check(capsys, claims)
    assert (status, out) == (2, "")
    assert "claims.txt" in err
    assert "line 2" in err


def test_the_example_in_the_manual(capsys, tmp_path):
    page = (ROOT / "docs/checking.md").read_text(encoding="utf-8")
    claims, verdicts = re.findall(r"```text\n(.*?)```", page, re.S)
    (tmp_path / "claims.txt").write_text(claims, encoding="utf-8")
    assert main(["check", str(FOLDER / "sir.epiterate"), str(tmp_path / "claims.txt")]) == 1
    assert capsys.readouterr().out == verdicts
