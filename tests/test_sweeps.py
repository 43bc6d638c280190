"""Sweeps give the same numbers however they are run, and reuse only what is still right."""

import errno
import shutil
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import rbnlib
from rbnlib import _files, _memory, sweep
from rbnlib._sweeps import _store, _task


def experiment(rng, n=50, p=0.1):
    run = rbnlib.measure(rbnlib.random_network(n, 2, seed=rng), p, 100, 10, seed=rng)
    return {"q": run.q, "h": run.hamming.mean()}


@pytest.fixture
def computed(monkeypatch):
    """The realizations that were really computed. Each is stored in a file of its own."""
    numbers, run = [], _task.Task.run
    monkeypatch.setattr(_task.Task, "run", lambda task, i: numbers.append(i) or run(task, i))
    monkeypatch.setattr(_store, "_SECONDS_PER_FILE", 0)
    return numbers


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
    assert sorted(computed) == [0, 0, 1, 2, 3, 4]  # the first is always computed, as a check
    np.testing.assert_equal(stored, sweep(experiment, 5, seed=1))


@pytest.mark.parametrize("change", [{"seed": 2}, {"n": 51}, {"p": 0.1 + 1e-12}, {"p": [0.1]}])
def test_other_parameters_compute_again(tmp_path, computed, change):
    settings = {"seed": 1, "n": 50, "p": 0.1}
    sweep(experiment, 2, store=tmp_path, **settings)
    sweep(experiment, 2, store=tmp_path, **settings | change)
    assert computed.count(1) == 2


def test_another_network_computes_again(tmp_path):
    def first_q(rng, net):
        return rbnlib.measure(net, 0, 10, seed=rng).q[0]

    for value in (0, 1):
        net = rbnlib.Network([[]], [[value]])
        assert sweep(first_q, 1, seed=1, store=tmp_path, net=net) == [value]


# Each defines value(), which is edited from 1 to 2. The experiment hides it from realization 0.
EDITS = [
    "def value(): return {}",
    "def value(x={}): return x",
    "x = {}\ndef value(): return x",
    "def f(): return {}\ndef value(): return [f() for _ in 'a'][0]",
    "def outer(x): return lambda: x\nvalue = outer({})",
    "class M:\n def f(self): return {}\ndef value(): return M().f()",
    "f = np.vectorize(lambda x: {})\ndef value(): return f(0)",
    "@singledispatch\ndef f(x): return 0\nf.register(int, lambda x: {})\ndef value(): return f(0)",
    "box = SimpleNamespace(f=lambda: {})\ndef value(): return box.f()",
    "box = defaultdict(lambda: {})\ndef value(): return box.default_factory()",
    "class M(NamedTuple):\n x: int\n def f(self): return {}\nvalue = M(0).f",
    "@dataclass(slots=True)\nclass M:\n x: int = 0\n def f(self): return {}\nvalue = M().f",
    "class M(ABC):\n def f(self): return {}\nvalue = M().f",
    "class M(Enum):\n X = {}\ndef value(): return M.X.value",
    "class M:\n f = property(lambda self: {})\ndef value(): return M().f",
    "@njit\ndef f(n): return f(n - 1) if n else {}\ndef value(): return f.py_func(0)",
    "@cache\ndef value(): return {}",
    "def value(): return value.x\nvalue.x = {}",
    "value = partial(lambda x: x, {})",
    "lock = Lock()\ndef value():\n with lock: return {}",
    "def value():\n try: import missing\n except ImportError: return {}",
    "def value():\n try: from . import missing\n except ImportError: return {}",
]
PREAMBLE = """
from abc import *; from collections import *; from dataclasses import *; from enum import Enum
from functools import *; from threading import Lock; from types import *; from typing import *
import numpy as np; from numba import njit
def run(rng): return value() if rng.bit_generator.seed_seq.spawn_key[0] else 0
"""


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("source", EDITS)
def test_edited_code_computes_again_and_unchanged_code_does_not(tmp_path, computed, source):
    for value in (1, 2, 1):
        cell = {"__name__": "__main__"}
        exec(PREAMBLE + source.format(value), cell)
        assert sweep(cell["run"], 2, seed=1, store=tmp_path).tolist() == [0, value]
    assert computed.count(1) == 2


