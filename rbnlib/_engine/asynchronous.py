"""`trajectory` and `measure` when each node has a clock of its own.

The copies share their ticks. Each lane of a word is one copy.
"""

from collections.abc import Iterator

import numpy as np
from numpy import ndarray as Array

from .. import _arguments
from .._arguments import Seed
from .chunks import chunks
from .compiler import helper, kernel
from .network_arrays import NetworkArrays, State
from .node_output import LANES, Program, output, program_of
from .noise import thresholds
from .rng import ZERO, new_stream, next_tick, next_tick_count, tick_distribution

_HISTORY_WORDS = 2**15  # few enough to be counted while they are in the cache


class AsynchronousRun:
    """A start, ticks and draws, which can be replayed at any noise strengths."""

    def __init__(self, net: NetworkArrays, state: State, seed: Seed) -> None:
        rng = _arguments.generator(seed)
        self.net = net
        self.start = net.start(state, rng)
        self.stream = new_stream(rng)
        self.engine = program_of(net), tick_distribution(net.n)

    def states(self, p: float, steps: int) -> np.ndarray:
        states = np.empty((steps + 1, self.net.n), np.int8)
        states[0] = self.start
        for time, history in self._replay(np.array([p]), 0, steps):
            states[1 + time : 1 + time + len(history)] = history & 1
        return states

    def count_states(self, p: np.ndarray, burn_in: int, steps: int, totals: np.ndarray) -> None:
        """Count the ones in totals[0], and any differences from no noise in totals[1]."""
        for low in range(0, len(p), LANES - 1):
            batch = p[low : low + LANES - 1]
            for _, history in self._replay(np.append(0, batch), burn_in, steps):
                add_lanes(history, low, len(batch), totals)

    def _replay(self, p: np.ndarray, burn_in: int, steps: int) -> Iterator[tuple[int, np.ndarray]]:
        """The states after the burn-in, some rows at a time, with a lane for each p."""
        state = -self.start.astype(np.uint64)  # -1 has a 1 in every lane
        stream, noise = self.stream.copy(), thresholds(p)
        rows = max(1, _HISTORY_WORDS // self.net.n)
        history = np.empty((rows, self.net.n), np.uint64)
        for first, end in (-burn_in, 0), (0, steps):
            for time, length in chunks(self.net, first, end, most=rows):
                run_ticks(*self.engine, noise, stream, state, history[:length])
                if time >= 0:
                    yield time, history[:length]


@kernel
def run_ticks(
    program: Program,
    tick_cdf: Array,
    thresholds: Array,
    stream: Array,
    state: Array,
    history: Array,
) -> None:
    """Advance `state` by a step for each row of `history`, and store it there."""
    counter, n = stream[0], len(state)
    for time in range(len(history)):
        counter, ticks = next_tick_count(counter, tick_cdf)
        for _ in range(ticks):
            counter, node, draw = next_tick(counter, n)
            flips = ZERO
            for lane in range(len(thresholds)):
                flips |= np.uint64(draw < thresholds[lane]) << np.uint64(lane)
            if program.noisy[node]:
                state[node] = output(program, node, state, len(thresholds)) ^ flips
        for i in range(n):
            history[time, i] = state[i]
    stream[0] = counter


@kernel
def add_lanes(history: Array, first: int, copies: int, totals: Array) -> None:
    """Add lane 1 + c to row `first` + c: its ones in totals[0], its differences in totals[1]."""
    for copy in range(copies):
        lane, ones = 1 + copy, totals[0, first + copy]
        for time in range(len(history)):
            for node in range(len(ones)):
                ones[node] += _bit(history[time, node], lane)
        if len(totals) == 1:
            continue
        differences = totals[1, first + copy]
        for time in range(len(history)):
            for node in range(len(differences)):
                word = history[time, node]
                differences[node] += np.int32(_bit(word, lane) ^ _bit(word, 0))


@helper
def _bit(word: np.uint64, lane: int) -> np.int32:
    return np.int32((np.int64(word) >> lane) & 1)
