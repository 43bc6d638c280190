"""What benchmark.py times. It reads one expression a line, and answers with the seconds taken."""

import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
from numba import njit

import rbnlib


@cache
def tables(n, k):
    return rbnlib.random_network(n, k, seed=1)


@cache
def rules(n):
    """Like published ones: one of a few activating complexes, and none of a few inhibitors."""
    rng = np.random.default_rng(1)

    def some(sign, mean):
        return sign.join(f"g{i}" for i in rng.integers(n, size=rng.geometric(1 / mean)))

    activators = [" | ".join(some(" & ", 1.4) for _ in range(rng.geometric(0.6))) for _ in range(n)]
    return [f"({on}) & !({some(' | ', 1.4)})" if rng.random() < 0.5 else on for on in activators]


@cache
def formulas(n):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.bnet"
        path.write_text("".join(f"g{i}, {rule}\n" for i, rule in enumerate(rules(n))))
        return rbnlib.read_bnet(path)


@cache
def model(path):
    return rbnlib.read_bnet(path)


def measure(net, count, steps):
    rbnlib.measure(net, np.linspace(0.01, 0.4, count), steps, burn_in=0, seed=1)


def time_course(net, runs, update):
    rbnlib.time_course(net, 30, 0.01, runs=runs, seed=1, update=update)


@cache
def states(runs, n):
    return np.random.default_rng(1).integers(2, size=(runs, n), dtype=np.int8)


def evolve(net, runs, update, given=False):
    state = states(runs, net.n) if given else None
    rbnlib.evolve(net, 30, 0.01, state, runs, seed=1, update=update)


def numpy_loop(n, k, steps):
    """One noise strength: gather, look up, flip, count. It leaves out the Hamming distance."""
    net, rng = tables(n, k), np.random.default_rng(1)
    sources, entries = np.ascontiguousarray(net.inputs.T), net.tables.ravel()
    first_entry = np.arange(n) << k
    state, ones = rng.integers(2, size=n, dtype=np.uint8), np.zeros(n, np.uint32)
    for _ in range(steps):
        row = state.take(sources[0])
        for source in sources[1:]:
            row += row
            row |= state.take(source)
        state = entries.take(first_entry + row)
        state ^= rng.random(n) < 0.01
        ones += state


@cache
def expression(n):
    return compile(f"[{', '.join(rules(n))}]".replace("!", "~"), "rules", "eval")


def numpy_formulas(n, steps):
    """Four noise strengths, with each node's states in one array."""
    rng, names = np.random.default_rng(1), [f"g{i}" for i in range(n)]
    state, ones = np.zeros((n, 4), bool), np.zeros((n, 4), int)
    for _ in range(steps):
        state = np.array(eval(expression(n), dict(zip(names, state, strict=True))))
        state ^= rng.random((n, 1)) < np.linspace(0.01, 0.4, 4)
        ones += state


@njit
def _gather(state, sources, out, steps):
    for _ in range(steps):
        for j in range(len(out)):
            out[j] = state[sources[j]]


def gathers(n, k, steps):
    """A plain loop that only fetches a byte for each link."""
    sources = tables(n, k).inputs.astype(np.uint32).ravel()
    _gather(np.zeros(n, np.uint8), sources, np.zeros(n * k, np.uint8), steps)


def fig3(count):
    rng = np.random.default_rng(1)
    for n, k in [(100, 1), (100, 2), (50, 3), (25, 4)] * count:
        while (
            found := rbnlib.find_attractor(rbnlib.random_network(n, k, rng), seed=rng)
        ).period == 1:
            pass
        found.escape(0.01, rng)


def sweep(jobs):
    rbnlib.sweep(
        lambda rng: measure(rbnlib.random_network(10**5, 2, rng), 4, 2000) or 0,
        4,
        seed=1,
        jobs=jobs,
    )


if __name__ == "__main__":
    for line in sys.stdin:
        start = time.perf_counter()
        eval(line)
        print(time.perf_counter() - start, flush=True)
