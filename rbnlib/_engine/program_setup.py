"""Prepare a network and its randomness for the kernels that take one node at a time."""

import math

import numpy as np

from .._kernels import FREE, MOST_FOLDED, Program
from .._network import Inside, starts, switches


def working_memory(net: Inside) -> int:
    """Enough bytes for a program, the distribution of ticks, and a few states."""
    return 100 * (net.n + len(net.rules.gates))


def program_of(net: Inside) -> Program:
    rules = net.rules
    rows = [np.zeros((0, 4), np.int64)]
    lengths, outputs = np.zeros((2, net.n), np.uint32)
    for node in np.flatnonzero(np.diff(rules.gate_start)).tolist():
        sources, _, gates = net.node(node)
        formula = switches(len(sources), gates.tobytes())
        rows.append(formula.rows)
        lengths[node], outputs[node] = len(formula.rows), formula.output
    wires = np.zeros(2 + net.widest + max(int(lengths.max()), 2**MOST_FOLDED), np.uint64)
    wires[1] = ~wires[0]  # true, in all lanes
    return Program(
        source_start=rules.source_start.astype(np.uint64),  # spares the kernels tests of sign
        sources=rules.sources,
        table_start=rules.table_start.astype(np.uint64),
        tables=rules.tables,
        switch_start=starts(lengths).astype(np.uint64),
        switches=np.concatenate(rows)[:, :3].astype(np.uint32, order="C"),
        outputs=outputs,
        noisy=net.pins == FREE,
        wires=wires,
    )


def new_stream(rng: np.random.Generator) -> np.ndarray:
    return rng.integers(2**64, size=1, dtype=np.uint64)


def tick_distribution(n: int) -> np.ndarray:
    """The chance that n clocks tick at most 0, 1, 2, ... times in a step: Poisson, with mean n.

    It goes by the ratios of neighbouring terms, since `exp` rounds differently among processors.
    """
    most = n + 10 * math.isqrt(n) + 30  # the chance of more is below 2^-53
    fewer = np.cumprod(np.arange(n, 0, -1) / n)
    more = np.cumprod(n / np.arange(n + 1, most + 1))
    at_most = np.cumsum(np.concatenate([fewer[::-1], [1], more]))
    return at_most / at_most[-1]
