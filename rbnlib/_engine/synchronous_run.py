"""`trajectory` and `measure` when all nodes share one clock: the arrays for `run_steps`."""

import math

import numpy as np
from numpy.typing import DTypeLike

from .. import _arguments
from .._arguments import Seed
from .bit_counters import COUNT_BLOCK, HISTORY, PLANES, Counters, add_to_totals, count_history
from .chunks import chunks
from .network_arrays import NetworkArrays, State
from .node_by_node import noisy_steps
from .node_output import LANES
from .noise import highest_flipping_draws, new_streams, thresholds
from .simd import WIDTH
from .synchronous_step import FORMULA, run_steps

_STEPS_PER_FLUSH = 2**PLANES - HISTORY  # the bit-sliced counters hold no more
# For a small network, setting up the vector kernel takes longer than going node by node. Both
# give the same draws only within the first block of the noise, so this must not exceed 1024.
_FEW_NODES = 128
_FEW_STEPS = 1000  # in a longer trajectory, the vector kernel makes up for its set-up


class SynchronousRun:
    """A start and draws, which can be replayed at any noise strengths."""

    def __init__(self, net: NetworkArrays, state: State, seed: Seed) -> None:
        rng = _arguments.generator(seed)
        self.net = net
        self.start = net.start(state, rng)
        self.streams = new_streams(net.n, rng)

    def states(self, p: float, steps: int) -> np.ndarray:
        if self._is_small() and steps <= _FEW_STEPS:
            return self._node_by_node(p, steps, rows=steps + 1).view(np.int8)
        copies = _Copies(self, np.array([p]), rows=steps + 1, time=-steps - 1, counter_sets=0)
        copies.run_to(-1)
        states = copies.states.take(self.net.layout.position, axis=1)
        states >>= int(copies.lanes[0])
        states &= 1
        return states.view(np.int8)  # signed, so that 2 * states - 1 does not wrap around

    def last_state(self, p: float, steps: int) -> np.ndarray:
        """The last row of `states`, in constant memory."""
        if self._is_small():
            return self._node_by_node(p, steps, rows=2)[steps % 2]
        copies = _Copies(self, np.array([p]), rows=2, time=-steps - 1, counter_sets=0)
        copies.run_to(-1)
        words = copies.states[-1][self.net.layout.position]
        return (words >> int(copies.lanes[0])) & 1

    def _is_small(self) -> bool:
        """Whether going node by node is quicker, and gives each node the same draws."""
        layout_keeps_the_order = bool(self.net.common_degree) and not self.net.is_pinned
        return layout_keeps_the_order and self.net.n <= _FEW_NODES

    def _node_by_node(self, p: float, steps: int, rows: int) -> np.ndarray:
        """The latest states. That of a time is in row `time % rows`."""
        net = self.net
        states = np.empty((rows, net.n), np.uint8)
        states[0] = self.start
        wires = np.zeros(net.wire_count, np.uint64)
        noise = self.streams.copy(), int(thresholds(p))
        for time, length in chunks(net, 0, steps):
            noisy_steps(net.rules, net.common_degree, states, wires, *noise, time, length)
        return states

    def count_states(self, p: np.ndarray, burn_in: int, steps: int, totals: np.ndarray) -> None:
        """Count the ones in totals[0], and any differences from no noise in totals[1]."""
        for low in range(0, len(p), LANES - 1):
            batch = slice(low, low + LANES - 1)
            copies = _Copies(
                self, p[batch], rows=HISTORY, time=-burn_in - 1, counter_sets=len(totals)
            )
            copies.count_states(steps, totals[:, batch])
        position = self.net.layout.position.astype(np.intp)
        for row in totals.reshape(-1, self.net.n):  # from the engine's order to the network's
            row[:] = row.take(position)


def bytes_per_state(net: NetworkArrays) -> int:
    """What each state of a trajectory takes, with the padding of its row."""
    return 2 * net.n + 8 * COUNT_BLOCK + WIDTH


def bytes_to_count(net: NetworkArrays, strengths: int) -> int:
    """What the history and the counters of a measurement take."""
    return net.n * _word_type(strengths + 1).itemsize * (HISTORY + 2 * PLANES)


def _word_type(lanes: int) -> np.dtype:
    if lanes <= 8:
        return np.dtype(np.uint8)
    if lanes <= 16:
        return np.dtype(np.uint16)
    return np.dtype(np.uint64)


def _aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    return np.ndarray(shape, dtype, memory, offset=-memory.ctypes.data % 64)


class _Copies:
    """A noiseless copy of a network and up to 63 noisy ones, in the narrowest word that fits.

    The clock starts at a negative `time`, and states are counted from time 0 on. The latest `rows`
    states are kept. `counter_sets` is 0 to count nothing, 1 for the ones, and 2 to add distances.
    """

    def __init__(
        self, run: SynchronousRun, p: np.ndarray, rows: int, time: int, counter_sets: int
    ) -> None:
        net = self.net = run.net
        self.time = time

        # Lanes are in order of their noise, from none at all. Equal strengths share a lane.
        wanted = thresholds(p)
        distinct = np.array(sorted({0, *wanted.tolist()}), np.uint64)
        self.lanes = distinct.searchsorted(wanted)
        self.limits = highest_flipping_draws(distinct[1:])
        self.streams = _aligned_zeros(run.streams.shape, np.uint64)
        self.streams[:] = run.streams

        word = _word_type(len(distinct))
        nodes = COUNT_BLOCK * 8 // word.itemsize  # that are counted together
        blocks = math.ceil(net.n / nodes)
        self.states = _aligned_zeros((rows, blocks * nodes + WIDTH), word)
        start = run.start[net.layout.order].astype(word)
        self.states[time % rows, : net.n] = -start  # -1 has a 1 in every lane

        in_degrees = net.layout.groups[:, 2]  # they ascend, from FORMULA on
        inputs, stack = _aligned_zeros((2, max(1, in_degrees[-1]), WIDTH), word)
        circuit = net.n + len(net.layout.switches) if in_degrees[0] == FORMULA else 0
        wires = _aligned_zeros((circuit + 2 + WIDTH,), np.promote_types(word, np.uint32))
        self.scratch = inputs, stack, wires

        self.planes = _aligned_zeros((counter_sets, blocks, PLANES, nodes), word)
        self.counters = Counters(
            states=self.states.view(np.uint64),
            planes=self.planes.view(np.uint64).reshape(counter_sets, blocks, PLANES * COUNT_BLOCK),
            lane_zero=np.ones(8 // word.itemsize, word).view(np.uint64)[0],
            width=8 * word.itemsize,
        )

    def run_to(self, stop: int) -> None:
        engine = self.net.layout, self.streams, self.limits, self.scratch, self.states
        for time, steps in chunks(self.net, self.time, stop):
            run_steps(*engine, self.counters, time, steps)
        self.time = stop

    def count_states(self, steps: int, totals: np.ndarray) -> None:
        """Add up times 0 to steps - 1: the ones in totals[0], the differences in totals[1]."""
        for done in range(0, steps, _STEPS_PER_FLUSH):
            stop = min(done + _STEPS_PER_FLUSH, steps)
            self.run_to(stop - 1)
            if stop % HISTORY:  # the run is over, and rows of zeros add nothing
                self.states[stop % HISTORY :] = 0
                count_history(self.counters)
            for planes, total in zip(self.planes, totals, strict=True):
                add_to_totals(planes, self.lanes, total)
            self.planes[:] = 0
