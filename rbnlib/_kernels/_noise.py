"""Eq. 2: one fresh random draw for each node and step decides its flips in all lanes."""

from typing import Any

import numpy as np
from numpy import ndarray as Array

from ._compiler import helper
from ._vectors import WIDTH, converted, halves, load, store

BLOCK = 1024  # nodes this far apart get their draws from the same generator
PAIRS = WIDTH // 2  # a generator's 64 bits serve two nodes
_FIRST_OF_PAIR = np.arange(0, WIDTH, 2, dtype=np.uint64)


@helper
def select(control: Any, off: Any, on: Any) -> Any:
    """Bit by bit, `on` where `control` is set and `off` elsewhere."""
    return off ^ (control & (off ^ on))


@helper
def draw(streams: Array, node: int, left: int) -> Any:
    """Signed 32-bit draws for the nodes of a group from `node` on, of which `left` exist.

    `streams`, shape (BLOCK / WIDTH, 4, PAIRS), holds generators like `numpy.random.SFC64`.
    """
    at = (node & (BLOCK - 1)) * 2
    a, b = load(streams, at, PAIRS), load(streams, at + PAIRS, PAIRS)
    c, counter = load(streams, at + 2 * PAIRS, PAIRS), load(streams, at + 3 * PAIRS, PAIRS)
    result = a + b + counter
    unused = load(_FIRST_OF_PAIR, 0, PAIRS) > left - 1
    store(streams, at, select(unused, b ^ (b >> 11), a))
    store(streams, at + PAIRS, select(unused, c + (c << 3), b))
    store(streams, at + 2 * PAIRS, select(unused, ((c << 24) | (c >> 40)) + result, c))
    store(streams, at + 3 * PAIRS, counter + 1 + unused)
    return halves(result)


@helper
def with_noise(words: Any, draws: Any, limits: Array) -> Any:
    """Flip lane l + 1 where the draw is at most `limits[l]`. The limits ascend."""
    spared = draws & 0
    for lane in range(len(limits)):
        spared = spared - (draws > limits[lane])
    return words ^ (((words & 0) - 2) << converted(spared, words))
