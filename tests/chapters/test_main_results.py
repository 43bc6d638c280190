"""Each main result can fail: its notebook's own check, fed by a plausible but wrong world."""

from functools import partial

import jupytext
import numpy as np
import pytest

import rbnlib
from rbnlib import Measurement, measure, random_network
from rbnlib._study import display
from rbnlib._study.results_folder import bundled_notebooks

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


def with_some_third_inputs(n, k, seed):
    """6% of the nodes have a third input, so that h jumps by 0.054."""
    net = random_network(n, 3, seed)
    tables = net.tables.copy()
    has_two = np.arange(n) >= 0.06 * n
    tables[has_two, 1::2] = tables[has_two, ::2]
    return rbnlib.Network(net.inputs, tables)


def with_three_essential_inputs(n, k, seed):
    net = random_network(n, k, seed)
    ignored = max(0, k - 3)
    tables = np.repeat(net.tables[:, :: 2**ignored], 2**ignored, axis=1)
    return rbnlib.Network(net.inputs, tables)


def with_only_finite_trees(n, k, seed):
    """With so many constants, a node has less than one essential input on average."""
    net = random_network(n, k, seed)
    tables = net.tables.copy()
    tables[: n * 4 // 5] = 0
    return rbnlib.Network(net.inputs, tables)


def fair_inputs(net, a, rng):
    return a * (2 * np.array([table.mean() for table in net.tables]) - 1)


def smooth_peaks(net, a, rng):
    return fair_inputs(net, a, rng) + a * rng.normal(0, 0.07, net.n)


def any_depth(net, a, rng):
    return a ** (0.5 + rng.exponential(1 / np.log(2), net.n))


SMALL = {
    "02_hamming": dict(n=3000, steps=300, burn_in=300, check_realizations=18, k=[2, 3]),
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
        "At K = 1 the distribution is a set of delta peaks, which a finite run broadens",
        with_leans(any_depth),
    ),
    ("05_frozenness_k2", "Eq. 21 gives the distribution at K = 2", with_leans(fair_inputs)),
    ("05_frozenness_k2", "At K = 2, peaks are made of sharper peaks", with_leans(fair_inputs)),
    (
        "05_frozenness_k2",
        "At K = 2, peaks are made of sharper peaks",
        # The check's 400 nodes would leave the verdict open.
        with_leans(smooth_peaks)
        | {"random_network": lambda n, k, seed: random_network(4000, k, seed)},
    ),
    (
        "06_frozenness_large_k",
        "As K grows, the distribution approaches a continuous one",
        {"random_network": with_three_essential_inputs},
    ),
    (
        "06_frozenness_large_k",
        "The mean frozenness does not jump at p = 0, for any K",
        with_noise(lambda p: p + 0.02 * (p > 0)),
    ),
]


@pytest.fixture
def verdict_in(monkeypatch, tmp_path):
    """Run a notebook in a world, as far as a claim."""

    def run(world, notebook, claim, parameters):
        def stop_at_the_claim(found):
            if found["claim"] == claim:
                raise Verdict(found["verdict"])

        monkeypatch.setattr(display, "verdict", stop_at_the_claim)
        for name, replacement in world.items():
            monkeypatch.setattr(rbnlib, name, replacement)
        namespace = {}
        with pytest.raises(Verdict) as stop:
            for cell in jupytext.read(bundled_notebooks()[notebook]).cells:
                tags = set(cell.metadata.get("tags", []))
                if cell.cell_type == "code" and not tags & {"plot", "task", "solution"}:
                    exec(cell.source, namespace)
                if "parameters" in tags:
                    namespace |= parameters | {"out": tmp_path}
        return str(stop.value)

    return run


@pytest.mark.parametrize(("notebook", "claim", "world"), WORLDS, ids=[one[1] for one in WORLDS])
def test_a_wrong_world_is_told_from_ours(notebook, claim, world, verdict_in):
    assert verdict_in(world, notebook, claim, SMALL[notebook]) == "differs"


def test_a_small_jump_of_h_is_seen_at_the_papers_scale(verdict_in):
    world = {"random_network": with_some_third_inputs}
    parameters = dict(scale="paper", k=2, steps=2, burn_in=0)  # this check has its own length
    assert verdict_in(world, "02_hamming", "For K ≤ 2, h does not jump", parameters) == "differs"


def test_a_world_of_delta_peaks_would_bear_the_paper_out(verdict_in):
    world, notebook = {"random_network": with_only_finite_trees}, "05_frozenness_k2"
    claim = "For every K, the distribution of frozenness is a set of delta peaks"
    assert verdict_in(world, notebook, claim, SMALL[notebook]) == "reproduced"


def test_a_smooth_frozenness_would_refute_that_it_shares_every_transition(verdict_in):
    def no_kink(net, p, steps, *rest, **options):
        lean = 0.3 * (1 - 2 * np.asarray(p)[..., None])
        q = np.random.default_rng(1).normal((1 + lean) / 2, 0.01, (*np.shape(p), net.n))
        return Measurement(q, np.zeros_like(q))

    claim = "A transition in s comes with one in ⟨Ω⟩, in the one case that we try"
    assert verdict_in({"measure": no_kink}, "07_other_ensembles", claim, {}) == "differs"


@pytest.mark.parametrize("turned", [1, 40])
def test_the_bend_that_unbalanced_constants_leave_is_no_kink(turned, verdict_in):
    """Of 4000 nodes, 200 are constant at each value. Any excess of ones removes the transition."""
    build = rbnlib.Network

    def with_a_field(inputs, tables):
        tables = np.array(tables)
        constant_zeros = np.flatnonzero(tables.max(axis=1) == 0)
        tables[constant_zeros[:turned]] = 1
        return build(inputs, tables)

    claim = "A transition in s comes with one in ⟨Ω⟩, in the one case that we try"
    parameters = dict(k=1, p=0.1, realizations=4)
    world = {"Network": with_a_field}
    assert verdict_in(world, "07_other_ensembles", claim, parameters) == "differs"


def test_every_main_result_has_a_wrong_world():
    main = {
        output.data["text/plain"].partition(": ")[2].rpartition(" (")[0]
        for path in bundled_notebooks().values()
        for cell in jupytext.read(path).cells
        for output in cell.get("outputs", [])
        if "(main result)" in output.data.get("text/html", "")
    }
    assert main == {claim for _, claim, _ in WORLDS}
