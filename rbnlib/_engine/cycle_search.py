"""`find_attractor`: follow one state until it repeats, by Brent's method."""

from numpy import ndarray as Array

from .compiler import helper, kernel
from .node_by_node import step
from .rules import Rules


@helper
def _anchor_time(time: int) -> int:
    """The last time at which Brent's search moved its anchor: 0, 1, 2, 4, 8 and so on."""
    while time & (time - 1):
        time &= time - 1  # drops the lowest binary 1
    return time


@kernel
def seek_cycle(rules: Rules, k: int, rows: Array, wires: Array, t: int, steps: int) -> int:
    """Brent's search from time `t`; return the period, or 0 if it must go on.

    The rows are the state, a spare, the anchor, the nodes that changed since the anchor and the
    smallest state since then. The anchor moves to the state at times 0, 1, 2, 4, 8 and so on.
    `k` and `wires` are those of `step`.
    """
    state, following, anchor, changed, smallest = rows[0], rows[1], rows[2], rows[3], rows[4]
    n = len(state)
    for time in range(t, t + steps):
        if time == _anchor_time(time):
            for i in range(n):
                anchor[i], smallest[i], changed[i] = state[i], state[i], 0
        step(rules, k, state, following, wires)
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
