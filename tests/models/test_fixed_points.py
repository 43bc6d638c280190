"""`fixed_points`, against a trial of every state."""

from itertools import product

import naive
import numpy as np
import pytest
from model_files import read

import rbnlib


def by_trial(net):
    states = product((0, 1), repeat=net.n)
    return [list(state) for state in states if naive.step(net.inputs, net.tables, state) == state]


@pytest.mark.parametrize("seed", range(30))
def test_tables_formulas_and_pins(seed):
    inputs, tables = naive.mixed_network(np.random.default_rng(seed), 8, 5)
    inputs[:2], tables[:2] = [[0], [1]], [[0, 1], [0, 1]]
    net = rbnlib.Network(inputs, tables)
    as_formulas = read("\n".join(f"{name}, {net.rule(name)}" for name in net.names))
    pins = {"x1": 1, "x5": 0}
    for model in net, as_formulas:
        assert rbnlib.fixed_points(model).tolist() == by_trial(net)
        assert rbnlib.fixed_points(model.pin(pins)).tolist() == by_trial(net.pin(pins))


def test_a_formula_too_wide_for_a_table_with_a_basin_that_no_random_start_hits():
    genes = [f"g{i}" for i in range(90)]
    net = read("\n".join([f"hub, {' & '.join(genes)}", *(f"{gene}, hub" for gene in genes)]))
    assert rbnlib.fixed_points(net).tolist() == [[0] * 91, [1] * 91]


def test_none_is_an_empty_table():
    assert rbnlib.fixed_points(read("a, !a\nb, a")).shape == (0, 2)


def test_a_part_is_never_passed_off_as_the_whole():
    inputs = rbnlib.Network(np.arange(5)[:, None], [[0, 1]] * 5)
    assert len(rbnlib.fixed_points(inputs, max_count=32)) == 32
    with pytest.raises(ValueError, match="more than max_count=31 fixed points. Raise max_count"):
        rbnlib.fixed_points(inputs, max_count=31)
