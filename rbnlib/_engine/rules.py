"""A network as the kernels see it."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from .compiler import helper

FREE = 2  # the value of a node that is not held at 0 or 1
ONE = np.uint64(1)


class Rules(NamedTuple):
    """A network in flat arrays. Node i owns `sources[source_start[i]:source_start[i + 1]]`.

    Likewise for `tables` and `gates`; a node has either a table or gates. A gate is the AND of
    two literals. Literal 2w reads wire w and 2w + 1 its negation. Wire 0 is false, wires 1 to k
    are the node's inputs, each gate drives the next wire, and the last gate is the output.
    """

    source_start: Array
    sources: Array
    table_start: Array
    tables: Array
    gate_start: Array
    gates: Array


@helper
def run_gates(gates: Array, k: int, wires: Array) -> np.uint64:
    """Evaluate a formula whose inputs are in `wires[1:k + 1]`, on 64 lanes."""
    driven = wires[k + 1 :]
    for g in range(len(gates)):
        a, b = np.uint64(gates[g, 0]), np.uint64(gates[g, 1])
        driven[g] = (wires[a >> ONE] ^ -(a & ONE)) & (wires[b >> ONE] ^ -(b & ONE))
    return driven[len(gates) - 1]
