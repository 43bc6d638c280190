"""All fixed points, from a solver of logical clauses. Random starts can miss most of them.

Each node and each switch of a rule is a variable, numbered from 1. A clause is a list of them, of
which at least one must be true; a minus sign negates.
"""

from collections.abc import Iterator

import numpy as np

from .. import _arguments
from .._engine.circuits import switches, table_as_switches
from .._engine.network_arrays import NetworkArrays
from .._interrupts import check_for_stop
from ..network import Network, arrays_of


def fixed_points(net: Network, *, max_count: int = 10_000) -> np.ndarray:
    """Return all states that no rule changes, in dictionary order, shape (count, n).

    They are the same under synchronous and asynchronous update. A pinned node has its value, and
    an input may have either. If there are more than `max_count`, it raises `ValueError`.
    """
    arrays = arrays_of(net)
    max_count = _arguments.whole_number("max_count", max_count)

    from pysat.solvers import Solver  # slow to load, and seldom needed

    found: list[bytes] = []
    with Solver(name="minisat22", bootstrap_with=_clauses(arrays)) as solver:
        while solver.solve():
            check_for_stop()
            if len(found) == max_count:
                raise ValueError(
                    f"the network has more than max_count={max_count} fixed points. Raise "
                    "max_count, or pin inputs: each free one can double their number"
                )
            nodes = solver.get_model()[: net.n]
            found.append(bytes(variable > 0 for variable in nodes))
            solver.add_clause([-variable for variable in nodes])  # the next one must differ
    return np.array([list(state) for state in sorted(found)], np.int8).reshape(-1, net.n)


def _clauses(net: NetworkArrays) -> Iterator[list[int]]:
    """Say that each node equals its rule's output. Variables 1 to n are the nodes."""
    true = last_variable = net.n + 1
    yield [true]
    for node in range(net.n):
        sources, table, gates = net.node(node)
        rule = switches(len(sources), gates.tobytes()) if len(gates) else table_as_switches(table)
        wires = [-true, true, *(source + 1 for source in sources.tolist())]
        for row in rule.rows[:, :3].tolist():
            control, off, on = (wires[wire] for wire in row)
            last_variable += 1
            wires.append(last_variable)
            yield from _equal(last_variable, off, unless=control)
            yield from _equal(last_variable, on, unless=-control)
        yield from _equal(node + 1, wires[rule.output], unless=-true)


def _equal(a: int, b: int, unless: int) -> list[list[int]]:
    return [[unless, a, -b], [unless, -a, b]]
