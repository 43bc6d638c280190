"""All fixed points, from a solver of logical clauses. Random starts can miss most of them.

Each node and each switch of a rule is a variable, numbered from 1. A clause is a list of them, of
which at least one must be true; a minus sign negates.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .. import _arguments
from .._engine.circuits import switches, table_as_switches
from .._engine.network_arrays import NetworkArrays
from .._interrupts import check_for_stop
from ..network import Network, arrays_of

_CONFLICTS_PER_CALL = 1000  # Ctrl-C is noticed only between calls of the solver
_FREE_CONFLICTS_PER_POINT = 10  # listing an easy fixed point takes about one


class SearchTooLong(RuntimeError, ValueError):
    """`fixed_points` reached its limit on the work, `max_conflicts`, before its list was complete.

    It is also a `ValueError`, so `except ValueError` catches both limits of `fixed_points`.
    """


def fixed_points(
    net: Network, *, max_count: int = 10_000, max_conflicts: int = 50_000
) -> np.ndarray:
    """Return all states that no rule changes.

    They are the same under synchronous and asynchronous update. A pinned node has its value, and
    an input may have either. A SAT solver finds them, so none is missed, however small its basin.

    Parameters
    ----------
    net
        The network.
    max_count
        The most fixed points to list.
    max_conflicts
        The limit on the solver's work. A conflict is a dead end of its search, and each fixed
        point that it finds allows ten more. The limit does not depend on the machine's speed.
        The default is some seconds' work at 1,000 nodes.

    Returns
    -------
    numpy.ndarray
        The states as 0 and 1, in dictionary order, shape (count, n).

    Raises
    ------
    ValueError
        If there are more than `max_count`.
    SearchTooLong
        If the search needs more than `max_conflicts`, as in large chaotic networks.

    Examples
    --------
    Two genes that repress each other:

    >>> import rbnlib
    >>> switch = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]])
    >>> rbnlib.fixed_points(switch).tolist()
    [[0, 1], [1, 0]]
    """
    arrays = arrays_of(net)
    max_count = _arguments.whole_number("max_count", max_count)
    max_conflicts = _arguments.whole_number("max_conflicts", max_conflicts, minimum=1)

    from pysat.solvers import Solver  # slow to load, and seldom needed

    found: list[bytes] = []
    with Solver(name="minisat22", bootstrap_with=_clauses(arrays)) as solver:
        while True:
            check_for_stop()
            allowed = max_conflicts + _FREE_CONFLICTS_PER_POINT * len(found)
            conflicts_left = allowed - solver.accum_stats()["conflicts"]
            if conflicts_left <= 0:
                raise SearchTooLong(
                    f"the search for fixed points gave up at max_conflicts={max_conflicts}, with "
                    f"{len(found)} found so far. To search longer, call fixed_points(net, "
                    f"max_conflicts={10 * max_conflicts}). Pinning nodes can shorten the search"
                )
            solver.conf_budget(min(conflicts_left, _CONFLICTS_PER_CALL))
            # Without expect_interrupt, the solver blocks all other threads, and installs a
            # handler for Ctrl-C that can crash Python.
            has_another = solver.solve_limited(expect_interrupt=True)
            if has_another is None:  # not decided within this call's budget
                continue
            if not has_another:
                break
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
