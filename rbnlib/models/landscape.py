"""Attractors, and the rates at which weak noise carries a network from one to another."""

from __future__ import annotations

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments
from .._arguments import Seed
from .._engine.network_arrays import NetworkArrays, State
from .._engine.rules import FREE
from ..attractors import Attractor, AttractorNotFound, find_attractor
from ..network import Network, arrays_of
from .all_states import MOST_NODES, NoiselessStepper, basins, numbers_of, states_of, successors

_UNKNOWN = -1
_MAX_STEPS = 20_000
_BITS_AT_ONCE = 2**23
_FIRST_STRIDE = 16  # steps, after which most states of a published model lie on their attractor
_STEPS_BEFORE_SEARCH = 32  # that a flip gets to reach a known attractor
_MOST_FAILURES = 5  # of searches after flips


@dataclass(frozen=True, eq=False)
class Landscape:
    """A network's synchronous attractors and the rates between them, as `landscape` returns them.

    Rates are moves per step, over p, as p goes to 0. They count single flips only, so a rate of
    zero means that it takes two flips at once.

    Attributes
    ----------
    attractors : list of Attractor
        In order of their basins' size.
    basins : ndarray, shape (count,)
        For each, the share of the states, or of the random starts, that lead to it.
    rates : ndarray, shape (count, count)
        `rates[a, b]` is the rate from a to b. The diagonal is zero.
    causes : dict
        `causes[a, b]` splits a rate that is not zero by the node that flips, shape (n,).
    lost : ndarray, shape (count,)
        For each attractor, the rate of flips that a limit kept us from following to their end.
    limits : list of str
        A sentence for each limit that cut the search short.
    basin_of : ndarray or None
        If every state was tried, the attractor of each, in the order of `Stationary.distribution`.
    """

    attractors: list[Attractor]
    basins: np.ndarray
    rates: np.ndarray
    causes: dict[tuple[int, int], np.ndarray] = field(repr=False)
    lost: np.ndarray
    limits: list[str]
    basin_of: np.ndarray | None = field(repr=False)
    _max_steps: int = field(default=_MAX_STEPS, repr=False)  # older pickles take the default

    @property
    def complete(self) -> bool:
        """Whether every state was tried, and no limit was met."""
        return self.basin_of is not None and not self.limits

    def locate(self, states: ArrayLike) -> np.ndarray:
        """The basin of each state: the number of the attractor to which it leads without noise.

        Parameters
        ----------
        states : array_like, shape (rows, n)
            States as 0 and 1, as from `trajectory`. A table with labels is read by name.

        Returns
        -------
        ndarray of int, shape (rows,)
            -1 where the attractor is not in the landscape, or is not reached within its
            `max_steps`.

        Raises
        ------
        ValueError
            If `states` has another shape, or other values.
        """
        if not self.attractors:
            return np.full(len(_arguments.bits("states", states)), _UNKNOWN)
        net = arrays_of(self.attractors[0]._net)
        columns = _checked_columns(net, states)
        if self.basin_of is not None:
            return self.basin_of[numbers_of(net, columns)]
        known: dict[bytes, int] = {}
        for number, attractor in enumerate(self.attractors):
            known |= dict.fromkeys(_as_bytes(attractor.states.T).tolist(), number)
        return _basins_by_stepping(
            NoiselessStepper(net), columns, known, _FIRST_STRIDE, self._max_steps
        )


