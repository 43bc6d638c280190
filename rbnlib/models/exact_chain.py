"""The stationary distribution of a small noisy network, from its Markov chain.

Weak noise makes the chain stiff: a state may be left only by a double flip, once in 1/p² steps.
So nothing is ever subtracted, which keeps the digits of tiny weights, and the slow exchange between
basins is solved directly, as a small chain of its own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_array

from .. import _arguments, _memory
from .._engine.noise_on_distribution import flip_at_least_once
from .._interrupts import check_for_stop
from ..network import Network, arrays_of
from .all_states import MOST_NODES, basins, successors

_MOST_GROUPS = 256
_TOLERANCE = 1e-10  # on the relative change of each state's weight in one round
_WORK_LIMIT = 1.5e10  # simple operations: some twenty seconds
_MOST_ROUNDS = 5000
_WEAKEST_NOISE = 1e-12


class NotConverged(RuntimeError):
    """`stationary` could not reach its accuracy. `measure` can still estimate the averages."""


@dataclass(frozen=True, eq=False)
class Stationary:
    """What `stationary` returns: exact averages over an endless run.

    Arrays have a leading axis for p if that is a list.

    Attributes
    ----------
    q
        Each node's share of time in state 1, shape (n,).
    distribution
        The share of time in each state of the m unpinned nodes, shape (2^m,). The states are in
        dictionary order: the first node is the most significant bit of the index.
    """

    q: np.ndarray
    distribution: np.ndarray
    _p: np.ndarray = field(repr=False)
    _following: np.ndarray = field(repr=False)

    @cached_property
    def frozenness(self) -> np.ndarray:
        """Each node's frozenness (2q - 1)^2, Eq. 9, with the shape of `q`."""
        return (2 * self.q - 1) ** 2

    def lifetime(self, states: ArrayLike) -> np.ndarray:
        """The mean number of steps in a row that a run spends in a set of states.

        Parameters
        ----------
        states
            A mask of the set, in the order of `distribution`, shape (2^m,).

        Returns
        -------
        numpy.ndarray
            The lifetime in steps, with the shape of p. It is infinite if the set is never left.

        Raises
        ------
        ValueError
            If the mask has another shape, or holds more than 0 and 1.
        """
        mask, following = _arguments.bits("states", states).astype(bool), self._following
        if mask.shape != following.shape:
            raise ValueError(f"states must have shape {following.shape}, not {mask.shape}")
        lifetimes = []
        distributions = self.distribution.reshape(-1, len(mask))
        for p, weights in zip(self._p.ravel(), distributions, strict=True):
            outside = _after_noise((~mask).astype(float), p)  # the chance to end there
            leaving = weights[mask] @ outside[following[mask]]
            lifetimes.append(weights[mask].sum() / leaving if leaving else math.inf)
        return np.reshape(lifetimes, self._p.shape)[()]


def stationary(net: Network, p: ArrayLike) -> Stationary:
    """Return the exact long-time averages of a small noisy network, under synchronous update.

    It solves the Markov chain of all states, so there is no sampling error, however weak the noise.

    Parameters
    ----------
    net
        A network with at most 20 unpinned nodes.
    p
        The chance that noise flips a node in a step, with 0 < p < 1, or a list of such chances.

    Returns
    -------
    Stationary
        Each node's share of time in state 1, `q`, right to 1e-6 or better, and its `frozenness`
        (Eq. 9), both of shape (n,). Also the `distribution` over the states. If p is a list, each
        has a leading axis for it.

    Raises
    ------
    ValueError
        If there are too many unpinned nodes, or p is not strictly between 0 and 1.
    NotConverged
        If that accuracy is not reached within a fixed amount of work, if p is within 1e-12 of 0 or
        1, or if too many attractors withstand every single flip.

    Examples
    --------
    A constant gene, and one that copies it:

    >>> import rbnlib
    >>> net = rbnlib.Network(inputs=[[], [0]], tables=[[1], [0, 1]])
    >>> rbnlib.stationary(net, 0.1).q.round(6).tolist()
    [0.9, 0.82]
    """
    arrays, strengths = arrays_of(net), _arguments.noise_strengths(p)
    free = len(arrays.unpinned)
    if free > MOST_NODES:
        raise ValueError(
            f"the exact chain is limited to {MOST_NODES} unpinned nodes, and this network has "
            f"{free}. Pin some, or use measure or landscape"
        )
    if ((strengths == 0) | (strengths == 1)).any():
        raise ValueError(
            "p must lie strictly between 0 and 1: otherwise nothing is random, and the long-time "
            "average need not be unique. Use landscape or measure"
        )
    _memory.require(f"the chain of {free} nodes", 2**free * (700 + 8 * strengths.size))
    following = successors(arrays)
    distribution = np.zeros((strengths.size, len(following)))
    q = np.tile(arrays.pins.astype(float), (strengths.size, 1))
    for i, strength in enumerate(strengths.ravel().tolist()):
        # Noise above 1/2 is weaker noise on the negated rules.
        rules = following if strength <= 0.5 else len(following) - 1 - following
        distribution[i] = _solve(rules, min(strength, 1 - strength)) if free else 1
        for before, node in enumerate(arrays.unpinned):
            q[i, node] = distribution[i].reshape(2**before, 2, -1)[:, 1].sum()
    shape = (*strengths.shape, -1)
    return Stationary(q.reshape(shape), distribution.reshape(shape), strengths, following)


