"""Seeded calls of what release 0.3.0 added, more draws of networks and attractors, and pickles.

To record them, run this from `tests` with that release on the path:
`python -m release.clock_calls FOLDER`.
"""

import json
import pickle
import sys
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import rbnlib

from .added_calls import SBML, signatures
from .calls import MODEL, NETWORKS, RULES, digest

START_VALUES = Path(__file__).with_name("start_values.txt")
UPDATES = ("synchronous", "asynchronous")
GENERATORS = (np.random.PCG64, np.random.MT19937, np.random.Philox, np.random.SFC64)


def afterwards(rng):
    """The generator's next draws. The first tells whether half of a 64-bit word was left over."""
    return [rng.integers(2**32, dtype=np.uint32), rng.random()]


def letters(text):
    return list(text.encode())


def parts(net):
    return [net.in_degree, np.concatenate(net.inputs), np.concatenate(net.tables), net.is_input]


def networks():
    """Tables on both sides of the widest that is folded, formulas, constants and pins."""
    for n, k in [(1, 1), (2, 2), (63, 1), (64, 3), (65, 4), (129, 6), (20, 8), (14, 10), (13, 12)]:
        yield rbnlib.random_network(n, k, seed=n)
    for name in ("wide", "small, mixed", "pinned", "formulas", "pinned formulas", "rewired"):
        yield NETWORKS[name]()
    yield rbnlib.read_model(START_VALUES)


def starts(net):
    return [None, np.arange(net.n) % 2, {net.names[-1]: 1}, net.initial]


def followed(p):
    rng, found = np.random.default_rng(1), []
    for net in networks():
        for steps, state in zip((35, 9, 1, 0), starts(net), strict=True):
            found.append(rbnlib.trajectory(net, steps, p, state, rng, update="asynchronous"))
    return [*found, *afterwards(rng)]


def measured(count):
    rng, found = np.random.default_rng(count), []
    for i, net in enumerate(networks()):
        p = rng.permutation(np.linspace(1 if i % 4 == 3 else 0.45, 0.002 * (i % 3), count))
        state = starts(net)[i % 3]
        run = rbnlib.measure(net, p, 21, i, state, rng, hamming=i % 2 == 0, update="asynchronous")
        found += [run.q, np.nan_to_num(run.hamming, nan=-1)]
    return [*found, *afterwards(rng)]


