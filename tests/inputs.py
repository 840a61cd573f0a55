"""Inputs that many tests share."""

from pathlib import Path

import pytest

from solver.model.reading import parse_model

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"

SIR = """
S' = -b*S*I
I' = b*S*I - g*I
R' = g*I
S(0) = 0.99; I(0) = 0.01; R(0) = 0
b = 0.3; g = 0.1
"""


def shared(relative):
    """A path in the folder of papers and outside data; skips the test where that is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is not beside this checkout")
    return path


def paper_model(name):
    """seiqr, seven or travel."""
    return parse_model(shared(f"papers/{name}.txt").read_text(encoding="utf-8"))
