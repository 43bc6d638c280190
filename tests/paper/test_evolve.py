"""`evolve`, against the exact chain, the slow twin and `time_course`."""

import naive
import numpy as np
import pytest
from scipy.linalg import expm

import rbnlib
from rbnlib import evolve
from rbnlib._engine import chunks

INPUTS = [[1, 2], [0], [2, 0, 3], [3, 1]]
TABLES = [[1, 1, 1, 0], [0, 1], [0, 1, 1, 0, 0, 1, 1, 1], [0, 1, 0, 1]]
NET = rbnlib.Network(INPUTS, TABLES)
START = np.array([0.2, 1, 0.5, 0.7])
STATES = naive.markov_chain(INPUTS, TABLES, 0)[0]
both_updates = pytest.mark.parametrize("update", ["synchronous", "asynchronous"])


def transitions(p, steps, update):
    if update == "synchronous":
        return np.linalg.matrix_power(naive.markov_chain(INPUTS, TABLES, p)[1], steps)
    return expm(steps * naive.tick_rates(INPUTS, TABLES, p)[1])


@both_updates
@pytest.mark.parametrize("later_p", [0, 0.2])
def test_chained_calls_have_the_joint_distribution_of_the_exact_chain(later_p, update):
    runs, rng = 200_003, np.random.default_rng(1)
    first = evolve(NET, 2, 0.15, START, runs, rng, update=update)
    second = evolve(NET, 3, later_p, first, seed=rng, update=update)
    pairs = np.hstack([first, second]) @ 2 ** np.arange(7, -1, -1)

    at_first = np.where(STATES, START, 1 - START).prod(axis=1) @ transitions(0.15, 2, update)
    joint = at_first[:, None] * transitions(later_p, 3, update)
    naive.assert_count(np.bincount(pairs, minlength=256), runs, joint.ravel())


@both_updates
@pytest.mark.parametrize("runs", [1, 63, 64, 65, 200])
def test_the_mean_is_the_last_row_of_time_course(runs, update):
    net = rbnlib.random_network(300, 3, seed=1).pin({"x7": 1})
    ends = evolve(net, 6, 0.05, runs=runs, seed=2, update=update)
    assert ends.shape == (runs, 300)
    course = rbnlib.time_course(net, 6, 0.05, runs=runs, seed=2, update=update)
    np.testing.assert_array_equal(ends.mean(axis=0), course[-1])


@pytest.mark.parametrize("runs", [1, 64, 131])
def test_each_row_goes_on_from_its_own_start(runs):
    rng = np.random.default_rng(runs)
    rules, starts = naive.mixed_network(rng, 131, 6), rng.integers(2, size=(runs, 131))
    expected = [naive.trajectory(*rules, start, 3)[-1] for start in starts]
    np.testing.assert_array_equal(evolve(rbnlib.Network(*rules), 3, state=starts), expected)


@both_updates
@pytest.mark.parametrize("convert", [np.asfortranarray, np.ndarray.tolist, np.bool_, np.float64])
def test_no_steps_give_the_starts(convert, update):
    starts = np.random.default_rng(1).integers(2, size=(70, 4))
    np.testing.assert_array_equal(evolve(NET, 0, 0.3, convert(starts), update=update), starts)


@both_updates
@pytest.mark.parametrize("steps", [0, 3])
def test_pins_win_and_the_given_states_stay_as_they_are(steps, update):
    starts = np.zeros((70, 4), np.uint8)
    ends = evolve(NET.pin({"x0": 1}), steps, 0.5, starts, update=update)
    assert ends[:, 0].all() and not starts.any()
    assert not evolve(NET.pin({"x0": 0}), steps, 0.5, {"*": 1}, update=update)[:, 0].any()


@both_updates
def test_one_state_equals_a_row_of_it_for_each_run(update):
    one = evolve(NET, 4, 0.1, [1, 0, 0, 1], seed=1, update=update)
    np.testing.assert_array_equal(
        evolve(NET, 4, 0.1, [[1, 0, 0, 1]] * 1000, seed=1, update=update), one
    )


