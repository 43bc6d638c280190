"""Follow one state, node by node: until it repeats, or with noise for a given time."""

import numpy as np
from numpy import ndarray as Array

from .compiler import helper, kernel
from .noise import draw, is_flipped
from .rules import ONE, Rules, run_gates


@helper
def _step(rules: Rules, state: Array, out: Array, wires: Array) -> None:
    source_start, sources, table_start, tables, gate_start, gates = rules
    for node in range(len(out)):
        first, last = source_start[node], source_start[node + 1]
        if gate_start[node] == gate_start[node + 1]:
            row = np.uint64(0)
            for link in range(first, last):
                row = (row << ONE) | state[sources[np.uint64(link)]]
            out[node] = tables[np.uint64(table_start[node]) + row]
        else:
            for a in range(last - first):
                wires[a + 1] = state[sources[first + a]]
            formula = gates[gate_start[node] : gate_start[node + 1]]
            out[node] = run_gates(formula, last - first, wires) & ONE


@helper
def _anchor_time(time: int) -> int:
    """The last time at which Brent's search moved its anchor: 0, 1, 2, 4, 8 and so on."""
    while time & (time - 1):
        time &= time - 1  # drops the lowest binary 1
    return time


@kernel
def seek_cycle(rules: Rules, rows: Array, wires: Array, t: int, steps: int) -> int:
    """Brent's search from time `t`; return the period, or 0 if it must go on.

    The rows are the state, a spare, the anchor, the nodes that changed since the anchor and the
    smallest state since then. The anchor moves to the state at times 0, 1, 2, 4, 8 and so on.
    """
    state, following, anchor, changed, smallest = rows[0], rows[1], rows[2], rows[3], rows[4]
    n = len(state)
    for time in range(t, t + steps):
        if time == _anchor_time(time):
            for i in range(n):
                anchor[i], smallest[i], changed[i] = state[i], state[i], 0
        _step(rules, state, following, wires)
        apart = 0
        for i in range(n):
            state[i] = following[i]
            changed[i] |= state[i] ^ anchor[i]
            apart |= state[i] ^ anchor[i]
        if not apart:
            return time + 1 - _anchor_time(time)
        i = 0
        while i < n - 1 and state[i] == smallest[i]:
            i += 1
        if state[i] < smallest[i]:
            for i in range(n):
                smallest[i] = state[i]
    return 0


@kernel
def follow_with_noise(
    rules: Rules, rows: Array, wires: Array, streams: Array, threshold: int, steps: int
) -> None:
    """Advance the state in the first row. The second is a spare."""
    state, following = rows[0], rows[1]
    for _ in range(steps):
        _step(rules, state, following, wires)
        draw(streams, len(state))
        for node in range(len(state)):
            state[node] = following[node] ^ is_flipped(streams, node, threshold)
