"""The exact chain and the landscape, against dense solutions, simulation and plain search."""

from fractions import Fraction
from importlib.resources import files
from itertools import product

import naive
import numpy as np
import pytest
from model_files import read

import rbnlib
from rbnlib.models import exact_chain, landscape

MAJORITY = [0, 0, 0, 1, 0, 1, 1, 1]
YEAST = rbnlib.read_model(files("rbnlib") / "models/fission_yeast.bnet")


def rational_q(inputs, tables, p):
    """Gaussian elimination on fractions, which no stiffness can upset."""
    states = list(product((0, 1), repeat=len(inputs)))
    targets = [naive.step(inputs, tables, state) for state in states]
    flips = (np.array(targets)[:, None] != np.array(states)).sum(axis=2).T.tolist()
    rows = [[p**d * (1 - p) ** (len(inputs) - d) for d in row] + [0] for row in flips]
    for i, row in enumerate(rows):
        row[i] -= 1
    rows[-1] = [Fraction(1)] * (len(states) + 1)
    rows = np.array(rows, object)
    for i in range(len(states)):
        rows[i] /= rows[i, i]
        others = np.arange(len(states)) != i
        rows[others] -= np.outer(rows[others, i], rows[i])
    return rows[:, -1].astype(float) @ states


@pytest.mark.parametrize("seed", range(6))
def test_the_chain_equals_a_dense_solution(seed):
    inputs, tables = naive.mixed_network(np.random.default_rng(seed), 7, 3)
    ps = [1e-3, 0.1, 0.5, 0.97]
    exact = rbnlib.stationary(rbnlib.Network(inputs, tables), ps)
    for i, p in enumerate(ps):
        states, transitions = naive.markov_chain(inputs, tables, p)
        dense = naive.stationary(transitions)
        np.testing.assert_allclose(exact.distribution[i], dense, atol=1e-8)
        np.testing.assert_allclose(exact.q[i], dense @ states, atol=1e-8)
        inside = states[:, 0] == 1
        leaving = dense[inside] @ transitions[inside][:, ~inside].sum(axis=1)
        assert exact.lifetime(inside)[i] == pytest.approx(dense[inside].sum() / leaving, rel=1e-6)


@pytest.mark.parametrize("p", [Fraction(1, 10**6), 1 - Fraction(1, 10**6)])
def test_states_that_only_double_flips_can_leave(p):
    inputs = [[0, 1, 2], [0, 1, 2], [0, 1, 2, 3], [0, 3]]
    tables = [MAJORITY, MAJORITY, [0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0, 1, 1, 1], [0, 0, 1, 1]]
    q = rbnlib.stationary(rbnlib.Network(inputs, tables), float(p)).q
    np.testing.assert_allclose(q, rational_q(inputs, tables, p), atol=1e-8)


def test_too_many_basins_to_treat_one_by_one():
    # The first three nodes remember through double flips; ten free inputs multiply the attractors.
    inputs = [[0, 1, 2], [0, 1, 2], [0, 1, 2], *([i] for i in range(3, 13))]
    tables = [MAJORITY, MAJORITY, [0, 0, 0, 1, 0, 1, 0, 1], *([[0, 1]] * 10)]
    q = rbnlib.stationary(rbnlib.Network(inputs, tables), 1e-6).q
    expected = [*rational_q(inputs[:3], tables[:3], Fraction(1, 10**6)), *[0.5] * 10]
    np.testing.assert_allclose(q, expected, atol=1e-7)


def test_the_chain_matches_measure_with_formulas_and_pins():
    net, rng = YEAST.pin({"Cdc25": 1}), np.random.default_rng(1)
    runs = [rbnlib.measure(net, [0.02, 0.2], 20_000, seed=rng).q for _ in range(40)]
    naive.assert_mean(runs, rbnlib.stationary(net, [0.02, 0.2]).q)


def test_what_the_chain_cannot_do_is_said(monkeypatch):
    with pytest.raises(ValueError, match="limited to 20 unpinned nodes"):
        rbnlib.stationary(rbnlib.random_network(21, 2, seed=1), 0.1)
    for p in (0, [0.1, 1]):
        with pytest.raises(ValueError, match="need not be unique"):
            rbnlib.stationary(YEAST, p)
    monkeypatch.setattr(exact_chain, "_MOST_ROUNDS", 2)
    with pytest.raises(rbnlib.NotConverged, match="did not converge"):
        rbnlib.stationary(YEAST, 0.01)


