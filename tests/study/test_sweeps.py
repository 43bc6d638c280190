"""Sweeps give the same numbers however they are run."""

import sys
import threading
import warnings
from functools import partial

import numpy as np
import pytest
from processes import PATIENCE

import rbnlib
from rbnlib import _memory, sweep


def experiment(rng, n=50, p=0.1):
    run = rbnlib.measure(rbnlib.random_network(n, 2, seed=rng), p, 100, 10, seed=rng)
    return {"q": run.q, "h": run.hamming.mean()}


def test_results_depend_on_the_seed_and_not_on_the_workers():
    one = sweep(experiment, 9, seed=1, jobs=1)
    assert one["q"].shape == (9, 50)
    for jobs in (2, 5):
        np.testing.assert_equal(sweep(experiment, 9, seed=1, jobs=jobs), one)
    rows = np.concatenate([one["q"], sweep(experiment, 9, seed=2)["q"]])
    assert len(np.unique(rows, axis=0)) == 18


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (lambda rng: np.zeros(rng.integers(99)), "same shapes"),
        (lambda rng: "a", "must be a number"),
    ],
)
def test_results_that_cannot_be_stacked(wrong, message):
    with pytest.raises(ValueError, match=message):
        sweep(wrong, 4, seed=1)


@pytest.mark.parametrize(("room", "most"), [(1.5e9, 1), (2.5e9, 2), (9e9, 4)])
def test_fewer_run_at_once_where_memory_is_short(monkeypatch, room, most):
    inside, crowds, together = set(), [], threading.Barrier(most, timeout=PATIENCE)

    def hungry(rng):
        _memory.require("a test", 1e9)
        inside.add(threading.get_ident())
        crowds.append(len(inside))
        together.wait()
        inside.remove(threading.get_ident())
        return rng.random()

    monkeypatch.setattr(_memory, "available", lambda: room)
    expected = sweep(lambda rng: rng.random(), 8, seed=1)
    np.testing.assert_array_equal(sweep(hungry, 8, seed=1, jobs=4), expected)
    assert max(crowds) == most


@pytest.mark.parametrize(
    ("line", "folder", "limit", "use"),
    [
        ("0::/job/step", "job", "memory.max", "memory.current"),
        ("4:memory:/docker/1", "memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
    ],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, line, folder, limit, use):
    (tmp_path / folder).mkdir()
    (tmp_path / "own").write_text(line)
    (tmp_path / folder / limit).write_text("300000000")
    (tmp_path / folder / use).write_text("250000000")
    (tmp_path / folder / "memory.stat").write_text(
        "inactive_file 50000000\ntotal_inactive_file 50000000"
    )
    monkeypatch.setattr(_memory, "_MEMBERSHIP", tmp_path / "own")
    monkeypatch.setattr(_memory, "_GROUPS", tmp_path)
    with pytest.raises(MemoryError, match="0.1 GB are available"):
        sweep(lambda rng: rbnlib.random_network(10**7, 2).n, 3, seed=1, jobs=2)


def test_experiments_without_a_name_get_streams_of_their_own():
    def draw(offset, rng):
        return rng.random() + offset - offset

    study = rbnlib.Study("test", {}, {}, {})
    nameless = [
        lambda rng: rng.random(),
        lambda rng: rng.uniform(),
        partial(draw, 0),
        partial(draw, 1),
    ]
    first, again = ([round(study.sweep(one, 1)[0], 9) for one in nameless] for _ in range(2))
    assert len(set(first)) == 4
    assert again == first


def test_an_experiment_that_reaches_its_study_leaves_the_notebook_behind(tmp_path):
    study = rbnlib.Study("test", {"out": tmp_path, "unpicklable": sys.stderr}, {"n": 20}, {})
    with warnings.catch_warnings(action="error"):
        assert study.sweep(lambda rng: study.values("n")[0], 2).tolist() == [20, 20]