@both_updates
def test_an_equal_seed_repeats_the_noise_and_a_generator_does_not(update):
    """Nodes that copy themselves only add up their flips, so the same flips again undo them."""
    memory = rbnlib.Network([[0], [1]], [[0, 1], [0, 1]])

    def twice(seed):
        first = evolve(memory, 3, 0.1, [0, 0], seed=seed, update=update)
        return evolve(memory, 3, 0.1, first, seed=seed, update=update)

    assert not twice(1).any()
    kept = 0.8**6 if update == "synchronous" else np.exp(-0.2 * 6)
    naive.assert_mean(twice(np.random.default_rng(1)), (1 - kept) / 2)


@both_updates
def test_chunks_change_nothing(update, monkeypatch):
    starts = evolve(NET, 0, runs=130, seed=1)
    whole = evolve(NET, 6, 0.1, starts, seed=1, update=update)
    monkeypatch.setattr(chunks, "_WORK_PER_CALL", 400)
    np.testing.assert_array_equal(evolve(NET, 6, 0.1, starts, seed=1, update=update), whole)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"state": np.zeros((4, 7))}, r"shape \(4,\), or \(runs, 4\) .* not \(4, 7\)"),
        ({"state": np.zeros((0, 4))}, r"not \(0, 4\)"),
        ({"state": np.zeros((2, 4, 4))}, r"not \(2, 4, 4\)"),
        ({"state": 1}, r"not \(\)"),
        ({"state": [[0, 1, 0, 1], [0, 1]]}, "state must be a number or a list"),
        ({"state": np.full((3, 4), 0.5)}, "only 0 and 1, not 0.5"),
        ({"state": np.full((3, 4), 256)}, "only 0 and 1, not 256"),
        ({"state": np.zeros((3, 4)), "runs": 1000}, "runs is 1000, but state has 3 rows"),
        ({"state": {"X1": 1}}, "nearest match is 'x1'"),
        ({"runs": 0}, "runs must be at least 1"),
        ({"p": 2}, "p must lie in"),
        ({"update": "async"}, "update must be"),
    ],
)
def test_bad_value(arguments, message):
    with pytest.raises(ValueError, match=message):
        evolve(NET, 3, **arguments)


def test_too_large_for_memory():
    with pytest.raises(MemoryError, match="needs about"):
        evolve(NET, 1, runs=10**15)


@pytest.mark.parametrize(
    ("run", "update"),
    [(evolve, "synchronous"), (evolve, "asynchronous"), (rbnlib.trajectory, "asynchronous")],
)
def test_with_one_seed_a_mutant_differs_only_downstream_of_its_mutation(run, update):
    net = rbnlib.random_network(3000, 1, seed=1)
    inputs, tables = net.inputs.tolist(), net.tables.tolist()
    inputs[5], tables[5] = [1, 2], [0, 1, 1, 0]
    mutant = rbnlib.Network(inputs, tables).pin({"x0": 1})
    downstream = np.isin(np.arange(net.n), [0, 5])
    for _ in range(net.n):
        downstream |= downstream[net.inputs[:, 0]]
    assert downstream.mean() < 0.1

    start = np.zeros(net.n)
    wild, changed = (run(one, 10, 0.05, start, seed=2, update=update) for one in (net, mutant))
    differs = (wild != changed).any(axis=0)
    assert differs[downstream].any() and not differs[~downstream].any()


@pytest.mark.parametrize("run", [evolve, rbnlib.trajectory])
@both_updates
def test_with_one_seed_two_starts_of_a_network_get_the_same_noise(run, update):
    memory = rbnlib.Network(np.arange(200)[:, None], [[0, 1]] * 200)
    off, on = (run(memory, 10, 0.1, [value] * 200, seed=1, update=update) for value in (0, 1))
    assert off.any() and (off != on).all()