def landscape(
    net: Network,
    starts: int = 200,
    seed: Seed = None,
    *,
    max_attractors: int = 1000,
    max_steps: int = _MAX_STEPS,
    include: Iterable[State] = (),
) -> Landscape:
    """Find attractors, follow every single flip from each, and add those that this reveals.

    With up to 20 unpinned nodes it tries every state. The update is synchronous. The time grows
    with the number of nodes times the sum of the periods. A limit that is met gives a warning.

    Parameters
    ----------
    net : Network
        The network. Pinned nodes do not flip.
    starts : int
        The number of random starts, beyond 20 unpinned nodes.
    seed : int, numpy.random.Generator or None
        The source of those starts.
    max_attractors : int
        The most attractors to list.
    max_steps : int
        Beyond 20 unpinned nodes, the limit on each search, and on the sum of all periods.
    include : list of states
        Each in a form that `state=` takes, such as the rows of `fixed_points(net)`. The attractors
        to which they lead are listed too, with a basin of 0 if no random start led there. They
        come on top of `max_attractors` and of the sum of periods. Only a state whose own search
        hits `max_steps` is left out.

    Returns
    -------
    Landscape
        The attractors, the largest basin first, and the rates between them.

    Raises
    ------
    ValueError
        If a limit is below 1, or `include` is no list of states.

    Examples
    --------
    Two genes that repress each other have a cycle and two fixed points. Every flip leads out.

    >>> toggle = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]])
    >>> found = rbnlib.landscape(toggle)
    >>> [one.period for one in found.attractors], found.rates.sum(axis=1).tolist()
    ([2, 1, 1], [2.0, 2.0, 2.0])
    """
    arrays, rng = arrays_of(net), _arguments.generator(seed)
    starts = _arguments.whole_number("starts", starts, minimum=1)
    max_attractors = _arguments.whole_number("max_attractors", max_attractors, minimum=1)
    max_steps = _arguments.whole_number("max_steps", max_steps, minimum=1)
    included = _included_states(arrays, include, deepcopy(rng))  # the random starts stay the same
    search = _LandscapeSearch(net, max_attractors, max_steps)
    if len(arrays.unpinned) <= MOST_NODES:
        shares, basin_of = search.try_every_state(included)
    else:
        search.include(included)
        shares, basin_of = search.try_starts(starts, rng), None

    order = np.argsort(-shares, kind="stable")
    rank, count = np.argsort(order), len(order)
    rates, lost, causes = np.zeros((count, count)), np.zeros(count), {}
    for (a, b), flips in search.flips.items():
        by_node = flips / search.attractors[a].period
        if b == _UNKNOWN:
            lost[rank[a]] = by_node.sum()
        else:
            rates[rank[a], rank[b]] = by_node.sum()
            causes[int(rank[a]), int(rank[b])] = by_node
    limits = search.limits_met(starts)
    for limit in limits:
        warnings.warn(limit, stacklevel=2)
    attractors = [search.attractors[a] for a in order]
    return Landscape(attractors, shares[order], rates, causes, lost, limits, basin_of, max_steps)


def _included_states(
    net: NetworkArrays, include: Iterable[State], rng: np.random.Generator
) -> np.ndarray:
    """The checked states as columns."""
    if not np.iterable(include) or isinstance(include, Mapping):
        raise ValueError("include must be a list of states; put a single one in brackets")
    try:
        states = [net.start(state, rng) for state in include]
    except ValueError as error:
        raise ValueError(f"include must be a list of states, and in one of them: {error}") from None
    return np.array(states, np.uint8).reshape(-1, net.n).T


def _checked_columns(net: NetworkArrays, states: ArrayLike) -> np.ndarray:
    """Rows of states as columns, with the pins' values. A table with labels is read by name."""
    if (named := _arguments.by_label(states)) is not None:
        by_node = net.by_index(named)
        states = np.transpose([by_node[node] for node in sorted(by_node)])
    rows = _arguments.bits("states", states)
    if rows.ndim != 2 or rows.shape[1] != net.n:
        raise ValueError(f"states must have shape (count, {net.n}), not {rows.shape}")
    is_pinned = net.pins != FREE
    rows[:, is_pinned] = net.pins[is_pinned]
    return rows.T


def _basins_by_stepping(
    stepper: NoiselessStepper,
    states: np.ndarray,
    known: dict[bytes, int],
    stride: int,
    steps_left: int,
) -> np.ndarray:
    """The `known` attractor that each column reaches, looked up after ever longer strides."""
    stride = min(stride, steps_left)
    states, is_on_cycle = stepper.advance(states, stride)
    keys = _as_bytes(states)
    ends = np.array([known.get(key, _UNKNOWN) for key in keys.tolist()], int)
    on_the_way = np.flatnonzero((ends == _UNKNOWN) & ~is_on_cycle)
    if len(on_the_way) and stride < steps_left:
        _, first, merged, _ = np.unique_all(keys[on_the_way])  # those that have met go on as one
        distinct = states.take(on_the_way[first], axis=1)
        later = _basins_by_stepping(stepper, distinct, known, 2 * stride, steps_left - stride)
        ends[on_the_way] = later[merged]
    return ends


