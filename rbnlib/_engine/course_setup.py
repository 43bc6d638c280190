"""How likely each node is to be on, over time: an average over independent runs."""

import math
from functools import partial

import numpy as np

from .. import _checks, _kernels, _memory
from .._checks import Seed
from .._kernels import LANES, UNKNOWN, Course, Memo, thresholds
from .._network import Inside, Network, State, inside, starts
from ._chunks import chunks
from ._program import new_stream, program_of, tick_distribution, working_memory

_ENTRIES_PER_GATE = 1024  # the longer a formula, the more memory its outputs are worth


def time_course(
    net: Network,
    steps: int,
    p: float = 0.0,
    state: State = None,
    runs: int = 1000,
    seed: Seed = None,
    *,
    update: str = "synchronous",
) -> np.ndarray:
    """Return the share of independent runs in which each node is on, shape (steps + 1, n).

    Row 0 is the start. `state` is each node's chance to start on, drawn anew for each run: n
    probabilities, values by name, or None for 0.5 throughout. Nodes that are not named get the
    value of the key "*", or 0. A pin wins over it. `p` and `update` are as in `trajectory`.

    Runs share neither starts, nor noise, nor ticks, so a share s has the standard error
    sqrt(s (1 - s) / runs). Memory does not grow with `runs`. Calls with the same seed and sizes
    share their draws, so a mutant and its wild type are then correlated.
    """
    arrays = inside(net)
    steps = _checks.whole_number("steps", steps)
    noise = thresholds(_checks.probability("p", p))
    start = thresholds(_start_chances(arrays, state))
    runs = _checks.whole_number("runs", runs, minimum=1)
    rng = _checks.generator(seed)
    asynchronous = _checks.is_asynchronous(update)
    size = 8 * net.n * (steps + 1) + working_memory(arrays)
    if asynchronous:  # the memo
        size += 40 * (net.n + len(arrays.rules.sources)) + int(_memo_sizes(arrays).sum())
    _memory.require(f"a time course of {net.n} nodes over {steps} steps", size)

    counts, states = np.zeros((steps + 1, net.n)), np.zeros((2, net.n), np.uint64)
    course = Course(start, np.uint64(noise), runs, new_stream(rng), states, counts)
    if asynchronous:
        engine = program_of(arrays), tick_distribution(net.n), _empty_memo(arrays)
        advance = partial(_kernels.asynchronous_course, *engine)
        passes = runs
    else:
        advance = partial(_kernels.synchronous_course, program_of(arrays))
        passes = math.ceil(runs / LANES)
    for first, length in chunks(arrays, 0, passes * (steps + 1)):
        advance(course, first, length)
    counts /= runs
    return counts


def _start_chances(net: Inside, state: State) -> np.ndarray:
    if state is None:
        chances = np.full(net.n, 0.5)
    elif (named := _checks.by_label(state)) is not None:
        chances = net.chances(named)
    else:
        chances = _checks.probabilities("state", state)
    return net.with_pins(chances)


def _memo_sizes(net: Inside) -> np.ndarray:
    """For each node, an entry for each pattern of its inputs, or none if those are too many."""
    rules = net.rules
    patterns = 1 << np.minimum(np.diff(rules.source_start), 62)
    allowed = np.diff(rules.table_start) + _ENTRIES_PER_GATE * np.diff(rules.gate_start)
    return np.where(patterns <= np.minimum(allowed, 2**30), patterns, 0)


def _empty_memo(net: Inside) -> Memo:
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
