"""Seeded calls of every public function of release 0.1.0, whose results must never change.

To record a release, run this file with that release on the path: `python calls.py FOLDER`.
"""

import hashlib
import json
import pickle
import sys
from functools import partial
from pathlib import Path

import numpy as np

import rbnlib
from rbnlib import stats, theory
from rbnlib.network import arrays_of

MODEL = Path(__file__).with_name("formulas.bnet")
RULES = ("uniform", "canalizing", "nested_canalizing", "threshold", "majority")
NETWORKS = {
    "tiny": lambda: rbnlib.random_network(7, 2, seed=1),
    "odd size": lambda: rbnlib.random_network(1501, 3, seed=2),
    "large, K = 1": lambda: rbnlib.random_network(5000, 1, seed=3),
    "large, K = 2": lambda: rbnlib.random_network(5001, 2, seed=4),
    "large, K = 5": lambda: rbnlib.random_network(3000, 5, seed=5),
    "wide": lambda: rbnlib.random_network(40, 9, seed=6),
    "small, mixed": lambda: rbnlib.random_network(60, 2.5, seed=7, in_degree="poisson"),
    "large, mixed": lambda: rbnlib.random_network(4000, 2, seed=8, in_degree="power_law"),
    "pinned": lambda: rbnlib.random_network(30, 2, seed=9).pin({"x3": 1, "x20": 0}),
    "formulas": lambda: rbnlib.read_bnet(MODEL),
    "pinned formulas": lambda: rbnlib.read_bnet(MODEL).pin({"signal": 1, "B": 0}),
    "rewired": lambda: rbnlib.randomized(rbnlib.read_bnet(MODEL), seed=1, keep_rules=True),
    "redrawn": lambda: rbnlib.randomized(rbnlib.read_bnet(MODEL), seed=2),
}


def parts(net):
    # Release 0.1.0 left the tables of formulas empty, so its digests cover only the other tables.
    is_formula = np.diff(arrays_of(net).rules.gate_start) > 0
    tables = [[] if skip else table for table, skip in zip(net.tables, is_formula, strict=True)]
    return [net.in_degree, np.concatenate(net.inputs), np.concatenate(tables), net.is_input]


def ensemble(**options):
    return parts(rbnlib.random_network(200, 3, seed=1, **options))


def dynamics(build):
    net = build()
    found = [*parts(net), rbnlib.frozen_core(net), rbnlib.trajectory(net, 40, 0.05, seed=1)]
    for count in (1, 4, 7, 8, 12, 40, 70):
        run = rbnlib.measure(net, np.linspace(0.003, 0.6, count), 45, burn_in=7, seed=count)
        found += [run.q, run.hamming, run.frozenness]
    return found


def long_run():
    run = rbnlib.measure(rbnlib.random_network(300, 2, seed=1), [0, 0.01, 1], 9000, seed=2)
    return [run.q, run.hamming]


def attractors(build):
    """One generator serves all calls, so each must also take as many draws as it did."""
    rng, found = np.random.default_rng(1), []
    for _ in range(25):
        try:
            attractor = rbnlib.find_attractor(build(rng), seed=rng, max_steps=3000)
        except rbnlib.AttractorNotFound:
            found.append(-1)
            continue
        found += [attractor.period, attractor.state, attractor.frozen, attractor.relevant]
        found += [np.nan_to_num(attractor.escape(p, rng), nan=-1) for p in (0, 0.02, 1)]
    return [*found, rng.random()]


def experiment(rng, n):
    return {"q": rbnlib.measure(rbnlib.random_network(n, 2, rng), 0.1, 50, 5, seed=rng).q}


def distribution(solve):
    found = solve()
    edges = stats.frozenness_bins(500, 12)
    return [found.mean, found.variance, *found.shares(edges), *found.density(edges, 500)]


def statistics():
    rows = np.random.default_rng(1).random((150, 3))
    ratio = stats.jackknife(lambda x: x[:, 0].mean() / x[:, 1].mean(), rows)
    edges = stats.frozenness_bins(100, 8)
    found = [*stats.mean_and_error(rows), ratio[:5], stats.slope([1, 2, 3], rows[0]), edges]
    return np.hstack([*found, stats.unbiased(rows[0], 10), stats.shares(rows[:, 0], edges)])


# These agree to the last bit.
EXACT = {
    **{f"dynamics: {name}": partial(dynamics, build) for name, build in NETWORKS.items()},
    **{f"ensemble: {rule}": partial(ensemble, rule=rule) for rule in RULES},
    "ensemble: biased": partial(ensemble, rule="biased", bias=0.2, in_degree="poisson", max_k=7),
    **{
        f"attractors: N = {n}, K = {k}": partial(attractors, partial(rbnlib.random_network, n, k))
        for n, k in [(100, 1), (100, 2), (50, 3), (25, 4), (64, 2), (129, 2), (12, 7), (2500, 1)]
    },
    **{
        f"attractors: {name}": partial(attractors, lambda rng, name=name: NETWORKS[name]())
        for name in ("small, mixed", "pinned", "formulas", "pinned formulas", "redrawn")
    },
    "long run": long_run,
    "sweep": lambda: [rbnlib.sweep(experiment, 4, seed=seed, n=20)["q"] for seed in (1, [2, 3])],
}
# These go through floating-point functions, whose last digits depend on the machine.
P = [0, 0.01, 0.3]
CLOSE = {
    "hamming": lambda: [*theory.hamming(3, P), *theory.hamming(2, P, lam=0.7)],
    "hamming_in_time": lambda: theory.hamming_in_time(3, 0.01, [0, 5, 500]),
    "fit_lambda": lambda: [theory.fit_lambda(2, 0.01, [0.1, 0.3], t=[7, 50])],
    "loop_hamming": lambda: [*theory.loop_hamming(P, 9), *theory.loop_hamming(P, 9, exact=False)],
    "moments": lambda: [*theory.mean_frozenness(2, P), *theory.frozenness_variance(3, P)],
    "frozen_core_size": lambda: [theory.frozen_core_size(k) for k in (2, 3, 4)],
    "majority": lambda: [theory.majority_critical_noise(5), *theory.majority_alignment(3, P)],
    "output_probability": lambda: [theory.output_probability([0, 1, 1, 1], [0.2, 0.7])],
    **{
        f"frozenness_distribution: K = {k}": partial(
            distribution, partial(theory.frozenness_distribution, k, 0.1, size=9000, seed=k)
        )
        for k in (1, 2, 5)
    },
    "large_k_distribution": partial(distribution, partial(theory.large_k_distribution, 4, 0.1)),
    "stats": statistics,
}


def digest(arrays):
    described = [(np.shape(array), np.asarray(array, "<f8").tobytes()) for array in arrays]
    return hashlib.sha256(repr(described).encode()).hexdigest()


def objects():
    """What users could keep only by pickling it."""
    net = NETWORKS["pinned formulas"]()
    return {
        "tables": NETWORKS["small, mixed"](),
        "formulas": net,
        "attractor": rbnlib.find_attractor(NETWORKS["tiny"](), seed=1),
        "measurement": rbnlib.measure(net, 0.1, 20, seed=1),
        "distribution": theory.frozenness_distribution(1, 0.1),
    }


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    results = {name: digest(call()) for name, call in EXACT.items()}
    results |= {name: np.asarray(call(), float).tolist() for name, call in CLOSE.items()}
    (folder / "seeded.json").write_text(json.dumps(results, indent=1) + "\n")
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects(), protocol=4))
