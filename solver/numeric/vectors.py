"""`linear.transform` in machine vectors. Numba leaves loops this short scalar, and slow."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .chebyshev import DEGREE

_ROW = ir.VectorType(ir.DoubleType(), DEGREE)
_INDEX = ir.IntType(32)


def _write_product(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows, matrix, result = (
        context.make_array(kind)(context, builder, value).data
        for kind, value in zip(signature.args[:3], arguments, strict=False)
    )
    offset = builder.mul(arguments[3], arguments[3].type(DEGREE))

    def row_at(data: Any, place: Any) -> Any:
        return builder.bitcast(builder.gep(data, [place]), _ROW.as_pointer())

    fused = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(_ROW, [_ROW] * 3), f"llvm.fmuladd.v{DEGREE}f64"
    )
    row = builder.load(row_at(rows, offset), align=8)
    # Two sums halve the chain of additions that wait for one another.
    sums = [_ROW([0.0] * DEGREE)] * 2
    for j in range(DEGREE):
        spread = builder.shuffle_vector(row, row, ir.VectorType(_INDEX, DEGREE)([j] * DEGREE))
        weights = builder.load(row_at(matrix, _INDEX(j * DEGREE)), align=8)
        sums[j % 2] = builder.call(fused, [spread, weights, sums[j % 2]])
    builder.store(builder.fadd(*sums), row_at(result, offset), align=8)
    return context.get_dummy_value()


def _product_signature(context: Any, rows: Any, matrix: Any, result: Any, i: Any) -> Any:
    return types.void(rows, matrix, result, types.intp), _write_product


_row_product = intrinsic(_product_signature)


def compiled_transform(rows, matrix, result, first, last) -> Callable[..., None]:  # type: ignore[no-untyped-def]
    def transform(rows, matrix, result, first, last):  # type: ignore[no-untyped-def]
        for i in range(first, last):
            _row_product(rows, matrix, result, i)

    return transform
