"""What a network does without noise: attractors, frozen nodes and relevant nodes."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from . import _arguments
from ._arguments import MAX_TABLE_INPUTS, Seed
from ._engine.chunks import chunks
from ._engine.cycle_search import seek_cycle
from ._engine.frozen_nodes import Workspace, freeze, mark_relevant
from ._engine.layout import links
from ._engine.network_arrays import NetworkArrays, State
from ._engine.rules import FREE
from ._engine.synchronous import SynchronousRun
from .network import Network, arrays_of
from .simulation import trajectory


class AttractorNotFound(RuntimeError):
    """The search reached its step limit before a state came back."""


@dataclass(frozen=True, eq=False)
class Attractor:
    """A cycle of the noiseless dynamics.

    Attributes
    ----------
    period
        The number of states on the cycle; 1 for a fixed point.
    state
        The cycle's first state in dictionary order, shape (n,). It identifies the attractor.
    frozen
        Mask of the nodes that never change on this cycle. It includes the frozen core.
    """

    period: int
    state: np.ndarray
    frozen: np.ndarray
    _net: Network = field(repr=False)
    _arrival: np.ndarray = field(repr=False)  # where the search ended, a typical state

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
        """Run one period with noise on all nodes; return the share of relevant nodes that differ.

        This is one sample of h(l) in Fig. 3. A fixed point has no relevant node, and gives NaN.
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
    """Follow the noiseless dynamics from `state` (random if None) until it repeats.

    Brent's method keeps five states in memory, and takes up to three times as many steps as the
    longer of transient and period. It raises `AttractorNotFound` after `max_steps`.
    """
    arrays = arrays_of(net)
    max_steps = _arguments.whole_number("max_steps", max_steps, minimum=1)
    rows = np.zeros((5, arrays.n), np.uint8)
    rows[0] = arrays.start(state, _arguments.generator(seed))
    wires = np.zeros(arrays.wire_count, np.uint64)
    for time, steps in chunks(arrays, 0, max_steps):
        if period := seek_cycle(arrays.rules, rows, wires, time, steps):
            signed = rows.view(np.int8)
            return Attractor(period, signed[4], signed[3] == 0, net, signed[0])
    raise AttractorNotFound(
        f"no attractor within the limit of max_steps={max_steps} steps. Raise max_steps or use a "
        "smaller network: in the chaotic phase, periods grow exponentially with the size"
    )


def frozen_core(net: Network) -> np.ndarray:
    """Mask of the nodes that the constant rules freeze, directly or not, shape (n,).

    A node joins the core when its rule is constant once its inputs in the core have their values.
    A formula with more than 16 inputs outside the core is judged gate by gate, which misses
    cancellations such as `a | !a`: the mask may then hold too few nodes, never too many.
    """
    arrays = arrays_of(net)
    readers = links(arrays.rules).tocsc()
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
        tally=np.zeros(net.n, np.int64),
        matters=np.zeros(len(net.rules.sources), bool),
    )
