"""`time_course`, against the exact chain, the slow twin and the scatter of independent runs."""

import hashlib
import tracemalloc
from concurrent.futures import CancelledError
from contextvars import copy_context

import naive
import numpy as np
import pytest
from scipy.linalg import expm

import rbnlib
from rbnlib import time_course
from rbnlib._engine import chunks
from rbnlib._interrupts import should_stop

RULES = (  # with a self-loop, a repeated input and a constant
    [[1, 2], [0], [2, 0, 3], [4, 1, 1], []],
    [[1, 1, 1, 0], [0, 1], [0, 1, 1, 0, 0, 1, 1, 1], [0, 1, 0, 0, 1, 1, 0, 0], [1]],
)
NET = rbnlib.Network(*RULES)
START = np.array([0.2, 1, 0, 0.5, 0.7])
both_updates = pytest.mark.parametrize("update", ["synchronous", "asynchronous"])


def exact_course(p, steps, update):
    if update == "synchronous":
        states, transitions = naive.markov_chain(*RULES, p)
    else:
        states, rates = naive.tick_rates(*RULES, p)
        transitions = expm(rates)
    start = np.where(states, START, 1 - START).prod(axis=1)
    course = [start @ np.linalg.matrix_power(transitions, t) @ states for t in range(steps + 1)]
    return np.clip(course, 0, 1)


@both_updates
@pytest.mark.parametrize("p", [0, 0.01, 0.3, 0.5, 1])
def test_follows_the_exact_chain(p, update):
    runs = 100_001
    share = time_course(NET, 6, p, START, runs, seed=1, update=update)
    naive.assert_count(share * runs, runs, exact_course(p, 6, update))


@both_updates
@pytest.mark.parametrize("runs", [2, 150])
def test_runs_scatter_as_independent_ones_do(runs, update):
    rng, exact = np.random.default_rng(1), exact_course(0.1, 3, update)
    shares = np.array(
        [time_course(NET, 3, 0.1, START, runs, rng, update=update) for _ in range(600)]
    )
    naive.assert_mean((shares - exact) ** 2, exact * (1 - exact) / runs)


def test_synchronous_noise_is_fresh_for_each_node_and_step():
    constants = rbnlib.Network(np.zeros((300, 0), int), np.zeros((300, 1), int))
    excess = time_course(constants, 300, 0.1, runs=64, seed=1)[1:] - 0.1
    naive.assert_mean((excess[1:] * excess[:-1]).ravel(), 0)
    naive.assert_mean((excess[:, 1:] * excess[:, :-1]).ravel(), 0)


@pytest.mark.parametrize("p", [0, 0.1, 1])
def test_asynchronous_runs_equal_the_twin(p):
    rng = np.random.default_rng(1)
    rules, start = naive.mixed_network(rng, 20, 11), [1, *rng.random(19)]
    net = rbnlib.Network(*rules).pin({"x0": 1})
    expected = naive.asynchronous_course(*rules, start, 8, p, 5, naive.random_words(2), pinned=[0])
    np.testing.assert_array_equal(
        time_course(net, 8, p, start, 5, 2, update="asynchronous"), expected
    )


@pytest.mark.parametrize("runs", [1, 63, 64, 65])
def test_synchronous_runs_without_noise_equal_the_twin(runs):
    rng = np.random.default_rng(runs)
    rules, start = naive.mixed_network(rng, 60, 11), rng.integers(2, size=60)
    share = time_course(rbnlib.Network(*rules), 10, state=start, runs=runs)
    np.testing.assert_array_equal(share, naive.trajectory(*rules, start, 10))


@both_updates
def test_formulas_run_as_their_tables_do(update, tmp_path):
    net = rbnlib.Network(*naive.mixed_network(np.random.default_rng(1), 30, 7))
    rbnlib.write_bnet(net, tmp_path / "model.bnet")
    formulas = rbnlib.read_model(tmp_path / "model.bnet")
    courses = [
        time_course(each, 9, 0.1, runs=70, seed=1, update=update) for each in (net, formulas)
    ]
    np.testing.assert_array_equal(*courses)


