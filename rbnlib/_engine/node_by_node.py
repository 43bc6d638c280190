"""The synchronous step for a single state, with a byte for each node. It needs no set-up."""

import numpy as np
from numpy import ndarray as Array

from .compiler import helper, kernel
from .noise import add_noise, renew_draws
from .rules import ONE, Rules, run_gates


@helper
def step(rules: Rules, k: int, state: Array, out: Array, wires: Array) -> None:
    """Eq. 1. `k` is the in-degree if all nodes have tables of one size, and otherwise 0."""
    # With a constant in-degree the compiler unrolls the loop over the inputs.
    # That pays for the long periods of Fig. 3.
    if k == 2:
        _step_of_degree(rules, 2, state, out)
    elif k == 3:
        _step_of_degree(rules, 3, state, out)
    elif k == 4:
        _step_of_degree(rules, 4, state, out)
    else:
        _step_of_any_rules(rules, state, out, wires)


@helper
def _step_of_degree(rules: Rules, k: int, state: Array, out: Array) -> None:
    for node in range(len(out)):
        row = node  # the inputs' bits shift it to where the node's table begins
        for a in range(k):
            row = 2 * row + state[rules.sources[np.uint64(k * node + a)]]
        out[node] = rules.tables[np.uint64(row)]


@helper
def _step_of_any_rules(rules: Rules, state: Array, out: Array, wires: Array) -> None:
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


@kernel
def noisy_steps(
    rules: Rules,
    k: int,
    states: Array,
    wires: Array,
    streams: Array,
    threshold: int,
    t: int,
    steps: int,
) -> None:
    """Go on from time `t`. The state at a time is row `time % len(states)` of `states`."""
    row = t % len(states)
    for _ in range(steps):
        state = states[row]
        row = row + 1 if row + 1 < len(states) else 0
        following = states[row]
        step(rules, k, state, following, wires)
        if threshold:
            renew_draws(streams, len(state))
            add_noise(streams, threshold, following)
