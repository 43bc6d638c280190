"""Seeded calls of what release 0.2.0 added, and the engine's draws for every width of word.

To record them, run this from `tests` with that release on the path:
`python -m release.added_calls FOLDER`.
"""

import inspect
import json
import pickle
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import rbnlib
from rbnlib import plots, stats, theory

from .calls import MODEL, NETWORKS, digest

# On both sides of each limit: of a word of 8, 16, 32 or 64 bits, and of a vector or block of nodes.
COUNTS = (1, 2, 4, 7, 8, 15, 16, 31, 32, 63, 64)
SIZES = (1, 7, 15, 16, 17, 31, 33, 63, 64, 65, 129, 1023, 1024, 1025, 2049, 4097)
SBML = Path(__file__).with_name("model.sbml")


def networks():
    for i, n in enumerate(SIZES):
        yield rbnlib.random_network(n, min(n, 1 + i % 6), seed=i)
    for name in ("large, mixed", "small, mixed", "pinned", "pinned formulas"):
        yield NETWORKS[name]()


def measured(count):
    rng, found = np.random.default_rng(count), []
    for i, net in enumerate(networks()):
        p = rng.permutation(np.linspace(1 if i % 4 == 3 else 0.45, 0.002, count))
        run = rbnlib.measure(net, p, 37, burn_in=i, seed=rng, hamming=i % 2 == 0)
        found += [run.q, np.nan_to_num(run.hamming, nan=-1)]
    long = rbnlib.measure(NETWORKS["small, mixed"](), p, 8300, seed=rng)
    return [*found, long.q, long.hamming, rng.random()]


def followed(p):
    rng = np.random.default_rng(1)
    return [*(rbnlib.trajectory(net, 35, p, seed=rng) for net in networks()), rng.random()]


def read(path):
    net = rbnlib.read_model(path, encoding="utf-8")
    letters = list(" ".join(net.names).encode())
    return [
        letters,
        np.concatenate(net.inputs),
        net.is_input,
        rbnlib.trajectory(net, 30, 0.1, seed=1),
    ]


def written(build):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        rbnlib.write_bnet(build(), Path(folder, "net.bnet"))
        return read(Path(folder, "net.bnet"))


def landscape(n):
    found = rbnlib.landscape(rbnlib.random_network(n, 2, seed=3), starts=20, seed=1)
    causes = [found.causes[pair] for pair in sorted(found.causes)]
    basin_of = -1 if found.basin_of is None else found.basin_of
    states = [attractor.state for attractor in found.attractors]
    return [*states, found.basins, found.rates, *causes, found.lost, found.complete, basin_of]


def stationary():
    found = rbnlib.stationary(NETWORKS["tiny"](), [0.001, 0.1])
    lifetime = found.lifetime(np.arange(2**7) % 3 == 0)
    return np.hstack([found.q.ravel(), found.frozenness.ravel(), found.distribution[1], lifetime])


def order_parameters():
    tables = rbnlib.random_network(500, 3, seed=1, rule="threshold", in_degree="poisson").tables
    return np.hstack(theory.order_parameters(tables, [0.01, 0.3]))


EXACT = {
    **{f"measure: {count} values of p": partial(measured, count) for count in COUNTS},
    **{f"trajectory: p = {p}": partial(followed, p) for p in (0, 1e-3, 0.3, 1)},
    "read_model: rules": partial(read, MODEL),
    "read_model: SBML": partial(read, SBML),
    **{f"write_bnet: {name}": partial(written, NETWORKS[name]) for name in ("tiny", "formulas")},
    **{f"landscape: N = {n}": partial(landscape, n) for n in (12, 40)},
}
CLOSE = {"stationary": stationary, "order_parameters": order_parameters}


def objects():
    net = NETWORKS["tiny"]()
    return {
        "model": rbnlib.read_model(SBML),
        "stationary": rbnlib.stationary(net, 0.1),
        "landscape": rbnlib.landscape(net),
    }


def signatures():
    """Every public name, with the parameters that it takes."""
    found = {}
    for module in (rbnlib, theory, stats, plots):
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{module.__name__}.{name}"] = parameters(thing)
            for member in vars(thing) if inspect.isclass(thing) else []:
                if not member.startswith("_"):
                    found[f"{module.__name__}.{name}.{member}"] = parameters(getattr(thing, member))
    return found


def parameters(thing):
    function = thing.__init__ if inspect.isclass(thing) else thing
    if not inspect.isfunction(function):
        return []
    listed = inspect.signature(function).parameters.values()
    return [f"{one.kind.name} {one.replace(annotation=one.empty)}" for one in listed]


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    results = {name: digest(call()) for name, call in EXACT.items()}
    results |= {name: np.asarray(call(), float).tolist() for name, call in CLOSE.items()}
    (folder / "seeded.json").write_text(json.dumps(results, indent=1) + "\n")
    (folder / "signatures.json").write_text(json.dumps(signatures(), indent=1) + "\n")
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects(), protocol=4))
