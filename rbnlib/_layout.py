"""Arrange a network's nodes in the order in which the engine runs them fastest."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from ._kernels import FORMULA, Layout, Rules

_FITS_THE_CACHE = 2**14  # nodes


def links(rules: Rules) -> csr_array:
    """The wiring as a sparse matrix, in which row i marks the nodes that node i reads."""
    n = len(rules.source_start) - 1
    marks = np.ones(len(rules.sources), bool)
    return csr_array((marks, rules.sources, rules.source_start), shape=(n, n), copy=True)


def arrange(rules: Rules, noisy: np.ndarray) -> Layout:
    """Group the nodes by in-degree and by whether noise acts on them."""
    in_degree = np.diff(rules.source_start)
    # A constant runs as a table of one input, itself, with two equal entries.
    degree = np.where(np.diff(rules.gate_start), FORMULA, np.maximum(in_degree, 1))
    kind = (2 * degree + noisy).astype(np.int8)
    order = _neighbours_together(rules)
    order = order[np.argsort(kind[order], kind="stable")].astype(np.uint32)
    position = np.empty_like(order)
    position[order] = np.arange(len(order), dtype=np.uint32)

    groups, sources, tables = [], [np.zeros(0, np.uint32)], [np.zeros(0, np.int8)]
    first = 0
    for code, size in zip(*np.unique(kind, return_counts=True), strict=True):
        k, noise_acts = divmod(int(code), 2)
        groups.append((first, size, k, noise_acts))
        nodes = order[first : first + size]
        first += size
        if k == FORMULA:
            continue
        reads = in_degree[nodes] > 0
        link, entry = rules.source_start[nodes[reads]], rules.table_start[nodes]
        for a in range(k):
            read = nodes.copy()
            read[reads] = rules.sources[link + a]
            sources.append(position[read])
        rows_at_once = max(1, 2**22 // size)  # bounds the memory for indices
        for low in range(0, 2**k, rows_at_once):
            rows = np.arange(low, min(low + rows_at_once, 2**k))[:, None]
            tables.append(-rules.tables[entry + rows * reads].view(np.int8).ravel())
    return Layout(order, position, np.array(groups), np.concatenate(sources), np.concatenate(tables))


def _neighbours_together(rules: Rules) -> np.ndarray:
    """Breadth-first order, in which one link of each node leads to the next cache line."""
    n = len(rules.source_start) - 1
    if n <= _FITS_THE_CACHE:
        return np.arange(n)
    reached = csgraph.breadth_first_order(links(rules), 0, directed=False, return_predecessors=False)
    left_over = np.ones(n, bool)
    left_over[reached] = False
    return np.concatenate([reached, np.flatnonzero(left_over)])
