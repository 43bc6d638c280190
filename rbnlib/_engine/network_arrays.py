"""A network's arrays, and its start states. Get them with `arrays_of(net)`."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments
from .layout import make_layout
from .rules import FREE, Rules
from .synchronous_step import Layout

NO_GATES = np.zeros((0, 2), np.uint32)
OTHERS = "*"  # in a state by name: all nodes that are not named

State = ArrayLike | Mapping[str, float] | None
Node = tuple[np.ndarray, np.ndarray, np.ndarray]  # inputs, and either a table or gates


class NetworkArrays:
    """The data behind a `Network`, and what the kernels derive from them."""

    def __init__(
        self,
        rules: Rules,
        names: tuple[str, ...] | None,
        pins: np.ndarray | None = None,
        initial: Mapping[str, float] | None = None,
    ) -> None:
        self.rules, self.given_names = rules, names
        self.initial = dict(initial or {})  # by name, the chance to start on that the file gives
        self.n = len(rules.source_start) - 1
        self.is_pinned = pins is not None and bool((pins != FREE).any())
        self._pins = pins
        # K, if all nodes have tables of K inputs. Unequal in-degrees with the mean K would need
        # more than n 2^K table entries, so comparing the totals is enough.
        k, uneven = divmod(len(rules.sources), self.n)
        is_common = not uneven and not len(rules.gates) and len(rules.tables) == self.n * 2**k
        self.common_degree = k if is_common else None

    @cached_property
    def pins(self) -> np.ndarray:
        """The value at which each node is pinned, or FREE."""
        return np.full(self.n, FREE, np.uint8) if self._pins is None else self._pins

    @cached_property
    def unpinned(self) -> np.ndarray:
        return np.flatnonzero(self.pins == FREE)

    @cached_property
    def layout(self) -> Layout:
        return make_layout(self.rules, noisy=self.pins == FREE)

    @property
    def widest(self) -> int:
        """The largest in-degree."""
        return self.common_degree or int(np.diff(self.rules.source_start).max())

    @property
    def wire_count(self) -> int:
        """Enough wires to evaluate any one rule."""
        if self.common_degree:
            return 1 + self.common_degree
        inputs_and_gates = np.diff(self.rules.source_start) + np.diff(self.rules.gate_start)
        return 1 + int(inputs_and_gates.max())

    def names(self) -> list[str]:
        return list(self.given_names or (f"x{i}" for i in range(self.n)))

    def node(self, i: int) -> Node:
        source_start, sources, table_start, tables, gate_start, gates = self.rules
        return (
            sources[source_start[i] : source_start[i + 1]],
            tables[table_start[i] : table_start[i + 1]],
            gates[gate_start[i] : gate_start[i + 1]],
        )

    def by_index(self, values: Mapping[str, Any]) -> dict[int, Any]:
        """The same values under the numbers of their nodes."""
        index = {name: i for i, name in enumerate(self.names())}
        for name in values:
            if name not in index:
                raise _arguments.unknown("node", name, index)
        return {index[name]: value for name, value in values.items()}

    def chances(self, values: Mapping[str, Any]) -> np.ndarray:
        """Each node's chance to start on. Those that are not named get the value of "*", or 0."""
        named = {
            name: _arguments.probability(f"the value of {name!r}", value)
            for name, value in values.items()
        }
        others = 0.0 if OTHERS in self.names() else named.pop(OTHERS, 0.0)
        chances = np.full(self.n, others)
        for node, chance in self.by_index(named).items():
            chances[node] = chance
        return chances

    def start(self, state: State, rng: np.random.Generator) -> np.ndarray:
        """A checked start state, shape (n,). It draws from `rng` only if chance has a part."""
        if state is None:
            start = rng.random(self.n) < 0.5
        elif (named := _arguments.by_label(state)) is not None:
            chances = self.chances(named)
            is_certain = np.isin(chances, (0, 1)).all()
            start = chances if is_certain else rng.random(self.n) < chances
        else:
            start = _arguments.bits("state", state)
        return self.with_pins(start.astype(np.uint8, copy=False))

    def start_chances(self, state: State) -> np.ndarray:
        """Each node's checked chance to start on, shape (n,), for runs that draw their own."""
        if state is None:
            chances = np.full(self.n, 0.5)
        elif (named := _arguments.by_label(state)) is not None:
            chances = self.chances(named)
        else:
            chances = _arguments.probabilities("state", state)
        return self.with_pins(chances)

    def starts_of_runs(self, state: State) -> np.ndarray:
        """Like `start_chances`, but it also takes a state for each run, shape (runs, n)."""
        if state is None or _arguments.by_label(state) is not None:
            return self.start_chances(state)
        values = _arguments.numbers("state", state)
        if values.shape == (self.n,):
            return self.start_chances(values)
        if values.shape[1:] != (self.n,) or len(values) == 0:
            raise ValueError(
                f"state must have shape ({self.n},), or (runs, {self.n}) with a row for each run, "
                f"not {values.shape}"
            )
        rows = _arguments.bits("a state with a row for each run", values)  # a copy
        is_pinned = self.pins != FREE
        rows[:, is_pinned] = self.pins[is_pinned]
        return rows

    def with_pins(self, state: np.ndarray) -> np.ndarray:
        """One value for each node, in which the pinned nodes have their own."""
        if state.shape != (self.n,):
            raise ValueError(f"state must have shape ({self.n},), not {state.shape}")
        return np.where(self.pins == FREE, state, self.pins) if self.is_pinned else state
