"""What was written against release 0.1.0, or stored by it, still works and gives its numbers.

The files in release/0.1.0 were made by that release, and are never refreshed.
"""

import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from processes import rows, run
from release import calls

import rbnlib

HERE = Path(__file__).parent / "release"
SEEDED = json.loads((HERE / "0.1.0/seeded.json").read_text())
OLD_FOLDER = HERE / "0.1.0/folder"


@pytest.mark.parametrize("name", calls.EXACT)
def test_a_seed_gives_the_same_bits(name):
    assert calls.digest(calls.EXACT[name]()) == SEEDED[name]


@pytest.mark.parametrize("name", calls.CLOSE)
def test_a_formula_gives_the_same_value(name):
    np.testing.assert_allclose(calls.CLOSE[name](), SEEDED[name], rtol=1e-7, atol=1e-9)


def test_pickles_open():
    old, new = pickle.loads((HERE / "0.1.0/objects.pickle").read_bytes()), calls.objects()
    for name in ("tables", "formulas"):
        assert old[name].names == new[name].names
        runs = [rbnlib.trajectory(made[name], 30, 0.1, seed=1) for made in (old, new)]
        np.testing.assert_array_equal(*runs)
    np.testing.assert_array_equal(old["attractor"].relevant, new["attractor"].relevant)
    np.testing.assert_equal(old["attractor"].escape(0.3, 1), new["attractor"].escape(0.3, 1))
    np.testing.assert_array_equal(old["measurement"].frozenness, new["measurement"].frozenness)
    assert old["distribution"].mean == pytest.approx(new["distribution"].mean)


def assert_same_cells(old_rows, new_rows):
    """Columns may be added at the end, and nothing else may change."""
    for old, new in zip(old_rows, new_rows, strict=True):
        assert list(new)[: len(old)] == list(old)
        for column, cell in old.items():
            assert cell == new[column] or float(cell) == pytest.approx(float(new[column]))


@pytest.mark.slow
def test_a_readers_notebook_writes_the_same_files(tmp_path):
    assert run(tmp_path, "reproduce", HERE / "reader.ipynb").returncode == 0
    for name in ("data/distance.csv", "data/draws.csv", "claims.csv"):
        assert_same_cells(rows(OLD_FOLDER / name), rows(tmp_path / "results" / name))
    for old in OLD_FOLDER.rglob("*.*"):
        assert old.suffix == ".npz" or (tmp_path / "results" / old.relative_to(OLD_FOLDER)).exists()


@pytest.mark.slow
def test_an_old_folder_stays_whole_and_joins_the_new_report(tmp_path):
    out = shutil.copytree(OLD_FOLDER, tmp_path / "results")
    shutil.copy(HERE / "reader.ipynb", tmp_path / "another.ipynb")
    text = (tmp_path / "another.ipynb").read_text(encoding="utf-8")
    for name in ("reader", "distance", "draws"):
        text = text.replace(rf"\"{name}\"", rf"\"another_{name}\"")
    (tmp_path / "another.ipynb").write_text(text.replace("another_reader", "another"), "utf-8")
    assert run(tmp_path, "reproduce", "another.ipynb").returncode == 0

    for old in OLD_FOLDER.glob("*/**/*.*"):
        assert (out / old.relative_to(OLD_FOLDER)).read_bytes() == old.read_bytes()
    for path in OLD_FOLDER.glob("store/distance-*/*.npz"):
        with np.load(out / path.relative_to(OLD_FOLDER)) as realization:
            assert realization["h"].shape == (2,)
    claims = [row for row in rows(out / "claims.csv") if row["notebook"] == "reader"]
    assert_same_cells(rows(OLD_FOLDER / "claims.csv"), claims)
    before, after = (json.loads((f / "provenance.json").read_bytes()) for f in (OLD_FOLDER, out))
    assert after["notebooks"]["reader"] == before["notebooks"]["reader"]
    assert "figures/distance.png" in (out / "index.html").read_text(encoding="utf-8")
