"""Epiterate as a library. Only these names are public; docs/library.md describes them."""

from .library import iterates, load, solve
from .problems import InputError

__all__ = ["InputError", "iterates", "load", "solve"]
