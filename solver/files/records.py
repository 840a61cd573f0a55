"""Frozen dataclasses to and from JSON values, guided by their type annotations."""

import math
import re
from dataclasses import MISSING, fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from ..model.numerals import fraction_text
from ..problems import InputError

_FRACTION = re.compile(r"-?[0-9]{1,400}(\.[0-9]{1,400}|/[1-9][0-9]{0,400})?")
_NOT_FINITE = ("nan", "inf", "-inf")
_IN_WORDS = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}
_annotations = cache(get_type_hints)


def to_record(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: to_record(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple):
        return [to_record(item) for item in value]
    if isinstance(value, Fraction):
        return fraction_text(value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(float(value))
    return value


def from_record(kind: Any, record: Any, where: str = "") -> Any:
    """A missing field takes its default. An unknown one is refused, since saving would drop it."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return _from_union(arguments, record, where)
    if origin is Literal:
        return record if record in arguments else _refuse(where, " or ".join(map(str, arguments)))
    if origin is tuple:
        return _from_list(arguments, record, where)
    if is_dataclass(kind):
        return _from_object(kind, record, where)
    if kind is Fraction:
        is_spelled = type(record) in (str, int, float) and _FRACTION.fullmatch(str(record))
        return Fraction(str(record)) if is_spelled else _refuse(where, 'a number such as "1/3"')
    if kind is float and (record in _NOT_FINITE or (type(record) is int and abs(record) < 1e300)):
        return float(record)
    return record if type(record) is kind else _refuse(where, _IN_WORDS.get(kind, "null"))


def _from_union(kinds: tuple[Any, ...], record: Any, where: str) -> Any:
    if record is None and NoneType in kinds:
        return None
    *others, last = (kind for kind in kinds if kind is not NoneType)
    for kind in others:
        try:
            return from_record(kind, record, where)
        except InputError:
            continue
    return from_record(last, record, where)


def _from_list(kinds: tuple[Any, ...], record: Any, where: str) -> tuple[Any, ...]:
    if not isinstance(record, list):
        _refuse(where, "a list")
    if kinds[-1] is Ellipsis:
        kinds = kinds[:1] * len(record)
    if len(record) != len(kinds):
        _refuse(where, f"a list of {len(kinds)}")
    return tuple(from_record(kinds[i], item, f"{where}[{i}]") for i, item in enumerate(record))


def _from_object(kind: Any, record: Any, where: str) -> Any:
    if not isinstance(record, dict):
        _refuse(where, "an object")
    kinds, prefix = _annotations(kind), where and where + "."
    for name in record.keys() - kinds.keys():
        raise InputError(f"“{prefix}{name[:40]}” is not a known entry.")
    for field in fields(kind):
        if field.name not in record and field.default is field.default_factory is MISSING:
            raise InputError(f"“{prefix}{field.name}” is missing.")
    return kind(**{k: from_record(kinds[k], item, prefix + k) for k, item in record.items()})


def _refuse(where: str, expected: str) -> Any:
    raise InputError(f"“{where}” should be {expected}.")
