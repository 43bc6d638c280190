"""Independent runs, one after another, with their ones added to `counts[time, node]`.

The kernels make `length` states from the `first` on, numbered through all runs.
"""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray as Array

from .. import _memory
from .chunks import chunks
from .compiler import helper, intrinsic, kernel
from .layout import starts
from .network_arrays import NetworkArrays
from .node_output import (
    LANES,
    Program,
    new_stream,
    output,
    program_of,
    tick_distribution,
    working_memory,
)
from .noise import thresholds
from .rng import ALL, ZERO, next_coins, next_tick, next_tick_count
from .rules import ONE

UNKNOWN = 2


class Course(NamedTuple):
    """What is asked for, and how far it has come."""

    start: Array  # for each node, the threshold for being on at first
    noise: np.uint64  # the threshold for a flip
    runs: int
    stream: Array
    states: Array  # two rows of a word for each node
    counts: Array


class Memo(NamedTuple):
    """The outputs that the rules have given so far, for each pattern of their inputs.

    Most ticks change nothing. So a node that changes tells its readers, and a tick is one look-up.
    """

    entries: Array  # 0, 1 or UNKNOWN. Rules too wide to remember share entry 0, which stays unknown
    current: Array  # for each node, the entry for its present inputs
    outputs: Array  # for each node, its rule's present output, or UNKNOWN
    reader_start: Array  # node i has the links from reader_start[i] to reader_start[i + 1]
    readers: Array  # for each link, the node that reads,
    weights: Array  # and how far its entry moves when the link turns on


@intrinsic
def _count_ones(_: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, values: builder.ctpop(values[0])


@kernel
def synchronous_course(program: Program, course: Course, first: int, length: int) -> None:
    """64 runs at once, one in each lane."""
    start, noise, runs, stream, states, counts = course
    counter = stream[0]
    for number in range(first, first + length):
        batch, time = divmod(number, len(counts))
        in_use = ALL >> np.uint64(max(0, (batch + 1) * LANES - runs))
        before, after = states[number & 1], states[1 - (number & 1)]
        for node in range(np.uint64(len(start))):
            if time == 0:
                counter, word = next_coins(counter, start[node])
            else:
                counter, flips = next_coins(counter, noise if program.noisy[node] else ZERO)
                word = output(program, node, before, LANES) ^ flips
            after[node] = word
            counts[time, node] += np.int64(_count_ones(word & in_use))
    stream[0] = counter


@helper
def _toggle(memo: Memo, node: np.uint64, state: Array) -> None:
    """Change a node, and tell its readers."""
    state[node] ^= ONE
    sign = 2 * np.int64(state[node]) - 1
    for link in range(memo.reader_start[node], memo.reader_start[node + ONE]):
        reader = memo.readers[link]
        memo.current[reader] += sign * memo.weights[link]
        memo.outputs[reader] = memo.entries[np.uint64(memo.current[reader])]


@kernel
def asynchronous_course(
    program: Program, at_most: Array, memo: Memo, course: Course, first: int, length: int
) -> None:
    """One run at a time, since each has its own ticks."""
    start, noise, _, stream, states, counts = course
    counter, state, n = stream[0], states[0], len(start)
    for number in range(first, first + length):
        time, ticks = number % len(counts), 0
        if time:
            counter, ticks = next_tick_count(counter, at_most)
        else:
            for node in range(np.uint64(n)):
                counter, _, draw = next_tick(counter, 1)  # only for its draw
                if (draw < start[node]) != state[node]:
                    _toggle(memo, node, state)
        for _ in range(ticks):
            counter, node, draw = next_tick(counter, n)
            value, flip = np.uint64(memo.outputs[node]), np.uint64(draw < noise)
            if value ^ flip == state[node] or not program.noisy[node]:
                continue  # an UNKNOWN value never equals the state
            if value == UNKNOWN:
                value = output(program, node, state, 1) & ONE
                memo.outputs[node] = value
                if memo.current[node]:
                    memo.entries[memo.current[node]] = value
            if value ^ flip != state[node]:
                _toggle(memo, node, state)
        for i in range(n):
            counts[time, i] += np.int32(state[i])
    stream[0] = counter


_ENTRIES_PER_GATE = 1024  # the longer a formula, the more memory its outputs are worth


def mean_course(
    net: NetworkArrays,
    steps: int,
    p: float,
    chances: Array,
    runs: int,
    rng: np.random.Generator,
    asynchronous: bool,
) -> Array:
    """The share of the runs in which each node is on, for each time."""
    size = 8 * net.n * (steps + 1) + working_memory(net)
    if asynchronous:  # the memo
        size += 40 * (net.n + len(net.rules.sources)) + int(_memo_sizes(net).sum())
    _memory.require(f"a time course of {net.n} nodes over {steps} steps", size)

    start, noise = thresholds(chances), thresholds(p)
    counts, states = np.zeros((steps + 1, net.n)), np.zeros((2, net.n), np.uint64)
    course = Course(start, np.uint64(noise), runs, new_stream(rng), states, counts)
    if asynchronous:
        engine = program_of(net), tick_distribution(net.n), _empty_memo(net)
        advance = partial(asynchronous_course, *engine)
        passes = runs
    else:
        advance = partial(synchronous_course, program_of(net))
        passes = math.ceil(runs / LANES)
    for first, length in chunks(net, 0, passes * (steps + 1)):
        advance(course, first, length)
    counts /= runs
    return counts


def _memo_sizes(net: NetworkArrays) -> np.ndarray:
    """For each node, an entry for each pattern of its inputs, or none if those are too many."""
    rules = net.rules
    patterns = 1 << np.minimum(np.diff(rules.source_start), 62)
    allowed = np.diff(rules.table_start) + _ENTRIES_PER_GATE * np.diff(rules.gate_start)
    return np.where(patterns <= np.minimum(allowed, 2**30), patterns, 0)


def _empty_memo(net: NetworkArrays) -> Memo:
    """A memo for the state in which all nodes are off."""
    rules, sizes = net.rules, _memo_sizes(net)
    entry_start = 1 + starts(sizes)
    links = np.argsort(rules.sources)
    readers = np.repeat(np.arange(net.n, dtype=np.uint32), np.diff(rules.source_start))[links]
    place = links - rules.source_start[readers]  # among the reader's inputs
    return Memo(
        entries=np.full(entry_start[-1], UNKNOWN, np.uint8),
        current=np.where(sizes, entry_start[:-1], 0),
        outputs=np.full(net.n, UNKNOWN, np.uint8),
        reader_start=starts(np.bincount(rules.sources, minlength=net.n)).view(np.uint64),
        readers=readers,
        weights=(sizes[readers] >> (place + 1)).astype(np.int32),
    )
