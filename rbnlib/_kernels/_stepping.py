"""The noisy step.

The engine keeps one word per node. Each bit of the word, a *lane*, is a copy of the network
with its own noise strength; lane 0 has no noise. The inner loops are flat and run over a block
of nodes that fits the first-level cache, which lets the compiler vectorise them.
"""

from typing import NamedTuple

import numpy as np
from numpy import ndarray as Array

from ._compiler import helper, kernel
from ._counting import HISTORY, Counters, count
from ._rules import ONE, Rules, run_gates

BLOCK = 1024  # nodes updated together
FEW_LANES = 8  # up to here a random draw is compared with every limit
BUCKET_BITS = 12  # for more lanes, this many of its leading bits index a table
FORMULA = -1  # stands for the in-degree in a group of nodes that have formulas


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


@helper
def _apply_formulas(
    rules: Rules, nodes: Array, position: Array, state: Array, out: Array, wires: Array
) -> None:
    for j, node in enumerate(nodes):
        sources = rules.sources[rules.source_start[node] : rules.source_start[node + 1]]
        for a in range(len(sources)):
            wires[a + 1] = state[position[sources[a]]]
        gates = rules.gates[rules.gate_start[node] : rules.gate_start[node + 1]]
        out[j] = run_gates(gates, len(sources), wires)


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
