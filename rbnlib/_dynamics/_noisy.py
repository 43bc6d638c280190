"""Run a network under noise (Eq. 2), and measure the paper's two order parameters."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks, _kernels, _memory
from .._checks import Seed
from .._kernels import BLOCK, COUNT_BLOCK, FORMULA, HISTORY, PLANES, STREAM_SHAPE, WIDTH
from .._network import Inside, Network, State, inside
from ._asynchronous import AsynchronousRun
from ._chunks import chunks
from ._program import working_memory

_NOISY_LANES = 63
_STEPS_PER_FLUSH = 2**PLANES - HISTORY  # the bit-sliced counters hold no more


@dataclass(frozen=True, eq=False)
class Measurement:
    """Time averages for each node. Arrays have shape (len(p), n), or (n,) for a single p.

    Attributes
    ----------
    q
        The share of time spent in state 1 (Eq. 8).
    hamming
        The share of time spent in another state than in the noiseless copy. Its mean is Eq. 4.
    """

    q: np.ndarray
    hamming: np.ndarray

    @cached_property
    def frozenness(self) -> np.ndarray:
        """(2q - 1)^2, Eq. 9. Over T steps it comes out too high by about (1 - frozenness)/T."""
        return (2 * self.q - 1) ** 2


def trajectory(
    net: Network,
    steps: int,
    p: float = 0.0,
    state: State = None,
    seed: Seed = None,
    *,
    update: str = "synchronous",
) -> np.ndarray:
    """Return the states of one run as 0 and 1, shape (steps + 1, n). Row 0 is the start.

    Each node's output flips with probability `p` at each step. With the same seed, `measure`
    averages this very run.

    `state` is n bits, values by name, or None for a random start. Nodes that are not named get the
    value of the key "*", or 0. A value between 0 and 1 is a chance, drawn once from the seed: so
    `{"A": 1, "*": 0.5}` starts with A on, and all others at random.

    With `update="asynchronous"` each node has a clock of its own, which ticks at random times, once
    per step on average (a Poisson process). At a tick the node takes its rule's output, flipped
    with probability `p`. States are read at whole steps.
    """
    arrays = inside(net)
    steps = _checks.whole_number("steps", steps)
    p = _checks.probability("p", p)
    asynchronous = _checks.is_asynchronous(update)
    _memory.require(
        f"a trajectory of {steps} steps",
        (steps + 1) * (2 * net.n + 8 * COUNT_BLOCK + WIDTH) + asynchronous * working_memory(arrays),
    )
    if asynchronous:
        return AsynchronousRun(arrays, state, seed).states(p, steps)
    start, streams = _start_and_streams(arrays, state, seed)
    copies = _Copies(arrays, np.array([p]), start, streams, steps + 1, -steps - 1, tallies=0)
    copies.run_to(-1)
    states = copies.states.take(arrays.layout.position, axis=1)
    states >>= int(copies.lanes[0])
    states &= 1
    return states.view(np.int8)  # signed, so that 2 * states - 1 does not wrap around


def measure(
    net: Network,
    p: ArrayLike,
    steps: int = 10_000,
    burn_in: int = 1_000,
    state: State = None,
    seed: Seed = None,
    *,
    hamming: bool = True,
    update: str = "synchronous",
) -> Measurement:
    """Average a noisy copy of the network for each noise strength, in constant memory.

    All copies, and a noiseless one, start from `state` and run `burn_in` steps. The `steps`
    states that follow are averaged.

    `p` is a number or a list of numbers in [0, 1], honoured to 2^-32. Up to 63 values run in one
    pass. They share their random draws: each copy is exactly the paper's process and does not
    depend on which others are present, but results at different p are correlated.

    `hamming=False` saves the time of counting the Hamming distance, which is then NaN.

    `update` is as in `trajectory`. Under asynchronous update all copies share the ticks.
    """
    arrays = inside(net)
    strengths = _checks.noise_strengths(p)
    steps = _checks.whole_number("steps", steps, minimum=1)
    burn_in = _checks.whole_number("burn_in", burn_in)
    asynchronous = _checks.is_asynchronous(update)
    word = _word(strengths.size + 1).itemsize
    _memory.require(
        f"a measurement of {net.n} nodes at {strengths.size} noise strengths",
        net.n * (24 * strengths.size + word * (HISTORY + 2 * PLANES))
        + (working_memory(arrays) if asynchronous else 2 * len(arrays.rules.tables)),
    )
    totals = np.zeros((1 + bool(hamming), strengths.size, net.n))
    if asynchronous:
        AsynchronousRun(arrays, state, seed).tally(strengths.ravel(), burn_in, steps, totals)
        return _averages(totals, steps, strengths.shape)
    start, streams = _start_and_streams(arrays, state, seed)
    for low in range(0, strengths.size, _NOISY_LANES):
        batch = slice(low, low + _NOISY_LANES)
        copies = _Copies(
            arrays, strengths.ravel()[batch], start, streams, HISTORY, -burn_in - 1, len(totals)
        )
        copies.tally(steps, totals[:, batch])
    position = arrays.layout.position.astype(np.intp)
    for row in totals.reshape(-1, net.n):
        row[:] = row.take(position)
    return _averages(totals, steps, strengths.shape)


def _averages(totals: np.ndarray, steps: int, shape_of_p: tuple[int, ...]) -> Measurement:
    totals /= steps
    q, *distance = totals.reshape(len(totals), *shape_of_p, -1)
    return Measurement(q, distance[0] if distance else np.broadcast_to(np.nan, q.shape))


def _start_and_streams(net: Inside, state: State, seed: Seed) -> tuple[np.ndarray, np.ndarray]:
    rng = _checks.generator(seed)
    start = net.start(state, rng)
    return start, noise_streams(net.n, rng)


def noise_streams(n: int, rng: np.random.Generator) -> np.ndarray:
    """The generators for a run of `n` nodes, in the order in which the kernels read them."""
    count = min(BLOCK, n + 1) // 2
    streams = np.zeros(STREAM_SHAPE, np.uint64)
    streams[:4, :count] = rng.integers(2**64, size=(4, count), dtype=np.uint64)
    return streams.ravel()


def _word(lanes: int) -> np.dtype:
    return np.dtype(np.uint8 if lanes <= 8 else np.uint16 if lanes <= 16 else np.uint64)


def _aligned(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    return np.ndarray(shape, dtype, memory, offset=-memory.__array_interface__["data"][0] % 64)


class _Copies:
    """A noiseless copy of a network and up to 63 noisy ones, in the narrowest word that fits.

    The clock starts at a negative `time`, and states are counted from time 0 on.
    """

    def __init__(
        self,
        net: Inside,
        p: np.ndarray,
        start: np.ndarray,
        streams: np.ndarray,
        rows: int,
        time: int,
        tallies: int,
    ) -> None:
        self.net, self.time = net, time
        wanted = np.rint(p * 2**32).astype(np.int64)
        thresholds = np.array(sorted({0, *wanted.tolist()}))
        self.lanes = np.searchsorted(thresholds, wanted)
        word = _word(len(thresholds))
        # A lane flips for as many of the 2^32 signed draws as its threshold says.
        self.limits = (thresholds[1:] - 1 - 2**31).astype(np.int32)
        self.streams = _aligned(streams.shape, np.uint64)
        self.streams[:] = streams
        nodes = COUNT_BLOCK * 8 // word.itemsize
        blocks = -(-net.n // nodes)
        self.states = _aligned((rows, blocks * nodes + WIDTH), word)
        self.states[time % rows, : net.n] = -start[net.layout.order].astype(word)
        groups = net.layout.groups
        inputs, stack = _aligned((2, max(1, groups[-1, 2]), WIDTH), word)
        circuit = net.n + len(net.layout.switches) if groups[0, 2] == FORMULA else 0
        wires = _aligned((circuit + 2 + WIDTH,), np.promote_types(word, np.uint32))
        self.scratch = inputs, stack, wires
        self.planes = _aligned((tallies, blocks, PLANES, nodes), word)
        self.counters = _kernels.Counters(
            states=self.states.view(np.uint64),
            planes=self.planes.view(np.uint64).reshape(tallies, blocks, PLANES * COUNT_BLOCK),
            lane_zero=np.ones(8 // word.itemsize, word).view(np.uint64)[0],
            width=8 * word.itemsize,
        )

    def run_to(self, stop: int) -> None:
        engine = self.net.layout, self.streams, self.limits, self.scratch, self.states
        for time, steps in chunks(self.net, self.time, stop):
            _kernels.run(*engine, self.counters, time, steps)
        self.time = stop

    def tally(self, steps: int, totals: np.ndarray) -> None:
        """Add up times 0 to steps - 1: the ones in totals[0], the differences in totals[1]."""
        for done in range(0, steps, _STEPS_PER_FLUSH):
            stop = min(done + _STEPS_PER_FLUSH, steps)
            self.run_to(stop - 1)
            if stop % HISTORY:  # the run is over, and rows of zeros add nothing
                self.states[stop % HISTORY :] = 0
                _kernels.count(self.counters)
            for planes, total in zip(self.planes, totals, strict=True):
                _kernels.flush(planes, self.lanes, total)
            self.planes[:] = 0
