"""Find the frozen nodes, and the relevant ones among the rest.

`held` has an entry for each node: the value at which it is frozen, or FREE.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from .compiler import helper, kernel
from .rules import FREE, ONE, Rules, run_gates

EXACT_INPUTS = 16  # a formula with more free inputs is not expanded into a table
# Word d has, in each of its 64 lanes, the binary digit d of that lane's number.
_LANE_DIGITS = np.array([sum((i >> d & 1) << i for i in range(64)) for d in range(6)], np.uint64)


class Workspace(NamedTuple):
    """Scratch arrays of zeros, for the search for frozen and relevant nodes."""

    digit: Array  # for each input of the widest rule
    table: Array  # for each row of the widest table
    wires: Array
    queue: Array  # for each node
    counts: Array  # for each node
    matters: Array  # for each link


@helper
def _restrict_to_free_inputs(
    rules: Rules, node: int, held: Array, digit: Array, table: Array, wires: Array
) -> int:
    """Fill `table` with a node's rule as a function of its free inputs, and return its length.

    `digit[a]` becomes the binary digit of the row number that stands for input a, or -1 if that
    input is held. The length is 0 for a formula that is too wide.
    """
    first = rules.source_start[node]
    k = rules.source_start[node + 1] - first
    gates = rules.gates[rules.gate_start[node] : rules.gate_start[node + 1]]
    free = 0
    for a in range(k):
        source, digit[a] = rules.sources[first + a], -1
        if held[source] == FREE:
            if len(gates) == 0:  # a table may read one node twice
                for earlier in range(a):
                    if rules.sources[first + earlier] == source:
                        digit[a] = digit[earlier]
            if digit[a] < 0:
                digit[a] = free
                free += 1
    if len(gates) and free > EXACT_INPUTS:
        return 0
    output = ONE
    for row in range(1 << free):
        entry, lane = 0, np.uint64(row & 63)
        if len(gates) and lane:  # a formula gave 64 rows at once
            table[row] = (output >> lane) & ONE
            continue
        for a in range(k):
            d = digit[a]
            bit = np.int64(held[rules.sources[first + a]]) if d < 0 else (row >> d) & 1
            entry = 2 * entry + int(bit)
            wires[a + 1] = _LANE_DIGITS[d] if 0 <= d < 6 else np.uint64(-bit)
        if len(gates):
            output = run_gates(gates, k, wires)
            table[row] = output & ONE
        else:
            table[row] = rules.tables[rules.table_start[node] + entry]
    return 1 << free


@helper
def _three_valued_output(rules: Rules, node: int, held: Array, wires: Array) -> np.int64:
    """Evaluate a formula on false, unknown and true, coded 0, 1, 2: AND is min, NOT is 2 - x."""
    wire = 0
    for source in rules.sources[rules.source_start[node] : rules.source_start[node + 1]]:
        wire += 1
        wires[wire] = 1 if held[source] == FREE else 2 * held[source]
    for g in range(rules.gate_start[node], rules.gate_start[node + 1]):
        result = np.int64(2)
        for literal in rules.gates[g]:
            value = np.int64(wires[literal >> 1])
            result = np.minimum(result, 2 - value if literal & 1 else value)
        wire += 1
        wires[wire] = result
    return np.int64(FREE) if wires[wire] == 1 else np.int64(wires[wire]) // 2


@helper
def _constant_of_table(rules: Rules, node: np.uint64, held: Array) -> np.int64:
    """The output of a table, or FREE if it changes while each free input varies on its own."""
    on = free = np.uint64(0)  # the binary digits of the row number that are held at 1, or free
    for link in range(rules.source_start[node], rules.source_start[node + ONE]):
        value = held[rules.sources[np.uint64(link)]]
        on = (on << ONE) + np.uint64(value == 1)
        free = (free << ONE) + np.uint64(value == FREE)
    first_row = np.uint64(rules.table_start[node]) + on
    subset = free
    while subset and rules.tables[first_row + subset] == rules.tables[first_row]:
        subset = (subset - ONE) & free  # the next smaller subset of the free digits
    return np.int64(FREE) if subset else np.int64(rules.tables[first_row])


@helper
def _freeze_in_passes(rules: Rules, held: Array, free_nodes: Array) -> int:
    """Go through `free_nodes` while that freezes many. Return how many are left, at its front.

    This reads memory in order, which is far quicker than following each link to its reader.
    """
    left = len(free_nodes)
    while True:
        before, left = left, 0
        for i in range(before):
            node = np.uint64(free_nodes[i])
            if rules.table_start[node] < rules.table_start[node + ONE]:
                held[node] = _constant_of_table(rules, node, held)
            free_nodes[left] = node
            left += held[node] == FREE
        if left >= 0.95 * before:
            return left


@kernel
def freeze(rules: Rules, reader_start: Array, readers: Array, held: Array, work: Workspace) -> None:
    """Hold every node whose rule is constant, given the nodes held so far, until none is left."""
    digit, table, wires, queue, queued, _ = work
    n = len(held)
    for node in range(n):
        queue[node] = node
    head, tail = 0, _freeze_in_passes(rules, held, queue)
    for node in queue[:tail]:
        queued[node] = True
    while head < tail:
        node = queue[head % n]
        queued[node] = False
        head += 1
        rows = _restrict_to_free_inputs(rules, node, held, digit, table, wires)
        value = np.int64(table[0]) if rows else _three_valued_output(rules, node, held, wires)
        for row in range(rows):
            if table[row] != table[0]:
                value = np.int64(FREE)
        held[node] = value
        if value != FREE:
            for reader in readers[reader_start[node] : reader_start[node + 1]]:
                if held[reader] == FREE and not queued[reader]:
                    queue[tail % n], queued[reader] = reader, True
                    tail += 1


@kernel
def mark_relevant(rules: Rules, held: Array, relevant: Array, work: Workspace) -> None:
    """Find the links that still matter, then peel off the nodes that no such link reads."""
    digit, table, wires, unread, read_by, matters = work
    n = len(held)
    for node in range(n):
        if held[node] == FREE:
            rows = _restrict_to_free_inputs(rules, node, held, digit, table, wires)
            first = rules.source_start[node]
            for a in range(rules.source_start[node + 1] - first):
                if digit[a] >= 0:
                    matters[first + a] = rows == 0  # too wide to tell
                    for row in range(rows):
                        if table[row] != table[row ^ (1 << digit[a])]:
                            matters[first + a] = True
                    if matters[first + a]:
                        read_by[rules.sources[first + a]] += 1
    waiting = 0
    for node in range(n):
        if read_by[node] == 0:
            unread[waiting] = node
            waiting += 1
    while waiting:
        waiting -= 1
        node = unread[waiting]
        for link in range(rules.source_start[node], rules.source_start[node + 1]):
            if not matters[link]:
                continue
            source = rules.sources[link]
            read_by[source] -= 1
            if read_by[source] == 0:
                unread[waiting] = source
                waiting += 1
    for node in range(n):
        relevant[node] = read_by[node] > 0
