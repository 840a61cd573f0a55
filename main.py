"""Opens the window, or hands a subcommand to the command line."""

import sys
from pathlib import Path


def main() -> int:
    # Installed, this file is epiterate/main.py, and `solver` and `ui` lie beside it.
    folder = str(Path(__file__).resolve().parent)
    if folder not in sys.path[:1]:
        sys.path.insert(0, folder)
    from solver.cli.main import SUBCOMMANDS
    from solver.cli.main import main as run_subcommand

    arguments = sys.argv[1:]
    first = arguments[0] if arguments else None
    if first in ("solve", "errors", "iterates"):
        from solver.numeric.compiling import interpret_small_jobs

        interpret_small_jobs()
    if first and (len(arguments) > 1 or first in SUBCOMMANDS or first.startswith("-")):
        return run_subcommand(arguments)
    from ui.app import run

    return run(first)


if __name__ == "__main__":
    sys.exit(main())
