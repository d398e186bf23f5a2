"""SIMD vectors: 32 numbers, the lanes, that a kernel treats as one value.

They are LLVM vectors, so every operation on them is vector instructions on any processor, and nothing
depends on a compiler recognising a loop. Scalars are cast to the lanes' type and used in every lane.
These functions exist only inside kernels.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from xlflow.methods.search.kernel.jit import Array

LANES = 32

#: To the type checker, a value that only numba can type.
Vector = Any


def simd_rows(shape: tuple[int, ...], kind: type[np.generic]) -> Array:
    """Zeros in rows of `LANES`, aligned so that they share no cache line with anything else."""
    size = int(np.prod(shape)) * LANES * np.dtype(kind).itemsize
    raw = np.zeros(size + 128, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(kind).reshape(*shape, LANES)


def narrowest(largest: int) -> type[np.integer[Any]]:
    """The type that holds every number from 0 to beyond `largest` with the most lanes in a register."""
    return next(kind for kind in (np.uint16, np.int32, np.int64) if largest < np.iinfo(kind).max)


class SimdType(types.Type):  # type: ignore[misc]
    """numba's type for a SIMD vector."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


class SimdModel(models.PrimitiveModel):  # type: ignore[misc]
    """Tells numba to hold a SIMD vector as an LLVM vector."""

    def __init__(self, manager: Any, kind: SimdType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES))


register_model(SimdType)(SimdModel)
MASK = SimdType(types.boolean)
_INDEX = ir.IntType(32)


def _primitive(typer: Callable[..., Any]) -> Callable[..., Any]:
    """A numba intrinsic. `typer` returns the signature, and a function that emits the instructions."""
    return intrinsic(typer)  # type: ignore[no-any-return]


def _widest(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, SimdType)), None)


def _vector(context: Any, builder: Any, value: Any, kind: Any, wanted: SimdType) -> Any:
    if kind == wanted:
        return value
    empty = context.get_value_type(wanted)(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, wanted.dtype), _INDEX(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INDEX, LANES)(None))


def _address(context: Any, builder: Any, row: Any, kind: Any) -> Any:
    vector = context.get_value_type(SimdType(kind.dtype))
    return builder.bitcast(context.make_array(kind)(context, builder, row).data, vector.as_pointer())


@_primitive
def load(_: Any, row: Any) -> Any:
    """The vector held in a contiguous row of an array."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, args[0], row), align=1)

    return SimdType(row.dtype)(row), emit


@_primitive
def load_from(_: Any, row: Any, first: Any) -> Any:
    """`load(row[first:])`, without the cost of a slice."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        start = builder.gep(context.make_array(row)(context, builder, args[0]).data, [args[1]])
        vector = context.get_value_type(SimdType(row.dtype))
        return builder.load(builder.bitcast(start, vector.as_pointer()), align=1)

    return SimdType(row.dtype)(row, types.int64), emit


@_primitive
def store(_: Any, row: Any, value: Any) -> Any:
    """Writes a vector, or a scalar in every lane, to a contiguous row."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> None:
        vector = _vector(context, builder, args[1], value, SimdType(row.dtype))
        builder.store(vector, _address(context, builder, args[0], row), align=1)

    return types.none(row, value), emit


@_primitive
def broadcast(_: Any, scalar: Any, like: Any) -> Any:
    """`scalar` in every lane, with the number type of the array or lanes `like`."""
    result = SimdType(like.dtype)
    return result(scalar, like), lambda context, builder, _, args: _vector(
        context, builder, args[0], scalar, result
    )


@_primitive
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """Lane by lane, `chosen` if `mask` is set, else `other`."""
    result = _widest(chosen, other) or SimdType(chosen)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pair = (_vector(context, builder, args[k], signature.args[k], result) for k in (1, 2))
        return builder.select(args[0], *pair)

    return result(mask, chosen, other), emit


@_primitive
def floats(_: Any, value: Any) -> Any:
    """The lanes as 32-bit floats."""
    result = SimdType(types.float32)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        convert = builder.sitofp if value.dtype.signed else builder.uitofp
        return convert(args[0], context.get_value_type(result))

    return result(value), emit


@_primitive
def bits(_: Any, mask: Any) -> Any:
    """An integer whose bit k is lane k of the mask."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.zext(builder.bitcast(args[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@_primitive
def count_bits(_: Any, number: Any) -> Any:
    return number(number), lambda context, builder, _, args: builder.ctpop(args[0])


@_primitive
def lowest_bit(_: Any, number: Any) -> Any:
    return number(number), lambda context, builder, _, args: builder.cttz(args[0], cgutils.true_bit)


@_primitive
def lane(_: Any, value: Any, index: Any) -> Any:
    return value.dtype(value, types.int64), lambda context, builder, _, args: builder.extract_element(*args)


@_primitive
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes, read as signed numbers."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        vector = builder.sext(args[0], ir.VectorType(ir.IntType(64), LANES))
        kind, symbol = ir.FunctionType(ir.IntType(64), [vector.type]), f"llvm.vector.reduce.add.v{LANES}i64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [vector])

    return types.int64(value), emit


def _elementwise(build: Callable[..., Any], *, comparing: bool = False) -> Callable[..., Any]:
    def combine(_: Any, left: Any, right: Any) -> Any:
        kind = _widest(left, right)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            pair = (_vector(context, builder, args[k], signature.args[k], kind) for k in (0, 1))
            return build(builder, kind.dtype, *pair)

        return (MASK if comparing else kind)(left, right), emit

    return _primitive(combine)


def _arithmetic(on_integers: str, on_floats: str) -> Callable[..., Any]:
    return _elementwise(
        lambda b, dtype, x, y: getattr(b, on_floats if dtype in types.real_domain else on_integers)(x, y)
    )


def _compare(builder: Any, dtype: Any, sign: str, left: Any, right: Any) -> Any:
    if dtype in types.real_domain:
        return builder.fcmp_ordered(sign, left, right)
    return (builder.icmp_signed if dtype.signed else builder.icmp_unsigned)(sign, left, right)


def _comparison(sign: str) -> Callable[..., Any]:
    return _elementwise(lambda b, dtype, x, y: _compare(b, dtype, sign, x, y), comparing=True)


def _define(operation: Callable[..., Any], primitive: Any) -> None:
    """Makes an operator emit the primitive's instructions, if either side is a vector."""

    def signature(left: Any, right: Any) -> Any:
        return primitive.__wrapped__(None, left, right)[0] if _widest(left, right) else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return primitive.__wrapped__(None, *signature.args)[1](context, builder, signature, args)

    type_callable(operation)(lambda _: signature)
    for sides in ((SimdType, SimdType), (SimdType, types.Any), (types.Any, SimdType)):
        lower_builtin(operation, *sides)(emit)


minimum = _elementwise(lambda b, dtype, x, y: b.select(_compare(b, dtype, "<", x, y), x, y))
maximum = _elementwise(lambda b, dtype, x, y: b.select(_compare(b, dtype, ">", x, y), x, y))

_define(operator.add, _arithmetic("add", "fadd"))
_define(operator.sub, _arithmetic("sub", "fsub"))
_define(operator.mul, _arithmetic("mul", "fmul"))
_define(operator.truediv, _arithmetic("sdiv", "fdiv"))
_define(operator.and_, _arithmetic("and_", "and_"))
_define(operator.or_, _arithmetic("or_", "or_"))
_define(operator.lt, _comparison("<"))
_define(operator.le, _comparison("<="))
_define(operator.eq, _comparison("=="))
