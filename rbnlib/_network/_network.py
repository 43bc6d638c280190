"""A Boolean network: who reads whom, and by which rule."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._kernels import FREE, Layout, Rules
from ._layout import arrange, starts

MAX_TABLE_INPUTS = 20
NO_GATES = np.zeros((0, 2), np.uint32)

State = ArrayLike | Mapping[str, int] | None
Node = tuple[np.ndarray, np.ndarray, np.ndarray]  # inputs, and either a table or gates


def pack(nodes: Sequence[Node]) -> Rules:
    arrays = []
    for pieces, dtype in zip(
        zip(*nodes, strict=True), (np.uint32, np.uint8, np.uint32), strict=True
    ):
        arrays += [starts([len(piece) for piece in pieces]), np.concatenate(pieces).astype(dtype)]
    return Rules(*arrays)


class Network:
    """A synchronous Boolean network (Eq. 1). It never changes once it is built.

    Parameters
    ----------
    inputs
        For each node, the indices of the nodes that it reads. Their number may vary.
    tables
        For each node with k inputs, its 2^k outputs. The first input is the most significant
        bit of the row number, as in the paper's Table I.
    names
        One name for each node. The default is x0, x1, ...

    Examples
    --------
    >>> Network(inputs=[[1, 2], [0], []], tables=[[0, 0, 0, 1], [1, 0], [1]]).in_degree
    array([2, 1, 0])
    """

    _rules: Rules
    _names: tuple[str, ...] | None
    _pins: np.ndarray  # the value at which each node is pinned, or FREE

    def __init__(
        self,
        inputs: Sequence[ArrayLike] | np.ndarray,
        tables: Sequence[ArrayLike] | np.ndarray,
        names: Sequence[str] | None = None,
    ) -> None:
        n = len(inputs)
        if n == 0:
            raise ValueError("a network needs at least one node, but inputs is empty")
        if len(tables) != n:
            raise ValueError(f"inputs describes {n} nodes, but tables describes {len(tables)}")
        if names is not None:
            if len(names) != n or not all(isinstance(name, str) for name in names):
                raise ValueError(f"names must be {n} strings, one for each node")
            name, uses = Counter(names).most_common(1)[0]
            if uses > 1:
                raise ValueError(f"names must differ, but {name!r} is used {uses} times")
        self._rules = _regular(inputs, tables) or pack(
            [_checked_node(i, inputs[i], tables[i], n) for i in range(n)]
        )
        self._names = None if names is None else tuple(names)
        self._pins = np.full(n, FREE, np.uint8)

    @classmethod
    def _trusted(
        cls, rules: Rules, names: tuple[str, ...] | None = None, pins: np.ndarray | None = None
    ) -> "Network":
        net = cls.__new__(cls)
        net._rules, net._names = rules, names
        net._pins = np.full(net.n, FREE, np.uint8) if pins is None else pins
        return net

    def __repr__(self) -> str:
        return f"<Network of {self.n} nodes and {len(self._rules.sources)} links>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Cached arrays stay behind, so a network has the same fingerprint before and after a run.
        return Network._trusted, (self._rules, self._names, self._pins)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self._rules.source_start) - 1

    @property
    def names(self) -> list[str]:
        """The nodes' names, in the order of every per-node array."""
        return list(self._names or (f"x{i}" for i in range(self.n)))

    @property
    def in_degree(self) -> np.ndarray:
        """The number of inputs of each node, shape (n,)."""
        return np.diff(self._rules.source_start)

    @cached_property
    def inputs(self) -> Any:
        """`inputs[i]` lists the nodes that node i reads. An (n, k) array if all have k inputs."""
        return _rows(self._rules.source_start, self._rules.sources.astype(np.int64))

    @cached_property
    def tables(self) -> Any:
        """`tables[i]` is node i's truth table, empty for a formula. An array if all are as long."""
        return _rows(self._rules.table_start, self._rules.tables.view())

    @property
    def is_input(self) -> np.ndarray:
        """Mask of the input nodes: those whose rule only copies their own value."""
        mask = np.zeros(self.n, bool)
        for i in np.flatnonzero(self.in_degree == 1).tolist():
            sources, table, gates = self._node(i)
            copies = table.tolist() == [0, 1] or gates.tolist() == [[2, 2]]
            mask[i] = copies and sources[0] == i
        return mask

    def pin(self, values: Mapping[str, int]) -> "Network":
        """Return a copy in which the named nodes are held at 0 (a knock-out) or at 1.

        A pinned node has its value from the start, whatever the start state says, and noise does
        not flip it. That sets it apart from a node with a constant rule.
        """
        nodes, pins = [self._node(i) for i in range(self.n)], self._pins.copy()
        for i, value in self._by_index(values).items():
            nodes[i], pins[i] = (np.zeros(0), np.array([value]), NO_GATES), value
        return Network._trusted(pack(nodes), self._names, pins)

    def _node(self, i: int) -> Node:
        source_start, sources, table_start, tables, gate_start, gates = self._rules
        return (
            sources[source_start[i] : source_start[i + 1]],
            tables[table_start[i] : table_start[i + 1]],
            gates[gate_start[i] : gate_start[i + 1]],
        )

    def _by_index(self, values: Mapping[str, int]) -> dict[int, int]:
        if not isinstance(values, Mapping):
            raise ValueError(f"expected values by name, such as {{'x0': 1}}, not {values!r}")
        index = {name: i for i, name in enumerate(self.names)}
        for name, value in values.items():
            if name not in index:
                raise _checks.unknown("node", name, index)
            if value not in (0, 1):
                raise ValueError(f"the value of {name!r} must be 0 or 1, not {value!r}")
        return {index[name]: int(value) for name, value in values.items()}

    def _start(self, state: State, rng: np.random.Generator) -> np.ndarray:
        """A checked start state: random for None, and 0 for the nodes that a mapping leaves out."""
        if state is None:
            start = (rng.random(self.n) < 0.5).astype(np.uint8)
        elif isinstance(state, Mapping):
            start = np.zeros(self.n, np.uint8)
            for i, value in self._by_index(state).items():
                start[i] = value
        else:
            start = _checks.bits("state", state)
            if start.shape != (self.n,):
                raise ValueError(f"state must have shape ({self.n},), not {start.shape}")
        return np.where(self._pins == FREE, start, self._pins)

    @cached_property
    def _wire_count(self) -> int:
        return 1 + int(np.diff(self._rules.source_start + self._rules.gate_start).max())

    @cached_property
    def _layout(self) -> Layout:
        return arrange(self._rules, noisy=self._pins == FREE)


