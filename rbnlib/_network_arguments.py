"""Read the arguments of `Network` as one row for each node, or refuse them.

NumPy makes an array of almost anything: of a graph's nodes, of a mapping's keys. And neither a
directed graph nor a matrix says who reads whom. Guessing would give a wrong network in silence.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _arguments
from ._arguments import MAX_TABLE_INPUTS

_FROM_GRAPH = (
    "If the arrows of a networkx graph G point from an input to its reader, and its nodes are "
    "0 to n - 1, give inputs=[sorted(G.predecessors(i)) for i in range(len(G))]"
)
_FROM_MATRIX = (
    "If A[j, i] is not zero where node i reads node j, "
    "give inputs=scipy.sparse.lil_array(A.T != 0).rows"
)


def rows(name: str, value: Any) -> Sequence[Any] | np.ndarray:
    """`value` as a list or an array, in which item i belongs to node i."""
    if isinstance(value, list | tuple):
        return value
    if hasattr(value, "nnz"):
        raise ValueError(
            f"{name} must hold a list for each node, not a sparse matrix. {_FROM_MATRIX}"
        )
    if _is_two_dimensional(value):  # indexing a DataFrame would give its columns
        return np.asarray(value)
    try:
        numbers = range(len(value))
        if not isinstance(value, Mapping) or set(value) == set(numbers):
            return [value[i] for i in numbers]
    except (LookupError, TypeError):
        pass
    hint = f". {_FROM_GRAPH}" if name == "inputs" else ""
    raise ValueError(
        f"{name}[i] must be a list for each node number i from 0 to n - 1, "
        f"which it is not in this {type(value).__name__}{hint}"
    )


def input_rows(inputs: Any) -> Sequence[Any] | np.ndarray:
    """Like `rows`, and it refuses what could be read as two different wirings."""
    found = rows("inputs", inputs)
    n = len(found)
    columns = [str(column).lower() for column in getattr(inputs, "columns", [])]
    if "source" in columns and "target" in columns:
        raise ValueError("inputs must have a row for each node, not a row for each link")
    # A graph gives a mapping of neighbours, be they the node's inputs or its readers.
    if not isinstance(found, np.ndarray) and any(isinstance(row, Mapping) for row in found):
        links = {(i, j) for i, row in enumerate(found) for j in row}
        if any((j, i) not in links for i, j in links):
            raise ValueError(f"a directed graph does not say who reads whom. {_FROM_GRAPH}")
    # Any other adjacency matrix fails later, since its rows are too long for the tables.
    # For two nodes, a random wiring with repeated inputs is often all ones, so that must pass.
    if n > 2 and all(np.array_equal(row, np.ones(n)) for row in found):
        raise ValueError(f"inputs must list node indices, not a matrix of ones. {_FROM_MATRIX}")
    return found


def indices(node: int, inputs: Any, n: int) -> np.ndarray:
    """The checked inputs of one node."""
    if isinstance(inputs, set | frozenset):
        raise ValueError(
            f"the inputs of node {node} are a set, but its table needs their order. Give a list"
        )
    sources = _arguments.numbers(f"the inputs of node {node}", inputs)
    is_mask = sources.dtype == bool and sources.size > 0
    if sources.ndim != 1 or len(sources) > MAX_TABLE_INPUTS or is_mask:
        raise ValueError(
            f"the inputs of node {node} must be a list of at most {MAX_TABLE_INPUTS} node indices"
            + matrix_hint(sources, n)
        )
    wrong = ~((sources >= 0) & (sources < n) & (sources == np.floor(sources)))
    if wrong.any():
        raise ValueError(
            f"node {node} has the input index {sources[wrong][0]}, "
            f"out of the range 0, 1, ..., {n - 1}{matrix_hint(sources, n)}"
        )
    return sources


def matrix_hint(sources: np.ndarray, n: int) -> str:
    """The end of an error's message, for inputs that may be a row of an adjacency matrix."""
    return f". Is inputs an adjacency matrix? {_FROM_MATRIX}" if sources.shape == (n,) else ""


def check_order(inputs: Any, tables: Any, names: Any) -> None:
    """Names and rows are matched by position, so a DataFrame's labels must not say otherwise."""
    if isinstance(names, set | frozenset):
        raise ValueError("names must be in the order of the nodes, but a set has no order")
    orders = [] if names is None else [list(names)]
    for name, value in ("inputs", inputs), ("tables", tables):
        if not _is_two_dimensional(value) or not hasattr(value, "index"):
            continue
        labels = list(value.index)
        for order in [list(range(len(labels))), *orders]:
            if labels != order and set(labels) == set(order):
                raise ValueError(
                    f"the rows of {name} are labelled in another order than the nodes. "
                    "Sort them, or drop the labels with .to_numpy()"
                )
        orders.append(labels)


def _is_two_dimensional(value: Any) -> bool:
    return hasattr(value, "__array__") and len(getattr(value, "shape", ())) == 2
