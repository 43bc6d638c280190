"""Bad arguments get a clear error before any kernel runs."""

import numpy as np
import pytest

import rbnlib
from rbnlib import Network, find_attractor, measure, random_network, theory, trajectory

NET = Network([[1], [0]], [[0, 1], [1, 0]], names=["CycD", "Rb"])


@pytest.fixture(autouse=True)
def no_kernels(monkeypatch):
    for name in ("_engine.synchronous_run.run_steps", "attractors.seek_cycle", "attractors.freeze"):
        monkeypatch.setattr(f"rbnlib.{name}", lambda *_: pytest.fail("a kernel ran"))


@pytest.mark.parametrize("p", [-0.1, 1.5, np.nan, np.inf, "0.1", None, [0.1, np.nan], [[0], []]])
@pytest.mark.parametrize(
    "call",
    [lambda p: measure(NET, p), lambda p: trajectory(NET, 1, p), lambda p: theory.hamming(2, p)],
)
def test_bad_noise_strength(call, p):
    with pytest.raises(ValueError, match="^p must"):
        call(p)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Network([[0, 0]], [[0, 1]]), "node 0 has 2 inputs.*length 4"),
        (lambda: Network([[0], [2]], [[0, 1], [0, 1]]), "node 1 has the input index 2"),
        (lambda: Network([[-1]], [[0, 1]]), "input index -1"),
        (lambda: Network([[0.5]], [[0, 1]]), "input index 0.5"),
        (lambda: Network([[0]], [[0, 2]]), "table of node 0 must hold only 0 and 1"),
        (lambda: Network([[0]], []), "tables describes 0"),
        (lambda: Network([], []), "at least one node"),
        (lambda: Network([[], []], [[0], [1]], ["a", "a"]), "'a' is used 2 times"),
        (lambda: trajectory(NET, 1, state=[0, 1, 1]), r"state must have shape \(2,\)"),
        (lambda: measure(NET, 0, state=[0]), "state must have shape"),
        (lambda: find_attractor(NET, state=[0, 256]), "state must hold only 0 and 1"),
        (lambda: trajectory(NET, 1, state={"cycd": 1}), "nearest match is 'CycD'"),
        (lambda: NET.pin({"RB1": 0}), "nearest match is 'Rb'"),
        (lambda: NET.pin({"Rb": 2}), "must be 0 or 1"),
        (lambda: trajectory(NET, -1), "steps must be at least 0"),
        (lambda: trajectory(NET, 1, p=[0.1, 0.2]), "single number"),
        (lambda: measure(NET, []), "non-empty"),
        (lambda: measure(NET, 0, steps=0), "steps must be at least 1"),
        (lambda: measure(NET, 0, burn_in=1.5), "burn_in must be a whole number"),
        (lambda: measure(NET, 0, seed=-1), "seed must be"),
        (lambda: random_network(3, 4), "at least 4 nodes"),
        (lambda: random_network(10, 0), "k must be at least 1"),
        (lambda: random_network(10, 2, rule="canalising"), "nearest match is 'canalizing'"),
        (lambda: random_network(10, 2, bias=0.3), "no other rule takes one"),
        (lambda: random_network(10, 1, in_degree="power_law"), "between 1 and max_k"),
        (lambda: theory.hamming(2, 0.1, lam=3), "lam must lie"),
        (lambda: theory.majority_critical_noise(4), "odd"),
    ],
)
def test_bad_value(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: random_network(10**13, 2),
        lambda: random_network(10**8, 20),
        lambda: trajectory(NET, 10**14),
        lambda: measure(random_network(10**6, 1, seed=1), np.linspace(0, 1, 10**6)),
    ],
)
def test_too_large_for_memory(call):
    with pytest.raises(MemoryError, match="needs about .* GB"):
        call()


def test_not_a_network():
    with pytest.raises(TypeError, match="net must be a Network"):
        rbnlib.frozen_core("model.bnet")


def test_a_network_cannot_be_changed_behind_the_kernels_back():
    inputs, tables = np.zeros((1, 1), np.uint32), np.array([[0, 1]], np.uint8)
    net = Network(inputs, tables)
    inputs[0, 0], tables[0, 0] = 99, 1
    assert (net.inputs.tolist(), net.tables.tolist()) == ([[0]], [[0, 1]])
    with pytest.raises(ValueError, match="read-only"):
        net.tables[0, 0] = 7
