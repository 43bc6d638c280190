"""A Boolean network: who reads whom, and by which rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _network_arguments
from ._arguments import MAX_TABLE_INPUTS
from ._engine.circuits import as_table, input_columns, truth_table
from ._engine.layout import offsets
from ._engine.network_arrays import NO_GATES, NetworkArrays, Node
from ._engine.rule_text import as_text, quoted
from ._engine.rules import Rules


def _pack(nodes: Sequence[Node]) -> Rules:
    arrays = []
    for part, dtype in enumerate([np.uint32, np.uint8, np.uint32]):  # inputs, tables, gates
        pieces = [node[part] for node in nodes]
        arrays += [offsets([len(piece) for piece in pieces]), np.concatenate(pieces).astype(dtype)]
    return Rules(*arrays)


class Network:
    """A Boolean network (Eq. 1). It never changes once it is built.

    Parameters
    ----------
    inputs : sequence of sequences of int
        For each node, the indices of the nodes that it reads: up to 20, and their number may vary.
    tables : sequence of sequences of 0 and 1
        For each node with k inputs, its 2^k outputs. The first input is the most significant
        bit of the row number, as in the paper's Table I.
    names : sequence of str, optional
        One name for each node. The default is x0, x1, ...

    Raises
    ------
    ValueError
        If a table does not fit its node's inputs, an index is out of range, or a name repeats.
        Also for a directed graph or an adjacency matrix, which leave open who reads whom.

    Notes
    -----
    From a networkx graph whose arrows point from an input to its reader, with nodes 0 to n - 1::

        inputs = [sorted(G.predecessors(i)) for i in range(len(G))]

    From a matrix, dense or sparse, in which `A[j, i]` is not zero if node i reads node j::

        inputs = scipy.sparse.lil_array(A.T != 0).rows

    Both list each node's inputs in rising order, and its table must follow that order.

    Examples
    --------
    Node 0 is "1 and 2", node 1 is "not 0", and node 2 is the constant 1.

    >>> net = rbnlib.Network(inputs=[[1, 2], [0], []], tables=[[0, 0, 0, 1], [1, 0], [1]])
    >>> net.in_degree
    array([2, 1, 0])
    >>> net.rule("x0")
    'x1 & x2'
    """

    def __init__(
        self,
        inputs: Sequence[ArrayLike] | np.ndarray,
        tables: Sequence[ArrayLike] | np.ndarray,
        names: Sequence[str] | None = None,
    ) -> None:
        _network_arguments.check_order(inputs, tables, names)
        inputs = _network_arguments.input_rows(inputs)
        tables = _network_arguments.rows("tables", tables)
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
        rules = _checked_at_once(inputs, tables) or _pack(
            [_checked_node(i, inputs[i], tables[i], n) for i in range(n)]
        )
        self._arrays = NetworkArrays(rules, None if names is None else tuple(names))

    @classmethod
    def _trusted(
        cls,
        rules: Rules,
        names: tuple[str, ...] | None = None,
        pins: np.ndarray | None = None,
        initial: Mapping[str, float] | None = None,
    ) -> Network:
        """Build a network without checks. Pickles call this by name."""
        net = cls.__new__(cls)
        net._arrays = NetworkArrays(rules, names, pins, initial)
        return net

    def __repr__(self) -> str:
        return f"<Network of {self.n} nodes and {len(self._arrays.rules.sources)} links>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Cached arrays stay behind, so a network has the same fingerprint before and after a run.
        parts = self._arrays.rules, self._arrays.given_names, self._arrays.pins
        if self._arrays.initial:
            return Network._trusted, (*parts, self._arrays.initial)
        return Network._trusted, parts

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self._arrays.n

    @property
    def names(self) -> list[str]:
        """The nodes' names, in the order of every per-node array."""
        return self._arrays.names()

    @property
    def initial(self) -> dict[str, int]:
        """The start values that the model's file gives, by name. A run takes them as `state`."""
        chances = self._arrays.initial
        return {name: int(chance) for name, chance in chances.items() if chance in (0, 1)}

    @property
    def in_degree(self) -> np.ndarray:
        """The number of inputs of each node, shape (n,)."""
        return np.diff(self._arrays.rules.source_start)

    @cached_property
    def inputs(self) -> Any:
        """`inputs[i]` lists the nodes that node i reads. An (n, k) array if all have k inputs."""
        rules = self._arrays.rules
        return _split_by_node(rules.source_start, rules.sources.astype(np.int64))

    @cached_property
    def tables(self) -> Any:
        """`tables[i]` is node i's truth table. An (n, 2^k) array if all have k inputs.

        The tables of a model from a file are computed on first use. That of a formula of more than
        20 inputs is empty: only `rule` can show it, and `Network` refuses it.
        """
        rules = self._arrays.rules
        if len(rules.gates):
            rules = _pack([_tabulated(self._arrays.node(i)) for i in range(self.n)])
        return _split_by_node(rules.table_start, rules.tables.view())

    @property
    def is_input(self) -> np.ndarray:
        """Mask of the input nodes, shape (n,): those whose rule only copies their own value."""
        readers = np.repeat(np.arange(self.n), self.in_degree)
        mask = np.zeros(self.n, bool)
        for i in np.unique(readers[readers == self._arrays.rules.sources]).tolist():
            sources, table, gates = self._arrays.node(i)
            if not len(gates):
                mask[i] = (sources == i).all() and table[[0, -1]].tolist() == [0, 1]
            elif (outputs := truth_table(len(sources), gates)) is not None:
                mask[i] = outputs == input_columns(len(sources))[sources.tolist().index(i)]
        return mask

    def rule(self, name: str) -> str:
        """Return a node's rule as text, which `read_model` reads as the same function.

        Parameters
        ----------
        name : str
            The node.

        Returns
        -------
        str
            A formula such as "E2F & !Rb". A name that is not one plain word stands between
            backticks. A pinned node gives its value.

        Raises
        ------
        ValueError
            If there is no such node, or its rule is too long to write.
        """
        names = self.names
        if name not in names:
            raise _arguments.unknown("node", name, names)
        sources, table, gates = self._arrays.node(names.index(name))
        if len(sources) <= 10 and (gates < 2).any():  # constants, as in the adders of maj(...)
            sources, table, gates = _tabulated((sources, table, gates))
        text = as_text([quoted(names[source]) for source in sources], table, gates)
        if text is None:
            raise ValueError(f"the rule of {name!r} is too long to write with only &, | and !")
        return text

    def pin(self, values: Mapping[str, int]) -> Network:
        """Return a copy in which some nodes are held at 0 (a knock-out) or at 1.

        A pinned node has its value from the start, whatever the start state says, and noise does
        not flip it. That sets it apart from a node with a constant rule.

        Parameters
        ----------
        values : dict
            0 or 1, by the node's name. Anything with labels will do, such as a pandas Series.

        Returns
        -------
        Network
            The copy. It keeps the names, `initial` and the other pins.

        Raises
        ------
        ValueError
            If a name is unknown, or a value is neither 0 nor 1.

        Examples
        --------
        >>> net = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]], names=["A", "B"])
        >>> rbnlib.trajectory(net.pin({"A": 0}), 1, state=[1, 0]).tolist()
        [[0, 0], [0, 1]]
        """
        named = _arguments.by_label(values)
        if named is None:
            raise ValueError(f"expected values by name, such as {{'x0': 1}}, not {values!r}")
        nodes = [self._arrays.node(i) for i in range(self.n)]
        pins = self._arrays.pins.copy()
        for i, value in self._arrays.by_index(named).items():
            if np.ndim(value) or value not in (0, 1):
                raise ValueError(f"the value of {self.names[i]!r} must be 0 or 1, not {value!r}")
            pins[i] = int(value)
            nodes[i] = np.zeros(0), np.array([pins[i]]), NO_GATES
        return assemble(nodes, self._arrays.given_names, pins, self._arrays.initial)


