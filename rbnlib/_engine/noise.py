"""The noise of Eq. 2: each output is inverted with probability p, afresh for each node and step.

A node draws one of 2^32 numbers, and flips if that is among the lowest p 2^32. The same draw serves
all lanes, each with its own p. So where one lane flips, all lanes with more noise flip too.
"""

from typing import Any

import numpy as np
from numpy import ndarray as Array
from numpy.typing import ArrayLike

from .compiler import helper
from .simd import WIDTH, converted, full_like, halves, load

BLOCK = 1024  # nodes this far apart get their draws from the same generator
# `streams` is flat. It has a row for each of the four words of generators like
# `numpy.random.SFC64`, and one for their latest results, each of which serves two nodes. The
# padding keeps the rows from competing for one place in the cache.
ROW = BLOCK // 2 + 8
_B, _C, _COUNTER, _RESULTS = (np.uint64(row * ROW) for row in range(1, 5))
_PAIRS = WIDTH // 2
_ALL_BUT_LANE_ZERO = ~1


def thresholds(p: ArrayLike) -> Array:
    """How many of the 2^32 draws mean yes. Every probability reaches the kernels through this."""
    return np.rint(np.multiply(p, 2.0**32)).astype(np.uint64)


def highest_flipping_draws(counts: Array) -> Array:
    """The `limits` for thresholds above 0. Draws begin at -2^31, since vectors compare by sign."""
    return (counts.astype(np.int64) - 1 - 2**31).astype(np.int32)


@helper
def with_noise(outputs: Any, streams: Array, node: int, limits: Array, wide: Any) -> Any:
    """Eq. 2 for the vector of nodes from `node` on. Lane l + 1 flips if draw <= `limits[l]`.

    The limits ascend. `wide` is any vector with at least 32 bits for each node: in a narrower one,
    the compiler would pack the outcome of every comparison.
    """
    draws = halves(load(streams, np.int64(_RESULTS) + (node & (BLOCK - 1)) // 2, _PAIRS))
    unflipped_lanes = full_like(draws, 0)
    for lane in range(len(limits)):
        is_unflipped = draws > limits[lane]
        unflipped_lanes = unflipped_lanes - is_unflipped  # in a vector, true is -1
    flips = full_like(wide, _ALL_BUT_LANE_ZERO) << converted(unflipped_lanes, wide)
    return outputs ^ converted(flips, outputs)


@helper
def add_noise(streams: Array, threshold: int, state: Array) -> None:
    """What `with_noise` does, for a single p and a state that fits the first block."""
    draws = streams[_RESULTS:].view(np.int32)
    limit = np.int32(threshold - 1 - 2**31)
    for node in range(len(state)):
        state[node] ^= draws[node] <= limit


def new_streams(n: int, rng: np.random.Generator) -> Array:
    """The generators for a run of `n` nodes."""
    count = min(BLOCK, n + 1) // 2
    streams = np.zeros((5, ROW), np.uint64)
    streams[:4, :count] = rng.integers(2**64, size=(4, count), dtype=np.uint64)
    return streams.ravel()


@helper
def renew_draws(streams: Array, nodes: int) -> None:
    """Renew the draws for the first `nodes` of a block.

    This is a plain loop, so that the compiler chooses vectors which fit the processor's registers.
    """
    for i in range(np.uint64((nodes + 1) >> 1)):
        a, b, c, counter = streams[i], streams[_B + i], streams[_C + i], streams[_COUNTER + i]
        result = a + b + counter
        streams[i] = b ^ (b >> np.uint64(11))
        streams[_B + i] = c + (c << np.uint64(3))
        streams[_C + i] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + result
        streams[_COUNTER + i] = counter + np.uint64(1)
        streams[_RESULTS + i] = result
