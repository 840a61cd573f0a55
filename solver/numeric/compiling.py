"""Turning kernel code into machine code, once. Quick to import: numba is loaded on first use.

Kernel code is plain Python that keeps to what numba compiles and allocates nothing. So it also
runs as it stands, slowly, which gives a new installation its first curves while it compiles.
"""

import hashlib
import inspect
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from ..progress import Progress, Watcher, unwatched
from . import accuracy, instructions, iteration, kernel, linear, sampling

Function = TypeVar("Function", bound=Callable[..., Any])

_FOLDER = Path(__file__).parent
_KERNEL_MODULES: tuple[ModuleType, ...] = (
    instructions,
    linear,
    iteration,
    accuracy,
    sampling,
    kernel,
)
_ALSO_COMPILED_IN = ("chebyshev.py", "layout.py", "rows.py", "vectors.py", "compiling.py")
# Without reference counts, passing arrays from function to function costs nothing.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
# A call that passes on every array costs more than these do.
_INLINED = (
    accuracy.size_of, accuracy.floor_of, accuracy.blur_of, accuracy.unrest, linear.product,
    linear.substitute, iteration.load_iterate, iteration.correct, instructions.run_rows,
    instructions.apply,
)  # fmt: skip

_lock = threading.RLock()
_may_interpret = False
# Instructions that may still be run uncompiled, whatever the cache holds.
_allowance = 0.0


def interpret_small_jobs() -> None:
    """For a process with one job: loading numba takes longer than most jobs do without it.

    The allowance counts work and not time, so that a command gives the same digits on every run.
    """
    global _allowance
    _allowance = 600_000


def interpret_until_cached() -> None:
    """Let this process run the kernel uncompiled until some process has compiled it."""
    global _may_interpret
    _may_interpret = True


def is_interpreting() -> bool:
    global _may_interpret
    _may_interpret = _may_interpret and _cache_folder() is not None and not kernels_are_cached()
    return _may_interpret or _allowance > 0


def kernels_are_cached() -> bool:
    folder = _cache_folder()
    return folder is not None and any(folder.glob("*/kernel.march-*.nbc"))


def compile_kernels(watch: Watcher = unwatched) -> None:
    """Fill the cache. The largest kernel comes last, since it marks the cache as complete."""
    from .priming import prime

    if not kernels_are_cached():
        watch(Progress("Compiling the solver. This happens only once."))
    prime(compiled)


def runnable(function: Function, work: float) -> Function:
    """The form of a kernel function in which to run about `work` instructions now."""
    expect(work)
    return _interpreted(function) if is_interpreting() else compiled(function)


def expect(work: float) -> None:
    global _allowance
    _allowance -= work


@cache
def compiled(function: Function) -> Function:
    """`function` under numba, with its machine code kept between runs where that is possible."""
    with _lock:
        import numba

        register_helpers()
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
        if folder := _cache_folder():
            usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                numba.config.CACHE_DIR = usual
        return cast(Function, dispatcher)


@cache
def register_helpers() -> None:
    """Let compiled code call every function of the kernel."""
    from numba.extending import register_jitable

    from .vectors import define_rows

    define_rows()
    for module in _KERNEL_MODULES:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register_jitable(forceinline=function in _INLINED, **_OPTIONS)(function)


@cache
def _interpreted(function: Function) -> Function:
    @wraps(function)
    def quietly(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*arguments)

    return cast(Function, quietly)


@cache
def _cache_folder() -> Path | None:
    """A folder named after all of the kernel's source, since numba watches one file of it only."""
    from importlib.metadata import version

    from platformdirs import user_cache_path

    digest = hashlib.sha256(f"{__name__} {sys.version} {version('numba')}".encode())
    names = [f"{module.__name__.rpartition('.')[2]}.py" for module in _KERNEL_MODULES]
    for name in (*names, *_ALSO_COMPILED_IN):
        digest.update((_FOLDER / name).read_bytes())
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for parent in (
        [Path(chosen)] if chosen else [_FOLDER / "__pycache__", user_cache_path("epiterate")]
    ):
        folder = parent / f"kernel-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None
