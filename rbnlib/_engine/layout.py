"""Arrange a network's nodes in the order in which the engine runs them fastest."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_array

from .circuits import switches
from .rules import Rules
from .simd import WIDTH
from .synchronous_step import FORMULA, Layout

_MIN_NODES_TO_TUNE = 2**11  # in a smaller network the tuning takes longer than it saves
_DEGREES_TO_PRUNE = (1, 2, 3)  # wider random tables hardly ever ignore an input


def offsets(lengths: ArrayLike) -> np.ndarray:
    """Where pieces of these lengths begin when they are laid end to end, and where they end."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])


def wiring_matrix(rules: Rules) -> csr_array:
    """The wiring as a sparse matrix, in which row i marks the nodes that node i reads."""
    n = len(rules.source_start) - 1
    marks = np.ones(len(rules.sources), bool)
    return csr_array((marks, rules.sources, rules.source_start), shape=(n, n), copy=True)


def make_layout(rules: Rules, noisy: np.ndarray) -> Layout:
    """Group the nodes by in-degree and by whether noise acts on them."""
    order = np.arange(len(noisy))
    if len(order) > _MIN_NODES_TO_TUNE:
        rules = _without_ignored_inputs(rules)
        order = _breadth_first_order(rules)
    degree = np.where(_lengths(rules.gate_start), FORMULA, _lengths(rules.source_start))
    kind = (2 * (degree - FORMULA)).astype(np.uint8)  # formulas come first
    kind[noisy] += 1
    order = order[kind[order].argsort(kind="stable")].astype(np.uint32)
    position = np.empty_like(order)
    position[order] = np.arange(len(order), dtype=np.uint32)

    groups, sources, tables = [], [], [np.zeros(0, np.uint8)]
    first, circuit = 0, np.zeros((0, 3), np.uint32)
    for code, size in enumerate(np.bincount(kind).tolist()):
        if size == 0:
            continue
        k, noise_acts = code // 2 + FORMULA, code % 2
        groups.append((first, size, k, noise_acts))
        nodes = order[first : first + size]
        first += size
        if k == FORMULA:
            circuit, outputs = _circuit(rules, nodes, position)
            sources.append(_interleaved(outputs[:, None]))
        else:
            links_of = _rows(rules.sources, rules.source_start[nodes], k)
            sources.append(_interleaved(position.take(links_of)))
            tables.append(_interleaved(_packed_tables(rules, nodes, k)))
    return Layout(
        order, position, np.array(groups), np.concatenate(sources), np.concatenate(tables), circuit
    )


def _lengths(start: np.ndarray) -> np.ndarray:
    """The inverse of `offsets`."""
    return start[1:] - start[:-1]


def _packed_tables(rules: Rules, nodes: np.ndarray, k: int) -> np.ndarray:
    """A row of bytes for each node. A table of less than eight entries is repeated to fill one."""
    entries = _rows(rules.tables, rules.table_start[nodes], 2**k)
    if k < 3:
        entries = np.concatenate([entries] * (8 // 2**k), axis=1)
    return np.packbits(entries, bitorder="little").reshape(len(nodes), -1)


def _rows(flat: np.ndarray, first: np.ndarray, length: int) -> np.ndarray:
    """`flat[i : i + length]` for each i in `first`, without an index for each item."""
    windows = len(flat) - length + 1, length
    return np.ndarray(windows, flat.dtype, flat, strides=(flat.itemsize,) * 2)[first]


def _interleaved(rows: np.ndarray) -> np.ndarray:
    """Flatten a row for each node: WIDTH nodes at a time, and those column by column."""
    vectors, columns = math.ceil(len(rows) / WIDTH), rows.shape[1]
    padded = np.zeros((vectors * WIDTH, columns), rows.dtype)
    padded[: len(rows)] = rows
    return padded.reshape(vectors, WIDTH, columns).swapaxes(1, 2).ravel()


def _circuit(rules: Rules, nodes: np.ndarray, position: np.ndarray) -> tuple[np.ndarray, ...]:
    """The formulas of `nodes` as one list of switches, and each node's output wire."""
    n = len(position)
    source_start, gate_start = rules.source_start.tolist(), rules.gate_start.tolist()
    input_wires = position[rules.sources].tolist()
    formulas, offsets = [], []
    wires: list[int] = []  # the circuit's wire for each wire of each formula
    next_wire = n + 2
    for node in nodes.tolist():
        inputs = input_wires[source_start[node] : source_start[node + 1]]
        gates = rules.gates[gate_start[node] : gate_start[node + 1]]
        formula = switches(len(inputs), gates.tobytes())
        formulas.append(formula)
        offsets.append(len(wires))
        wires += n, n + 1, *inputs, *range(next_wire, next_wire + len(formula.rows))
        next_wire += len(formula.rows)
    rows = np.concatenate([formula.rows for formula in formulas])
    rows[:, :3] += np.repeat(offsets, [len(formula.rows) for formula in formulas])[:, None]
    outputs = np.add(offsets, [formula.output for formula in formulas])

    # In order of depth, a switch seldom has to wait for the one before it.
    by_depth = np.argsort(rows[:, 3], kind="stable")
    moved_to = np.arange(next_wire, dtype=np.uint32)
    moved_to[n + 2 + by_depth] = np.arange(n + 2, next_wire)
    final_wires = moved_to[wires]
    return final_wires[rows[by_depth, :3]], final_wires[outputs]


def _without_ignored_inputs(rules: Rules) -> Rules:
    """The same functions without the inputs that they ignore: a quarter of all links at K = 2."""
    degree, length = _lengths(rules.source_start), _lengths(rules.table_start)
    keep_link = np.ones(len(rules.sources), bool)
    keep_entry = np.ones(len(rules.tables), bool)
    for k in _DEGREES_TO_PRUNE:
        nodes = np.flatnonzero(_lengths(rules.table_start) == 2**k)
        rows = np.arange(2**k)
        link, entry = rules.source_start[nodes], rules.table_start[nodes]
        tables = np.array([rules.tables[entry + row] for row in rows])
        for a in range(k):
            bit = 2 ** (k - 1 - a)
            ignoring = np.flatnonzero((tables == tables[rows ^ bit]).all(axis=0))
            keep_link[link[ignoring] + a] = False
            keep_entry[entry[ignoring] + rows[(rows & bit) > 0, None]] = False
            degree[nodes[ignoring]] -= 1
            length[nodes[ignoring]] //= 2
    sources, tables = rules.sources[keep_link], rules.tables[keep_entry]
    return Rules(offsets(degree), sources, offsets(length), tables, rules.gate_start, rules.gates)


def _breadth_first_order(rules: Rules) -> np.ndarray:
    """An order in which linked nodes tend to lie close together, which spares cache misses."""
    most_read = np.bincount(rules.sources, minlength=1).argmax()
    wiring = wiring_matrix(rules)
    wiring.sum_duplicates()  # sorts the links, which only newer versions of SciPy do themselves
    reached, _ = csgraph.breadth_first_order(wiring, most_read, directed=False)
    left_over = np.ones(wiring.shape[0], bool)
    left_over[reached] = False
    return np.concatenate([reached, np.flatnonzero(left_over)])
