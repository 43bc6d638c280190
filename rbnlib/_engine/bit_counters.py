"""Count ones and differences in all lanes at once, with bit-sliced counters.

Such a counter keeps each binary digit in a word of its own, a *plane*, so that one bitwise
operation adds in all lanes.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray as Array

from .compiler import helper, kernel
from .simd import full_like, load, store

HISTORY = 16  # states kept, then counted together
PLANES = 12  # binary digits of a bit-sliced counter
COUNT_BLOCK = 16  # 64-bit words counted together


class Counters(NamedTuple):
    """The arrays are viewed as 64-bit words, since each bit is counted on its own."""

    states: Array  # (HISTORY, words)
    planes: Array  # (1 or 2, blocks, PLANES * COUNT_BLOCK): ones, and differences from lane 0
    lane_zero: np.uint64  # bit 0 of each word within 64 bits
    width: int  # bits in a word


@helper
def _full_adder(planes: Array, digit: int, a: Any, b: Any) -> Any:
    """A full adder: add a and b to the binary digit stored at `digit`, and return the carry."""
    total = load(planes, digit, COUNT_BLOCK)
    store(planes, digit, total ^ a ^ b)
    return (total & a) | (b & (total ^ a))


@helper
def _read_words(states: Array, at: int, mask: np.uint64, width: int) -> Any:
    """Words of one state, each XORed with its lane 0 where `mask` marks that lane."""
    words = load(states, at, COUNT_BLOCK)
    lane_zero = words & mask
    next_word = (lane_zero << (width - 1)) << 1  # a single shift by 64 is undefined
    in_all_lanes = next_word - lane_zero
    return words ^ in_all_lanes


@kernel
def count_history(counters: Counters) -> None:
    """Add the whole history to the counters. Two carries into one digit give one into the next."""
    states, planes, lane_zero, width = counters
    row, zero = states.shape[1], full_like(load(states, 0, COUNT_BLOCK), 0)
    for block in range(planes.shape[1]):
        for which in range(len(planes)):
            mask = lane_zero if which else np.uint64(0)
            ones = (which * planes.shape[1] + block) * PLANES * COUNT_BLOCK
            at = block * COUNT_BLOCK
            a = b = c = d = zero
            for _ in range(HISTORY // 4):
                t0, t1 = (
                    _read_words(states, at, mask, width),
                    _read_words(states, at + row, mask, width),
                )
                at += 2 * row
                t2, t3 = (
                    _read_words(states, at, mask, width),
                    _read_words(states, at + row, mask, width),
                )
                at += 2 * row
                twos = _full_adder(planes, ones, t0, t1), _full_adder(planes, ones, t2, t3)
                a, b, c, d = b, c, d, _full_adder(planes, ones + COUNT_BLOCK, twos[0], twos[1])
            fours = ones + 2 * COUNT_BLOCK
            a, b = _full_adder(planes, fours, a, b), _full_adder(planes, fours, c, d)
            for digit in range(3, PLANES):
                a, b = _full_adder(planes, ones + digit * COUNT_BLOCK, a, b), zero


@kernel
def add_to_totals(planes: Array, lanes: Array, totals: Array) -> None:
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
