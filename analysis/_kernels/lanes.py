"""Four numbers that a kernel works on at once. Numba has no such type, and does not find the pattern by itself.

Lanes take +, -, *, min and max, with each other or with a number, so the kernels' polynomials serve them too.
LLVM splits them up on a processor that has no registers this wide.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

Lanes = Any
COUNT = 4
_VECTOR, _HALF = ir.VectorType(ir.DoubleType(), COUNT), ir.VectorType(ir.DoubleType(), COUNT // 2)
_intrinsic: Callable[..., Any] = intrinsic
_Emit = Callable[[ir.IRBuilder, ir.Value, ir.Value], ir.Value]


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, own: models.PrimitiveModel(manager, own, _VECTOR))


def _shuffled(builder: ir.IRBuilder, first: ir.Value, second: ir.Value, order: list[int]) -> ir.Value:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order))


def _widened(context: Any, builder: ir.IRBuilder, value: ir.Value, given: types.Type) -> ir.Value:
    if given == _LANES:
        return value
    number = context.cast(builder, value, given, types.float64)
    one = builder.insert_element(ir.Constant(_VECTOR, None), number, ir.IntType(32)(0))
    return _shuffled(builder, one, one, [0] * COUNT)


def _binary(emit: _Emit, result: types.Type = _LANES) -> Any:
    @_intrinsic
    def operation(_: Any, first: types.Type, second: types.Type) -> Any:
        def build(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
            return emit(
                builder, *(_widened(context, builder, *pair) for pair in zip(values, signature.args, strict=True))
            )

        return result(first, second), build

    return operation


def _define(function: Callable[..., Any], emit: _Emit) -> None:
    operation = _binary(emit)

    def apply(first: Lanes, second: Lanes) -> Lanes:
        return operation(first, second)

    # Numba wants these two functions to have the same parameters, annotations included.
    @overload(function, jit_options={"forceinline": True})
    def on_lanes(first: Any, second: Any) -> Any:
        return apply if _LANES in (first, second) else None


_define(operator.add, lambda builder, a, b: builder.fadd(a, b, flags=("contract",)))
_define(operator.sub, lambda builder, a, b: builder.fsub(a, b, flags=("contract",)))
_define(operator.mul, lambda builder, a, b: builder.fmul(a, b, flags=("contract",)))
_define(max, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define(min, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))

# The first argument in lanes 0 and 1, and the second in lanes 2 and 3.
halves = _binary(lambda builder, a, b: _shuffled(builder, a, b, [0, 1, 6, 7]))
# Lanes 2, 3, 0 and 1.
swapped = _binary(lambda builder, a, _: _shuffled(builder, a, a, [2, 3, 0, 1]))
# 1 in each lane where the first is greater, and otherwise 0.
greater = _binary(lambda builder, a, b: builder.uitofp(builder.fcmp_ordered(">", a, b), _VECTOR))
any_greater = _binary(
    lambda builder, a, b: builder.icmp_unsigned(
        "!=", builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(COUNT)), ir.IntType(COUNT)(0)
    ),
    types.boolean,
)


@_intrinsic
def of(_: Any, first: types.Type, second: types.Type, third: types.Type, fourth: types.Type) -> Any:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        vector = ir.Constant(_VECTOR, None)
        for lane, number in enumerate(values):
            vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
        return vector

    return _LANES(*[types.float64] * COUNT), build


def _address(context: Any, builder: ir.IRBuilder, kind: Any, array: Any, index: Any, target: ir.Type) -> ir.Value:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), target.as_pointer())


@_intrinsic
def item(_: Any, array: types.Array, index: types.Type) -> Any:
    """One element of a contiguous array, by a flat index. Numba's own indexing first asks if the index is negative."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        kind = context.get_data_type(array.dtype)
        return builder.load(_address(context, builder, array, values[0], values[1], kind), typ=kind)

    return array.dtype(array, types.intp), build


@_intrinsic
def loaded(_: Any, array: types.Array, index: types.Type) -> Any:
    """Four numbers of a contiguous array, from a flat index."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        return builder.load(_address(context, builder, array, values[0], values[1], _VECTOR), align=8, typ=_VECTOR)

    return _LANES(array, types.intp), build


@_intrinsic
def paired(_: Any, array: types.Array, first: types.Type, second: types.Type) -> Any:
    """Two numbers from each of two flat indexes."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        low, high = (
            builder.load(_address(context, builder, array, values[0], index, _HALF), align=8, typ=_HALF)
            for index in values[1:]
        )
        return _shuffled(builder, low, high, [0, 1, 2, 3])

    return _LANES(array, types.intp, types.intp), build


@_intrinsic
def store(_: Any, array: types.Array, index: types.Type, lanes: types.Type) -> Any:
    def build(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, values[0], values[1], _VECTOR), align=8)

    return types.void(array, types.intp, _LANES), build


@_intrinsic
def store_pairs(_: Any, array: types.Array, first: types.Type, second: types.Type, lanes: types.Type) -> Any:
    """The reverse of `paired`."""

    def build(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> None:
        for index, order in ((values[1], [0, 1]), (values[2], [2, 3])):
            half = _shuffled(builder, values[3], values[3], order)
            builder.store(half, _address(context, builder, array, values[0], index, _HALF), align=8)

    return types.void(array, types.intp, types.intp, _LANES), build
