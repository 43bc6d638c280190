"""The very draws of `Generator.integers`, whose overhead is most of the time of a small network.

The kernels take their bits from the generator itself, through NumPy's C interface.
"""

import ctypes
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy import ndarray as Array

from ._compiler import helper, intrinsic, kernel
from ._noise import ROW

_SLOT_BY_WIDTH = {64: 1, 32: 2}  # NumPy's bitgen_t begins with state, next_uint64 and next_uint32
_unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def draw_with(rng: np.random.Generator, fill: Any, *arguments: Any) -> None:
    """Call one of the kernels below."""
    bits = rng.bit_generator
    with bits.lock:
        fill(_unwrap(bits.capsule, b"BitGenerator"), *arguments)


@intrinsic(prefer_literal=True)
def _next(_: Any, generator: Any, width: Any) -> Any:
    """The generator's next 32 or 64 bits."""
    pointer = ir.IntType(8).as_pointer()
    function = ir.FunctionType(ir.IntType(width.literal_value), [pointer]).as_pointer()
    slot = ir.IntType(32)(_SLOT_BY_WIDTH[width.literal_value])

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        slots = builder.inttoptr(values[0], pointer.as_pointer())
        callee = builder.bitcast(builder.load(builder.gep(slots, [slot])), function)
        return builder.zext(builder.call(callee, [builder.load(slots)]), ir.IntType(64))

    return types.uint64(types.int64, width), build


@helper
def _below(generator: int, limit: np.uint64) -> np.uint64:
    """Lemire's method: scale 32 bits, and reject the few values that would bias the result."""
    while limit > 1:
        scaled = _next(generator, 32) * limit
        remainder = scaled & np.uint64(2**32 - 1)
        if remainder >= limit or remainder >= np.uint64(2**32) % limit:
            return scaled >> np.uint64(32)
    return np.uint64(0)


@kernel
def fill_coins(generator: int, coins: Array) -> None:
    """`integers(2, dtype=uint8)`, which takes the highest bit of each byte."""
    bits = np.uint64(0)
    for i in range(len(coins)):
        bits = bits >> np.uint64(8) if i & 3 else _next(generator, 32)
        coins[i] = (bits >> np.uint64(7)) & np.uint64(1)


@kernel
def fill_inputs(generator: int, n: int, k: int, sources: Array) -> None:
    """Input a of all nodes is `integers(n - a)`, and then steps over the inputs before it."""
    for a in range(k):
        for link in range(a, len(sources), k):
            sources[link] = _below(generator, np.uint64(n - a))
    for first in range(0, len(sources), k):
        for earlier in range(first + k - 2, first - 1, -1):
            for later in range(earlier + 1, first + k):
                sources[later] += sources[later] >= sources[earlier]


@kernel
def fill_seeds(generator: int, count: int, streams: Array) -> None:
    """`integers(2**64, size=(4, count))`, in the order in which the noise reads them."""
    for word in range(4):
        for stream in range(count):
            streams[word * ROW + stream] = _next(generator, 64)
