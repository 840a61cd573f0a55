"""Requests past a limit are refused before they take much memory or time."""

import subprocess
import sys

import pytest

from solver.files.examples import FOLDER
from tests.inputs import ROOT

SEIQR = str(FOLDER / "seiqr-2021.epiterate")
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from main import main
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory needs Linux")
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["iterates", SEIQR, "--method", "ivim", "--iterations", "40"], "at most 6 iterations"),
        (["solve", SEIQR, "--until", "1e9", "--every", "1e-6"], "rows"),
        (["solve", "BRACKETS"], "nests"),
    ],
    ids=["IVIM 40", "1e15 points", "200,000 brackets"],
)
def test_exit_2_under_a_cap(tmp_path, arguments, words):
    brackets = tmp_path / "brackets.epiterate"
    brackets.write_text("[" * 200_000)
    command = [
        sys.executable,
        "-c",
        CAPPED,
        *(brackets if a == "BRACKETS" else a for a in arguments),
    ]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
