"""What a network does without noise: attractors, frozen nodes and relevant nodes."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from . import _arguments
from ._arguments import MAX_TABLE_INPUTS, Seed
from ._engine.chunks import chunks
from ._engine.cycle_search import seek_cycle
from ._engine.frozen_nodes import Workspace, freeze, mark_relevant
from ._engine.layout import wiring_matrix
from ._engine.network_arrays import NetworkArrays, State
from ._engine.rules import FREE
from ._engine.synchronous_run import SynchronousRun
from .network import Network, arrays_of
from .simulation import trajectory


class AttractorNotFound(RuntimeError):
    """`find_attractor` reached its limit of steps before a state came back."""


@dataclass(frozen=True, eq=False)
class Attractor:
    """A cycle of the noiseless, synchronous dynamics, as `find_attractor` returns it.

    Attributes
    ----------
    period : int
        The number of states on the cycle; 1 for a fixed point.
    state : ndarray of int8, shape (n,)
        The cycle's first state in dictionary order. It identifies the attractor.
    frozen : ndarray of bool, shape (n,)
        The nodes that never change on this cycle. They include the frozen core.
    """

    period: int
    state: np.ndarray
    frozen: np.ndarray
    _net: Network = field(repr=False)
    _arrival: np.ndarray = field(repr=False)  # where the search ended; `escape` starts there

    @cached_property
    def states(self) -> np.ndarray:
        """The whole cycle in the order of time, from `state` on, shape (period, n)."""
        if self.period == 1:  # spares the set-up of a run
            return np.array([self.state])
        return trajectory(self._net, self.period - 1, state=self.state, seed=0)

    @cached_property
    def relevant(self) -> np.ndarray:
        """Mask of the nonfrozen nodes that lie on, or feed, a loop of links that still matter.

        A link matters if it can change its reader's output while the frozen nodes keep their
        values. In a formula with more than 16 nonfrozen inputs all of them count as mattering,
        so the mask may then hold too many nodes, never too few.
        """
        arrays = arrays_of(self._net)
        held = np.where(self.frozen, self.state, FREE).view(np.uint8)
        relevant = np.zeros(arrays.n, bool)
        mark_relevant(arrays.rules, held, relevant, _workspace(arrays))
        return relevant

    def escape(self, p: float, seed: Seed = None) -> float:
        """Run one period with noise on all nodes, and see how far that leads from the cycle.

        Parameters
        ----------
        p : float
            The chance that a node's output is flipped, at each step.
        seed : int, numpy.random.Generator or None
            The source of the noise.

        Returns
        -------
        float
            The share of the relevant nodes that is then wrong: one sample of h(l) in Fig. 3.
            A fixed point has no relevant node, and gives NaN.
        """
        p = _arguments.probability("p", p)
        if self.period == 1:
            return float("nan")
        run = SynchronousRun(arrays_of(self._net), self._arrival, seed)
        wrong = run.last_state(p, self.period) != self._arrival
        on_relevant = wrong[self.relevant]
        return int(np.count_nonzero(on_relevant)) / len(on_relevant)


def find_attractor(
    net: Network, state: State = None, seed: Seed = None, *, max_steps: int = 1_000_000
) -> Attractor:
    """Follow the noiseless, synchronous dynamics until a state repeats.

    Brent's method keeps five states in memory, and takes up to three times as many steps as the
    longer of transient and period.

    Parameters
    ----------
    net : Network
        The network. Its pins win over `state`.
    state : array_like, dict or None
        The start: n bits, values by name, or None for a random one. See `trajectory`.
    seed : int, numpy.random.Generator or None
        The source of a random start.
    max_steps : int
        The limit of the search.

    Returns
    -------
    Attractor
        The cycle to which the start leads.

    Raises
    ------
    AttractorNotFound
        After `max_steps` steps.

    Examples
    --------
    >>> net = rbnlib.Network([[1, 2], [0], []], [[0, 0, 0, 1], [1, 0], [1]])
    >>> attractor = rbnlib.find_attractor(net, state=[0, 0, 0])
    >>> attractor.period, attractor.relevant
    (4, array([ True,  True, False]))
    """
    arrays = arrays_of(net)
    max_steps = _arguments.whole_number("max_steps", max_steps, minimum=1)
    rows = np.zeros((5, arrays.n), np.uint8)
    rows[0] = arrays.start(state, _arguments.generator(seed))
    wires = np.zeros(arrays.wire_count, np.uint64)
    k = arrays.common_degree or 0
    for time, steps in chunks(arrays, 0, max_steps):
        if period := seek_cycle(arrays.rules, k, rows, wires, time, steps):
            arrival, _, _, changed, smallest = rows.view(np.int8)
            return Attractor(period, smallest, changed == 0, net, arrival)
    raise AttractorNotFound(
        f"no attractor within the limit of max_steps={max_steps} steps. Raise max_steps or use a "
        "smaller network: in the chaotic phase, periods grow exponentially with the size"
    )


def frozen_core(net: Network) -> np.ndarray:
    """Find the nodes that the constant rules freeze, directly or not (Sec. II).

    A node joins the core when its rule is constant once its inputs in the core have their values.

    Parameters
    ----------
    net : Network
        The network. Its pinned nodes belong to the core.

    Returns
    -------
    ndarray of bool, shape (n,)
        True for the nodes of the core.

    Notes
    -----
    A formula with more than 16 inputs outside the core is judged gate by gate, which misses
    cancellations such as `a | !a`. The mask may then hold too few nodes, never too many.

    Examples
    --------
    Node 0 is the constant 0, node 1 is "0 and 2", and node 2 inverts itself.

    >>> net = rbnlib.Network([[], [0, 2], [2]], [[0], [0, 0, 0, 1], [1, 0]])
    >>> rbnlib.frozen_core(net)
    array([ True,  True, False])
    """
    arrays = arrays_of(net)
    readers = wiring_matrix(arrays.rules).tocsc()
    held = np.full(net.n, FREE, np.uint8)
    start, nodes = readers.indptr.astype(np.int64), readers.indices.astype(np.int64)
    freeze(arrays.rules, start, nodes, held, _workspace(arrays))
    return held != FREE


def _workspace(net: NetworkArrays) -> Workspace:
    return Workspace(
        digit=np.zeros(net.widest, np.int64),
        table=np.zeros(2 ** min(net.widest, MAX_TABLE_INPUTS), np.uint8),
        wires=np.zeros(net.wire_count, np.uint64),
        queue=np.zeros(net.n, np.int64),
        counts=np.zeros(net.n, np.int64),
        matters=np.zeros(len(net.rules.sources), bool),
    )
