"""The compiled loops: arrays in, arrays filled, nothing checked.

They share one file because numba's cache misses an edit to a callee in another file.
All arithmetic is on integers, so every processor gives the same result.

The engine keeps one word per node. Each bit of the word, a *lane*, is a copy of the network
with its own noise strength; lane 0 has no noise. The inner loops are flat and run over a block
of nodes that fits the first-level cache, which lets the compiler vectorise them.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy import ndarray as Array

BLOCK = 1024  # nodes updated together
FEW_LANES = 8  # up to here a random draw is compared with every limit
BUCKET_BITS = 12  # for more lanes, this many of its leading bits index a table
HISTORY = 16  # states kept, then counted together
PLANES = 12  # binary digits of a bit-sliced counter
COUNT_BLOCK = 32  # 64-bit words counted together
FORMULA = -1  # stands for the in-degree in a group of nodes that have formulas
EXACT_INPUTS = 16  # a formula with more free inputs is not expanded into a table
FREE = 2  # the value of a node that is not held at 0 or 1

ONE = np.uint64(1)
# No kernel allocates, so reference counting is off: it costs an atomic operation for each slice.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
kernel = njit(cache=True, nogil=True, **_OPTIONS)
_INNER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
helper = njit(**_INNER_OPTIONS)  # only for other kernels to call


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


class Layout(NamedTuple):
    """The same network, sorted into groups of equal in-degree for the engine."""

    order: Array  # the node at each position
    position: Array  # the position of each node
    groups: Array  # rows of: first position, size, in-degree, 1 if noise acts
    sources: Array  # for each group, (k, size) positions, flattened
    tables: Array  # for each group, (2^k, size) entries; true is -1, which fills a word


class Noise(NamedTuple):
    streams: Array  # (4, BLOCK / 2): the states of independent SFC64 generators
    limits: Array  # 64, ascending: lane l + 1 flips where the signed 32-bit draw is <= limits[l]
    buckets: Array  # by the leading bits of a draw, a lower bound on the limits that it exceeds
    lanes: int  # the number of noisy lanes


class Scratch(NamedTuple):
    inputs: Array  # (k, BLOCK) words
    stack: Array  # (k, BLOCK) words
    draws: Array  # BLOCK / 2 random 64-bit numbers
    spared: Array  # BLOCK counts of lanes that a draw does not flip
    wires: Array  # of the longest formula


class Counters(NamedTuple):
    """Counting does not care where one word ends, so its arrays are 64-bit views."""

    states: Array  # (HISTORY, words)
    planes: Array  # (2, blocks, PLANES * COUNT_BLOCK): the ones, and the differences from lane 0
    lane_zero: np.uint64  # bit 0 of each word within 64 bits
    width: int  # bits in a word


class Workspace(NamedTuple):
    """Zeroed room for the search for frozen and relevant nodes."""

    digit: Array  # for each input of the widest rule
    table: Array  # for each row of the widest table
    wires: Array
    queue: Array  # for each node
    tally: Array  # for each node
    matters: Array  # for each link


# --- One noisy step of all lanes ---


@helper
def _run_gates(gates: Array, k: int, wires: Array) -> np.uint64:
    """Evaluate a formula whose inputs are in `wires[1:k + 1]`, on 64 lanes."""
    driven = wires[k + 1 :]
    for g in range(len(gates)):
        a, b = np.uint64(gates[g, 0]), np.uint64(gates[g, 1])
        driven[g] = (wires[a >> ONE] ^ -(a & ONE)) & (wires[b >> ONE] ^ -(b & ONE))
    return driven[len(gates) - 1]


@helper
def _apply_formulas(
    rules: Rules, nodes: Array, position: Array, state: Array, out: Array, wires: Array
) -> None:
    for j, node in enumerate(nodes):
        sources = rules.sources[rules.source_start[node] : rules.source_start[node + 1]]
        for a in range(len(sources)):
            wires[a + 1] = state[position[sources[a]]]
        gates = rules.gates[rules.gate_start[node] : rules.gate_start[node + 1]]
        out[j] = _run_gates(gates, len(sources), wires)


@helper
def _select(switch: int, off: int, on: int) -> int:
    return off ^ (switch & (off ^ on))


@helper
def _apply_tables(
    sources: Array, tables: Array, k: int, stride: int, state: Array, out: Array, scratch: Scratch
) -> None:
    """Look up all lanes at once: each input in turn selects half of the remaining entries.

    The tree of selections is folded depth first, so it needs k rows of scratch and not 2^k.
    """
    size = len(out)
    for a in range(k):
        source, gathered = sources[a * stride :], scratch.inputs[a]
        for j in range(size):
            gathered[j] = state[source[j]]
    depth, last = 0, (1 << k) - 1
    for leaf in range(max(1, (1 << k) // 4)):  # four entries at a time, repeated if k < 2
        t0, t1 = tables[4 * leaf * stride :], tables[((4 * leaf + 1) & last) * stride :]
        t2 = tables[((4 * leaf + 2) & last) * stride :]
        t3 = tables[((4 * leaf + 3) & last) * stride :]
        x, y = scratch.inputs[max(0, k - 2)], scratch.inputs[max(0, k - 1)]
        top = scratch.stack[depth] if depth else out
        for j in range(size):
            top[j] = _select(x[j], _select(y[j], t0[j], t1[j]), _select(y[j], t2[j], t3[j]))
        level = 0
        while (leaf >> level) & 1:  # a finished subtree joins its left sibling
            switch, right = scratch.inputs[k - 3 - level], scratch.stack[depth]
            level, depth = level + 1, depth - 1
            left = scratch.stack[depth] if depth else out
            for j in range(size):
                left[j] = _select(switch[j], left[j], right[j])
        depth += 1


@kernel
def draw(streams: Array, first: int, out: Array) -> None:
    """Take one number from each stream from `first` on, as `numpy.random.SFC64` does."""
    a, b, c, counter = (
        streams[0, first:],
        streams[1, first:],
        streams[2, first:],
        streams[3, first:],
    )
    for j in range(len(out)):
        b_j, c_j = b[j], c[j]
        result = a[j] + b_j + counter[j]
        counter[j] += ONE
        a[j] = b_j ^ (b_j >> np.uint64(11))
        b[j] = c_j + (c_j << np.uint64(3))
        c[j] = ((c_j << np.uint64(24)) | (c_j >> np.uint64(40))) + result
        out[j] = result


@helper
def _add_noise(noise: Noise, first_stream: int, out: Array, scratch: Scratch) -> None:
    """Eq. 2: give each node a fresh draw, and flip the lanes whose limit it does not exceed."""
    draw(noise.streams, first_stream, scratch.draws[: (len(out) + 1) // 2])
    uniform, limits, spared = scratch.draws.view(np.int32), noise.limits, scratch.spared
    if noise.lanes <= 1:
        limit = limits[0]
        for j in range(len(out)):
            out[j] ^= 2 if uniform[j] <= limit else 0
    elif noise.lanes <= FEW_LANES:  # a tuple stays in registers, and the comparisons are vectorised
        few = limits[0], limits[1], limits[2], limits[3], limits[4], limits[5], limits[6], limits[7]
        for j in range(len(out)):
            exceeded = 0
            for limit in few:
                exceeded += uniform[j] > limit
            spared[j] = exceeded
        for j in range(len(out)):
            out[j] ^= np.int32(-2 << (spared[j] & 31))
    else:
        for j in range(len(out)):
            lanes = np.uint64(noise.buckets[np.uint32(uniform[j]) >> np.uint32(32 - BUCKET_BITS)])
            while uniform[j] > limits[lanes]:
                lanes += ONE
            out[j] ^= ~ONE << lanes


# --- Counting, in all lanes at once ---


@kernel
def count(counters: Counters) -> None:
    """Add the whole history to the counters, through a tree of full adders."""
    states, planes, lane_zero, width = counters
    for block in range(planes.shape[1]):
        for which in range(2):
            mask = lane_zero if which else np.uint64(0)
            _count_block(states, np.uint64(block * COUNT_BLOCK), mask, width, planes[which, block])


@helper
def _count_block(states: Array, low: np.uint64, mask: np.uint64, width: int, digits: Array) -> None:
    """Add the states, each XORed with its lane 0 where `mask` marks that lane."""

    def word(time: int, j: int) -> np.uint64:
        value = states[time, low + np.uint64(j)]
        bit = value & mask  # the next line spreads it over its word
        return value ^ ((bit << np.uint64(width - 1) << ONE) - bit)

    def add(digit: int, j: int, a: np.uint64, b: np.uint64) -> np.uint64:
        total = digits[digit * COUNT_BLOCK + j]
        digits[digit * COUNT_BLOCK + j] = total ^ a ^ b
        return (total & a) | (b & (total ^ a))

    def four(t: int, j: int) -> np.uint64:
        first = add(0, j, word(t, j), word(t + 1, j))
        return add(1, j, first, add(0, j, word(t + 2, j), word(t + 3, j)))

    for j in range(COUNT_BLOCK):
        carry = add(3, j, add(2, j, four(0, j), four(4, j)), add(2, j, four(8, j), four(12, j)))
        for digit in range(4, PLANES):
            carry = add(digit, j, carry, np.uint64(0))


@kernel
def run(
    rules: Rules,
    layout: Layout,
    noise: Noise,
    scratch: Scratch,
    states: Array,
    counters: Counters,
    t: int,
    steps: int,
) -> None:
    """Go on from time `t`, and count each full history from time 0 on.

    The state at a time is row `time % len(states)` of `states`.
    """
    piece = scratch.inputs.shape[1]
    for time in range(t, t + steps):
        state, following = states[time % len(states)], states[(time + 1) % len(states)]
        source_offset = table_offset = 0
        for group in layout.groups:
            first, size, k, noisy = group[0], group[1], group[2], group[3]
            for low in range(0, size, piece):
                start, stop = first + low, first + min(low + piece, size)
                out = following[start:stop]
                if k == FORMULA:
                    nodes = layout.order[start:stop]
                    _apply_formulas(rules, nodes, layout.position, state, out, scratch.wires)
                else:
                    sources = layout.sources[source_offset + low :]
                    tables = layout.tables[table_offset + low :]
                    _apply_tables(sources, tables, k, size, state, out, scratch)
                if noisy:
                    _add_noise(noise, low % BLOCK // 2, out, scratch)
            if k != FORMULA:
                source_offset += size * k
                table_offset += size << k
        if time >= 0 and (time + 2) % HISTORY == 0:
            count(counters)


@kernel
def flush(planes: Array, lanes: Array, totals: Array) -> None:
    """Add the counters of `lanes[r]` to `totals[r]`."""
    nodes = planes.shape[2]
    for low in range(0, len(planes), 16):  # a stretch of blocks that stays in the cache
        for r in range(len(lanes)):
            for block in range(low, min(low + 16, len(planes))):
                total, digits = totals[r, block * nodes : (block + 1) * nodes], planes[block]
                for j in range(len(total)):
                    value = 0
                    for digit in range(PLANES):
                        value |= ((np.int64(digits[digit, j]) >> lanes[r]) & 1) << digit
                    total[j] += np.int32(value)


# --- Without noise: attractors and frozen nodes, one byte per node ---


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
            out[node] = _run_gates(formula, last - first, wires) & ONE


@kernel
def seek_cycle(rules: Rules, rows: Array, wires: Array, t: int, steps: int) -> int:
    """Brent's search from time `t`; return the period, or 0 if it must go on.

    The rows are the state, a spare, the anchor, the nodes that changed since the anchor and the
    smallest state since then. The anchor moves to the state at times 0, 1, 2, 4, 8 and so on.
    """
    state, following, anchor, changed, smallest = rows[0], rows[1], rows[2], rows[3], rows[4]
    n = len(state)
    for time in range(t, t + steps):
        if time & (time - 1) == 0:
            for i in range(n):
                anchor[i], smallest[i], changed[i] = state[i], state[i], 0
        _step(rules, state, following, wires)
        apart = 0
        for i in range(n):
            state[i] = following[i]
            changed[i] |= state[i] ^ anchor[i]
            apart |= state[i] ^ anchor[i]
        if not apart:
            anchored = time
            while anchored & (anchored - 1):
                anchored &= anchored - 1
            return time + 1 - anchored
        i = 0
        while i < n - 1 and state[i] == smallest[i]:
            i += 1
        if state[i] < smallest[i]:
            for i in range(n):
                smallest[i] = state[i]
    return 0


@helper
def _restrict(
    rules: Rules, node: int, held: Array, digit: Array, table: Array, wires: Array
) -> int:
    """Fill `table` with a node's rule as a function of its free inputs, and return its length.

    `digit[a]` becomes the binary digit of the row number that stands for input a, or -1 if that
    input is held. The length is 0 for a formula that is too wide.
    """
    sources = rules.sources[rules.source_start[node] : rules.source_start[node + 1]]
    gates = rules.gates[rules.gate_start[node] : rules.gate_start[node + 1]]
    free = 0
    for a, source in enumerate(sources):
        digit[a] = -1
        if held[source] == FREE:
            for earlier in range(0 if len(gates) else a):  # a table may read one node twice
                if sources[earlier] == source:
                    digit[a] = digit[earlier]
            if digit[a] < 0:
                digit[a] = free
                free += 1
    if len(gates) and free > EXACT_INPUTS:
        return 0
    for low in range(0, 1 << free, 64):
        lanes = min(64, 1 << free)
        for a, source in enumerate(sources):
            word = np.uint64(0)
            for lane in range(lanes):
                bit = np.int64(held[source]) if digit[a] < 0 else ((low + lane) >> digit[a]) & 1
                word |= np.uint64(bit) << np.uint64(lane)
            wires[a + 1] = word
        output = _run_gates(gates, len(sources), wires) if len(gates) else ONE
        for lane in range(lanes):
            if len(gates):
                table[low + lane] = (output >> np.uint64(lane)) & ONE
            else:
                row = np.int64(0)
                for a in range(len(sources)):
                    row = 2 * row + np.int64((wires[a + 1] >> np.uint64(lane)) & ONE)
                table[low + lane] = rules.tables[rules.table_start[node] + row]
    return 1 << free


@helper
def _three_valued(rules: Rules, node: int, held: Array, wires: Array) -> np.int64:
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


@kernel
def freeze(rules: Rules, reader_start: Array, readers: Array, held: Array, work: Workspace) -> None:
    """Hold every node whose rule is constant, given the nodes held so far, until none is left."""
    digit, table, wires, queue, queued, _ = work
    n = len(held)
    for node in range(n):
        queue[node], queued[node] = node, True
    head, tail = 0, n
    while head < tail:
        node = queue[head % n]
        queued[node] = False
        head += 1
        rows = _restrict(rules, node, held, digit, table, wires)
        value = np.int64(table[0]) if rows else _three_valued(rules, node, held, wires)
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
            rows, first = (
                _restrict(rules, node, held, digit, table, wires),
                rules.source_start[node],
            )
            for a in range(rules.source_start[node + 1] - first):
                if digit[a] >= 0:
                    matters[first + a] = rows == 0
                    for row in range(rows):
                        matters[first + a] |= table[row] != table[row ^ (1 << digit[a])]
                    read_by[rules.sources[first + a]] += matters[first + a]
    waiting = 0
    for node in range(n):
        if read_by[node] == 0:
            unread[waiting] = node
            waiting += 1
    while waiting:
        waiting -= 1
        node = unread[waiting]
        for link in range(rules.source_start[node], rules.source_start[node + 1]):
            source = rules.sources[link]
            read_by[source] -= matters[link]
            if matters[link] and read_by[source] == 0:
                unread[waiting] = source
                waiting += 1
    for node in range(n):
        relevant[node] = read_by[node] > 0
