"""What a network does without noise: attractors, frozen nodes and relevant nodes."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .. import _checks, _kernels
from .._checks import Seed
from .._kernels import FREE
from .._network import MAX_TABLE_INPUTS, Network, State, check_network, links
from ._chunks import chunks
from ._noisy import measure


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
    def relevant(self) -> np.ndarray:
        """Mask of the nonfrozen nodes that lie on, or feed, a loop of links that still matter.

        A link matters if it can change its reader's output while the frozen nodes keep their
        values. In a formula with more than 16 nonfrozen inputs all of them count as mattering,
        so the mask may then hold too many nodes, never too few.
        """
        held = np.where(self.frozen, self.state, FREE).astype(np.uint8)
        relevant = np.zeros(self._net.n, bool)
        _kernels.mark_relevant(self._net._rules, held, relevant, _workspace(self._net))
        return relevant

    def escape(self, p: float, seed: Seed = None) -> float:
        """Run one period with noise on all nodes; return the share of relevant nodes that differ.

        This is one sample of h(l) in Fig. 3. A fixed point has no relevant node, and gives NaN.
        """
        p = _checks.probability("p", p)
        if self.period == 1:
            return float("nan")
        run = measure(self._net, p, 1, burn_in=self.period - 1, state=self._arrival, seed=seed)
        return float(run.hamming[self.relevant].mean())


def find_attractor(
    net: Network, state: State = None, seed: Seed = None, *, max_steps: int = 1_000_000
) -> Attractor:
    """Follow the noiseless dynamics from `state` (random if None) until it repeats.

    Brent's method keeps five states in memory, and takes up to three times as many steps as the
    longer of transient and period. It raises `AttractorNotFound` after `max_steps`.
    """
    check_network(net)
    max_steps = _checks.whole_number("max_steps", max_steps, minimum=1)
    rows = np.zeros((5, net.n), np.uint8)
    rows[0] = net._start(state, _checks.generator(seed))
    wires = np.zeros(net._wire_count, np.uint64)
    for time, steps in chunks(net, 0, max_steps):
        if period := _kernels.seek_cycle(net._rules, rows, wires, time, steps):
            arrival, _, _, changed, smallest = rows.view(np.int8)
            return Attractor(period, smallest, changed == 0, net, arrival)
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
    check_network(net)
    rules = net._rules
    readers = links(rules).tocsc()
    held = np.full(net.n, FREE, np.uint8)
    start, nodes = readers.indptr.astype(np.int64), readers.indices.astype(np.int64)
    _kernels.freeze(rules, start, nodes, held, _workspace(net))
    return held != FREE


def _workspace(net: Network) -> _kernels.Workspace:
    widest = int(net.in_degree.max())
    return _kernels.Workspace(
        digit=np.zeros(widest, np.int64),
        table=np.zeros(2 ** min(widest, MAX_TABLE_INPUTS), np.uint8),
        wires=np.zeros(net._wire_count, np.uint64),
        queue=np.zeros(net.n, np.int64),
        tally=np.zeros(net.n, np.int64),
        matters=np.zeros(len(net._rules.sources), bool),
    )