@pytest.mark.parametrize("home", [".", "site-packages"])
@pytest.mark.parametrize(
    "body", ["return getattr(mine, 'h')()", "from mine.inner import h; return h()"]
)
def test_an_edited_module_computes_again(tmp_path, monkeypatch, computed, home, body):
    package = tmp_path / home / "mine"
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("from .inner import h")
    monkeypatch.syspath_prepend(package.parent)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for value in (1, 2, 1):
        (package / "inner.py").write_text(f"def h(): return {value}")
        cell = {"__name__": "__main__"}
        exec(f"{PREAMBLE}import mine\ndef value(): {body}", cell)
        assert sweep(cell["run"], 2, seed=1, store=tmp_path / "store").tolist() == [0, value]
        del sys.modules["mine"], sys.modules["mine.inner"]
    assert computed.count(1) == 2


def test_a_change_that_no_code_shows_is_caught_by_the_first_result(tmp_path, computed):
    path = tmp_path / "value.txt"
    for value in (1, 2, 1):
        path.write_text(str(value))
        found = sweep(lambda rng: int(path.read_text()), 3, seed=1, store=tmp_path)
        assert found.tolist() == [value] * 3
    assert computed.count(2) == 2


def test_what_cannot_be_compared_is_computed_and_not_stored(tmp_path):
    ones = (1 for _ in range(9))
    with pytest.warns(UserWarning, match="not stored.*generator"):
        assert sweep(lambda rng: next(ones), 2, seed=1, jobs=1, store=tmp_path).tolist() == [1, 1]
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("keys", [[1, 2], list(np.array(["a", "b"])), ["file", (2, 0.1), None]])
def test_any_keys_are_stored_and_come_back(tmp_path, computed, keys):
    draw = partial(lambda keys, rng: {key: rng.random() for key in keys}, keys)
    first, again = (sweep(draw, 3, seed=1, store=tmp_path) for _ in range(2))
    assert list(again) == keys
    np.testing.assert_equal(again, first)
    assert computed.count(2) == 1


def test_quick_realizations_share_a_file(tmp_path):
    rows = sweep(lambda rng: rng.random(), 300, seed=1, store=tmp_path)
    files = [dict(np.load(path)) for path in tmp_path.glob("*/*.npz")]
    assert len(files) < 30
    for file in files:
        np.testing.assert_array_equal(file["arr_0"], rows[file["realizations"]])


@pytest.mark.slow
@pytest.mark.parametrize(("module", "folders"), [("_kernels/_stepping.py", 2), ("plots.py", 1)])
def test_an_edited_engine_computes_again_and_a_new_look_does_not(tmp_path, module, folders):
    copy = shutil.copytree(Path(rbnlib.__file__).parent, tmp_path / "rbnlib")
    code = "import rbnlib; rbnlib.sweep(lambda rng: 1, 2, seed=1, store='store')"
    for _ in range(2):
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
        with (copy / module).open("a") as file:
            file.write("EDITED = True\n")
    assert len(list((tmp_path / "store").iterdir())) == folders


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[content.index(b"arr_1.npy") + 300] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize(
    "damage",
    [
        flip_a_bit,
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:-100]),
        lambda path: shutil.copy(next(path.parent.glob("2-*.npz")), path),
    ],
)
def test_a_damaged_result_is_computed_again(tmp_path, computed, damage):
    first = sweep(experiment, 3, seed=1, jobs=1, store=tmp_path)
    damage(next(tmp_path.glob("*/1-*.npz")))
    np.testing.assert_equal(sweep(experiment, 3, seed=1, store=tmp_path), first)
    assert computed[3:] == [0, 1]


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
    assert sorted(path.name[0] for path in tmp_path.glob("*/*")) == ["1", "2"]
    computed.clear()
    resumed = sweep(experiment, 4, seed=1, jobs=1, store=tmp_path)
    assert computed == [0, 3]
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


@pytest.mark.parametrize(("room", "most"), [(1.5e9, 1), (2.5e9, 2), (9e9, 4)])
def test_fewer_run_at_once_where_memory_is_short(monkeypatch, room, most):
    inside, crowds, together = set(), [], threading.Barrier(most, timeout=60)

    def hungry(rng):
        _memory.require("a test", 1e9)
        inside.add(threading.get_ident())
        crowds.append(len(inside))
        together.wait()
        time.sleep(0.01)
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


def test_a_file_that_is_held_open_costs_only_that_file(tmp_path, monkeypatch):
    held, replace = tmp_path / "claims.csv", Path.replace
    _files.write(held, "old")

    def as_on_windows(draft, target):
        if target == held:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    with (
        monkeypatch.context() as patch,
        pytest.warns(UserWarning, match="claims.csv is out of date"),
    ):
        patch.setattr(Path, "replace", as_on_windows)
        _files.write(held, "new")
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["new", "old"]
    _files.write(held, "newer")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["newer"]
