"""The noiseless step for many states at once, and for all states of a small network."""

from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_array

from .._network import Inside, evaluate

MOST_NODES = 20  # unpinned ones, where all states are listed
_BITS_AT_ONCE = 2**22


def step(net: Inside, states: np.ndarray) -> np.ndarray:
    """The next state for each column of `states`, shape (n, count)."""
    rules, count = net.rules, states.shape[1]
    following = np.empty_like(states)
    degree, has_gates = np.diff(rules.source_start), np.diff(rules.gate_start) > 0
    for k in np.unique(degree[~has_gates]).tolist():
        nodes = np.flatnonzero((degree == k) & ~has_gates)
        row = np.zeros((len(nodes), count), np.min_scalar_type(2**k - 1))
        for a in range(k):
            row = row + row + states[rules.sources[rules.source_start[nodes] + a]]
        following[nodes] = rules.tables[rules.table_start[nodes, None] + row]
    if has_gates.any():
        packed = np.packbits(states, axis=1, bitorder="little")
        values = [int.from_bytes(row, "little") for row in packed]
        for node in np.flatnonzero(has_gates).tolist():
            sources, _, gates = net.node(node)
            output = evaluate(gates, [values[i] for i in sources.tolist()], (1 << count) - 1)
            packed[node] = np.frombuffer(output.to_bytes(packed.shape[1], "little"), np.uint8)
        unpacked = np.unpackbits(packed, axis=1, count=count, bitorder="little")
        following[has_gates] = unpacked[has_gates]
    return following


def states_of(net: Inside, numbers: Any) -> np.ndarray:
    """States as columns. A state's number has the first unpinned node as its highest bit."""
    states = np.repeat(net.pins[:, None], len(numbers), axis=1)
    for bit, node in enumerate(net.unpinned[::-1]):
        states[node] = (numbers >> bit) & 1
    return states


def successors(net: Inside) -> np.ndarray:
    """For the number of each state, the number of the next."""
    numbers = np.arange(2 ** len(net.unpinned), dtype=np.int32)
    following = np.zeros_like(numbers)
    at_once = max(1, _BITS_AT_ONCE // net.n)
    for low in range(0, len(numbers), at_once):
        part = following[low : low + at_once]
        for values in step(net, states_of(net, numbers[low : low + at_once]))[net.unpinned]:
            part += part + values
    return following


def basins(following: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each state, the number of its basin, and whether it lies on the attractor."""
    size = len(following)
    row_start = np.arange(size + 1, dtype=np.int32)
    graph = csr_array((np.ones(size, bool), following, row_start), (size, size))
    far_ahead = following
    for _ in range(size.bit_length()):
        far_ahead = far_ahead[far_ahead]
    on_cycle = np.bincount(far_ahead, minlength=size) > 0
    return csgraph.connected_components(graph, connection="weak")[1], on_cycle
