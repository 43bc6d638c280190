"""`time_course` and `evolve`: independent runs, one after another.

The states are numbered through all runs. A kernel call makes `length` of them, from `first` on.
"""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray as Array

from .. import _memory
from .chunks import chunks
from .compiler import helper, intrinsic, kernel
from .layout import offsets
from .network_arrays import NetworkArrays
from .node_output import LANES, Program, output, program_of, working_memory
from .noise import thresholds
from .rng import ALL, ZERO, new_stream, next_coins, next_tick, next_tick_count, tick_distribution
from .rules import ONE

UNKNOWN = 2


class Course(NamedTuple):
    """The settings, the working arrays and the results. An array that is not used has no rows."""

    start: Array  # for each node, the threshold for being on at first
    given_starts: Array  # (runs, n), in place of the starts that are drawn
    noise: np.uint64  # the threshold for a flip
    runs: int
    steps: int
    stream: Array
    states: Array  # two rows of a word for each node
    counts: Array  # (steps + 1, n): in how many runs each node is on
    ends: Array  # (runs, n): the last states


class OutputCache(NamedTuple):
    """The outputs that the rules have given so far, for each pattern of their inputs.

    Most ticks change nothing. So a tick only looks its output up, and the work is done when a node
    changes: it then moves each of its readers to the entry for their new inputs.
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


@helper
def _rows_to_lanes(rows: Array, words: Array) -> None:
    words[:] = ZERO
    for lane in range(len(rows)):
        for node in range(len(words)):
            words[node] |= np.uint64(rows[lane, node]) << np.uint64(lane)


@helper
def _lanes_to_rows(words: Array, rows: Array) -> None:
    for lane in range(len(rows)):
        for node in range(len(words)):
            rows[lane, node] = (words[node] >> np.uint64(lane)) & ONE


@kernel
def synchronous_course(program: Program, course: Course, first: int, length: int) -> None:
    """64 runs at once, one in each lane."""
    start, given_starts, noise, runs, steps, stream, states, counts, ends = course
    counter = stream[0]
    for number in range(first, first + length):
        batch, time = divmod(number, steps + 1)
        first_run, end_run = batch * LANES, (batch + 1) * LANES
        before, after = states[number & 1], states[1 - (number & 1)]
        for node in range(np.uint64(len(start))):
            if time == 0:  # it draws for given starts too, so that a seed keeps its noise
                counter, word = next_coins(counter, start[node])
            else:
                counter, flips = next_coins(counter, noise if program.noisy[node] else ZERO)
                word = output(program, node, before, LANES) ^ flips
            after[node] = word
        if time == 0 and len(given_starts):
            _rows_to_lanes(given_starts[first_run:end_run], after)
        if len(counts):
            in_use = ALL >> np.uint64(max(0, end_run - runs))
            for i in range(len(after)):
                counts[time, i] += np.int32(_count_ones(after[i] & in_use))
        if time == steps and len(ends):
            _lanes_to_rows(after, ends[first_run:end_run])
    stream[0] = counter


@helper
def _toggle(cache: OutputCache, node: np.uint64, state: Array) -> None:
    """Flip a node, and update the cached outputs of its readers."""
    state[node] ^= ONE
    sign = 2 * np.int64(state[node]) - 1
    for link in range(cache.reader_start[node], cache.reader_start[node + ONE]):
        reader = cache.readers[link]
        cache.current[reader] += sign * cache.weights[link]
        cache.outputs[reader] = cache.entries[np.uint64(cache.current[reader])]


@kernel
def asynchronous_course(
    program: Program, tick_cdf: Array, cache: OutputCache, course: Course, first: int, length: int
) -> None:
    """One run at a time, since each has its own ticks."""
    start, given_starts, noise, _, steps, stream, states, counts, ends = course
    counter, state, n = stream[0], states[0], len(start)
    for number in range(first, first + length):
        run, time = divmod(number, steps + 1)
        ticks = 0
        if time:
            counter, ticks = next_tick_count(counter, tick_cdf)
        else:
            for node in range(np.uint64(n)):
                counter, _, draw = next_tick(counter, 1)  # only for its draw
                is_on = given_starts[run, node] == 1 if len(given_starts) else draw < start[node]
                if is_on != state[node]:
                    _toggle(cache, node, state)
        for _ in range(ticks):
            counter, node, draw = next_tick(counter, n)
            value, flip = np.uint64(cache.outputs[node]), np.uint64(draw < noise)
            if value ^ flip == state[node] or not program.noisy[node]:
                continue  # an UNKNOWN value never equals the state
            if value == UNKNOWN:
                value = output(program, node, state, 1) & ONE
                cache.outputs[node] = value
                if cache.current[node]:
                    cache.entries[cache.current[node]] = value
            if value ^ flip != state[node]:
                _toggle(cache, node, state)
        if len(counts):
            for i in range(n):
                counts[time, i] += np.int32(state[i])
        if time == steps and len(ends):
            for i in range(n):
                ends[run, i] = state[i]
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
    size = 8 * net.n * (steps + 1) + _working_memory(net, asynchronous)
    _memory.require(f"a time course of {net.n} nodes over {steps} steps", size)

    counts = np.zeros((steps + 1, net.n))
    course = _new_course(net, steps, p, chances, runs, rng)
    _run(net, course._replace(counts=counts), asynchronous)
    counts /= runs
    return counts


def last_states(
    net: NetworkArrays,
    steps: int,
    p: float,
    start: Array,
    runs: int,
    rng: np.random.Generator,
    asynchronous: bool,
) -> Array:
    """The last state of each run. `start` is a chance for each node, or a state for each run."""
    size = net.n * runs + _working_memory(net, asynchronous)
    _memory.require(f"the result of {runs} runs of {net.n} nodes", size)

    if start.ndim == 1:
        course = _new_course(net, steps, p, start, runs, rng)
    else:
        course = _new_course(net, steps, p, np.zeros(net.n), runs, rng)
        course = course._replace(given_starts=np.ascontiguousarray(start, np.uint8))
    ends = np.empty((runs, net.n), np.int8)
    _run(net, course._replace(ends=ends), asynchronous)
    return ends


def _working_memory(net: NetworkArrays, asynchronous: bool) -> int:
    size = working_memory(net)
    if asynchronous:  # the cache
        size += 40 * (net.n + len(net.rules.sources)) + int(_cache_sizes(net).sum())
    return size


def _new_course(
    net: NetworkArrays, steps: int, p: float, chances: Array, runs: int, rng: np.random.Generator
) -> Course:
    """A course that draws its starts, and records nothing yet."""
    return Course(
        start=thresholds(chances),
        given_starts=np.zeros((0, net.n), np.uint8),
        noise=np.uint64(thresholds(p)),
        runs=runs,
        steps=steps,
        stream=new_stream(rng),
        states=np.zeros((2, net.n), np.uint64),
        counts=np.zeros((0, net.n)),
        ends=np.zeros((0, net.n), np.int8),
    )


def _run(net: NetworkArrays, course: Course, asynchronous: bool) -> None:
    if asynchronous:
        engine = program_of(net), tick_distribution(net.n), _empty_cache(net)
        advance = partial(asynchronous_course, *engine)
        passes = course.runs
    else:
        advance = partial(synchronous_course, program_of(net))
        passes = math.ceil(course.runs / LANES)
    for first, length in chunks(net, 0, passes * (course.steps + 1)):
        advance(course, first, length)


def _cache_sizes(net: NetworkArrays) -> np.ndarray:
    """For each node, an entry for each pattern of its inputs, or none if those are too many."""
    rules = net.rules
    patterns = 1 << np.minimum(np.diff(rules.source_start), 62)
    allowed = np.diff(rules.table_start) + _ENTRIES_PER_GATE * np.diff(rules.gate_start)
    return np.where(patterns <= np.minimum(allowed, 2**30), patterns, 0)


def _empty_cache(net: NetworkArrays) -> OutputCache:
    """A cache for the state in which all nodes are off."""
    rules, sizes = net.rules, _cache_sizes(net)
    entry_start = 1 + offsets(sizes)
    links = np.argsort(rules.sources)
    readers = np.repeat(np.arange(net.n, dtype=np.uint32), np.diff(rules.source_start))[links]
    place = links - rules.source_start[readers]  # among the reader's inputs
    return OutputCache(
        entries=np.full(entry_start[-1], UNKNOWN, np.uint8),
        current=np.where(sizes, entry_start[:-1], 0),
        outputs=np.full(net.n, UNKNOWN, np.uint8),
        reader_start=offsets(np.bincount(rules.sources, minlength=net.n)).view(np.uint64),
        readers=readers,
        weights=(sizes[readers] >> (place + 1)).astype(np.int32),
    )
