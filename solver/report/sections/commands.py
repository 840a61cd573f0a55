"""A run as the flags that ask the command line for it."""

from dataclasses import replace

from ...algebra.formula import Iterate
from ...compare.runs import number_text, pinned
from ...methods.registry import method_named
from ...settings import Settings


def method_flags(run: Settings) -> str:
    options = method_named(run.method).options
    run = pinned(run)
    values = {
        "iterations": run.tolerance is None and str(run.iterations),
        "stage": run.stage and number_text(run.stage),
        "tolerance": run.tolerance and number_text(run.tolerance),
        "step": number_text(run.step),
        "pade": run.pade and f"{run.pade[0]}/{run.pade[1]}",
        "highest_power": run.highest_power is not None and str(run.highest_power),
        "linear_rates": _pairs(run.linear_rates),
        "first_guess": _pairs(run.first_guess),
    }
    flags = (
        f"--{name.replace('_', '-')} {value}"
        for name, value in values.items()
        if value and name in options
    )
    return " ".join((f"--method {run.method}", *flags, *["--sequential"] * run.sequential))


def iterates_command(run: Settings, iterate: Iterate) -> str:
    # A later stage starts from the run's last iterate, so there its count must stay.
    flags = [method_flags(run if iterate.stage > 1 else replace(run, iterations=iterate.n))]
    if iterate.stage > 1 or run.tolerance:
        flags.append(f"--until {number_text(run.until)} --on {iterate.stage}")
    if run.symbols:
        flags.append(f"--symbols {','.join(run.symbols)}")
    return f"epiterate iterates model.txt {' '.join(flags)}"


def _pairs(pairs: tuple[tuple[str, str], ...]) -> str:
    text = "; ".join(f"{name}={formula}" for name, formula in pairs)
    return text and f'"{text}"'
