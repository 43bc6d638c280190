"""Asynchronous update of copies that share their ticks. Each lane of a word is one copy."""

import numpy as np
from numpy import ndarray as Array

from ._chance import ZERO, next_tick, next_tick_count
from ._compiler import helper, kernel
from ._words import Program, output


@kernel
def run_ticks(
    program: Program, at_most: Array, thresholds: Array, stream: Array, state: Array, history: Array
) -> None:
    """Advance `state` by a step for each row of `history`, and store it there."""
    counter, n = stream[0], len(state)
    for time in range(len(history)):
        counter, ticks = next_tick_count(counter, at_most)
        for _ in range(ticks):
            counter, node, draw = next_tick(counter, n)
            flips = ZERO
            for lane in range(len(thresholds)):
                flips |= np.uint64(draw < thresholds[lane]) << np.uint64(lane)
            if program.noisy[node]:
                state[node] = output(program, node, state, len(thresholds)) ^ flips
        for i in range(n):
            history[time, i] = state[i]
    stream[0] = counter


@kernel
def add_lanes(history: Array, first: int, copies: int, totals: Array) -> None:
    """Add lane 1 + c to row `first` + c: its ones in totals[0], its differences in totals[1]."""
    for copy in range(copies):
        lane, ones = 1 + copy, totals[0, first + copy]
        for time in range(len(history)):
            for node in range(len(ones)):
                ones[node] += _bit(history[time, node], lane)
        if len(totals) == 1:
            continue
        differences = totals[1, first + copy]
        for time in range(len(history)):
            for node in range(len(differences)):
                word = history[time, node]
                differences[node] += np.int32(_bit(word, lane) ^ _bit(word, 0))


@helper
def _bit(word: np.uint64, lane: int) -> np.int32:
    return np.int32((np.int64(word) >> lane) & 1)
