"""`rows` as machine vectors. Left to itself, numba keeps loops this short scalar, and slow."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from . import rows
from .chebyshev import DEGREE

_VECTOR = ir.VectorType(ir.DoubleType(), DEGREE)
_LANES = ir.VectorType(ir.IntType(32), DEGREE)
_ARITHMETIC = {
    operator.add: "fadd", operator.sub: "fsub", operator.mul: "fmul", operator.truediv: "fdiv",
}  # fmt: skip


class RowType(types.Type):
    def __init__(self) -> None:
        super().__init__(f"{__name__}.Row")


@register_model(RowType)
class RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_ROW = RowType()


def _define(function: Any, result: Any, kinds: tuple[Any, ...], write: Callable[..., Any]) -> None:
    """Compile `function` on arguments of `kinds` as `write(builder, *arguments)`.

    An array comes as numba's structure, a place as a list of integers, and a number as a row.
    """

    def answer(*given: Any) -> Any:
        return result if all(map(isinstance, given, kinds)) else None

    typers = (lambda a: answer(a), lambda a, b: answer(a, b), lambda a, b, c: answer(a, b, c))
    type_callable(function)(lambda context: typers[len(kinds) - 1])

    @lower_builtin(function, *kinds)
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def unpacked(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return context.make_array(kind)(context, builder, value)
            if isinstance(kind, types.Float):
                single = builder.insert_element(_VECTOR(None), value, _LANES.element(0))
                return _shuffled(builder, single, lambda k: 0)
            if isinstance(kind, types.Integer):
                return [context.cast(builder, value, kind, types.intp)]
            if isinstance(kind, types.BaseTuple):
                parts = cgutils.unpack_tuple(builder, value)
                return [unpacked(*pair)[0] for pair in zip(kind, parts, strict=True)]
            return value

        written = write(builder, *map(unpacked, signature.args, arguments))
        return context.get_dummy_value() if result is types.none else written


def _shuffled(builder: Any, values: Any, source: Callable[[int], int]) -> Any:
    return builder.shuffle_vector(values, values, _LANES([source(k) for k in range(DEGREE)]))


def _address(builder: Any, array: Any, place: list[Any]) -> Any:
    index = place[-1]
    if len(place) == 2:
        index = builder.add(builder.mul(place[0], builder.extract_value(array.shape, 1)), index)
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [index])


def _row(builder: Any, array: Any, place: list[Any]) -> Any:
    return builder.load(_address(builder, array, place), align=8)


def _put(builder: Any, array: Any, place: list[Any], values: Any) -> None:
    builder.store(values, _address(builder, array, place), align=8)


def _total(builder: Any, values: Any) -> Any:
    span = DEGREE
    while span := span // 2:
        values = builder.fadd(values, _shuffled(builder, values, span.__xor__))
    return builder.extract_element(values, _LANES.element(0))


def _times_matrix(builder: Any, values: Any, matrix: Any) -> Any:
    # Four sums shorten the chain of additions that wait for one another.
    sums: list[Any] = []
    for j in range(DEGREE):
        spread = _shuffled(builder, values, ([j] * DEGREE).__getitem__)
        term = builder.fmul(spread, _row(builder, matrix, [cgutils.intp_t(j)]), flags=("contract",))
        sums.append(builder.fadd(sums[j - 4], term, flags=("contract",)) if j >= 4 else term)
    return builder.fadd(builder.fadd(sums[-1], sums[-2]), builder.fadd(sums[-3], sums[-4]))


def _magnitude(builder: Any, values: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    name = f"llvm.fabs.v{DEGREE}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [values])


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=("contract",))


def define_rows() -> None:
    for place in (types.Integer, types.BaseTuple):
        _define(rows.row, _ROW, (types.Array, place), _row)
        for values in (RowType, types.Float):
            _define(rows.put, types.none, (types.Array, place, values), _put)
    _define(rows.total, types.float64, (RowType,), _total)
    _define(rows.times_matrix, _ROW, (RowType, types.Array), _times_matrix)
    _define(rows.swapped, _ROW, (RowType,), lambda b, v: _shuffled(b, v, lambda k: k ^ 1))
    _define(rows.real_parts, _ROW, (RowType,), lambda b, v: _shuffled(b, v, lambda k: k & ~1))
    _define(abs, _ROW, (RowType,), _magnitude)
    for function, name in _ARITHMETIC.items():
        for kinds in ((RowType, RowType), (RowType, types.Float), (types.Float, RowType)):
            _define(function, _ROW, kinds, _arithmetic(name))
