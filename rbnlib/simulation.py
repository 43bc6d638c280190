"""Run a network under noise (Eq. 2), and measure the paper's two order parameters."""

from __future__ import annotations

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
from ._engine.synchronous_run import SynchronousRun, bytes_per_state, bytes_to_count
from .network import Network, arrays_of


@dataclass(frozen=True, eq=False)
class Measurement:
    """What `measure` returns. Arrays have the shape (len(p), n), or (n,) for a single p.

    Attributes
    ----------
    q : ndarray
        Each node's share of time in state 1 (Eq. 8).
    hamming : ndarray
        Each node's share of time in another state than in the noiseless copy. Its mean over the
        nodes is the Hamming distance h (Eq. 4).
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
    """Return the states of one run under noise (Eqs. 1 and 2).

    Parameters
    ----------
    net : Network
        The network. Its pins win over `state`.
    steps : int
        The number of steps.
    p : float
        The chance that a node's output is flipped, at each update. It is honoured to 2^-32.
    state : array_like, dict or None
        The start: n bits in the order of `net.names`, values by name, or None for a random one.
        Nodes that are not named get the value of the key "*" (unless a node has that name), or 0.
        A value by name may be a chance, which is drawn once: `{"A": 1, "*": 0.5}` starts with A
        on, and all others at random. Anything with labels is read by name, such as a named tuple
        or a pandas Series, unless the labels are numbers.
    seed : int, numpy.random.Generator or None
        The source of the start, the noise and the ticks.
    update : {"synchronous", "asynchronous"}
        In the paper, all nodes are updated at once. Under asynchronous update each node has a
        clock of its own, which ticks at random times, once per step on average (a Poisson
        process). At a tick the node is updated. States are read at whole steps.

    Returns
    -------
    ndarray of int8, shape (steps + 1, n)
        0 and 1. Row 0 is the start.

    Raises
    ------
    ValueError
        If an argument is out of range, or names an unknown node.
    MemoryError
        If the job would not fit in memory.

    Notes
    -----
    Two runs of one network, from given starts and with equal seeds, get the same noise. Under
    synchronous update a network and its mutant do not, since pins and rules decide which node
    gets which random number. To compare those under the same noise, use `evolve`.

    Examples
    --------
    >>> ring = rbnlib.Network(inputs=[[1], [0]], tables=[[1, 0], [0, 1]])
    >>> rbnlib.trajectory(ring, 4, state=[0, 0]).tolist()
    [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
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
    """Measure each node's frozenness (Eq. 9) and Hamming distance (Eq. 4), in constant memory.

    A noiseless copy of the network, and a noisy one for each `p`, run from the same start.

    Parameters
    ----------
    net : Network
        The network. Its pins win over `state`.
    p : float or sequence of float
        The noise strengths, in [0, 1]. Up to 63 of them run in one pass.
    steps : int
        The number of states that are averaged.
    burn_in : int
        The number of steps before those, which are discarded.
    state : array_like, dict or None
        The start: n bits, values by name, or None for a random one. See `trajectory`.
    seed : int, numpy.random.Generator or None
        The source of the start, the noise and the ticks. With the same seed, `trajectory` returns
        the very run that is averaged here.
    hamming : bool
        False saves the time of counting the Hamming distance, which is then NaN.
    update : {"synchronous", "asynchronous"}
        Whether all nodes are updated at once, or each at random times. See `trajectory`.

    Returns
    -------
    Measurement
        Its `q`, `frozenness` and `hamming` have the shape (len(p), n), or (n,) for a single p.

    Raises
    ------
    ValueError
        If an argument is out of range, or names an unknown node.
    MemoryError
        If the job would not fit in memory.

    Notes
    -----
    The copies share their random draws and ticks. Each is exactly the paper's process, and does
    not depend on which others are present, but results at different p are correlated. Use
    separate calls and seeds where they must be independent.

    Examples
    --------
    >>> net = rbnlib.random_network(10_000, 2, seed=1)
    >>> run = rbnlib.measure(net, p=[0, 0.1], steps=1000, seed=2)
    >>> run.hamming.mean(axis=1).round(2)
    array([0.  , 0.31])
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
    Run(arrays, state, seed).count_states(strengths.ravel(), burn_in, steps, totals)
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
    """Return the share of independent runs in which each node is on, at each time.

    Parameters
    ----------
    net : Network
        The network. Its pins win over `state`.
    steps : int
        The number of steps.
    p : float
        The chance that a node's output is flipped, at each update (Eq. 2).
    state : array_like, dict or None
        Each node's chance to start on, drawn anew for each run: n probabilities, values by name,
        or None for 0.5 throughout. Nodes that are not named get the value of the key "*", or 0.
    runs : int
        The number of runs. Memory does not grow with it.
    seed : int, numpy.random.Generator or None
        The source of the starts, the noise and the ticks.
    update : {"synchronous", "asynchronous"}
        Whether all nodes are updated at once, or each at random times. See `trajectory`.

    Returns
    -------
    ndarray, shape (steps + 1, n)
        Row 0 is the start. A share s has the standard error sqrt(s (1 - s) / runs).

    Raises
    ------
    ValueError
        If an argument is out of range, or names an unknown node.
    MemoryError
        If the job would not fit in memory.

    Notes
    -----
    The runs of one call share neither starts, nor noise, nor ticks. Calls with equal seeds,
    `steps`, `update` and n share all their draws, whatever the rules, pins and `p`. So a mutant
    and its wild type are then correlated.

    A row holds each node's own chance, and none of their correlations. To go on from where the
    runs ended, use `evolve`.

    Examples
    --------
    Two genes repress each other. If both start off, they oscillate together.

    >>> toggle = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]], names=["A", "B"])
    >>> share = rbnlib.time_course(toggle, 3, state={"A": 0.5}, runs=100_000, seed=1)
    >>> share[:, 0].round(2)
    array([0.5, 1. , 0.5, 1. ])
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
        Whether all nodes are updated at once, or each at random times. See `trajectory`.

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
