"""Attractors, frozen and relevant nodes against the slow reference."""

import naive
import numpy as np
import pytest

import rbnlib


def ring(n):
    return rbnlib.Network(np.roll(np.arange(n), 1)[:, None], [[0, 1]] * n)


@pytest.mark.parametrize("widest", [1, 2, 3, 4, 7])
def test_equal_the_reference(widest):
    rng, cycles = np.random.default_rng(widest), 0
    for _ in range(150):
        inputs, tables = naive.mixed_network(rng, int(rng.integers(1, 16)), widest)
        net, start = rbnlib.Network(inputs, tables), rng.integers(2, size=len(inputs)).tolist()
        found, states = rbnlib.find_attractor(net, start), naive.cycle(inputs, tables, start)
        assert found.period == len(states)
        assert tuple(found.state) == min(states)
        first = states.index(min(states))
        np.testing.assert_array_equal(found.states, np.roll(states, -first, axis=0))
        np.testing.assert_array_equal(found.frozen, np.ptp(states, axis=0) == 0)
        np.testing.assert_array_equal(found.relevant, naive.relevant(inputs, tables, states))
        np.testing.assert_array_equal(rbnlib.frozen_core(net), naive.frozen_core(inputs, tables))
        cycles += found.period > 1
    assert cycles > 10  # fixed points alone would not test the relevant nodes


def test_a_search_goes_on_across_kernel_calls():
    lengths = [7, 11, 13, 17, 19]
    firsts = np.cumsum([0, *lengths[:-1]])
    inputs = np.concatenate(
        [first + np.roll(np.arange(n), 1) for first, n in zip(firsts, lengths, strict=True)]
    )
    net = rbnlib.Network(inputs[:, None], [[0, 1]] * len(inputs))
    start = np.isin(np.arange(net.n), firsts)
    assert rbnlib.find_attractor(net, start).period == np.prod(lengths)


def test_the_step_limit_gives_a_clear_error():
    with pytest.raises(rbnlib.AttractorNotFound, match="max_steps=500"):
        rbnlib.find_attractor(rbnlib.random_network(300, 4, seed=1), seed=1, max_steps=500)


def test_escape_from_a_loop_is_an_odd_number_of_flips():
    attractor, rng = rbnlib.find_attractor(ring(23), {"x0": 1}), np.random.default_rng(1)
    assert attractor.escape(0) == 0
    naive.assert_mean([attractor.escape(0.02, rng) for _ in range(4000)], (1 - 0.96**23) / 2)


@pytest.mark.parametrize("p", [0, 0.01, 0.5, 1])
@pytest.mark.parametrize("n, k", [(1, 1), (7, 1), (25, 4), (33, 3), (127, 2), (128, 2), (129, 2)])
def test_escape_is_the_end_of_a_trajectory_with_the_same_seed(n, k, p):
    rng, cycles = np.random.default_rng(n), 0
    for seed in range(40):
        net = rbnlib.random_network(n, k, rng)
        found = rbnlib.find_attractor(net, seed=rng)
        if found.period == 1:
            continue
        path = rbnlib.trajectory(net, found.period, p, state=found._arrival, seed=seed)
        is_wrong = path[-1] != path[0]
        assert found.escape(p, seed) == is_wrong[found.relevant].mean()
        cycles += 1
    assert cycles > 3


def test_a_fixed_point_has_no_escape():
    assert np.isnan(rbnlib.find_attractor(ring(3), [1, 1, 1]).escape(0.1))


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_core_that_spreads_against_the_order_of_the_nodes_is_found(k):
    """In this chain a pass over all nodes freezes only one more."""
    n = 500
    inputs = [[node + 1] * k for node in range(n - 1)] + [[]]
    tables = [[0] * (2**k - 1) + [1]] * (n - 1) + [[1]]
    assert rbnlib.frozen_core(rbnlib.Network(inputs, tables)).all()


def test_the_core_of_large_networks_has_the_predicted_size():
    rng = np.random.default_rng(1)
    cores = [rbnlib.frozen_core(rbnlib.random_network(20_000, 3, rng)).mean() for _ in range(40)]
    naive.assert_mean(cores, rbnlib.theory.frozen_core_size(3))
