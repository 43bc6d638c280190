"""Sweeps give the same numbers however they are run, and reuse only what is still right."""

import errno
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import rbnlib
from rbnlib import sweep
from rbnlib._sweeps import _sweep as _sweeps


def experiment(rng, n=50, p=0.1):
    run = rbnlib.measure(rbnlib.random_network(n, 2, seed=rng), p, 100, 10, seed=rng)
    return {"q": run.q, "h": run.hamming.mean()}


@pytest.fixture
def computed(monkeypatch):
    """The indices of the realizations that were really computed."""
    indices, realize = [], _sweeps._realize
    monkeypatch.setattr(_sweeps, "_realize", lambda *a: indices.append(a[-1]) or realize(*a))
    return indices


def test_results_depend_on_the_seed_and_not_on_the_workers():
    one = sweep(experiment, 9, seed=1, jobs=1)
    assert one["q"].shape == (9, 50)
    for jobs in (2, 5):
        np.testing.assert_equal(sweep(experiment, 9, seed=1, jobs=jobs), one)
    rows = np.concatenate([one["q"], sweep(experiment, 9, seed=2)["q"]])
    assert len(np.unique(rows, axis=0)) == 18


def test_more_realizations_compute_only_the_new_ones(tmp_path, computed):
    sweep(experiment, 3, seed=1, store=tmp_path)
    stored = sweep(experiment, 5, seed=1, store=tmp_path)
    assert sorted(computed) == [0, 1, 2, 3, 4]
    np.testing.assert_equal(stored, sweep(experiment, 5, seed=1))


@pytest.mark.parametrize("change", [{"seed": 2}, {"n": 51}, {"p": 0.1 + 1e-12}, {"p": [0.1]}])
def test_other_parameters_compute_again(tmp_path, computed, change):
    settings = {"seed": 1, "n": 50, "p": 0.1}
    sweep(experiment, 1, store=tmp_path, **settings)
    sweep(experiment, 1, store=tmp_path, **settings | change)
    assert computed == [0, 0]


def test_another_network_computes_again(tmp_path):
    def first_q(rng, net):
        return rbnlib.measure(net, 0, 10, seed=rng).q[0]

    for value in (0, 1):
        net = rbnlib.Network([[]], [[value]])
        assert sweep(first_q, 1, seed=1, store=tmp_path, net=net) == [value]


@pytest.mark.parametrize(
    "source",
    [
        "def run(rng): return {}",
        "def run(rng, x={}): return x",
        "x = {}\ndef run(rng): return x",
        "def helper(): return {}\ndef run(rng): return [helper() for _ in 'a'][0]",
        "def outer(x): return lambda rng: x\nrun = outer({})",
        "class Model:\n def value(self): return {}\ndef run(rng): return Model().value()",
    ],
)
def test_edited_code_computes_again_and_unchanged_code_does_not(tmp_path, computed, source):
    for value in (1, 2, 1):
        cell = {"__name__": "__main__"}
        exec(source.format(value), cell)
        assert sweep(cell["run"], 1, seed=1, store=tmp_path) == [value]
    assert computed == [0, 0]


@pytest.mark.parametrize(("module", "folders"), [("_kernels/_stepping.py", 2), ("plots.py", 1)])
def test_an_edited_engine_computes_again_and_a_new_look_does_not(tmp_path, module, folders):
    copy = shutil.copytree(Path(rbnlib.__file__).parent, tmp_path / "rbnlib")
    code = "import rbnlib; rbnlib.sweep(lambda rng: 1, 1, seed=1, store='store')"
    for _ in range(2):
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
        with (copy / module).open("a") as file:
            file.write("EDITED = True\n")
    assert len(list((tmp_path / "store").iterdir())) == folders


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[content.index(b"q.npy") + 300] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    "damage",
    [
        flip_a_bit,
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:-100]),
        lambda path: shutil.copy(path.with_name("0.npz"), path),
    ],
)
def test_a_damaged_result_is_computed_again(tmp_path, computed, damage):
    first = sweep(experiment, 3, seed=1, store=tmp_path)
    damage(next(tmp_path.glob("*/1.npz")))
    np.testing.assert_equal(sweep(experiment, 3, seed=1, store=tmp_path), first)
    assert computed[3:] == [1]


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch, computed):
    write = Path.write_bytes

    def write_until_full(path, content):
        if len(list(tmp_path.glob("*/*.npz"))) < 2:
            return write(path, content)
        write(path, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space left.*is kept"):
        patch.setattr(Path, "write_bytes", write_until_full)
        sweep(experiment, 4, seed=1, jobs=1, store=tmp_path)
    assert sorted(path.name for path in tmp_path.glob("*/*")) == ["0.npz", "1.npz"]
    computed.clear()
    resumed = sweep(experiment, 4, seed=1, jobs=1, store=tmp_path)
    assert computed == [2, 3]
    np.testing.assert_equal(resumed, sweep(experiment, 4, seed=1))


def test_two_runs_share_a_folder(tmp_path):
    with ThreadPoolExecutor() as pool:
        runs = [pool.submit(sweep, experiment, 60, seed=1, store=tmp_path) for _ in range(2)]
    for run in runs:
        np.testing.assert_equal(run.result(), sweep(experiment, 60, seed=1))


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
