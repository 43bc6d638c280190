"""A fixed number of integers as one value, for the kernels. No physics lives here.

The compiler turns these into whatever vector instructions a processor has. Left to vectorise
plain loops, it spends more time on overlap checks and remainders than on the work.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from .compiler import helper, intrinsic

WIDTH = 32  # nodes that are updated together; the draws of more would not fit 16 registers
_INDEX = ir.IntType(64)


class Vector(types.Type):
    def __init__(self, item: Any, count: int) -> None:
        self.item, self.count = item, count
        self.machine_type = ir.VectorType(ir.IntType(item.bitwidth), count)
        super().__init__(f"Vector({item}, {count})")

    def __reduce__(self) -> tuple[Any, ...]:
        return Vector, (self.item, self.count)


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.machine_type)


def _address(context: Any, builder: Any, array: types.Array, value: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array)(context, builder, value).data, [index])


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, start: Any, count: Any) -> Any:
    """`array.ravel()[start : start + count]`, where `count` is a constant."""
    vector = Vector(array.dtype, count.literal_value)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, array, *values[:2])
        return builder.load(builder.bitcast(first, vector.machine_type.as_pointer()), align=1)

    return vector(array, types.int64, count), build


@intrinsic
def store(_: Any, array: Any, start: Any, vector: Any) -> Any:
    """`array.ravel()[start : start + count] = vector`"""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _address(context, builder, array, *values[:2])
        builder.store(values[2], builder.bitcast(first, values[2].type.as_pointer()), align=1)

    return types.void(array, types.int64, vector), build


@intrinsic
def gather(_: Any, array: Any, offset: Any, indices: Any, start: Any) -> Any:
    """`array.ravel()[offset + indices[start : start + WIDTH]]`"""
    vector = Vector(array.dtype, WIDTH)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        items = _address(context, builder, array, *values[:2])
        first = _address(context, builder, indices, *values[2:])
        result = vector.machine_type(None)
        for i in map(_INDEX, range(WIDTH)):
            index = builder.zext(builder.load(builder.gep(first, [i])), _INDEX)
            result = builder.insert_element(result, builder.load(builder.gep(items, [index])), i)
        return result

    return vector(array, types.int64, indices, types.int64), build


@intrinsic
def converted(_: Any, vector: Any, like: Any) -> Any:
    """The same non-negative numbers, with the type of the items of the vector `like`."""
    result = Vector(like.item, vector.count)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        is_wider = like.item.bitwidth > vector.item.bitwidth
        return (builder.zext if is_wider else builder.trunc)(values[0], result.machine_type)

    return result(vector, like), build


@intrinsic
def halves(_: Any, vector: Any) -> Any:
    """64-bit numbers as twice as many signed 32-bit ones."""
    result = Vector(types.int32, 2 * vector.count)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], result.machine_type)

    return result(vector), build


@helper
def full_like(vector: Any, value: int) -> Any:
    """A vector of the same type, with `value` in each item."""
    return (vector & 0) + value


def _define(symbol: Any, instruction: str) -> None:
    """`vector symbol other`, where `other` is a vector or one integer for all items."""

    @type_callable(symbol)
    def _(context: Any) -> Any:
        return lambda vector, other: vector if isinstance(vector, Vector) else None

    @lower_builtin(symbol, Vector, Vector)
    @lower_builtin(symbol, Vector, types.Integer)
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        (vector, kind), (left, right) = signature.args, values
        if not isinstance(kind, Vector):
            item = context.cast(builder, right, kind, vector.item)
            first = builder.insert_element(left, item, _INDEX(0))
            zeros = ir.VectorType(ir.IntType(32), vector.count)(None)
            right = builder.shuffle_vector(first, first, zeros)
        if hasattr(builder, instruction):
            return getattr(builder, instruction)(left, right)
        return builder.sext(builder.icmp_signed(instruction, left, right), left.type)  # true is -1


for _name in ("and_", "or_", "xor", "add", "sub"):
    _define(getattr(operator, _name), _name)
for _name, _instruction in dict(lshift="shl", rshift="lshr", gt=">", ne="!=").items():
    _define(getattr(operator, _name), _instruction)
