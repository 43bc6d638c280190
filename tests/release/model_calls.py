"""Seeded calls of what release 0.4.0 added, and pickles, among them those of a `Study`.

To record them, run this from `tests` with that release on the path:
`python -m release.model_calls FOLDER`.
"""

import json
import pickle
import sys
import tempfile
from contextlib import chdir
from functools import partial
from pathlib import Path

import numpy as np

import rbnlib

from . import clock_calls
from .added_calls import signatures
from .calls import NETWORKS, digest
from .clock_calls import START_VALUES, UPDATES, afterwards, letters, parts


def networks():
    yield from (NETWORKS[name]() for name in ("tiny", "pinned", "formulas", "pinned formulas"))
    yield rbnlib.read_model(START_VALUES)
    yield from (rbnlib.random_network(60, 2, seed=seed) for seed in range(8))


def fixed_points():
    return [rbnlib.fixed_points(net) for net in networks()]


def controls(keep_rules):
    rng = np.random.default_rng(1)
    found = []
    for net in networks():
        found += parts(rbnlib.randomized(net, rng, keep_rules=keep_rules, keep_environment=True))
    return [*found, *afterwards(rng)]


def starts_by_chance(update):
    net, state = NETWORKS["pinned"](), {"x1": 1, "x2": 0.2, "*": 0.5}
    return [
        rbnlib.trajectory(net, 9, 0.1, state, seed=1, update=update),
        rbnlib.time_course(net, 9, 0.1, state, runs=70, seed=1, update=update),
    ]


def included_attractors():
    net = rbnlib.random_network(60, 2, seed=1)
    others = np.random.default_rng(1).integers(2, size=(30, net.n))
    found = rbnlib.landscape(net, starts=3, seed=1, include=[*rbnlib.fixed_points(net), *others])
    return [found.basins, found.rates, found.locate(others)]


EXACT = {
    "fixed_points": fixed_points,
    "landscape: include": included_attractors,
    **{f"keep_environment: keep_rules = {keep}": partial(controls, keep) for keep in (False, True)},
    **{f"starts by chance: {update}": partial(starts_by_chance, update) for update in UPDATES},
}


def draw(rng):
    return rng.random(3)


def objects():
    """What users keep by pickling it. The study writes to the folder `kept`."""
    settings = dict(out="kept", seed=5, rate="0.25")
    study = rbnlib.Study("kept", settings, dict(rate=0.5, n=20), {}, dict(rate="probability"))
    study.table("first", "Saved before the study was pickled.", {"x": [1, 2]})
    study.claim("x is positive", "here", "it is", "x", [1, 1.1, 0.9], above=0)
    functions = [getattr(rbnlib, name) for name in rbnlib.__all__ if name != "theory"]
    functions += [getattr(rbnlib.theory, name) for name in rbnlib.theory.__all__]
    return clock_calls.objects() | {
        "study": study,
        "model": study.model(START_VALUES, start={"food": 1}),
        "distribution": rbnlib.theory.large_k_distribution(3, 0.1),
        "functions": functions,
    }


def use(name, thing):
    """All that an object tells."""
    if name == "study":
        thing.table("second", "Saved after the study was unpickled.", {"x": [3]})
        thing.finish()
        record = json.loads(Path("kept/records/kept.json").read_bytes())
        kept = [*record["tables"], *(claim["verdict"] for claim in record["claims"])]
        return [thing.values("rate n seed"), thing.sweep(draw, 3), letters(" ".join(kept))]
    if name == "model":
        told = [thing.held, thing.start, thing.noisy, thing.ends, thing.named("A, B")]
        return [*parts(thing.net), letters(repr(told))]
    if name == "distribution":
        return [round(thing.mean, 9)]
    if name == "functions":
        return [letters(function.__name__) for function in thing]
    return clock_calls.use(thing)


if __name__ == "__main__":
    assert rbnlib.__version__ == "0.4.0", "only the release itself records its results"
    folder = Path(sys.argv[1]).resolve()
    results = {name: digest(call()) for name, call in EXACT.items()}
    (folder / "seeded.json").write_text(json.dumps(results, indent=1) + "\n")
    (folder / "signatures.json").write_text(json.dumps(signatures(), indent=1) + "\n")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        kept = objects()
        (folder / "objects.pickle").write_bytes(pickle.dumps(kept, protocol=4))
        answers = {name: digest(use(name, thing)) for name, thing in kept.items()}
    (folder / "told.json").write_text(json.dumps(answers, indent=1) + "\n")
