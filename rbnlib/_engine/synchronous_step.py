"""The noisy step: every node applies its rule (Eq. 1), and noise may invert the output (Eq. 2).

The engine keeps one word per node. Each bit of the word, a *lane*, is a copy of the network
with its own noise strength; lane 0 has no noise. Nodes are updated WIDTH at a time. The last
vector of a group runs over into the next group or into padding, so all arrays have room for that.

Begin with `run_steps`, at the end. The functions before it are fast ways to apply a rule.
"""

from typing import Any, NamedTuple

from numpy import ndarray as Array

from .bit_counters import HISTORY, Counters, count_history
from .compiler import helper, kernel
from .noise import BLOCK, renew_draws, with_noise
from .simd import WIDTH, converted, gather, load, store

FORMULA = -1  # in place of an in-degree, it marks the group of nodes that have formulas


class Layout(NamedTuple):
    """A network, sorted into groups of equal in-degree for the engine.

    All formulas together form one circuit of switches (multiplexers). Its wires are the nodes by
    position, false, true, and then one for each switch.
    """

    order: Array  # the node at each position
    position: Array  # the position of each node
    groups: Array  # rows of: first position, size, in-degree, 1 if noise acts
    sources: Array  # for each vector of nodes, (k, WIDTH) positions, or its formulas' output wires
    tables: Array  # for each vector of nodes, (bytes, WIDTH), with eight rows of a table in a byte
    switches: Array  # rows of the wires for: the control, the value if it is off, and if it is on


@helper
def select(control: Any, off: Any, on: Any) -> Any:
    """Bit by bit, `on` where `control` is set and `off` elsewhere."""
    return off ^ (control & (off ^ on))


@helper
def _four_rows(tables: Any, bit: int, x: Any, y: Any) -> Any:
    """Look up two inputs in four bits of each table, of which the lowest has the value `bit`."""
    off = select(y, (tables & bit) != 0, (tables & 2 * bit) != 0)
    on = select(y, (tables & 4 * bit) != 0, (tables & 8 * bit) != 0)
    return select(x, off, on)


@helper
def _look_up(tables: Array, first: int, k: int, inputs: Array, stack: Array) -> Any:
    """Apply the tables in all lanes at once: each input selects half of the remaining rows.

    The tree of selections is folded depth first, so it needs k vectors of scratch and not 2^k.
    """
    y, z = load(inputs, max(0, k - 2) * WIDTH, WIDTH), load(inputs, max(0, k - 1) * WIDTH, WIDTH)
    if k <= 2:  # a shorter table is repeated to fill its byte
        return _four_rows(converted(load(tables, first, WIDTH), y), 1, y, z)
    x = result = load(inputs, (k - 3) * WIDTH, WIDTH)
    for leaf in range(1 << (k - 3)):
        rows = converted(load(tables, first + leaf * WIDTH, WIDTH), y)
        result = select(x, _four_rows(rows, 1, y, z), _four_rows(rows, 16, y, z))
        level = 0
        while (leaf >> level) & 1:  # a finished subtree joins its left sibling
            control = load(inputs, (k - 4 - level) * WIDTH, WIDTH)
            result = select(control, load(stack, level * WIDTH, WIDTH), result)
            level += 1
        store(stack, level * WIDTH, result)
    return result


@helper
def _run_circuit(switches: Array, wires: Array, states: Array, state: int, n: int) -> None:
    """Evaluate all formulas, on the state that begins at `state`."""
    for node in range(0, n, WIDTH):
        store(wires, node, converted(load(states, state + node, WIDTH), load(wires, 0, WIDTH)))
    wires[n], wires[n + 1] = 0, -1  # false and true, in all lanes
    driven = wires[n + 2 :]
    for j in range(len(switches)):
        control, off, on = switches[j, 0], switches[j, 1], switches[j, 2]
        driven[j] = select(wires[control], wires[off], wires[on])


@kernel
def run_steps(
    layout: Layout,
    streams: Array,
    limits: Array,
    scratch: tuple[Array, Array, Array],
    states: Array,
    counters: Counters,
    t: int,
    steps: int,
) -> None:
    """Go on from time `t`, and count each full history from time 0 on.

    The state at a time is row `time % len(states)` of `states`. `streams` and `limits` make the
    noise; see `noise.py`.
    """
    order, _, groups, sources, tables, switches = layout
    inputs, stack, wires = scratch
    row_length = states.shape[1]
    following = (t % len(states)) * row_length
    for time in range(t, t + steps):
        # Where the present state and the next one begin, in the flat `states`.
        state = following
        following += row_length
        if following >= states.size:
            following = 0
        link = table = 0  # how far `sources` and `tables` have been read
        for g in range(len(groups)):
            first, size, k, noise_acts = groups[g, 0], groups[g, 1], groups[g, 2], groups[g, 3]
            noisy_lanes = len(limits) if noise_acts else 0
            if k == FORMULA:
                _run_circuit(switches, wires, states, state, len(order))
            for node in range(0, size, WIDTH):
                if noisy_lanes and node % BLOCK == 0:
                    renew_draws(streams, min(BLOCK, size - node))
                # Eq. 1: the rules' outputs, from the circuit or from the inputs and the tables.
                if k == FORMULA:
                    output_wires = sources[link:]
                    for j in range(min(WIDTH, size - node)):
                        inputs[0, j] = wires[output_wires[j]]
                    link += WIDTH
                    outputs = load(inputs, 0, WIDTH)
                else:
                    for a in range(k):
                        store(inputs, a * WIDTH, gather(states, state, sources, link))
                        link += WIDTH
                    outputs = _look_up(tables, table, k, inputs, stack)
                    table += WIDTH << max(0, k - 3)
                # Eq. 2
                if noisy_lanes:
                    outputs = with_noise(outputs, streams, node, limits, load(wires, 0, WIDTH))
                store(states, following + first + node, outputs)
        has_filled_last_row = (time + 1) % HISTORY == HISTORY - 1
        if time >= 0 and has_filled_last_row:
            count_history(counters)
