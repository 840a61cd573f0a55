"""Measure Epiterate against its peers: `uv run benchmarks/run.py [PART …]`. Prints Markdown."""

import argparse
import logging
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

PARTS = ("curves", "formulas", "window", "growth", "fractional")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="draw the work-precision plot")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    # In place of this folder, whose modules would hide others of the same name.
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    # Every method is tried on every model, so the advice to choose another is only noise.
    logging.getLogger("epiterate").setLevel(logging.ERROR)

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Peer | Target | Measured | Met |\n|---|---|---|---|---|")
    missed = 0
    for part in arguments.parts or PARTS:
        for row in import_module(f"benchmarks.{part}").rows():
            met = {True: "yes", False: "**no**", None: ""}[row.is_met]
            print(
                f"| {row.work} | {row.peer} | {row.target} | {row.measured} | {met} |", flush=True
            )
            missed += row.is_met is False
    if arguments.plot:
        import_module("benchmarks.precision").draw(arguments.plot)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
