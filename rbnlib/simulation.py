"""Run a network under noise (Eq. 2), and measure the paper's two order parameters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _memory
from .._checks import Seed
from .._network import Network, State, inside
from ._asynchronous import AsynchronousRun
from ._program import working_memory
from ._synchronous import SynchronousRun, bytes_per_state, bytes_to_count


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

    size = (steps + 1) * bytes_per_state(arrays)
    if asynchronous:
        size += working_memory(arrays)
    _memory.require(f"a trajectory of {steps} steps", size)

    Run = AsynchronousRun if asynchronous else SynchronousRun
    return Run(arrays, state, seed).states(p, steps)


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

    size = 24 * net.n * strengths.size + bytes_to_count(arrays, strengths.size)
    size += working_memory(arrays) if asynchronous else 2 * len(arrays.rules.tables)
    _memory.require(f"a measurement of {net.n} nodes at {strengths.size} noise strengths", size)

    # For each p and node: the steps in state 1, and those that differ from the noiseless copy.
    totals = np.zeros((2 if hamming else 1, strengths.size, net.n))
    Run = AsynchronousRun if asynchronous else SynchronousRun
    Run(arrays, state, seed).tally(strengths.ravel(), burn_in, steps, totals)
    totals /= steps

    shape = (*strengths.shape, net.n)
    q = totals[0].reshape(shape)  # Eq. 8
    distance = totals[1].reshape(shape) if hamming else np.broadcast_to(np.nan, shape)
    return Measurement(q, distance)