class _LandscapeSearch:
    """The attractors found so far, the flips counted between them, and the limits met."""

    def __init__(self, net: Network, max_attractors: int, max_steps: int) -> None:
        self.net, self.arrays = net, arrays_of(net)
        self.stepper = NoiselessStepper(self.arrays)
        self.max_attractors, self.max_steps = max_attractors, max_steps
        self.max_states = max_steps  # on all attractors together
        self.attractors: list[Attractor] = []
        self.flips: dict[tuple[int, int], np.ndarray] = defaultdict(lambda: np.zeros(net.n))
        self.known: dict[bytes, int] = {}  # the attractor of each state that lies on one
        self.failed_starts = self.failed_flips = self.failed_includes = 0
        self.too_many = self.too_long = False

    def try_every_state(self, included: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        basin, on_cycle = basins(successors(self.arrays))
        sizes, cycle = np.bincount(basin), np.flatnonzero(on_cycle)
        by_size = np.argsort(-sizes, kind="stable")
        is_kept = np.isin(by_size, basin[numbers_of(self.arrays, included)])
        is_kept[: self.max_attractors] = True
        kept = by_size[is_kept]
        self.too_many = len(kept) < len(sizes)
        number = np.full(len(sizes), _UNKNOWN)
        number[kept] = np.arange(len(kept))
        first = cycle[np.unique(basin[cycle], return_index=True)[1]]
        for state in states_of(self.arrays, first[kept]).T:
            self.attractors.append(find_attractor(self.net, state, 0, max_steps=4 * len(basin)))
        basin_of = number[basin]
        cycle = cycle[basin_of[cycle] != _UNKNOWN]
        for bit, node in enumerate(self.arrays.unpinned[::-1]):
            self._count_moves(
                basin_of[cycle], basin_of[cycle ^ (1 << bit)], np.full(len(cycle), node)
            )
        return sizes[kept] / len(basin), basin_of

    def include(self, states: np.ndarray) -> None:
        """Add the attractors of these columns before all others, and widen the limits by them."""
        for state in states.T:
            try:
                self._add(find_attractor(self.net, state, 0, max_steps=self.max_steps))
            except AttractorNotFound:
                self.failed_includes += 1
        self.max_attractors += len(self.attractors)
        self.max_states += len(self.known)

    def try_starts(self, starts: int, rng: np.random.Generator) -> np.ndarray:
        ends = []
        for _ in range(starts):
            try:
                attractor = find_attractor(self.net, seed=rng, max_steps=self.max_steps)
                ends.append(self._look_up_or_add(attractor))
            except AttractorNotFound:
                self.failed_starts += 1
        done, free = 0, self.arrays.unpinned
        while done < len(self.known):  # which grows as flips reveal attractors
            keys = list(self.known)[done:]
            packed = np.frombuffer(b"".join(keys), np.uint8).reshape(len(keys), -1)
            on_attractors = np.unpackbits(packed.T, axis=0, count=self.net.n)
            origins = np.array([self.known[key] for key in keys])
            total, at_once = len(keys) * len(free), max(1, _BITS_AT_ONCE // self.net.n)
            for low in range(0, total, at_once):
                which, node = np.divmod(np.arange(low, min(low + at_once, total)), len(free))
                states = on_attractors.take(which, axis=1)
                states[free[node], np.arange(len(node))] ^= 1
                self._count_moves(origins[which], self._destinations(states), free[node])
            done += len(keys)
        reached = np.array([end for end in ends if end != _UNKNOWN], int)
        return np.bincount(reached, minlength=len(self.attractors)) / starts

    def limits_met(self, starts: int) -> list[str]:
        steps, count = f"max_steps = {self.max_steps}", len(self.attractors)
        limits = []
        if self.too_many:
            limits.append(
                f"The search kept {count} attractors, and there are more. Raise max_attractors, "
                "or pin inputs."
            )
        if self.too_long:
            limits.append(
                f"Attractors were left out, since their periods add up to more than {steps}. "
                "Raise max_steps, or pin inputs."
            )
        if self.failed_starts:
            limits.append(
                f"{self.failed_starts} of {starts} searches hit the limit of {steps}. "
                "Raise max_steps."
            )
        if self.failed_includes:
            limits.append(
                f"{self.failed_includes} of the states to include reached no attractor within "
                f"{steps}. Raise max_steps."
            )
        if self.failed_flips:
            limits.append(f"Some flips reached no attractor within {steps}. Raise max_steps.")
        return limits

    def _look_up_or_add(self, attractor: Attractor) -> int:
        """Look an attractor up, or add it if the limits allow."""
        (key,) = _as_bytes(attractor.state[:, None]).tolist()
        if key not in self.known:
            if len(self.attractors) == self.max_attractors:
                self.too_many = True
            elif len(self.known) + attractor.period > self.max_states:
                self.too_long = True
            else:
                self._add(attractor)
        return self.known.get(key, _UNKNOWN)

    def _add(self, attractor: Attractor) -> None:
        keys = _as_bytes(attractor.states.T).tolist()
        if keys[0] not in self.known:
            self.known |= dict.fromkeys(keys, len(self.attractors))
            self.attractors.append(attractor)

    def _destinations(self, states: np.ndarray) -> np.ndarray:
        """Step all columns together. They merge as they meet, and end on known attractors."""
        ends = np.full(states.shape[1], _UNKNOWN)
        flips = columns = np.arange(len(ends))  # those still open, and the column of each
        for time in range(1, self.max_steps + 1):
            states, _ = self.stepper.advance(states, steps=1)
            distinct, first, merged, _ = np.unique_all(_as_bytes(states))
            keys = distinct.tolist()
            if time >= _STEPS_BEFORE_SEARCH and time % 4 == 0:
                self._search_from(states[:, first], keys)
            found = np.array([self.known.get(key, _UNKNOWN) for key in keys])
            columns = merged[columns]
            ends[flips] = found[columns]
            goes_on = found == _UNKNOWN
            is_open = goes_on[columns]
            flips = flips[is_open]
            columns = np.cumsum(goes_on)[columns[is_open]] - 1
            states = states.take(first[goes_on], axis=1)
            if not len(flips) or (self._has_met_limit() and time >= 2 * _STEPS_BEFORE_SEARCH):
                break
        else:
            self.failed_flips += 1
        return ends

    def _search_from(self, states: np.ndarray, keys: list[bytes]) -> None:
        """Search for new attractors from those columns that lie on no known one."""
        for state, key in zip(states.T, keys, strict=True):
            if self._has_met_limit():
                return
            if key not in self.known:
                count = len(self.attractors)
                try:
                    self._look_up_or_add(
                        find_attractor(self.net, state, 0, max_steps=self.max_steps)
                    )
                except AttractorNotFound:
                    self.failed_flips += 1
                if len(self.attractors) == count:  # a long transient: stepping on is cheaper
                    return

    def _has_met_limit(self) -> bool:
        return self.too_many or self.too_long or self.failed_flips >= _MOST_FAILURES

    def _count_moves(self, origins: np.ndarray, ends: np.ndarray, nodes: np.ndarray) -> None:
        moved = origins != ends
        shape = len(self.attractors), len(self.attractors) + 1, self.net.n
        codes = np.ravel_multi_index((origins[moved], ends[moved] + 1, nodes[moved]), shape)
        distinct, counts = np.unique(codes, return_counts=True)
        for a, b, node, count in zip(*np.unravel_index(distinct, shape), counts, strict=True):
            self.flips[int(a), int(b) - 1][node] += count


def _as_bytes(states: np.ndarray) -> np.ndarray:
    """Each column as one string of bytes."""
    packed = np.zeros((math.ceil(len(states) / 8), states.shape[1]), np.uint8)
    for bit in range(8):  # far quicker than packbits along the first axis
        packed[: len(states[bit::8])] |= states[bit::8].view(np.uint8) * np.uint8(128 >> bit)
    return np.ascontiguousarray(packed.T).view(f"V{len(packed)}").ravel()
