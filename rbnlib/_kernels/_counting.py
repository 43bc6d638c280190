"""Count ones and differences in all lanes at once, with bit-sliced counters."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from ._compiler import helper, kernel
from ._rules import ONE

HISTORY = 16  # states kept, then counted together
PLANES = 12  # binary digits of a bit-sliced counter
COUNT_BLOCK = 32  # 64-bit words counted together


class Counters(NamedTuple):
    """Counting does not care where one word ends, so its arrays are 64-bit views."""

    states: Array  # (HISTORY, words)
    planes: Array  # (2, blocks, PLANES * COUNT_BLOCK): the ones, and the differences from lane 0
    lane_zero: np.uint64  # bit 0 of each word within 64 bits
    width: int  # bits in a word


@kernel
def count(counters: Counters) -> None:
    """Add the whole history to the counters, through a tree of full adders."""
    states, planes, lane_zero, width = counters
    for block in range(planes.shape[1]):
        for which in range(2):
            mask = lane_zero if which else np.uint64(0)
            _count_block(states, np.uint64(block * COUNT_BLOCK), mask, width, planes[which, block])


@helper
def _count_block(states: Array, low: np.uint64, mask: np.uint64, width: int, digits: Array) -> None:
    """Add the states, each XORed with its lane 0 where `mask` marks that lane."""

    def word(time: int, j: int) -> np.uint64:
        value = states[time, low + np.uint64(j)]
        bit = value & mask  # the next line spreads it over its word
        return value ^ ((bit << np.uint64(width - 1) << ONE) - bit)

    def add(digit: int, j: int, a: np.uint64, b: np.uint64) -> np.uint64:
        total = digits[digit * COUNT_BLOCK + j]
        digits[digit * COUNT_BLOCK + j] = total ^ a ^ b
        return (total & a) | (b & (total ^ a))

    def four(t: int, j: int) -> np.uint64:
        first = add(0, j, word(t, j), word(t + 1, j))
        return add(1, j, first, add(0, j, word(t + 2, j), word(t + 3, j)))

    for j in range(COUNT_BLOCK):
        carry = add(3, j, add(2, j, four(0, j), four(4, j)), add(2, j, four(8, j), four(12, j)))
        for digit in range(4, PLANES):
            carry = add(digit, j, carry, np.uint64(0))


@kernel
def flush(planes: Array, lanes: Array, totals: Array) -> None:
    """Add the counters of `lanes[r]` to `totals[r]`."""
    nodes = planes.shape[2]
    for low in range(0, len(planes), 16):  # a stretch of blocks that stays in the cache
        for r in range(len(lanes)):
            for block in range(low, min(low + 16, len(planes))):
                total, digits = totals[r, block * nodes : (block + 1) * nodes], planes[block]
                for j in range(len(total)):
                    value = 0
                    for digit in range(PLANES):
                        value |= ((np.int64(digits[digit, j]) >> lanes[r]) & 1) << digit
                    total[j] += np.int32(value)
