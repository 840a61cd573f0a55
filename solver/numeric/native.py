"""`instructions.repeat` for one tape, as straight machine code.

RK4 takes one step after another, so there are no lanes to share the cost of reading an instruction.
For millions of steps it pays to give the tape to LLVM, which comes with numba. Only operations and
register numbers go in: nothing that the user typed does.
"""

import ctypes
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import binding, ir

from ..algebra.curves import Array
from . import instructions as op
from .instructions import STATE, TIME, Indices

_DOUBLE, _COUNT = ir.DoubleType(), ir.IntType(64)
_ARITHMETIC = {op.ADD: "fadd", op.SUBTRACT: "fsub", op.MULTIPLY: "fmul", op.DIVIDE: "fdiv"}
_COMPARISONS = {op.ABOVE: ">", op.AT_LEAST: ">=", op.EQUAL: "=="}
_FUNCTIONS = {
    op.POWER: "pow", op.EXP: "exp", op.LOG: "log", op.SQRT: "sqrt", op.SIN: "sin",
    op.COS: "cos", op.TAN: "tan", op.TANH: "tanh", op.ATAN: "atan", op.FLOOR: "floor",
}  # fmt: skip
_SIGNATURE = ctypes.CFUNCTYPE(
    None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64, ctypes.c_double, ctypes.c_double
)

Repeat = Callable[[Indices, Array, Indices, Array, float, float], None]


def machine_repeat(code: Indices, kept: Indices) -> Repeat:
    engine = _engine(code.tobytes(), kept.tobytes())

    def repeat(
        code: Indices, registers: Array, kept: Indices, record: Array, start: float, step: float
    ) -> None:
        function = _SIGNATURE(engine.get_function_address("repeat"))
        function(registers.ctypes.data, record.ctypes.data, len(record), start, step)

    return repeat


@lru_cache(maxsize=4)
def _engine(code: bytes, kept: bytes) -> Any:
    """Constants stay in the registers, so moving a slider compiles nothing anew."""
    lines = np.frombuffer(code, np.uint32).reshape(-1, 5).tolist()
    module = _module(lines, np.frombuffer(kept, np.uint32).tolist())
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        cpu=binding.get_host_cpu_name(),
        features=binding.get_host_cpu_features().flatten(),
        jit=True,
    )
    engine = binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine)
    engine.finalize_object()
    return engine


def _module(lines: list[list[int]], kept: list[int]) -> Any:
    module, size = ir.Module(), len(kept) // 3
    kinds = [_DOUBLE.as_pointer(), _DOUBLE.as_pointer(), _COUNT, _DOUBLE, _DOUBLE]
    function = ir.Function(module, ir.FunctionType(ir.VoidType(), kinds), "repeat")
    registers, record, rows, start, step = function.args
    entry, loop, end = (function.append_basic_block() for _ in range(3))
    build = ir.IRBuilder(entry)
    inputs = {r for line in lines for r in line[2:]}.union(kept) - {line[1] for line in lines}
    values = {r: build.load(build.gep(registers, [_COUNT(r)])) for r in sorted(inputs)}
    build.branch(loop)

    build.position_at_end(loop)
    row, states = build.phi(_COUNT), [build.phi(_DOUBLE) for _ in range(size)]
    row.add_incoming(_COUNT(0), entry)
    for i, state in enumerate(states):
        state.add_incoming(values[STATE + i], entry)
        values[STATE + i] = state
    values[TIME] = build.fadd(start, build.fmul(build.sitofp(row, _DOUBLE), step))
    for operation, target, *operands in lines:
        values[target] = _operation(build, operation, *(values[r] for r in operands))
    this_row = build.gep(record, [build.mul(row, _COUNT(len(kept)))])
    for j, register in enumerate(kept):
        build.store(values[register], build.gep(this_row, [_COUNT(j)]))
    for state, register in zip(states, kept[2 * size :], strict=True):
        state.add_incoming(values[register], loop)
    following = build.add(row, _COUNT(1))
    row.add_incoming(following, loop)
    build.cbranch(build.icmp_signed("<", following, rows), loop, end)

    build.position_at_end(end)
    build.ret_void()
    return module


def _operation(build: Any, operation: int, a: Any, b: Any, c: Any) -> Any:
    if operation in _ARITHMETIC:
        return getattr(build, _ARITHMETIC[operation])(a, b, flags=("contract",))
    if operation == op.MULTIPLY_ADD:
        return build.fadd(build.fmul(a, b, flags=("contract",)), c, flags=("contract",))
    if operation == op.SELECT:
        return build.select(build.fcmp_unordered("!=", a, _DOUBLE(0)), b, c)
    if operation in _COMPARISONS:
        return build.uitofp(build.fcmp_ordered(_COMPARISONS[operation], a, _DOUBLE(0)), _DOUBLE)
    name, arguments = _FUNCTIONS[operation], [a, b] if operation == op.POWER else [a]
    kind = ir.FunctionType(_DOUBLE, [_DOUBLE] * len(arguments))
    return build.call(
        build.module.globals.get(name) or ir.Function(build.module, kind, name), arguments
    )
