"""Random bits, one word at a time: for biased coins, and for the ticks of the nodes' clocks.

The generator is Wang Yi's wyrand, whose whole state is one `counter`.
Between kernel calls it rests in `stream[0]`. A `threshold` is a probability times 2^32.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numpy import ndarray as Array

from .compiler import helper, intrinsic

ZERO, ALL = np.uint64(0), np.uint64(2**64 - 1)
_STRIDE, _MASK = np.uint64(0xA0761D6478BD642F), np.uint64(0xE7037ED1A0B428DB)
_DIGITS = np.uint64(32)


@intrinsic
def _multiply_128(_: Any, a: Any, b: Any) -> Any:
    """The high and the low word of a times b."""
    word, long = ir.IntType(64), ir.IntType(128)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        product = builder.mul(*(builder.zext(value, long) for value in values))
        halves = [builder.trunc(half, word) for half in (builder.lshr(product, long(64)), product)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(types.uint64, 2)(types.uint64, types.uint64), build


@helper
def next_bits(counter: np.uint64) -> tuple:
    """The new counter, and 64 random bits."""
    counter += _STRIDE
    high, low = _multiply_128(counter, counter ^ _MASK)
    return counter, high ^ low


@helper
def next_coins(counter: np.uint64, threshold: np.uint64) -> tuple:
    """The new counter, and 64 independent bits, each set with the chance `threshold`.

    Each lane draws a number digit by digit, until it differs from the threshold.
    """
    following = counter + _DIGITS * _STRIDE  # so later draws do not depend on the threshold
    if threshold >> _DIGITS:
        return following, ALL
    below, undecided, digits = ZERO, ALL, threshold << _DIGITS
    while undecided and digits:
        for _ in range(4):  # a test after each digit would be mispredicted more often
            counter, differs = next_bits(counter)
            threshold_has_one = -(digits >> np.uint64(63))  # its leading digit, in all lanes
            below |= undecided & differs & threshold_has_one
            undecided &= ~differs
            digits <<= np.uint64(1)
    return following, below


@helper
def next_tick_count(counter: np.uint64, tick_cdf: Array) -> tuple:
    """The new counter, and the ticks in a step. `tick_cdf[m]` is the chance of m or fewer."""
    counter, bits = next_bits(counter)
    uniform = np.int64(bits >> np.uint64(11)) * 2.0**-53
    count = 0
    for m in range(len(tick_cdf)):  # quicker than a search, whose branches cannot be predicted
        if tick_cdf[m] <= uniform:
            count += 1
    return counter, count


@helper
def next_tick(counter: np.uint64, n: int) -> tuple:
    """The new counter, the node that ticks, and a draw that flips it if below the threshold."""
    counter, bits = next_bits(counter)
    # n times a fraction of 64 bits: the whole part is the node, and the rest is still uniform.
    node, rest = _multiply_128(bits, np.uint64(n))
    return counter, node, rest >> _DIGITS


def new_stream(rng: np.random.Generator) -> np.ndarray:
    return rng.integers(2**64, size=1, dtype=np.uint64)


def tick_distribution(n: int) -> np.ndarray:
    """The chance that n clocks tick at most 0, 1, 2, ... times in a step: Poisson, with mean n.

    It goes by the ratios of neighbouring terms, since `exp` rounds differently among processors.
    """
    most = n + 10 * math.isqrt(n) + 30  # the chance of more is below 2^-53
    fewer = np.cumprod(np.arange(n, 0, -1) / n)
    more = np.cumprod(n / np.arange(n + 1, most + 1))
    tick_cdf = np.cumsum(np.concatenate([fewer[::-1], [1], more]))
    return tick_cdf / tick_cdf[-1]
