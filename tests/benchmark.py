"""Time the public functions on one thread against plain NumPy. Run it with `make bench`.

Rivals take turns and the median of several rounds counts, so a busy machine slows both alike.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np

import rbnlib

ROUNDS = 5
STEPS = 10_000  # the paper's T
CASES = [(1, 2, 10**5, 3), (8, 2, 10**5, 20), (63, 2, 10**5, 100), (63, 5, 10**4, 40)]
SYSTEM_PYTHON = "/usr/bin/python3"  # Debian's python3-graph-tool belongs to this one

GRAPH_TOOL = """
import time, numpy as np, graph_tool.all as gt
gt.openmp_set_num_threads(1)
n, steps, rng = 10_000, 500, np.random.default_rng(1)
graph = gt.Graph()
graph.add_vertex(n)
graph.add_edge_list(np.c_[rng.integers(n, size=2 * n), np.arange(n).repeat(2)])
state, times = gt.BooleanState(graph, p=0.01), []
for _ in range(5):
    start = time.perf_counter()
    state.iterate_sync(niter=steps)
    times.append(time.perf_counter() - start)
print(n * steps / np.median(times))
"""
LARGE = """
import resource, sys, time, numpy as np, rbnlib
start = time.perf_counter()
net = rbnlib.random_network({n}, 2, seed=1)
rbnlib.measure(net, np.linspace(0.01, 0.4, 8), steps=1000, burn_in=0, seed=1)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024))
"""
COMPILE = """
import time, numpy as np, rbnlib
net = rbnlib.random_network(100, 2, seed=1)
start = time.perf_counter()
for count in (1, 8, 63):
    rbnlib.measure(net, np.linspace(0.01, 0.4, count), steps=10, seed=1)
rbnlib.find_attractor(net, seed=1).relevant, rbnlib.frozen_core(net)
print(time.perf_counter() - start)
"""


def numpy_loop(net, p, steps, rng):
    """The bar: gather, look up, flip, count. It leaves out the Hamming distance."""
    n, k = net.inputs.shape
    sources, tables = np.ascontiguousarray(net.inputs.T), net.tables.ravel()
    first_entry = np.arange(n) << k
    state, ones = rng.integers(2, size=n, dtype=np.uint8), np.zeros(n, np.uint32)
    for _ in range(steps):
        row = state.take(sources[0])
        for source in sources[1:]:
            row += row
            row |= state.take(source)
        state = tables.take(first_entry + row)
        state ^= rng.random(n) < p
        ones += state
    return ones / steps


def median_times(*rivals):
    times = np.zeros((ROUNDS, len(rivals)))
    for turn, i in np.ndindex(times.shape):
        start = time.perf_counter()
        rivals[i]()
        times[turn, i] = time.perf_counter() - start
    return np.median(times, axis=0)


def in_new_process(code, python=sys.executable, **environment):
    done = subprocess.run(
        [python, "-c", code], env=os.environ | environment, capture_output=True, check=True
    )
    return [float(word) for word in done.stdout.split()]


def rates(count, k, n):
    """Node updates per second of NumPy and of `measure`, which includes its set-up."""
    net, rng = rbnlib.random_network(n, k, seed=1), np.random.default_rng(1)
    numpy_steps = 3 * 10**8 // n  # about as long as its rival takes
    p = np.linspace(0.01, 0.4, count)
    slow, fast = median_times(
        lambda: numpy_loop(net, 0.01, numpy_steps, rng),
        lambda: rbnlib.measure(rbnlib.random_network(n, k, seed=1), p, STEPS, burn_in=0, seed=1),
    )
    return n * numpy_steps / slow, n * STEPS * count / fast


def engine():
    print(
        "Node updates per second\n values of p   K        N      NumPy     rbnlib   ratio  target"
    )
    for count, k, n, target in CASES:
        slow, fast = rates(count, k, n)
        print(f"{count:12} {k:3} {n:8} {slow:10.2e} {fast:10.2e} {fast / slow:6.1f}× {target:6}×")


def counting():
    p = np.linspace(0.01, 0.4, 63)
    for n in (10**4, 10**5):
        net, steps = rbnlib.random_network(n, 2, seed=1), 4 * 10**8 // n
        counted, uncounted = median_times(
            partial(rbnlib.measure, net, p, steps, burn_in=0, seed=1),
            partial(rbnlib.measure, net, p, 1, burn_in=steps, seed=1),
        )
        print(f"63 p, K = 2, N = {n}: counting takes {1 - uncounted / counted:.0%} of the time")


def graph_tool():
    try:
        in_new_process("import graph_tool", SYSTEM_PYTHON)
    except (OSError, subprocess.CalledProcessError):
        print("graph-tool: not installed (Debian's package is python3-graph-tool)")
        return
    (theirs,) = in_new_process(GRAPH_TOOL, SYSTEM_PYTHON)
    slow, fast = rates(1, 2, 10**4)
    print(f"One p, K = 2, N = 10000: graph-tool {theirs:.2e}, NumPy {slow:.2e}, rbnlib {fast:.2e}")
    print(f"  rbnlib is {fast / theirs:.0f}× graph-tool, which flips inputs: that is another model")


def workers():
    def experiment(rng):
        net = rbnlib.random_network(10**5, 2, seed=rng)
        return rbnlib.measure(net, [0.01, 0.05, 0.2, 0.4], 2000, 0, seed=rng).frozenness.mean()

    one, two = median_times(
        *(lambda j=j: rbnlib.sweep(experiment, 8, seed=1, jobs=j) for j in (1, 2))
    )
    print(f"Two workers: {one / two:.2f}× one worker (target 1.8×)")


def large_networks():
    for n in (10**6, 10**7):
        seconds, peak = in_new_process(LARGE.format(n=n))
        print(f"N = {n:.0e}, K = 2, 8 p, 1000 steps: {seconds:.1f} s, peak {peak / 1e9:.2f} GB")


def attractors():
    rng, starts, seconds, failed = np.random.default_rng(1), 50, [], 0
    rbnlib.find_attractor(rbnlib.random_network(100, 1, seed=rng), seed=rng)  # loads the kernel
    for _ in range(500):
        net, clock = rbnlib.random_network(100, 2, seed=rng), time.perf_counter()
        for _ in range(starts):
            try:
                rbnlib.find_attractor(net, seed=rng)
            except rbnlib.AttractorNotFound:
                failed += 1
        seconds.append((time.perf_counter() - clock) / starts)
    print(
        f"Attractors at N = 100, K = 2, in starts per second: {1 / np.median(seconds):.2e} for the "
        f"median network, {1 / np.mean(seconds):.2e} for all together; "
        f"{failed} of {starts * len(seconds)} searches hit the limit"
    )


def compilation():
    with tempfile.TemporaryDirectory() as cache:
        (cold,), (warm,) = (in_new_process(COMPILE, NUMBA_CACHE_DIR=cache) for _ in range(2))
    print(f"All kernels: {cold:.1f} s to compile (target 20 s), then {warm:.1f} s from the cache")


if __name__ == "__main__":
    parts = [engine, counting, graph_tool, workers, large_networks, attractors, compilation]
    for part in parts:
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
