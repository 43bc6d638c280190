"""Asynchronous update of copies that share their ticks. Each lane of a word is one copy."""

import numpy as np
from numpy import ndarray as Array

from ._chance import ZERO, next_tick, next_tick_count
from ._compiler import kernel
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
    for differences in range(len(totals)):
        for copy in range(copies):
            total = totals[differences, first + copy]
            for time in range(len(history)):
                for node in range(len(total)):
                    word = np.int64(history[time, node])
                    total[node] += np.int32(((word >> (1 + copy)) ^ (word & differences)) & 1)
