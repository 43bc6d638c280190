"""Time `time_course` beside cmaboss, and beside a loop over `trajectory`.

    python tests/benchmarks/course_workloads.py [MODEL_FILE ...]

Rivals take turns on one thread, and the least CPU time of each counts. A ratio above 1 means that
`time_course` is faster. cmaboss comes from PyPI; without it, its columns are left out.
"""

import importlib
import importlib.util
import re
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import workloads

import rbnlib

RUNS, STEPS, ROUNDS, NOISE = 1000, 30, 3, 0.01
COMPARED_AT = (1, 3, 10, STEPS)


class Unreadable(Exception):
    """cmaboss refuses a model."""


def models(paths=()):
    """Networks by name: those in the files, or else the bundled models and generated formulas."""
    bundled = sorted((Path(rbnlib.__file__).parent / "models").glob("*.bnet"))
    found = {Path(path).name: rbnlib.read_model(path) for path in paths or bundled}
    return found if paths else found | {f"formulas({n})": workloads.formulas(n) for n in (50, 150)}


def course(net, p, update):
    return rbnlib.time_course(net, STEPS, p, runs=RUNS, seed=1, update=update)


def trajectory_loop(net, p):
    rng = np.random.default_rng(1)
    return sum(rbnlib.trajectory(net, STEPS, p, seed=rng).astype(int) for _ in range(RUNS)) / RUNS


def maboss(net, p, steps=STEPS, twister=False):
    """The same process as a simulation of cmaboss, with random starts. Node i is called `xi`."""
    with tempfile.TemporaryDirectory() as folder:
        rbnlib.write_bnet(net, Path(folder) / "model.bnet")
        lines = (Path(folder) / "model.bnet").read_text().splitlines()[1:]
    rules = dict(line.split(", ") for line in lines if not line.startswith("#"))
    plain = {name: f"x{i}" for i, name in enumerate(rules)}  # MaBoSS reserves some names
    rates = f"rate_up = @logic ? {1 - p} : {p}; rate_down = @logic ? {p} : {1 - p};"
    nodes = []
    for name, rule in rules.items():
        logic = re.sub(r"[A-Za-z_]\w*", lambda match: plain[match[0]], rule)
        nodes.append(f"node {plain[name]} {{ logic = {logic}; {rates} }}")
    settings = (
        f"max_time = {steps}; time_tick = 1; sample_count = {RUNS}; thread_count = 1;"
        f"discrete_time = 0; use_physrandgen = 0; seed_pseudorandom = {steps * RUNS};"
        f"use_mtrandgen = {int(twister)};"
    )
    builds = {64: "", 128: "_128n", 256: "_256n", 512: "_512n", 1024: "_1024n", np.inf: "_dn"}
    narrowest = next(suffix for most, suffix in builds.items() if net.n <= most)
    module = importlib.import_module(f"cmaboss{narrowest}")
    try:
        return module.MaBoSSSim(network_str="\n".join(nodes), config_str=settings)
    except module.BNException as error:
        raise Unreadable(str(error).strip()) from None


def deviations(net, p):
    """The differences from cmaboss in standard errors, for each node at a few times.

    MaBoSS averages a course over windows of time, so this takes the last states of several.
    It asks for the Mersenne Twister: with the default generator, which is the one that is timed,
    an input that starts at random was on in as many as 600 of 1000 runs.
    """
    ours, theirs = course(net, p, "asynchronous")[list(COMPARED_AT)], []
    for steps in COMPARED_AT:
        result = maboss(net, p, steps, twister=True).run(only_last_state=True)
        shares, _, names = result.get_last_nodes_probtraj()[:3]
        by_name = dict(zip(names, shares[0], strict=True))
        theirs.append([by_name.get(f"x{i}", 0) for i in range(net.n)])
    pooled = np.clip((ours + theirs) / 2, 1e-9, 1 - 1e-9)
    return (ours - theirs) / np.sqrt(2 * pooled * (1 - pooled) / RUNS)


def ratios(ours, *rivals):
    def seconds(work):
        start = time.process_time()
        work()
        return time.process_time() - start

    ours()  # compiles
    least = np.min([[seconds(work) for work in (ours, *rivals)] for _ in range(ROUNDS)], axis=0)
    return least[1:] / least[0]


def beside_loop(net, p=NOISE):
    return ratios(partial(course, net, p, "synchronous"), partial(trajectory_loop, net, p))


def beside_maboss(net, p):
    """Beside its whole course, and beside its last state alone. Its parsing is not timed."""
    run = maboss(net, p).run
    return ratios(partial(course, net, p, "asynchronous"), run, partial(run, only_last_state=True))


def report(paths=()):
    has_maboss = importlib.util.find_spec("cmaboss") is not None
    columns = ["loop"]
    print(f"{RUNS} runs of {STEPS} steps. loop: trajectory, synchronous, at p = {NOISE}.")
    if has_maboss:
        columns += [f"p={NOISE}", "last", "p=0", "last"]
        print("p=...: cmaboss, asynchronous. last: the same, if it keeps only the last state.")
    else:
        print("cmaboss is not installed, so asynchronous courses are not compared.")

    def show(name, values, more=""):
        print(f"{name:<38}" + "".join(f"{value:8.1f}×" for value in values) + more, flush=True)

    print(" " * 38 + "".join(f"{column:>9}" for column in columns))
    rows = []
    for name, net in models(paths).items():
        row, more = [*beside_loop(net)], ""
        if has_maboss:
            try:
                row += [*beside_maboss(net, NOISE), *beside_maboss(net, 0.0)]
                sizes = np.abs([deviations(net, NOISE), deviations(net, 0.0)])
                more = f"   deviation {sizes.max():.1f} standard errors, largest of {sizes.size}"
            except Unreadable as error:
                row, more = row + [np.nan] * 4, f"   cmaboss cannot read it: {error}"
        show(f"{name}, N = {net.n}", row, more)
        rows.append(row)
    show("median", np.nanmedian(rows, axis=0))
    show("least", np.nanmin(rows, axis=0))


if __name__ == "__main__":
    report(sys.argv[1:])
