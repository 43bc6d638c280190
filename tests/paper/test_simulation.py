"""The engine against the slow reference, the exact Markov chain and the law of the noise."""

import tracemalloc

import naive
import numpy as np
import pytest
from numba import njit

import rbnlib
from rbnlib._engine import noise

# One value for each word width and noise routine, and one that needs two passes.
COUNTS = [1, 2, 7, 8, 9, 15, 16, 63, 70]


def constants(n):
    """Nodes whose rule gives 0, so that every 1 is a flip."""
    return rbnlib.Network(np.zeros((n, 0), int), np.zeros((n, 1), int))


def test_first_input_is_the_most_significant_bit():
    net = rbnlib.Network([[1, 2], [], []], [[0, 0, 1, 0], [1], [0]])
    assert rbnlib.trajectory(net, 1, state=[0, 1, 0])[1, 0] == 1
    assert rbnlib.trajectory(net, 1, state=[0, 0, 1])[1, 0] == 0


@pytest.mark.parametrize("k", range(1, 13))
@pytest.mark.parametrize("n", [70, 130])  # node by node, and in vectors
def test_equals_the_reference_step_for_step(n, k):
    net = rbnlib.random_network(n, k, seed=k)
    states = rbnlib.trajectory(net, 30, seed=1)
    np.testing.assert_array_equal(states, naive.trajectory(net.inputs, net.tables, states[0], 30))


@pytest.mark.parametrize(("n", "widest"), [(1, 2), (33, 7), (1500, 2), (2100, 5), (9000, 3)])
def test_mixed_in_degrees_equal_the_reference_in_every_word_width(n, widest):
    rng = np.random.default_rng(n)
    inputs, tables = naive.mixed_network(rng, n, widest)
    net, start = rbnlib.Network(inputs, tables), rng.integers(2, size=n)
    expected = naive.trajectory(inputs, tables, start, 22)
    np.testing.assert_array_equal(rbnlib.trajectory(net, 22, state=start), expected)
    for count in COUNTS:
        run = rbnlib.measure(net, np.linspace(0, 0.5, count), 19, burn_in=3, state=start, seed=1)
        np.testing.assert_array_equal(run.q[0], expected[4:].mean(axis=0))
        assert not run.hamming[0].any()


@pytest.mark.parametrize(("n", "k"), [(1, 1), (25, 4), (51, 3), (100, 2), (128, 5)])
@pytest.mark.parametrize("p", [1e-12, 0.01, 0.6, 1])
def test_node_by_node_gives_the_bits_of_the_vector_kernel(n, k, p, monkeypatch):
    net = rbnlib.random_network(n, k, seed=1)
    monkeypatch.setattr("rbnlib._engine.chunks._WORK_PER_CALL", 5000)
    states = rbnlib.trajectory(net, 60, p, seed=2)
    monkeypatch.setattr("rbnlib._engine.synchronous_run._FEW_NODES", 0)
    np.testing.assert_array_equal(states, rbnlib.trajectory(net, 60, p, seed=2), strict=True)