def check_network(net: object) -> None:
    if not isinstance(net, Network):
        raise TypeError(f"net must be a Network, not {type(net).__name__}")


def _regular(inputs: Any, tables: Any) -> Rules | None:
    """The rules if they are valid and of one in-degree. Going node by node is far slower."""
    try:
        sources, outputs = _checks.numbers("inputs", inputs), _checks.bits("tables", tables)
        n, k = sources.shape
    except ValueError:
        return None
    if sources.dtype.kind not in "iu" or k > MAX_TABLE_INPUTS or outputs.shape != (n, 2**k):
        return None
    if np.any((sources < 0) | (sources >= n)):
        return None
    node, flat = np.arange(n + 1, dtype=np.int64), sources.astype(np.uint32).ravel()
    return Rules(node * k, flat, node * 2**k, outputs.ravel(), node * 0, NO_GATES)


def _checked_node(i: int, inputs: ArrayLike, table: ArrayLike, n: int) -> Node:
    sources = _checks.numbers(f"the inputs of node {i}", inputs)
    if sources.ndim != 1 or len(sources) > MAX_TABLE_INPUTS:
        raise ValueError(
            f"the inputs of node {i} must be a list of at most {MAX_TABLE_INPUTS} node indices"
        )
    wrong = ~((sources >= 0) & (sources < n) & (sources == np.floor(sources)))
    if wrong.any():
        raise ValueError(
            f"node {i} has the input index {sources[wrong][0]}, out of the range 0, 1, ..., {n - 1}"
        )
    outputs = _checks.bits(f"the table of node {i}", table)
    if outputs.shape != (2 ** len(sources),):
        raise ValueError(
            f"node {i} has {len(sources)} inputs, so its table must have length "
            f"{2 ** len(sources)}, not shape {outputs.shape}"
        )
    return sources, outputs, NO_GATES


def _rows(start: np.ndarray, flat: np.ndarray) -> np.ndarray | tuple[np.ndarray, ...]:
    flat.flags.writeable = False
    lengths = np.diff(start)
    if (lengths == lengths[0]).all():
        return flat.reshape(len(lengths), lengths[0])
    return tuple(np.split(flat, start[1:-1]))