def _solve(following: np.ndarray, p: float) -> np.ndarray:
    """Iterate on the states that the rules can produce, from one noisy step to the next."""
    if p < _WEAKEST_NOISE:
        raise NotConverged(f"the chain does not converge for p within {_WEAKEST_NOISE} of 0 or 1")
    size, nodes = len(following), len(following).bit_length() - 1
    produced, lands_on = np.unique(following, return_inverse=True)
    group_of = _mixing_groups(following)
    group, count = group_of[produced], group_of.max() + 1
    # Row g holds, for each produced state, the chance that noise takes it into group g.
    entering = np.array([_after_some_flip(group_of == g, p)[produced] for g in range(count)])
    members = csr_array((np.ones(len(group)), (group, np.arange(len(group)))))

    # Stretches of 1, 2, 4, ... steps without a flip: where each leads, and its chance.
    stretches, ahead, log_chance = [], lands_on[produced], nodes * math.log1p(-p)
    while log_chance > -200:
        stretches.append((ahead, math.exp(log_chance)))
        ahead, log_chance = ahead[ahead], 2 * log_chance
    work = (nodes + 6) * size + (3 * len(stretches) + 2 * count) * len(produced) + count**3

    weights, spread_out = np.full(len(produced), 1 / len(produced)), np.zeros(size)
    for _ in range(min(_MOST_ROUNDS, int(_WORK_LIMIT / work))):
        check_for_stop()
        spread_out[produced] = weights
        renewed: np.ndarray = np.bincount(lands_on, _after_some_flip(spread_out, p), len(produced))
        for ahead, chance in stretches:
            renewed = renewed + chance * np.bincount(ahead, renewed, len(produced))
        renewed = 0.9 * renewed / renewed.sum() + 0.1 * weights  # damped against oscillation
        within = renewed / (members @ renewed)[group]
        renewed = within * _solve_small_chain((members * within) @ entering.T)[group]
        is_done = np.all(np.abs(renewed - weights) <= _TOLERANCE * renewed)
        weights = renewed
        if is_done:
            spread_out[produced] = weights
            return _after_noise(spread_out, p)
    raise NotConverged(f"the chain did not converge at p = {p:g}. Use measure or landscape")


def _mixing_groups(following: np.ndarray) -> np.ndarray:
    """Label the states with groups, between which the exchange is solved directly.

    Each basin is a group if they are few. Otherwise each set of attractors that no single flip
    leaves is one, together with the basins from which it takes the fewest flips to reach.
    """
    basin, on_cycle = basins(following)
    count = basin.max() + 1
    most = max(8, min(_MOST_GROUPS, 2**25 // len(np.unique(following))))
    if count <= most:
        return basin
    cycle = np.flatnonzero(on_cycle)
    nodes = len(following).bit_length() - 1
    flips = np.array([basin[cycle ^ (1 << bit)] for bit in range(nodes)])
    starts = np.broadcast_to(basin[cycle], flips.shape)
    moves = csr_array((np.ones(flips.size, bool), (starts.ravel(), flips.ravel())), (count, count))
    part = csgraph.connected_components(moves, connection="strong")[1]
    can_be_left = part[starts[part[starts] != part[flips]]]
    traps = np.setdiff1d(part, can_be_left)
    if len(traps) > most:
        raise NotConverged(
            f"the chain does not converge: {len(traps)} sets of attractors withstand every single "
            f"flip, and at most {most} can be handled"
        )
    trapped = np.flatnonzero(np.isin(part, traps))
    nearest = csgraph.dijkstra(moves.T, indices=trapped, min_only=True, return_predecessors=True)[2]
    return np.searchsorted(traps, part[nearest])[basin]


def _solve_small_chain(rates: np.ndarray) -> np.ndarray:
    """Stationary shares, by the elimination of Grassmann, Taksar and Heyman, which only adds."""
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    shares = np.ones(len(rates))
    for state in range(1, len(rates)):
        shares[state] = shares[:state] @ rates[:state, state]
    return shares / shares.sum()


def _after_some_flip(weights: np.ndarray, p: float) -> np.ndarray:
    """The weights after one round of noise, without the case in which no node flips."""
    result = np.zeros(len(weights))
    flip_at_least_once(np.asarray(weights, float), p, result)
    return result


def _after_noise(weights: np.ndarray, p: float) -> np.ndarray:
    return _after_some_flip(weights, p) + (1 - p) ** (len(weights).bit_length() - 1) * weights
