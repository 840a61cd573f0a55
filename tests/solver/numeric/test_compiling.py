import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from solver.numeric import compiling, rk4
from tests.inputs import ROOT, SIR
from tests.solving import solved

MIXED = """
x' = if(x > 0.6 or y == 9, -1, 1)*y/9 - x^1.5 + sqrt(x) + tan(y/9) + floor(t)/9 + max(x, y)
y' = exp(-x) - log(1 + y) + sin(t)*cos(x) - tanh(y) + atan(x) + if(t >= 1, 1, 0)
x(0) = 0.5; y(0) = 0.2
"""


def run_python(code, folder=ROOT, **environment):
    names = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | environment
    command = [sys.executable, "-B", "-c", code]
    return subprocess.run(
        command, cwd=folder, env=names, capture_output=True, text=True, check=True
    ).stdout


@pytest.mark.parametrize(
    ("method", "options"),
    [("ivim", {"residuals": True}), ("jvim", {"tolerance": 1e-9}), ("adm", {}), ("rk4", {})],
)
def test_the_kernel_gives_the_same_curves_uncompiled(monkeypatch, method, options):
    compiled = solved(MIXED, method, 2, every=0.1, iterations=2, **options)
    monkeypatch.setattr(compiling, "_may_interpret", True)
    monkeypatch.setattr(compiling, "kernels_are_cached", lambda: False)
    interpreted = solved(MIXED, method, 2, every=0.1, iterations=2, **options)
    assert compiling.is_interpreting()
    assert np.abs(interpreted.values - compiled.values).max() < 1e-10


def test_rk4_as_machine_code_gives_the_same_curves(monkeypatch):
    from_the_tape = solved(MIXED, "rk4", 2)
    monkeypatch.setattr(rk4, "_WORTH_COMPILING", 0)
    assert np.abs(solved(MIXED, "rk4", 2).values - from_the_tape.values).max() < 1e-13


def test_rk4_is_the_classical_method():
    growth = 1 - 0.5 + 0.5**2 / 2 - 0.5**3 / 6 + 0.5**4 / 24
    curves = solved("y' = -y; y(0) = 1", "rk4", 2, step=0.5, every=0.5)
    assert curves["y"] == pytest.approx(growth ** np.arange(5), rel=1e-14)


def test_a_first_start_needs_neither_numba_nor_scipy_nor_sympy(tmp_path):
    code = f"""
import sys, solver
from solver.model.reading import parse_model
from solver.numeric.compiling import interpret_until_cached
interpret_until_cached()
print(round(solver.solve(parse_model({SIR!r}), "jvim", tolerance=1e-9, until=10)["I"][-1], 7))
print(*sorted({{"numba", "scipy", "sympy"}} & sys.modules.keys()))
"""
    assert run_python(code, NUMBA_CACHE_DIR=str(tmp_path)).split() == ["0.0653929"]


def test_the_cache_follows_every_kernel_file_and_leaves_a_closed_folder(tmp_path):
    shutil.copytree(
        ROOT / "solver", tmp_path / "solver", ignore=shutil.ignore_patterns("__pycache__")
    )
    # A file in the folder's place stops even an administrator from writing there.
    (tmp_path / "solver/numeric/__pycache__").touch()
    code = f"""
import pathlib, platformdirs
platformdirs.user_cache_path = lambda name: pathlib.Path({str(tmp_path / "user")!r})
from solver.numeric.compiling import _cache_folder
print(_cache_folder.__wrapped__())
with open("solver/numeric/linear.py", "a") as source:
    source.write("# changed")
print(_cache_folder.__wrapped__())
"""
    before, after = run_python(code, tmp_path).splitlines()
    assert before != after
    assert before.startswith(str(tmp_path / "user"))


def test_priming_compiles_the_very_kernels_that_solving_calls():
    from solver.numeric.instructions import bound_rounding, repeat, run
    from solver.numeric.kernel import march

    compiling.compile_kernels()
    for method in ("jvim", "dtm", "rk4", "reference"):
        solved(MIXED, method, 2, residuals=True)
    assert compiling.kernels_are_cached()
    for kernel in (march, run, repeat, bound_rounding):
        assert len(compiling.compiled(kernel).signatures) == 1
