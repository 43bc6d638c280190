"""Run a network under noise (Eq. 2), and measure the paper's two order parameters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _memory
from ._arguments import Seed
from ._engine.asynchronous import AsynchronousRun
from ._engine.many_runs import last_states, mean_course
from ._engine.network_arrays import State
from ._engine.node_output import working_memory
from ._engine.synchronous import SynchronousRun, bytes_per_state, bytes_to_count
from .network import Network, arrays_of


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
    arrays = arrays_of(net)
    steps = _arguments.whole_number("steps", steps)
    p = _arguments.probability("p", p)
    asynchronous = _arguments.is_asynchronous(update)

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
    arrays = arrays_of(net)
    strengths = _arguments.noise_strengths(p)
    steps = _arguments.whole_number("steps", steps, minimum=1)
    burn_in = _arguments.whole_number("burn_in", burn_in)
    asynchronous = _arguments.is_asynchronous(update)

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


def time_course(
    net: Network,
    steps: int,
    p: float = 0.0,
    state: State = None,
    runs: int = 1000,
    seed: Seed = None,
    *,
    update: str = "synchronous",
) -> np.ndarray:
    """Return the share of independent runs in which each node is on, shape (steps + 1, n).

    Row 0 is the start. `state` is each node's chance to start on, drawn anew for each run: n
    probabilities, values by name, or None for 0.5 throughout. Nodes that are not named get the
    value of the key "*", or 0. A pin wins over it. `p` and `update` are as in `trajectory`.

    Runs share neither starts, nor noise, nor ticks, so a share s has the standard error
    sqrt(s (1 - s) / runs). Memory does not grow with `runs`. Calls with the same seed and sizes
    share their draws, so a mutant and its wild type are then correlated.
    """
    arrays = arrays_of(net)
    steps = _arguments.whole_number("steps", steps)
    p = _arguments.probability("p", p)
    chances = arrays.start_chances(state)
    runs = _arguments.whole_number("runs", runs, minimum=1)
    rng = _arguments.generator(seed)
    asynchronous = _arguments.is_asynchronous(update)
    return mean_course(arrays, steps, p, chances, runs, rng, asynchronous)


def evolve(
    net: Network,
    steps: int,
    p: float = 0.0,
    state: State = None,
    runs: int | None = None,
    seed: Seed = None,
    *,
    update: str = "synchronous",
) -> np.ndarray:
    """Return the last state of each of many independent runs.

    The result can be the `state` of the next call. So calls can be chained: a pulse, noise that
    stops, a knock-out that begins late.

    Parameters
    ----------
    net : Network
        The network. Its pins win over `state`.
    steps : int
        The number of steps. With 0, the result is the starts.
    p : float
        The chance that a node's output is flipped, at each update (Eq. 2).
    state : array_like, dict or None
        As in `time_course`: each node's chance to start on, or None for 0.5 throughout. Or an
        array of 0 and 1 with a row for each run, shape (runs, n), such as an earlier result.
    runs : int, optional
        The number of runs. The default is the number of rows of `state`, or else 1000.
    seed : int, numpy.random.Generator or None
        The source of the starts, the noise and the ticks. Give chained calls one Generator.
    update : {"synchronous", "asynchronous"}
        As in `trajectory`.

    Returns
    -------
    ndarray of int8, shape (runs, n)
        0 and 1, with the columns in the order of `net.names`.

    Raises
    ------
    ValueError
        If an argument is out of range, or `runs` is not the number of rows of `state`.
    MemoryError
        If the result would not fit.

    Notes
    -----
    With the same seed, the mean over the runs is the last row of `time_course`.

    Calls with the same whole number as their seed, and the same `steps`, `update` and n, give each
    run the same noise and ticks, whatever the rules, pins and starts. That suits a damage
    experiment. But in a chain it would repeat the noise of the call before, and bias the result.

    Examples
    --------
    A gene that keeps itself on, and its reader. Noise flips both, but only the gene remembers.

    >>> net = rbnlib.Network(inputs=[[0], [0]], tables=[[0, 1], [0, 1]])
    >>> rng = np.random.default_rng(1)
    >>> noisy = rbnlib.evolve(net, 5, p=0.05, state=[1, 1], seed=rng)
    >>> settled = rbnlib.evolve(net, 5, state=noisy, seed=rng)
    >>> settled.shape
    (1000, 2)
    >>> bool((settled[:, 1] == noisy[:, 0]).all())
    True
    """
    arrays = arrays_of(net)
    steps = _arguments.whole_number("steps", steps)
    p = _arguments.probability("p", p)
    start = arrays.starts_of_runs(state)
    if runs is None:
        runs = len(start) if start.ndim == 2 else 1000
    runs = _arguments.whole_number("runs", runs, minimum=1)
    if start.ndim == 2 and runs != len(start):
        raise ValueError(f"runs is {runs}, but state has {len(start)} rows; leave runs out")
    rng = _arguments.generator(seed)
    asynchronous = _arguments.is_asynchronous(update)
    return last_states(arrays, steps, p, start, runs, rng, asynchronous)