def in_several_calls(n, steps):
    """A run that outlasts the history of one call of a kernel."""
    rng = np.random.default_rng(n)
    net = rbnlib.random_network(n, 2, rng)
    states = rbnlib.trajectory(net, steps, 0.02, seed=rng, update="asynchronous")
    run = rbnlib.measure(net, [0.01, 0.2], steps, steps // 2, seed=rng, update="asynchronous")
    return [states, run.q, run.hamming, *afterwards(rng)]


def courses(update, runs):
    rng, found = np.random.default_rng(runs), []
    for net in networks():
        chances = [0.3 + 0.5 * np.arange(net.n) / net.n, {net.names[0]: 0.25, net.names[-1]: 1}]
        noise = [0, 0.05, 1, 0.5, 1e-3, 0]
        for p, state in zip(noise, [*starts(net), *chances], strict=True):
            found.append(rbnlib.time_course(net, 5, p, state, runs, rng, update=update))
        found.append(rbnlib.time_course(net, 0, runs=runs, seed=rng, update=update))
    return [*found, *afterwards(rng)]


def long_courses(update):
    """Each takes several calls of a kernel, which end in the middle of a run."""
    course = partial(rbnlib.time_course, update=update)
    few = 3 if update == "asynchronous" else 200
    return [
        course(rbnlib.random_network(5001, 2, seed=1), 200, 0.01, runs=few, seed=1),
        course(rbnlib.random_network(16, 14, seed=1), 40, 0.01, runs=130, seed=2),
        course(NETWORKS["formulas"](), 20, seed=3),
    ]


def ensembles(rule, in_degree):
    rng, found = np.random.default_rng(1), []
    options = {"rule": rule, "in_degree": in_degree, "bias": 0.3 if rule == "biased" else None}
    sizes = [(3, 2), (5, 4), (33, 2), (100, 3), (257, 7), (4099, 2), (70_001, 2)]
    if in_degree == "fixed":
        sizes += [(1, 1), (3, 3), (99, 1), (12, 12)]
    for n, k in sizes:
        found += [*parts(rbnlib.random_network(n, k, rng, **options)), *afterwards(rng)]
    return found


def with_generator(kind):
    rng = np.random.Generator(kind(1))
    net = rbnlib.random_network(51, 3, rng)
    found = [*parts(net), rbnlib.find_attractor(net, seed=rng).escape(0.05, rng)]
    for update in UPDATES:
        found.append(rbnlib.trajectory(net, 9, 0.1, seed=rng, update=update))
        found.append(rbnlib.time_course(net, 3, 0.1, runs=70, seed=rng, update=update))
    return [*(np.nan_to_num(array, nan=-1) for array in found), *afterwards(rng)]


def controls(keep_rules):
    rng, found = np.random.default_rng(1), []
    for net in networks():
        control = rbnlib.randomized(net, rng, keep_rules=keep_rules)
        found += [*parts(control), rbnlib.trajectory(control, 5, 0.1, control.initial, rng)]
    return [*found, *afterwards(rng)]


def attractors(n):
    rng, found = np.random.default_rng(n), []
    # Biased rules keep the periods of the wider tables short.
    kinds = [{"k": 1}, {"k": 2}, {"k": 2, "in_degree": "poisson"}]
    kinds += [{"k": k, "rule": "biased", "bias": 0.6 / k} for k in (3, 4, 5, 6)]
    for options in 4 * kinds:
        net = rbnlib.random_network(n, seed=rng, **options)
        try:
            attractor = rbnlib.find_attractor(net, seed=rng, max_steps=500)
        except rbnlib.AttractorNotFound:
            found.append(-1)
            continue
        found += [attractor.period, attractor.states, attractor.frozen, attractor.relevant]
        found += [np.nan_to_num(attractor.escape(p, rng), nan=-1) for p in (0, 0.02, 0.3, 1)]
    return [*found, *afterwards(rng)]


def rules():
    nets = [NETWORKS[name]() for name in ("tiny", "small, mixed", "pinned formulas")]
    nets += [rbnlib.read_model(path) for path in (SBML, START_VALUES)]
    return [letters(net.rule(name)) for net in nets for name in net.names]


def by_name(values):
    return letters(repr(sorted((name, int(value)) for name, value in values.items())))


def initial_values():
    nets = [rbnlib.read_model(path) for path in (MODEL, SBML, START_VALUES)]
    nets += [nets[-1].pin({"A": 0}), rbnlib.randomized(nets[-1], seed=1)]
    return [by_name(net.initial) for net in nets]


def environments():
    study, net = rbnlib.Study("environments", {}, {}, {}), rbnlib.read_model(START_VALUES)
    pins, given = [None, {"light": 0, "B": 1}], [None, {"light": 1, "food": 1, "A": 0}]
    choices = product(pins, given, ["held", "free"])
    return [by_name(study.environment(net, *choice)) for choice in choices]


def located():
    net = NETWORKS["tiny"]().pin({"x2": 1})
    return [rbnlib.landscape(net).locate(rbnlib.trajectory(net, 200, 0.2, seed=1))]


EXACT = {
    **{f"asynchronous trajectory: p = {p}": partial(followed, p) for p in (0, 1e-3, 0.3, 1)},
    **{
        f"asynchronous measure: {count} values of p": partial(measured, count)
        for count in (1, 2, 3, 7, 8, 15, 16, 31, 32, 56, 62, 63, 64, 127)
    },
    **{
        f"asynchronous: N = {n}, {steps} steps": partial(in_several_calls, n, steps)
        for n, steps in [(3, 70_000), (1025, 70), (2**15, 3), (2**15 + 1, 3), (70_001, 2)]
    },
    **{
        f"time_course: {update}, {runs} runs": partial(courses, update, runs)
        for update, runs in product(UPDATES, (1, 8, 31, 33, 63, 64, 65, 128, 129, 257))
    },
    **{f"time_course: {update}, long": partial(long_courses, update) for update in UPDATES},
    **{
        f"random_network: {rule}, {in_degree}": partial(ensembles, rule, in_degree)
        for rule, in_degree in product((*RULES, "biased"), ("fixed", "poisson", "power_law"))
    },
    **{f"generator: {kind.__name__}": partial(with_generator, kind) for kind in GENERATORS},
    **{f"randomized: keep_rules = {keep}": partial(controls, keep) for keep in (False, True)},
    **{f"escape: N = {n}": partial(attractors, n) for n in (8, 63, 64, 65, 127, 128, 129, 300)},
    "Network.rule": rules,
    "Network.initial": initial_values,
    "Study.environment": environments,
    "Landscape.locate: every state was tried": located,
}


def objects():
    """What users keep by pickling it."""
    searched = rbnlib.random_network(40, 2, seed=3)
    return {
        "formulas": NETWORKS["formulas"](),
        "pinned": rbnlib.read_model(START_VALUES).pin({"food": 1, "B": 0}),
        "random": rbnlib.random_network(30, 3, seed=1),
        "attractor": rbnlib.find_attractor(rbnlib.random_network(25, 3, seed=1), seed=1),
        "attractor of formulas": rbnlib.find_attractor(NETWORKS["pinned formulas"](), seed=1),
        "small landscape": rbnlib.landscape(rbnlib.read_model(START_VALUES).pin({"food": 1})),
        "large landscape": rbnlib.landscape(searched, starts=20, seed=1),
        "stationary": rbnlib.stationary(NETWORKS["tiny"](), [0.01, 0.1]),
        "measurement": rbnlib.measure(searched, [0, 0.1], 20, seed=1, update="asynchronous"),
    }


def use(thing):
    """All that an object tells. Asking also fills its caches."""
    match thing:
        case rbnlib.Network():
            runs = [rbnlib.trajectory(thing, 9, 0.2, seed=1, update=one) for one in UPDATES]
            return [*parts(thing), letters(" ".join(thing.names)), by_name(thing.initial), *runs]
        case rbnlib.Attractor():
            escape = np.nan_to_num(thing.escape(0.1, seed=1), nan=-1)
            return [thing.period, thing.state, thing.states, thing.frozen, thing.relevant, escape]
        case rbnlib.Landscape():
            found = [thing.basins, thing.rates, thing.lost, thing.complete, len(thing.limits)]
            found += [thing.causes[pair] for pair in sorted(thing.causes)]
            for attractor in thing.attractors:
                found += [*use(attractor), thing.locate(attractor.states)]
            return found
        case rbnlib.Stationary():
            lifetime = thing.lifetime(np.arange(thing.distribution.shape[-1]) % 3 == 0)
            return [thing.q, thing.distribution, thing.frozenness, lifetime.round(6)]
        case rbnlib.Measurement():
            return [thing.q, thing.hamming, thing.frozenness]
    raise TypeError(f"no use is known for {thing!r}")


if __name__ == "__main__":
    assert rbnlib.__version__ == "0.3.0", "only the release itself records its results"
    folder = Path(sys.argv[1])
    results = {name: digest(call()) for name, call in EXACT.items()}
    (folder / "seeded.json").write_text(json.dumps(results, indent=1) + "\n")
    (folder / "signatures.json").write_text(json.dumps(signatures(), indent=1) + "\n")
    kept = objects()
    (folder / "fresh.pickle").write_bytes(pickle.dumps(kept, protocol=4))
    answers = {name: digest(use(thing)) for name, thing in kept.items()}
    (folder / "used.pickle").write_bytes(pickle.dumps(kept, protocol=4))
    (folder / "told.json").write_text(json.dumps(answers, indent=1) + "\n")