@pytest.mark.parametrize("lists_all_states", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_rates_equal_a_plain_count(monkeypatch, seed, lists_all_states):
    monkeypatch.setattr(landscape, "MOST_NODES", 20 if lists_all_states else 0)
    net = rbnlib.random_network(9, 2, seed=seed)
    found = rbnlib.landscape(net, starts=1, seed=1)
    number = {tuple(attractor.state): a for a, attractor in enumerate(found.attractors)}
    flips = np.zeros((len(number), len(number), net.n))
    for first, a in number.items():
        cycle = naive.cycle(net.inputs, net.tables, first)
        for state, node in product(cycle, range(net.n)):
            flipped = np.array(state) ^ (np.arange(net.n) == node)
            b = number[min(naive.cycle(net.inputs, net.tables, flipped))]
            flips[a, b, node] += (a != b) / len(cycle)
    np.testing.assert_allclose(found.rates, flips.sum(axis=2))
    for pair, by_node in found.causes.items():
        np.testing.assert_allclose(by_node, flips[pair])
    assert found.complete == lists_all_states


def test_fission_yeast():
    found = rbnlib.landscape(YEAST)
    assert sorted(attractor.period for attractor in found.attractors) == [1] * 12 + [3]
    assert (found.basins[0] * 1024, found.rates[0].sum()) == (762, 4)
    exact = rbnlib.stationary(YEAST, [1e-2, 1e-4])
    shares = exact.distribution[:, found.basin_of == 0].sum(axis=1)
    np.testing.assert_allclose(shares, [0.6811, 0.6455], atol=1e-4)
    assert exact.lifetime(found.basin_of == 0)[1] == pytest.approx(1 / 4e-4, rel=0.01)


@pytest.mark.parametrize("n", [6, 30])
def test_the_limit_on_attractors_is_reported(n):
    inputs = rbnlib.Network(np.arange(n)[:, None], [[0, 1]] * n)
    with pytest.warns(UserWarning, match="Raise max_attractors"):
        found = rbnlib.landscape(inputs, starts=1, seed=1, max_attractors=5)
    assert (len(found.attractors), found.complete) == (5, False)
    np.testing.assert_allclose(found.rates.sum(axis=1) + found.lost, n)


def test_the_limit_on_steps_is_reported():
    with pytest.warns(UserWarning, match="3 of 3 searches hit the limit"):
        found = rbnlib.landscape(rbnlib.random_network(200, 4, 1), 3, seed=1, max_steps=100)
    assert (found.attractors, found.rates.shape, len(found.limits)) == ([], (0, 0), 1)


def with_readouts(net, count):
    """The same network, with a chain of nodes that nothing else reads."""
    inputs = [*net.inputs, *([net.n - 1 + i, i % net.n] for i in range(count))]
    return rbnlib.Network(inputs, [*net.tables, *[[0, 1, 1, 1]] * count])


@pytest.mark.filterwarnings("ignore:The search kept")
@pytest.mark.parametrize("max_attractors", [1, 1000])
@pytest.mark.parametrize("n", [9, 40])
@pytest.mark.parametrize("seed", range(4))
def test_each_state_is_located_in_its_basin(seed, n, max_attractors):
    rng = np.random.default_rng(seed)
    net = rbnlib.random_network(n, 2, rng).pin({"x0": 1})
    found = rbnlib.landscape(net, 5, rng, max_attractors=max_attractors)
    number = {tuple(attractor.state): a for a, attractor in enumerate(found.attractors)}
    states = rng.integers(2, size=(70, n))
    ends = [min(naive.cycle(net.inputs, net.tables, [1, *state[1:]])) for state in states]
    assert found.locate(states).tolist() == [number.get(end, -1) for end in ends]
    assert found.locate(states[:0]).shape == (0,)
    with pytest.raises(ValueError, match=rf"shape \(count, {n}\)"):
        found.locate(states[:, 1:])


@pytest.mark.parametrize("readouts", [8, 12, 40])
def test_nodes_that_only_read_change_no_lifetime(readouts):
    p, rng = 0.03, np.random.default_rng(1)
    exact = rbnlib.stationary(YEAST, p).lifetime(rbnlib.landscape(YEAST).basin_of == 0)
    net = with_readouts(YEAST, readouts)
    found = rbnlib.landscape(net, seed=rng)
    exits_missed = []
    for _ in range(30):
        is_inside = found.locate(rbnlib.trajectory(net, 3000, p, seed=rng)[200:]) == 0
        exits = np.sum(is_inside[:-1] & ~is_inside[1:])
        exits_missed.append(is_inside[:-1].sum() / exact - exits)
    naive.assert_mean(exits_missed, 0)


@pytest.mark.filterwarnings("ignore:.*Raise max_steps")
def test_a_state_is_followed_for_max_steps():
    chain = rbnlib.Network([[], *([i] for i in range(99))], [[0], *[[0, 1]] * 99])
    far_and_near = np.arange(100) == np.array([[0], [60]])  # 100 and 40 steps from rest
    for max_steps, expected in (99, [-1, 0]), (100, [0, 0]):
        found = rbnlib.landscape(chain, 1, 1, max_steps=max_steps, include=[{}])
        assert found.locate(far_and_near).tolist() == expected


@pytest.mark.filterwarnings("ignore:The search kept")
@pytest.mark.parametrize("n", [10, 30])
def test_included_states_add_their_attractors_and_crowd_none_out(n):
    genes = [f"g{i}" for i in range(n)]
    net = read("\n".join([f"hub, {' & '.join(genes)}", *(f"{g}, hub & {g}" for g in genes)]))
    without = rbnlib.landscape(net, 50, seed=1, max_attractors=1)
    include = [*rbnlib.fixed_points(net), {"*": 1}, {"hub": 0, "*": 0.1}]
    found = rbnlib.landscape(net, 50, seed=1, max_attractors=1, include=include)
    assert [attractor.state.sum() for attractor in without.attractors] == [0]
    assert found.basins[0] == without.basins[0]
    rest, all_on = found.locate(rbnlib.fixed_points(net))
    assert (rest, found.attractors[all_on].period) == (0, 1)
    assert found.basins[all_on] == (2.0 ** -(n + 1) if n == 10 else 0)
    assert found.rates[all_on].sum() + found.lost[all_on] == n + 1


def test_what_cannot_be_included_is_said():
    with pytest.warns(UserWarning, match="Raise max_steps"):
        net = rbnlib.random_network(200, 4, 1)
        found = rbnlib.landscape(net, 1, seed=1, max_steps=100, include=[{}])
    assert "1 of the states to include reached no attractor" in found.limits[1]
    assert found.locate(np.zeros((2, 200))).tolist() == [-1, -1]
    for single in {"Cdc25": 1}, [0] * YEAST.n, None:
        with pytest.raises(ValueError, match="include must be a list of states"):
            rbnlib.landscape(YEAST, include=single)
