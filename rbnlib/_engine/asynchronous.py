"""`trajectory` and `measure` when each node has a clock of its own."""

from collections.abc import Iterator

import numpy as np

from .. import _checks, _kernels
from .._checks import Seed
from .._kernels import LANES, thresholds
from .._network import Inside, State
from ._chunks import chunks
from ._program import new_stream, program_of, tick_distribution

_HISTORY_WORDS = 2**15  # few enough to be counted while they are in the cache


class AsynchronousRun:
    """A start, ticks and draws, which can be replayed at any noise strengths."""

    def __init__(self, net: Inside, state: State, seed: Seed) -> None:
        rng = _checks.generator(seed)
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

    def tally(self, p: np.ndarray, burn_in: int, steps: int, totals: np.ndarray) -> None:
        """Count the ones in totals[0], and any differences from no noise in totals[1]."""
        for low in range(0, len(p), LANES - 1):
            batch = p[low : low + LANES - 1]
            for _, history in self._replay(np.append(0, batch), burn_in, steps):
                _kernels.add_lanes(history, low, len(batch), totals)

    def _replay(self, p: np.ndarray, burn_in: int, steps: int) -> Iterator[tuple[int, np.ndarray]]:
        """The states after the burn-in, some rows at a time, with a lane for each p."""
        state = -self.start.astype(np.uint64)  # -1 has a 1 in every lane
        stream, noise = self.stream.copy(), thresholds(p)
        rows = max(1, _HISTORY_WORDS // self.net.n)
        history = np.empty((rows, self.net.n), np.uint64)
        for first, end in (-burn_in, 0), (0, steps):
            for time, length in chunks(self.net, first, end, most=rows):
                _kernels.run_ticks(*self.engine, noise, stream, state, history[:length])
                if time >= 0:
                    yield time, history[:length]
