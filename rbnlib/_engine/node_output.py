"""One node's rule at a time, in all lanes of a 64-bit word.

A *lane* is one bit of each node's word, and holds one copy of the network.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from .circuits import switches
from .compiler import helper
from .layout import offsets
from .network_arrays import NetworkArrays
from .rng import ALL, ZERO
from .rules import FREE, ONE

LANES = 64
_MAX_FOLDED_INPUTS = 9  # `output` folds no wider table, even for 64 lanes


class Program(NamedTuple):
    """Like `Rules`, with each formula as switches on wires: false, true, inputs, switches."""

    source_start: Array
    sources: Array
    table_start: Array
    tables: Array
    switch_start: Array
    switches: Array  # rows of the wires for: the control, the value if it is off, and if it is on
    outputs: Array  # the wire that holds each formula's value
    noisy: Array  # whether noise acts on each node
    wires: Array  # scratch, which begins with false and true


@helper
def _switch(control: np.uint64, off: np.uint64, on: np.uint64) -> np.uint64:
    return off ^ (control & (off ^ on))


@helper
def _fold(table: Array, inputs: Array, rows: Array) -> np.uint64:
    """From the last input to the first, each selects half of the remaining rows."""
    k, last = len(inputs), inputs[-1]
    for row in range(len(table) >> 1):
        rows[row] = _switch(last, -np.uint64(table[2 * row]), -np.uint64(table[2 * row + 1]))
    for a in range(k - 2, -1, -1):
        for row in range(1 << a):
            rows[row] = _switch(inputs[a], rows[2 * row], rows[2 * row + 1])
    return rows[0]


@helper
def _look_up(table: Array, inputs: Array, lanes: int) -> np.uint64:
    """Find the row of each lane in turn."""
    word = ZERO
    for lane in range(lanes):
        row = ZERO
        for a in range(len(inputs)):
            row = (row << ONE) + ((inputs[a] >> np.uint64(lane)) & ONE)
        word |= np.uint64(table[row]) << np.uint64(lane)
    return word


@helper
def output(program: Program, node: np.uint64, state: Array, lanes: int) -> np.uint64:
    """What a node's rule gives in the lowest `lanes` bits. The other bits mean nothing."""
    wires, wire = program.wires, np.uint64(2)
    for link in range(program.source_start[node], program.source_start[node + ONE]):
        wires[wire] = state[program.sources[link]]
        wire += ONE
    first, end = program.table_start[node], program.table_start[node + ONE]
    if first == end:
        for j in range(program.switch_start[node], program.switch_start[node + ONE]):
            control, off, on = program.switches[j]
            wires[wire] = _switch(wires[control], wires[off], wires[on])
            wire += ONE
        return wires[program.outputs[node]]
    table, inputs = program.tables[first:end], wires[2:wire]
    if len(table) == 1:
        return ALL if table[0] else ZERO
    if len(table) <= lanes * len(inputs):  # whichever takes fewer operations
        return _fold(table, inputs, wires[wire:])
    return _look_up(table, inputs, lanes)


def working_memory(net: NetworkArrays) -> int:
    """Enough bytes for a program, the distribution of ticks, and a few states."""
    return 100 * (net.n + len(net.rules.gates))


def program_of(net: NetworkArrays) -> Program:
    rules = net.rules
    rows = [np.zeros((0, 4), np.int64)]
    lengths, outputs = np.zeros((2, net.n), np.uint32)
    for node in np.flatnonzero(np.diff(rules.gate_start)).tolist():
        sources, _, gates = net.node(node)
        formula = switches(len(sources), gates.tobytes())
        rows.append(formula.rows)
        lengths[node], outputs[node] = len(formula.rows), formula.output
    wires = np.zeros(2 + net.widest + max(int(lengths.max()), 2**_MAX_FOLDED_INPUTS), np.uint64)
    wires[1] = ~wires[0]  # true, in all lanes
    return Program(
        source_start=rules.source_start.astype(np.uint64),  # spares the kernels tests of sign
        sources=rules.sources,
        table_start=rules.table_start.astype(np.uint64),
        tables=rules.tables,
        switch_start=offsets(lengths).astype(np.uint64),
        switches=np.concatenate(rows)[:, :3].astype(np.uint32, order="C"),
        outputs=outputs,
        noisy=net.pins == FREE,
        wires=wires,
    )