def arrays_of(net: Network) -> NetworkArrays:
    """The arrays that the kernels run on."""
    if not isinstance(net, Network):
        raise TypeError(f"net must be a Network, not {type(net).__name__}")
    return net._arrays


def assemble(
    nodes: Sequence[Node],
    names: tuple[str, ...] | None,
    pins: np.ndarray | None = None,
    initial: Mapping[str, float] | None = None,
) -> Network:
    """A network from nodes that need no checks."""
    return Network._trusted(_pack(nodes), names, pins, initial)


def rules_of_equal_degree(n: int, sources: np.ndarray, tables: np.ndarray) -> Rules:
    """The rules of nodes that all have the same in-degree."""
    source_start = _equal_offsets(n, len(sources) // n)
    table_start = _equal_offsets(n, len(tables) // n)
    return Rules(source_start, sources, table_start, tables, _equal_offsets(n, 0), NO_GATES)


def _equal_offsets(n: int, length: int) -> np.ndarray:
    if length == 0:
        return np.zeros(n + 1, np.int64)
    return np.arange(0, (n + 1) * length, length, dtype=np.int64)


def _checked_at_once(inputs: Any, tables: Any) -> Rules | None:
    """The rules if they are valid and of one in-degree. Going node by node is far slower."""
    if not isinstance(tables, np.ndarray) and any(isinstance(row, Mapping) for row in tables):
        return None  # NumPy would read its keys
    try:
        sources, outputs = _arguments.numbers("inputs", inputs), _arguments.bits("tables", tables)
        n, k = sources.shape
    except ValueError:
        return None
    if sources.dtype.kind not in "iu" or k > MAX_TABLE_INPUTS or outputs.shape != (n, 2**k):
        return None
    if np.any((sources < 0) | (sources >= n)):
        return None
    return rules_of_equal_degree(n, sources.astype(np.uint32).ravel(), outputs.ravel())


def _checked_node(i: int, inputs: ArrayLike, table: ArrayLike, n: int) -> Node:
    sources = _network_arguments.indices(i, inputs, n)
    if isinstance(table, Mapping):
        raise ValueError(f"the table of node {i} must be a list of outputs, not a mapping")
    outputs = _arguments.bits(f"the table of node {i}", table)
    if outputs.shape != (2 ** len(sources),):
        raise ValueError(
            f"node {i} has {len(sources)} inputs, so its table must have length "
            f"{2 ** len(sources)}, not shape {outputs.shape}"
            f"{_network_arguments.matrix_hint(sources, n)}"
        )
    return sources, outputs, NO_GATES


def _tabulated(node: Node) -> Node:
    sources, _, gates = node
    if len(gates) and len(sources) <= MAX_TABLE_INPUTS:
        return sources, as_table(len(sources), gates), NO_GATES
    return node


def _split_by_node(start: np.ndarray, flat: np.ndarray) -> np.ndarray | tuple[np.ndarray, ...]:
    flat.flags.writeable = False
    lengths = np.diff(start)
    if (lengths == lengths[0]).all():
        return flat.reshape(len(lengths), lengths[0])
    return tuple(np.split(flat, start[1:-1]))
