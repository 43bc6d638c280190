"""The noiseless step for many states: a row of words holds 64 of them, one in each lane."""

import numpy as np
from numpy import ndarray as Array

from .compiler import kernel
from .node_output import LANES, Program, output
from .rng import ZERO


@kernel
def relax(
    program: Program,
    starts: Array,
    states: Array,
    spare: Array,
    returned: Array,
    steps: int,
    first: int,
    length: int,
) -> None:
    """Advance each row of `states` by `steps`, and mark the lanes that return to their `starts`.

    One call makes `length` steps from the `first` on, numbered through all rows.
    """
    for number in range(first, first + length):
        row = number // steps
        start, state = starts[row], states[row]
        for node in range(np.uint64(len(state))):
            spare[node] = output(program, node, state, LANES)
        differs = ZERO
        for i in range(len(state)):
            state[i] = spare[i]
            differs |= state[i] ^ start[i]
        returned[row] |= ~differs
