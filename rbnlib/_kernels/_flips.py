"""Eq. 2: one fresh random draw for each node and step decides its flips in all lanes."""

from typing import Any

import numpy as np
from numpy import ndarray as Array

from ._compiler import helper
from ._vectors import WIDTH, converted, halves, load

BLOCK = 1024  # nodes this far apart get their draws from the same generator
# `streams` is flat. It has a row for each of the four words of generators like
# `numpy.random.SFC64`, and one for their latest results, each of which serves two nodes. The
# padding keeps the rows from competing for one place in the cache.
ROW = BLOCK // 2 + 8
PAIRS = WIDTH // 2
STREAM_SHAPE = (5, ROW)
_B, _C, _COUNTER, RESULTS = (np.uint64(row * ROW) for row in range(1, 5))


@helper
def draw(streams: Array, nodes: int) -> None:
    """Renew the results for the first `nodes` of a block.

    This is a plain loop, so that the compiler chooses vectors which fit the processor's registers.
    """
    for i in range(np.uint64(nodes + 1 >> 1)):
        a, b, c, counter = streams[i], streams[_B + i], streams[_C + i], streams[_COUNTER + i]
        result = a + b + counter
        streams[i] = b ^ (b >> np.uint64(11))
        streams[_B + i] = c + (c << np.uint64(3))
        streams[_C + i] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + result
        streams[_COUNTER + i] = counter + np.uint64(1)
        streams[RESULTS + i] = result


@helper
def flips(streams: Array, node: int, limits: Array, like: Any) -> Any:
    """For the vector from `node` on, bit l + 1 is set where the draw is at most `limits[l]`.

    The limits ascend. The result has the type of `like`, with at least 32 bits: in a narrower one,
    the compiler would pack the outcome of every comparison.
    """
    draws = halves(load(streams, np.int64(RESULTS) + (node & BLOCK - 1) // 2, PAIRS))
    spared = draws & 0
    for lane in range(len(limits)):
        spared = spared - (draws > limits[lane])
    return ((like & 0) - 2) << converted(spared, like)
