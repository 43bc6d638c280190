"""Stored results are used only if they are still right."""

import errno
import importlib.metadata
import random
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from test_sweeps import experiment

import rbnlib
from rbnlib import _files, sweep
from rbnlib._study.sweeps import fingerprint as _fingerprint
from rbnlib._study.sweeps import store as _store
from rbnlib._study.sweeps import task as _task


@pytest.fixture
def computed(monkeypatch):
    """The realizations that were really computed. Each is stored in a file of its own."""
    numbers, run = [], _task.Task.run
    monkeypatch.setattr(_task.Task, "run", lambda task, i: numbers.append(i) or run(task, i))
    monkeypatch.setattr(_store, "_SECONDS_PER_FILE", 0)
    return numbers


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


@pytest.mark.parametrize(
    "source",
    [
        "def value(): return int(Path('data/x.txt').read_text())",
        "path = Path('data') / 'x.txt'\ndef value(): return int(path.read_text())",
        "def value(path='~/data/x.txt'): return int(Path(path).expanduser().read_text())",
        "box = SimpleNamespace(x=[b'data/x.txt'])\ndef value(): return int(open(*box.x).read())",
        "paths = np.array(['data/x.txt'])\ndef value(): return int(Path(paths[0]).read_text())",
        "value = partial(lambda path: int(Path(path).read_text()), 'data/x.txt')",
    ],
)
def test_a_path_that_the_experiment_reaches_counts_by_content(
    tmp_path, monkeypatch, computed, source
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("data").mkdir()
    cell = {"__name__": "__main__", "Path": Path}
    exec(PREAMBLE + source, cell)
    for value in (1, 2, 1):
        Path("data/x.txt").write_text(str(value))
        assert sweep(cell["run"], 2, seed=1, store="store").tolist() == [0, value]
    assert computed.count(1) == 2


@pytest.mark.parametrize("kind", [str, Path])
def test_a_knock_out_in_a_models_file_computes_again(tmp_path, kind):
    def period(rng, model):
        return rbnlib.find_attractor(rbnlib.read_model(model), seed=rng).period

    model = tmp_path / "m.bnet"
    for seed in range(6):
        for rule in ("!A", "0"):
            model.write_text(f"A, !B\nB, {rule}")
            stored = sweep(period, 8, seed=seed, store=tmp_path, model=kind(model))
            np.testing.assert_array_equal(stored, sweep(period, 8, seed=seed, model=model))


def test_a_change_that_no_code_shows_is_caught_by_the_first_result(tmp_path, computed):
    def read(rng):
        return int((tmp_path / "value.txt").read_text())

    with pytest.warns(UserWarning, match="does not use its stored.*first realization") as said:
        for value in (1, 2, 1):
            (tmp_path / "value.txt").write_text(str(value))
            found = sweep(read, 3, seed=1, store=tmp_path)
            assert found.tolist() == [value] * 3
    assert len(said) == 1
    assert computed.count(2) == 2


WITH_SCIPY = """
import rbnlib
from scipy.stats import binom, expon, multivariate_normal, norm, poisson
frozen, joint = binom(9, {}), multivariate_normal([0, 1])
def draw(rng):
    print(end="x")
    laws = [poisson(2), norm, expon, frozen, joint]
    return sum(law.rvs(random_state=rng).sum() if law is joint else law.mean() for law in laws)
rbnlib.sweep(draw, 3, seed=1, store="store")
"""


@pytest.mark.slow
def test_a_sweep_that_uses_scipys_distributions_goes_on_in_a_new_process(tmp_path):
    def computed_with(chance):
        command = [sys.executable, "-c", WITH_SCIPY.format(chance)]
        return len(subprocess.check_output(command, cwd=tmp_path))

    assert [computed_with(chance) for chance in (0.5, 0.5, 0.4)] == [3, 1, 3]


@pytest.mark.parametrize("generator", [np.random.default_rng, random.Random])
def test_a_sweep_says_when_a_packages_object_keeps_it_from_going_on(tmp_path, computed, generator):
    def attempt():
        unseeded = generator()
        sweep(lambda rng: unseeded is None, 2, seed=1, store=tmp_path)

    attempt()
    with pytest.warns(UserWarning, match="does not use its stored results.*(Generator|Random)"):
        attempt()
    assert computed.count(1) == 2


@pytest.mark.parametrize(("installer", "is_own"), [("conda", False), ("pip", True)])
def test_conda_builds_from_a_folder_but_its_packages_are_published(
    tmp_path, monkeypatch, installer, is_own
):
    name, site = f"from_{installer}", tmp_path / "site-packages"
    notes = {
        "METADATA": f"Name: {name}\nVersion: 1",
        "top_level.txt": name,
        "INSTALLER": f"{installer}\n",
        "direct_url.json": '{"dir_info": {}, "url": "file:///work"}',
    }
    for file, text in notes.items():
        _files.write(site / f"{name}-1.dist-info" / file, text)
    (site / f"{name}.py").write_text("def f(): return 1")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setattr(_fingerprint, "_distributions", importlib.metadata.packages_distributions)
    assert bool(_fingerprint.fingerprint(__import__(name)).own_modules) == is_own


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


def test_quick_realizations_share_a_file(tmp_path, monkeypatch):
    run = _task.Task.run
    monkeypatch.setattr(_task.Task, "run", lambda task, i: run(task, i)._replace(seconds=1 / 64))
    rows = sweep(lambda rng: rng.random(), 300, seed=1, store=tmp_path)
    files = [dict(np.load(path)) for path in tmp_path.glob("*/*.npz")]
    assert len(files) == 5
    for file in files:
        np.testing.assert_array_equal(file["arr_0"], rows[file["realizations"]])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "folders"), [("_engine/synchronous_step.py", 2), ("plots.py", 1)]
)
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
