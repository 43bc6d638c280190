"""Each main result can fail: its notebook's own check, fed by a plausible but wrong world."""

from functools import partial

import jupytext
import numpy as np
import pytest

import rbnlib
from rbnlib import Measurement, measure, random_network
from rbnlib._study import _display, bundled_notebooks

pytestmark = pytest.mark.slow


class Verdict(Exception):
    pass


def with_noise(change):
    def changed(net, p, *rest, **options):
        return measure(net, np.minimum(1, change(np.asarray(p))), *rest, **options)

    return {"measure": changed}


def with_leans(lean):
    """A world in which each node is a coin with the lean 2q - 1, watched for the run's length."""

    def coins(net, p, steps=10_000, burn_in=0, state=None, seed=None, hamming=True):
        rng = np.random.default_rng(seed)
        q = (1 + lean(net, 1 - 2 * np.asarray(p)[..., None], rng)) / 2
        return Measurement(rng.binomial(steps, q.clip(0, 1)) / steps, np.zeros_like(q))

    return {"measure": coins}


def without_constants(n, k, seed):
    net = random_network(n, k, seed)
    tables = net.tables.copy()
    tables[np.ptp(tables, axis=1) == 0, 0] ^= 1
    return rbnlib.Network(net.inputs, tables)


def fair_inputs(net, a, rng):
    return a * (2 * np.array([table.mean() for table in net.tables]) - 1)


def smooth_peaks(net, a, rng):
    return fair_inputs(net, a, rng) + a * rng.normal(0, 0.07, net.n)


def any_depth(net, a, rng):
    return a ** (0.5 + rng.exponential(1 / np.log(2), net.n))


SMALL = {
    "02_hamming": dict(n=3000, steps=300, burn_in=300, check_realizations=6, k=[2, 3]),
    "04_frozenness_k1": dict(n=2000, realizations=6),
    "05_frozenness_k2": dict(n=1000, realizations=3),
    "06_frozenness_large_k": dict(n=1000, steps=1000, realizations=4, k=2, p=0.2),
}
WORLDS = [
    ("02_hamming", "Eq. 5 gives the long-time Hamming distance", with_noise(lambda p: 1.25 * p)),
    (
        "02_hamming",
        "For K > 2, h jumps at p = 0",
        {"random_network": partial(random_network, rule="biased", bias=0.1)},
    ),
    ("02_hamming", "For K ≤ 2, h does not jump", {"random_network": without_constants}),
    (
        "04_frozenness_k1",
        "At K = 1 the distribution is a row of broadened peaks",
        with_leans(any_depth),
    ),
    ("05_frozenness_k2", "Eq. 21 gives the distribution at K = 2", with_leans(fair_inputs)),
    ("05_frozenness_k2", "Peaks are made of finer peaks", with_leans(fair_inputs)),
    (
        "05_frozenness_k2",
        "Peaks are made of finer peaks",
        # The check's 400 nodes would leave the verdict open.
        with_leans(smooth_peaks)
        | {"random_network": lambda n, k, seed: random_network(4000, k, seed)},
    ),
    (
        "06_frozenness_large_k",
        "At K = 4 and 5 the peaks merge, for p ≤ 0.2",
        with_leans(fair_inputs),
    ),
    (
        "06_frozenness_large_k",
        "The frozenness does not jump at p = 0, for any K",
        with_noise(lambda p: p + 0.02 * (p > 0)),
    ),
]


@pytest.mark.parametrize(("notebook", "claim", "world"), WORLDS, ids=[one[1] for one in WORLDS])
def test_a_wrong_world_is_told_from_ours(notebook, claim, world, monkeypatch, tmp_path):
    def stop_at_the_claim(found):
        if found["claim"] == claim:
            raise Verdict(found["verdict"])

    monkeypatch.setattr(_display, "verdict", stop_at_the_claim)
    for name, replacement in world.items():
        monkeypatch.setattr(rbnlib, name, replacement)
    cells = jupytext.read(bundled_notebooks()[notebook]).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    namespace = {}
    with pytest.raises(Verdict, match="differs"):
        for cell in code:
            tags = cell.metadata.get("tags", [])
            if not {"plot", "solution"} & {*tags}:
                exec(cell.source, namespace)
            if "parameters" in tags:
                namespace |= SMALL[notebook] | {"out": tmp_path}


def test_every_main_result_has_a_wrong_world():
    main = {
        output.data["text/plain"].partition(": ")[2].rpartition(" (")[0]
        for path in bundled_notebooks().values()
        for cell in jupytext.read(path).cells
        for output in cell.get("outputs", [])
        if "(main result)" in output.data.get("text/html", "")
    }
    assert main == {claim for _, claim, _ in WORLDS}
