"""Asynchronous `trajectory` and `measure`, against the slow twin and the exact chain."""

import hashlib
from concurrent.futures import CancelledError
from contextvars import copy_context
from functools import partial

import naive
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import poisson

import rbnlib
from rbnlib._engine import chunks
from rbnlib._engine.rng import tick_distribution
from rbnlib._interrupts import should_stop

trajectory = partial(rbnlib.trajectory, update="asynchronous")
measure = partial(rbnlib.measure, update="asynchronous")
NET = rbnlib.random_network(40, 3, seed=1)


@pytest.mark.parametrize("p", [0, 0.1, 0.5, 1])
@pytest.mark.parametrize(("n", "widest"), [(1, 2), (7, 0), (30, 4), (30, 11)])
def test_equals_the_twin_tick_for_tick(n, widest, p):
    rng = np.random.default_rng(n)
    rules, start = naive.mixed_network(rng, n, widest), rng.integers(2, size=n)
    states = trajectory(rbnlib.Network(*rules), 20, p, start, seed=2)
    expected = naive.asynchronous_trajectory(*rules, start, 20, p, naive.random_words(2))
    np.testing.assert_array_equal(states, expected)
    assert states.dtype == np.int8


def test_formulas_run_as_their_tables_do(tmp_path):
    net = rbnlib.Network(*naive.mixed_network(np.random.default_rng(1), 30, 7))
    rbnlib.write_bnet(net, tmp_path / "model.bnet")
    formulas = rbnlib.read_model(tmp_path / "model.bnet")
    ours, theirs = (measure(each, [0, 0.1, 0.4], 50, 0, seed=1) for each in (net, formulas))
    np.testing.assert_array_equal(ours.q, theirs.q)


@pytest.mark.parametrize("n", [1, 2, 10, 150, 10**6])
def test_the_number_of_ticks_is_poisson(n):
    at_most = tick_distribution(n)
    some = np.arange(0, len(at_most), 1 + n // 10**4)
    np.testing.assert_allclose(at_most[some], poisson.cdf(some, n), atol=1e-10, rtol=0)
    assert poisson.sf(len(at_most) - 1, n) < 2.0**-53


def test_steps_follow_the_matrix_exponential():
    rules = [[1, 2], [0], [2, 0]], [[1, 1, 1, 0], [0, 1], [0, 1, 1, 0]]
    chances = expm(naive.tick_rates(*rules, 0.2)[1])
    numbers = trajectory(rbnlib.Network(*rules), 100_000, 0.2, seed=1) @ [4, 2, 1]
    moves = np.bincount(8 * numbers[:-1] + numbers[1:], minlength=64).reshape(8, 8)
    naive.assert_count(moves, moves.sum(axis=1, keepdims=True), chances)


@pytest.mark.parametrize("count", [1, 8, 63, 64, 130])
def test_measure_averages_the_trajectory_of_each_p(count):
    net = rbnlib.Network(*naive.mixed_network(np.random.default_rng(1), 25, 11)).pin({"x3": 1})
    strengths = np.random.default_rng(1).permutation(np.linspace(1, 0, count))
    run = measure(net, strengths, steps=30, burn_in=7, seed=5)
    noiseless, *noisy = (trajectory(net, 37, p, seed=5)[8:] for p in [0, *strengths])
    np.testing.assert_array_equal(run.q, np.mean(noisy, axis=1))
    np.testing.assert_array_equal(run.hamming, np.mean(noisy != noiseless, axis=1))


def test_one_p_without_the_distance():
    run = measure(NET, 0.1, 20, seed=1, hamming=False)
    np.testing.assert_array_equal(run.q, measure(NET, [0.3, 0.1], 20, seed=1).q[1])
    assert np.isnan(run.hamming).tolist() == [True] * NET.n


def test_a_pin_wins_over_the_start_and_the_noise():
    net = NET.pin(dict.fromkeys(NET.names, 1))
    assert trajectory(net, 5, 0.5, state={"x0": 0}, seed=1).all()


def test_no_steps_give_the_start():
    assert trajectory(NET, 0, state={"x1": 1}).tolist() == [[0, 1] + [0] * 38]


def test_chunks_change_nothing(monkeypatch):
    def results():
        return trajectory(NET, 900, 0.1, seed=1), measure(NET, 0.1, 900, 10, seed=1).hamming

    whole = results()
    monkeypatch.setattr(chunks, "_WORK_PER_CALL", 1)
    np.testing.assert_equal(results(), whole)


def test_a_long_run_can_be_stopped():
    context = copy_context()
    context.run(should_stop.set, iter([False, False, True]).__next__)
    with pytest.raises(CancelledError):
        context.run(measure, NET, 0.1, burn_in=10**14)


@pytest.mark.parametrize("update", ["async", "Synchronous", None, True, ["synchronous"]])
@pytest.mark.parametrize("call", [rbnlib.trajectory, rbnlib.measure, rbnlib.time_course])
def test_unknown_update(call, update):
    with pytest.raises(ValueError, match="update must be 'synchronous' or 'asynchronous'"):
        call(NET, 1, update=update)


def test_too_large_for_memory():
    with pytest.raises(MemoryError, match="needs about"):
        trajectory(NET, 10**14)


def test_a_seed_gives_the_same_numbers_everywhere():
    run = measure(rbnlib.random_network(3000, 3, seed=1), [0.01, 0.3], 20, 5, seed=2)
    states = trajectory(NET, 100, 0.05, seed=3)
    digest = hashlib.sha256(run.q.tobytes() + run.hamming.tobytes() + states.tobytes())
    assert digest.hexdigest()[:16] == "0ddb5f9dee46ad70"
