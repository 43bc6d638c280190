"""The attractors of small random networks, as in Fig. 3, with the whole state in two words.

Node i is bit 63 - i % 64 of word i // 64, so that words compare in dictionary order. Each group of
four nodes looks up at once which readers it switches on.
"""

import numpy as np
from numpy import ndarray as Array

from ._compiler import helper, kernel
from ._noise import RESULTS, draw
from ._rules import ONE, anchor_time
from ._vectors import halves, load, sign_bits

PACKED_NODES = 128
PACKED_INPUTS = 5
# In each word's row of the workspace: the readers for each input, the tables, and scratch.
_READERS, _ROWS = PACKED_NODES // 4 * 16, 2**PACKED_INPUTS
_TABLES = PACKED_INPUTS * _READERS
PACKED_WORKSPACE = (2, _TABLES + 2 * _ROWS)
_ZERO = np.uint64(0)


@helper
def _bit(node: int) -> np.uint64:
    return ONE << np.uint64(63 - (node & 63))


@helper
def _prepare(sources: Array, tables: Array, n: int, k: int, work: Array) -> None:
    for node in range(n):
        word, bit = node >> 6, _bit(node)
        for a in range(k):
            source = np.int64(sources[node * k + a])
            first, own = a * _READERS + (source >> 2) * 16, 8 >> (source & 3)
            for four in range(16):
                work[word, np.uint64(first + four)] |= bit if four & own else _ZERO
        for row in range(1 << k):
            work[word, np.uint64(_TABLES + row)] |= bit * np.uint64(tables[(node << k) + row])


@helper
def _step(work: Array, n: int, k: int, head: np.uint64, tail: np.uint64) -> tuple:
    new_head = new_tail = _ZERO
    for word in range((n + 63) >> 6):
        rows = np.uint64(_TABLES)
        for a in range(k):
            gathered, rest, first = _ZERO, head, np.uint64(a * _READERS)
            for group in range((n + 3) >> 2):
                gathered |= work[word, first + (rest >> np.uint64(60))]
                rest = tail if group == 15 else rest << np.uint64(4)
                first += np.uint64(16)
            half, kept, row = ONE << np.uint64(k - 1 - a), np.uint64(_TABLES + _ROWS), _ZERO
            while row < half:
                off, on = work[word, rows + row], work[word, rows + half + row]
                work[word, kept + row] = off ^ (gathered & (off ^ on))
                row += ONE
            rows = kept
        new_head, new_tail = (new_head, work[1, rows]) if word else (work[0, rows], _ZERO)
    return new_head, new_tail


@helper
def _pack(nodes: Array) -> tuple:
    head = tail = _ZERO
    for node in range(len(nodes)):
        value = _bit(node) * np.uint64(nodes[node])
        head, tail = (head | value, tail) if node < 64 else (head, tail | value)
    return head, tail


@helper
def _unpack(words: tuple, nodes: Array) -> None:
    for node in range(len(nodes)):
        nodes[node] = (words[0] if node < 64 else words[1]) & _bit(node) != 0


@kernel
def seek_packed_cycle(
    sources: Array, tables: Array, rows: Array, work: Array, t: int, steps: int
) -> int:
    """`seek_cycle` for a network whose nodes all have tables of the same size."""
    n, period = rows.shape[1], 0
    k = len(sources) // n
    _prepare(sources, tables, n, k, work)
    state, anchor = _pack(rows[0]), _pack(rows[2])
    changed, smallest = _pack(rows[3]), _pack(rows[4])
    for time in range(t, t + steps):
        if time & (time - 1) == 0:
            anchor, smallest, changed = state, state, (_ZERO, _ZERO)
        state = _step(work, n, k, state[0], state[1])
        changed = changed[0] | state[0] ^ anchor[0], changed[1] | state[1] ^ anchor[1]
        if state[0] == anchor[0] and state[1] == anchor[1]:
            period = time + 1 - anchor_time(time)
            break
        if state[0] < smallest[0] or (state[0] == smallest[0] and state[1] < smallest[1]):
            smallest = state
    for row, words in ((0, state), (2, anchor), (3, changed), (4, smallest)):
        _unpack(words, rows[row])
    return period


@kernel
def run_packed(
    sources: Array, tables: Array, nodes: Array, work: Array, streams: Array, flips: int, steps: int
) -> None:
    """Advance `nodes` as the engine would, where `flips` of the 2^32 draws flip a node."""
    n = len(nodes)
    k = len(sources) // n
    _prepare(sources, tables, n, k, work)
    head, tail = _pack(nodes)
    for _ in range(steps):
        head, tail = _step(work, n, k, head, tail)
        draw(streams, n)
        for word in range((n + 63) >> 6 if flips else 0):
            draws = halves(load(streams, np.int64(RESULTS) + 32 * word, 32))
            spared = sign_bits(draws > flips - 1 - 2**31)
            head, tail = (head, tail ^ ~spared) if word else (head ^ ~spared, tail)
    _unpack((head, tail), nodes)
