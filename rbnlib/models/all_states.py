"""The noiseless step for many states at once, and for all states of a small network."""

import math
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from .._engine.chunks import chunks
from .._engine.network_arrays import NetworkArrays
from .._engine.node_output import LANES, program_of
from .._engine.noiseless_step import relax

MOST_NODES = 20  # unpinned ones, where all states are listed
_BITS_AT_ONCE = 2**22


class NoiselessStepper:
    """Advances many states at once. They are the columns of an array of shape (n, count)."""

    def __init__(self, net: NetworkArrays) -> None:
        self.net, self.program = net, program_of(net)

    def advance(self, states: np.ndarray, steps: int) -> tuple[np.ndarray, np.ndarray]:
        """The states `steps` later, and a mask of those that came back to where they began."""
        n, count = states.shape
        starts = _as_words(states)
        words, spare = starts.copy(), np.zeros(n, np.uint64)
        returned = np.zeros(len(words), np.uint64)
        for first, length in chunks(self.net, 0, len(words) * steps):
            relax(self.program, starts, words, spare, returned, steps, first, length)
        return _as_columns(words, count), _as_columns(returned[:, None], count)[0] == 1


def _as_words(states: np.ndarray) -> np.ndarray:
    """A row of n words for every 64 columns."""
    n, count = states.shape
    padded = np.zeros((n, math.ceil(count / LANES) * LANES), np.uint8)
    padded[:, :count] = states
    return np.packbits(padded, axis=1).view(np.uint64).T.copy()


def _as_columns(words: np.ndarray, count: int) -> np.ndarray:
    return np.unpackbits(words.T.copy().view(np.uint8), axis=1, count=count)


def states_of(net: NetworkArrays, numbers: Any) -> np.ndarray:
    """States as columns. A state's number has the first unpinned node as its highest bit."""
    states = np.repeat(net.pins[:, None], len(numbers), axis=1)
    for bit, node in enumerate(net.unpinned[::-1]):
        states[node] = (numbers >> bit) & 1
    return states


def numbers_of(net: NetworkArrays, states: np.ndarray) -> np.ndarray:
    """The number of each column: the inverse of `states_of`."""
    numbers = np.zeros(states.shape[1], np.int32)
    for node in net.unpinned:
        numbers *= 2
        numbers += states[node]
    return numbers


def successors(net: NetworkArrays) -> np.ndarray:
    """For the number of each state, the number of the next."""
    numbers = np.arange(2 ** len(net.unpinned), dtype=np.int32)
    following = np.zeros_like(numbers)
    stepper, at_once = NoiselessStepper(net), max(1, _BITS_AT_ONCE // net.n)
    for low in range(0, len(numbers), at_once):
        part = slice(low, low + at_once)
        states, _ = stepper.advance(states_of(net, numbers[part]), steps=1)
        following[part] = numbers_of(net, states)
    return following


def basins(following: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each state, the number of its basin, and whether it lies on the attractor."""
    size = len(following)
    row_start = np.arange(size + 1, dtype=np.int32)
    graph = csr_array((np.ones(size, bool), following, row_start), (size, size))
    far_ahead = following
    for _ in range(size.bit_length()):
        far_ahead = far_ahead[far_ahead]
    on_cycle = np.bincount(far_ahead, minlength=size) > 0
    return csgraph.connected_components(graph, connection="weak")[1], on_cycle