@both_updates
@pytest.mark.parametrize("width", [12, 20, 70])
def test_wide_formulas(width, update, tmp_path):
    """The inputs settle at 1 - p, and their two readers must follow as they change."""
    genes = [f"g{i}" for i in range(width)]
    rules = [f"every, {' & '.join(genes)}", f"some_off, !{' | !'.join(genes)}"]
    (tmp_path / "model.bnet").write_text("\n".join(rules + [f"{gene}, 1" for gene in genes]))
    net, p, runs = rbnlib.read_model(tmp_path / "model.bnet"), 0.02, 3000
    share = time_course(net, 25, p, runs=runs, seed=1, update=update)[-1, :2]
    every = p + (1 - 2 * p) * (1 - p) ** width
    naive.assert_count(share * runs, runs, np.array([every, 1 - every]))


@both_updates
def test_starts(update):
    def start(net, state):
        return time_course(net, 0, state=state, runs=4000, seed=1, update=update) * 4000

    naive.assert_count(start(NET, None), 4000, 0.5)
    naive.assert_count(start(NET, {"x3": 0.25, "x1": 1}), 4000, np.array([[0, 1, 0, 0.25, 0]]))


@both_updates
def test_pins_win_over_the_start_and_the_noise(update):
    pins = [1, 0, 1, 1, 0]
    net = NET.pin(dict(zip(NET.names, pins, strict=True)))
    assert time_course(net, 3, 0.5, START, 70, update=update).tolist() == [pins] * 4


@both_updates
def test_a_mutant_shares_the_draws_of_its_seed(update):
    nets = NET, NET.pin({"x0": 1})
    wild, mutant = (time_course(net, 5, 0.1, runs=200, seed=1, update=update) for net in nets)
    np.testing.assert_array_equal(wild[:, 4], mutant[:, 4])


@both_updates
def test_chunks_change_nothing(update, monkeypatch):
    whole = time_course(NET, 6, 0.1, runs=130, seed=1, update=update)
    monkeypatch.setattr(chunks, "_WORK_PER_CALL", 400)
    np.testing.assert_array_equal(time_course(NET, 6, 0.1, runs=130, seed=1, update=update), whole)


@both_updates
def test_endless_runs_take_no_memory_and_can_be_stopped(update):
    time_course(NET, 1, update=update)  # compiles
    context = copy_context()
    context.run(should_stop.set, iter([False, False, True]).__next__)
    tracemalloc.start()
    with pytest.raises(CancelledError):
        context.run(time_course, NET, 10, runs=10**15, update=update)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p": 1.5}, r"p must lie in \[0, 1\]"),
        ({"p": [0.1, 0.2]}, "p must be a single number"),
        ({"state": {"x1": -0.1}}, r"the value of 'x1' must lie in \[0, 1\]"),
        ({"state": {"X1": 0.5}}, "nearest match is 'x1'"),
        ({"state": [0, 0, 0, 0, np.nan]}, "state must lie in"),
        ({"state": 0.5}, r"state must have shape \(5,\)"),
        ({"runs": 0}, "runs must be at least 1"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_value(arguments, message):
    with pytest.raises(ValueError, match=message):
        time_course(NET, 10**14, **arguments)


@both_updates
def test_too_large_for_memory(update):
    with pytest.raises(MemoryError, match="needs about"):
        time_course(NET, 10**14, update=update)


@pytest.mark.parametrize(
    ("update", "digest"),
    [("synchronous", "14320e6b56852088"), ("asynchronous", "b4e0e42c87ddc8e0")],
)
def test_a_seed_gives_the_same_numbers_everywhere(update, digest):
    net = rbnlib.random_network(200, 3, seed=1).pin({"x7": 1})
    share = time_course(net, 20, 0.01, runs=100, seed=2, update=update)
    assert hashlib.sha256(share.tobytes()).hexdigest()[:16] == digest
