"""Each ensemble against a statistic that is known exactly."""

from itertools import permutations
from math import comb

import naive
import numpy as np
import pytest
from scipy import stats

import rbnlib
from rbnlib import random_network

SENSITIVITY = {
    "uniform": lambda k: k / 2,
    "biased": lambda k: 2 * 0.2 * 0.8 * k,
    "canalizing": lambda k: (k + 1) / 4,
    "nested_canalizing": lambda k: 1,
    "threshold": lambda k: k * comb(2 * k - 1, k) / 2 ** (2 * k - 1),
    "majority": lambda k: k * comb(k - 1, (k - 1) // 2) / 2 ** (k - 1),
}


@pytest.mark.parametrize("k", [1, 3, 5])
@pytest.mark.parametrize("rule", SENSITIVITY)
def test_mean_sensitivity(rule, k):
    tables = random_network(20_000, k, k, rule=rule, bias=0.2 if rule == "biased" else None).tables
    changes = sum((tables != tables[:, np.arange(2**k) ^ 2**a]).mean(axis=1) for a in range(k))
    naive.assert_mean(changes, SENSITIVITY[rule](k))


@pytest.mark.parametrize("k", [1, 2, 3])
def test_all_functions_are_equally_likely_constants_included(k):
    codes = random_network(100_000, k, seed=1).tables @ 2 ** np.arange(2**k)
    naive.assert_count(np.bincount(codes, minlength=2**2**k), 100_000, 2.0 ** -(2**k))


def test_inputs_are_distinct_and_uniform():
    rng = np.random.default_rng(1)
    inputs = np.concatenate([random_network(5, 3, rng).inputs for _ in range(2000)])
    triples, counts = np.unique(inputs, axis=0, return_counts=True)
    assert [len(set(triple)) for triple in triples] == [3] * 60
    naive.assert_count(counts, len(inputs), 1 / 60)


def test_ties():
    assert random_network(2, 2, rule="majority").tables[0].tolist() == [0, 0, 1, 1]
    tables = np.unique(random_network(200, 2, seed=1, rule="threshold").tables, axis=0)
    assert tables.tolist() == [[0, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 1, 1, 1]]


def test_there_are_64_nested_canalizing_functions_of_three_inputs():
    tables = random_network(5000, 3, seed=1, rule="nested_canalizing").tables.reshape(-1, 2, 2, 2)
    orders = permutations([1, 2, 3])  # the wiring decides which input comes first
    assert len({table.tobytes() for o in orders for table in tables.transpose(0, *o)}) == 64


def test_poisson_in_degree():
    degree = random_network(100_000, 2.5, seed=1, in_degree="poisson", max_k=16).in_degree
    naive.assert_count(np.bincount(degree)[:9], 100_000, stats.poisson.pmf(range(9), 2.5))


def test_power_law_in_degree():
    law = stats.zipfian(2, 8)
    degree = random_network(100_000, law.mean(), seed=1, in_degree="power_law", max_k=8).in_degree
    naive.assert_count(np.bincount(degree), 100_000, law.pmf(range(9)))


@pytest.mark.parametrize("in_degree", ["poisson", "power_law"])
@pytest.mark.parametrize("rule", ["uniform", "canalizing", "nested_canalizing", "majority"])
def test_varying_in_degrees_run_like_the_reference(rule, in_degree):
    net = random_network(200, 3, seed=1, rule=rule, in_degree=in_degree)
    states = rbnlib.trajectory(net, 10, seed=1)
    np.testing.assert_array_equal(states, naive.trajectory(net.inputs, net.tables, states[0], 10))


@pytest.mark.parametrize("keep_rules", [False, True])
def test_a_control_keeps_in_degrees_inputs_and_pins(keep_rules):
    inputs, tables = naive.mixed_network(np.random.default_rng(1), 60, 4)
    inputs[0], tables[0] = [0], [0, 1]
    net = rbnlib.Network(inputs, tables).pin({"x1": 1})
    control = rbnlib.randomized(net, seed=2, keep_rules=keep_rules)
    np.testing.assert_array_equal(control.in_degree, net.in_degree)
    assert control.is_input[0]
    assert rbnlib.trajectory(control, 30, 0.5, seed=1)[:, 1].all()
    assert not all(map(np.array_equal, control.inputs, net.inputs))
    assert all(map(np.array_equal, control.tables, net.tables)) == keep_rules


@pytest.mark.parametrize("keep_rules", [False, True])
def test_controls_can_keep_the_environment(keep_rules):
    inputs, tables = naive.mixed_network(np.random.default_rng(1), 20, 5)
    inputs[0], tables[0] = [0], [0, 1]
    net = rbnlib.Network(inputs, tables).pin({"x1": 1})
    environment = [1, *np.flatnonzero(net.is_input)]
    options = {"seed": 2, "keep_rules": keep_rules, "keep_environment": True}
    control = rbnlib.randomized(net, **options)
    before, after = np.concatenate(net.inputs), np.concatenate(control.inputs)
    stays = np.isin(before, environment)
    assert stays.sum() > 2 and np.array_equal(before[stays], after[stays])
    assert not np.isin(after[~stays], environment).any()
    assert np.mean(before[~stays] == after[~stays]) < 0.5

    # Two inputs that no rule reads, one of them held, change nothing at all.
    wider = rbnlib.Network([*inputs, [20], [21]], [*tables, [0, 1], [0, 1]])
    other = rbnlib.randomized(wider.pin({"x1": 1, "x21": 0}), **options)
    assert [other.rule(name) for name in net.names] == [control.rule(name) for name in net.names]
