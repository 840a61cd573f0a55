"""Functions for a solver process to run in tests."""

import ctypes
import os
import time

from solver.problems import InputError, Place
from solver.progress import Progress


def pid(*, watch):
    print("noise on stdout, as flint makes", flush=True)
    return os.getpid()


def count(to, *, watch):
    for k in range(to):
        watch(Progress("Counting", k, to, partial=k))
    return to


def report_forever(*, watch):
    while True:
        watch(Progress("Waiting"))
        time.sleep(0.002)


def hold_the_gil(*, watch):
    watch(Progress("Holding", partial=os.getpid()))
    if os.name == "nt":
        ctypes.PyDLL("kernel32").Sleep(100_000)
    else:
        ctypes.PyDLL(None).sleep(100)


def refuse(*, watch):
    raise InputError("No.", "Ask nicely.", Place(3, 4))


def blunder(*, watch):
    return 1 / 0


def exhaust_memory(*, watch):
    return bytearray(2**62)


def die(*, watch):
    os._exit(134)
