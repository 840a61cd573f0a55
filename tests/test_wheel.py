"""The built wheel works away from the checkout, as a command, a window and a library."""

import os
import subprocess
import sys

import pytest

from tests.inputs import ROOT

LIBRARY = """
import pkgutil, sys
from importlib import import_module
from epiterate import solver

for module in pkgutil.walk_packages(solver.__path__, "epiterate.solver."):
    import_module(module.name)
print(solver.iterates(solver.load("decay.txt"), "vim", iterations=1)["I"].as_sympy())
print("solver" in sys.modules, "PySide6" in sys.modules)
"""
WINDOW = """
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from epiterate.main import main

def until_solved(application):
    (window,) = (w for w in application.topLevelWidgets() if hasattr(w, "workspace"))
    while window.bench.solution.curves is None or not window.bench.solution.is_current:
        QTest.qWait(50)
    print(window.isVisible(), window.bench.solution.curves["I"][-1])
    return 0

QApplication.exec = until_solved
main()
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Runs Python with the wheel installed, in a folder that holds decay.txt."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    install = [sys.executable, "-m", "installer", "--no-compile-bytecode", "--prefix", folder]
    subprocess.run([*install, *folder.glob("*.whl")], check=True)
    (site,) = folder.rglob("site-packages")
    (folder / "decay.txt").write_text("I' = -I/10; I(0) = 1")
    homes = {f"XDG_{kind}_HOME": str(folder / kind) for kind in ("CONFIG", "DATA", "STATE")}
    environment = os.environ | homes | {"PYTHONPATH": str(site)}

    def run(*arguments):
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run.script = next(path for path in folder.glob("*/epiterate*") if path.is_file())
    return run


def test_the_wheel(installed):
    # One test, so that the wheel is built once however the tests are shared out.
    assert (
        installed(installed.script, "iterates", "decay.txt", "--iterations=1") == "I = 1 - 1/10*t\n"
    )
    assert installed("-c", LIBRARY) == "1 - t/10\nFalse False\n"
    is_visible, last = installed("-c", WINDOW, "decay.txt").split()
    assert (is_visible, float(last)) == ("True", pytest.approx(0.367879, abs=1e-6))