def test_certain_noise_inverts_every_table():
    inputs, tables = naive.mixed_network(np.random.default_rng(1), 50, 4)
    states = rbnlib.trajectory(rbnlib.Network(inputs, tables), 20, p=1, seed=2)
    inverted = [1 - np.array(table) for table in tables]
    np.testing.assert_array_equal(states, naive.trajectory(inputs, inverted, states[0], 20))


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize(("steps", "burn_in"), [(1, 0), (16, 5), (4081, 17)])
def test_measure_averages_the_trajectories(count, steps, burn_in):
    net, p = rbnlib.random_network(300, 3, seed=1), np.random.default_rng(count).random(count)
    run = rbnlib.measure(net, p, steps, burn_in, seed=2)
    clean = rbnlib.trajectory(net, burn_in + steps, seed=2)[-steps:]
    for i in {0, count // 2, count - 1}:
        noisy = rbnlib.trajectory(net, burn_in + steps, p[i], seed=2)[-steps:]
        np.testing.assert_array_equal(run.q[i], noisy.mean(axis=0))
        np.testing.assert_array_equal(run.hamming[i], (noisy != clean).mean(axis=0))
        np.testing.assert_allclose(run.frozenness[i], (2 * noisy.mean(axis=0) - 1) ** 2)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("p", [0.03, 0.25, 0.9])
def test_states_have_the_stationary_distribution_of_the_markov_chain(seed, p):
    rng = np.random.default_rng(seed)
    inputs, tables = naive.mixed_network(rng, 4, 3)
    exact = naive.stationary(naive.markov_chain(inputs, tables, p)[1])
    net = rbnlib.Network(inputs, tables)
    runs = [rbnlib.trajectory(net, 50_500, p, seed=rng)[501:] @ [8, 4, 2, 1] for _ in range(40)]
    shares = np.array([np.bincount(run, minlength=16) / len(run) for run in runs])
    common = exact > 1e-4  # rarer states are seen too seldom for a standard error
    naive.assert_mean(shares[:, common], exact[common])


@pytest.mark.parametrize("count", [3, 12, 40])
def test_measure_matches_the_markov_chain(count):
    rng, p = np.random.default_rng(count), np.linspace(0.02, 0.6, count)
    inputs, tables = naive.mixed_network(rng, 6, 3)
    net, start = rbnlib.Network(inputs, tables), rng.integers(2, size=6)
    runs = [rbnlib.measure(net, p, 12_000, state=start, seed=rng) for _ in range(50)]
    clean = np.mean(naive.cycle(inputs, tables, start), axis=0)
    for i in (0, count // 2, -1):
        states, transitions = naive.markov_chain(inputs, tables, p[i])
        q = naive.stationary(transitions) @ states
        naive.assert_mean([run.q[i] for run in runs], q)
        naive.assert_mean([run.hamming[i] for run in runs], q * (1 - clean) + (1 - q) * clean)


def test_measure_matches_the_plain_model():
    rng = np.random.default_rng(1)
    inputs, tables = naive.mixed_network(rng, 8, 3)
    net, start = rbnlib.Network(inputs, tables), rng.integers(2, size=8)
    differences = []
    for _ in range(200):
        run = rbnlib.measure(net, 0.1, 50, burn_in=0, state=start, seed=rng)
        plain = naive.measure(inputs, tables, start, 0.1, 50, rng)
        differences.append(np.subtract((run.q, run.hamming), plain))
    naive.assert_mean(differences, 0)


@pytest.mark.parametrize("count", [2, 8, 30])
def test_noise_has_the_right_rate(count):
    n, steps, p = 10_000, 30_000, np.geomspace(1e-6, 0.5, count)
    flips = rbnlib.measure(constants(n), p, steps, 0, seed=count).q.sum(axis=1) * steps
    naive.assert_count(flips, n * steps, p)


def test_weak_noise_has_the_right_rate_on_its_own():
    n, steps = 10_000, 400_000  # 4000 flips, so that an error of 10% shows
    flips = rbnlib.measure(constants(n), 1e-6, steps, 0, seed=1).q.sum() * steps
    naive.assert_count(flips, n * steps, 1e-6)


@pytest.mark.parametrize("p", [0.05, 0.5])
def test_noise_is_independent_across_nodes_and_steps(p):
    flips = rbnlib.trajectory(constants(2500), 1500, p, seed=1)[1:] - p
    # Every shift in time and along the nodes at once, which would expose a reused pool of draws.
    correlation = np.fft.irfft2(np.abs(np.fft.rfft2(flips)) ** 2).ravel()[1:]
    errors = correlation / (p * (1 - p) * np.sqrt(flips.size))
    assert np.abs(errors).max() < 6.5  # the largest of 2 million normal values is about 5


def test_generator_is_sfc64():
    draw = njit(lambda streams: noise.renew_draws(streams, 9))
    references = [np.random.SFC64(seed) for seed in range(32)]
    streams = np.zeros((5, noise.ROW), np.uint64)
    streams[:4, :32] = np.transpose([one.state["state"]["state"] for one in references])
    unused = streams[:, 5:].copy()
    for _ in range(50):
        draw(streams.ravel())
        assert streams[4, :5].tolist() == [one.random_raw() for one in references[:5]]
    np.testing.assert_array_equal(streams[:, 5:], unused)


def test_the_seed_decides_the_numbers():
    def q(seed):
        return rbnlib.measure(rbnlib.random_network(200, 2, seed), 0.1, 100, seed=seed).q

    np.testing.assert_array_equal(q(1), q(1))
    np.testing.assert_array_equal(q(np.random.default_rng(1)), q(np.random.default_rng(1)))
    assert (q(1) != q(2)).any()


def test_shapes_follow_p():
    net = rbnlib.random_network(30, 2, seed=1)
    one, several = (rbnlib.measure(net, p, 50, seed=1) for p in (0.1, [0.3, 0.1, 0, 0.1]))
    assert one.q.shape == one.frozenness.shape == one.hamming.shape == (30,)
    assert several.q.shape == (4, 30)
    np.testing.assert_array_equal(several.q[[1, 3]], [one.q, one.q])
    assert rbnlib.trajectory(net, 0, seed=1).shape == (1, 30)


def test_a_long_run_needs_no_more_memory_and_overflows_nothing():
    net = rbnlib.Network([[], [1]], [[1], [1, 0]])

    def run(steps):
        tracemalloc.start()
        result = rbnlib.measure(net, [0, 1], steps, state=[1, 0], seed=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return result, peak

    run(10)  # loads the kernels
    (_, short_peak), (long, long_peak) = run(10_000), run(2**22)
    assert long.q.tolist() == [[1, 0.5], [0, 0]]
    assert long.hamming[1].tolist() == [1, 0.5]
    assert long_peak < 2 * short_peak


def test_noise_leaves_pinned_nodes_alone():
    net = rbnlib.Network([[0], [0]], [[0, 1], [0, 1]], names=["signal", "gene"])
    pinned = net.pin({"signal": 1})
    assert rbnlib.trajectory(pinned, 100, 0.4, state={"signal": 0}, seed=1)[:, 0].all()
    naive.assert_count(rbnlib.measure(pinned, 0.2, 10_000, seed=1).q[1] * 10_000, 10_000, 0.8)
    assert not rbnlib.trajectory(net, 100, 0.4, state={"signal": 1}, seed=1)[:, 0].all()
