"""The forms in which a start or a pin can be given."""

from collections import namedtuple

import naive
import numpy as np
import pytest
from model_files import read, sbml

import rbnlib

NET = read("B, B\nA, A\nC, C")
STARTS = [
    lambda net, state, seed=1: rbnlib.trajectory(net, 0, state=state, seed=seed)[0],
    lambda net, state, seed=1: rbnlib.trajectory(net, 0, 0, state, seed, update="asynchronous")[0],
    lambda net, state, seed=1: rbnlib.measure(net, 0, 1, 0, state, seed).q,
    lambda net, state, seed=1: rbnlib.find_attractor(net, state, seed).state,
    lambda net, state, seed=1: rbnlib.time_course(net, 0, 0, state, 1, seed)[0],
]


class Series:
    """Like that of pandas: an array with labels, and no Mapping."""

    def __init__(self, values, labels):
        self.values, self.labels = values, list(labels)

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values, dtype)

    def keys(self):
        return self.labels

    def __getitem__(self, label):
        return self.values[self.labels.index(label)]


LABELLED = [Series([1, 0, 0], "ABC"), Series([1], "A"), namedtuple("Row", "A B C")(1, 0, 0)]


@pytest.mark.parametrize("start", STARTS)
def test_labels_are_read_by_name_and_row_numbers_by_position(start):
    for state in LABELLED:
        assert start(NET, state).tolist() == [0, 1, 0]
    assert start(NET, Series([1, 0, 0], range(3))).tolist() == [1, 0, 0]
    with pytest.raises(ValueError, match="unknown node 'a'"):
        start(NET, Series([1, 0, 0], "abc"))
    with pytest.raises(ValueError, match="'A' is used 2 times"):
        start(NET, Series([1, 0, 0], "ABA"))


def test_pins_and_tables_of_states_are_read_by_name():
    for values in LABELLED:
        assert NET.pin(values).rule("A") == "1"
    with pytest.raises(ValueError, match="expected values by name"):
        NET.pin(Series([1, 0, 0], range(3)))
    found = rbnlib.landscape(NET)
    (number,) = found.locate(Series([[1], [0], [0]], "ABC"))
    assert found.attractors[number].state.tolist() == [0, 1, 0]


@pytest.mark.parametrize("start", STARTS)
def test_a_star_stands_for_all_other_nodes(start):
    assert start(NET, {"A": 0, "*": 1}).tolist() == [1, 0, 1]
    n = 2000
    inputs = rbnlib.Network(np.arange(n)[:, None], [[0, 1]] * n).pin({"x2": 1})
    state = {"x0": 1, "x1": 0, "*": 0.2}
    drawn = start(inputs, state)
    assert drawn[:3].tolist() == [1, 0, 1]
    naive.assert_count(drawn[3:].sum(), n - 3, 0.2)
    assert np.array_equal(drawn, start(inputs, state))
    assert not np.array_equal(drawn, start(inputs, state, seed=2))
    with pytest.raises(ValueError, match=r"the value of '\*' must lie in \[0, 1\]"):
        start(NET, {"*": 2})


@pytest.mark.parametrize("start", STARTS)
def test_a_node_may_be_named_star(start):
    net = rbnlib.Network([[0], [1]], [[0, 1]] * 2, names=["*", "A"])
    assert start(net, {"*": 1}).tolist() == [1, 0]


def test_a_certain_start_leaves_the_noise_as_it_is():
    by_name = rbnlib.trajectory(NET, 50, 0.3, {"A": 0, "*": 1}, seed=1)
    assert np.array_equal(by_name, rbnlib.trajectory(NET, 50, 0.3, [1, 0, 1], seed=1))


@pytest.mark.parametrize(
    "content", [sbml(['id="A" constant="true" initialLevel="1" maxLevel="1"']), "A, 1", "A* = True"]
)
def test_a_constant_rule_overrides_a_start_but_not_a_pin(content):
    net = read(content)
    assert rbnlib.trajectory(net, 2, state={"A": 0}).ravel().tolist() == [0, 1, 1]
    assert not rbnlib.trajectory(net.pin({"A": 0}), 20, 0.3, net.initial, seed=1).any()
