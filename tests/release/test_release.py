"""What was written against a release, or stored by it, still works and gives its numbers.

The files in each folder of release/ were made by that release, and are never refreshed.
"""

import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from processes import report, rows, run
from release import added_calls, book, calls, clock_calls, model_calls

import rbnlib

HERE = Path(__file__).parent
SEEDED = {
    name: result
    for path in HERE.glob("*/seeded.json")
    for name, result in json.loads(path.read_text()).items()
}
EXACT = calls.EXACT | added_calls.EXACT | clock_calls.EXACT | model_calls.EXACT
CLOSE = calls.CLOSE | added_calls.CLOSE
OLD_FOLDER = HERE / "0.1.0/folder"
NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
BOOKS = {release: book.released(release) for release in book.RELEASES}
each_book = pytest.mark.parametrize("released", BOOKS.values(), ids=BOOKS)
each_notebook = pytest.mark.parametrize("name", BOOKS["0.4.0"]["notebooks"])


@pytest.mark.parametrize("name", EXACT)
def test_a_seed_gives_the_same_bits(name):
    assert calls.digest(EXACT[name]()) == SEEDED[name]


@pytest.mark.parametrize("name", CLOSE)
def test_a_formula_gives_the_same_value(name):
    np.testing.assert_allclose(CLOSE[name](), SEEDED[name], rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0", "0.4.0"])
def test_public_names_keep_their_parameters_and_gain_only_optional_ones(release):
    now = added_calls.signatures()
    for name, released in json.loads((HERE / release / "signatures.json").read_text()).items():
        assert now[name][: len(released)] == released, name
        assert all("=" in added for added in now[name][len(released) :]), name


@pytest.mark.slow
@pytest.mark.parametrize("command", book.COMMANDS)
def test_the_command_keeps_its_flags(command):
    now = set(book.flags(command))
    for released in BOOKS.values():
        assert set(released["flags"].get(command, [])) <= now


@each_book
@each_notebook
def test_a_notebook_keeps_its_parameters_and_their_defaults(name, released):
    then = released["notebooks"][name]["parameters"]
    now = book.parameters(NOTEBOOKS / f"{name}.ipynb")
    assert set(then) <= set(now)
    # None only stands for a value that the next cell gives.
    defaults = {key: default for key, default in then.items() if default != "None"}
    assert {key: now[key] for key in defaults} == defaults


@each_book
@each_notebook
def test_a_notebook_still_saves_its_figures(name, released):
    now = book.figures(NOTEBOOKS / f"{name}.ipynb")
    assert set(released["notebooks"][name]["figures"]) <= set(now)


@each_book
@pytest.mark.parametrize("figure", book.PAPERS_FIGURES)
def test_a_figure_of_the_paper_keeps_the_numbers_of_each_series(figure, released):
    (name,) = (name for name, one in released["notebooks"].items() if figure in one["series"])
    then = released["notebooks"][name]["series"][figure]
    checksums = {line.split()[-1] for line in book.figures(NOTEBOOKS / f"{name}.ipynb")[figure]}
    lost = [line for line in then if line.split()[-1] not in checksums]
    assert lost == []


def test_pickles_of_a_study_a_model_and_functions_tell_what_they_told(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opened = pickle.loads((HERE / "0.4.0/objects.pickle").read_bytes())
    for name, then in json.loads((HERE / "0.4.0/told.json").read_text()).items():
        for thing in opened[name], pickle.loads(pickle.dumps(opened[name])):
            assert calls.digest(model_calls.use(name, thing)) == then, name


@pytest.mark.slow
def test_pickles_open_in_a_process_that_has_not_imported_rbnlib():
    code = "import pickle, sys; [pickle.load(open(path, 'rb')) for path in sys.argv[1:]]"
    subprocess.run([sys.executable, "-c", code, *HERE.glob("*/*.pickle")], check=True)


@pytest.mark.parametrize("file", ["fresh.pickle", "used.pickle"])
def test_pickled_objects_tell_what_they_told_and_can_be_pickled_again(file):
    opened = pickle.loads((HERE / "0.3.0" / file).read_bytes())
    for name, then in json.loads((HERE / "0.3.0/told.json").read_text()).items():
        for thing in opened[name], pickle.loads(pickle.dumps(opened[name])):
            assert repr(thing)
            assert calls.digest(clock_calls.use(thing)) == then, name


def test_pickles_of_models_chains_and_landscapes_open():
    old, new = pickle.loads((HERE / "0.2.0/objects.pickle").read_bytes()), added_calls.objects()
    np.testing.assert_array_equal(
        *(rbnlib.trajectory(x["model"], 9, 0.1, seed=1) for x in (old, new))
    )
    in_basin = old["landscape"].basin_of == 0
    assert old["stationary"].lifetime(in_basin) == pytest.approx(
        new["stationary"].lifetime(in_basin)
    )
    np.testing.assert_array_equal(old["landscape"].rates, new["landscape"].rates)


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


def stored_rows(store):
    """Each stored realization, as the manual says to read format 2."""
    found = []
    for path in store.glob("*/*.npz"):
        with np.load(path) as file:
            keys, numbers = file["keys"].tolist(), file["realizations"].tolist()
            found += [(keys, i, file["arr_0"][row].tolist()) for row, i in enumerate(numbers)]
    return sorted(found)


@pytest.mark.slow
@pytest.mark.parametrize("is_fresh", [True, False])
@pytest.mark.parametrize(("release", "stored"), [("0.2.0", 16), ("0.3.0", 12), ("0.4.0", 6)])
def test_a_notebook_and_its_copy_keep_their_paths_and_numbers(tmp_path, release, stored, is_fresh):
    old, here = HERE / release / "folder", shutil.copytree(HERE / release, tmp_path / "here")
    out, scripts = here / "folder", ["mine/chapter.py", "chapter.py"]
    if is_fresh:
        shutil.rmtree(out)
        scripts.reverse()
    for script in scripts:
        assert run(here, "reproduce", script, "--out", "folder").returncode == 0
        if not is_fresh:
            assert [*report(out)] == [*report(old)]
    tables = {old / "claims.csv", *old.glob("data/**/*.csv")}
    for path in tables - {old / "data/first_try.csv"}:  # that one is another file's
        assert_same_cells(rows(path), rows(out / path.relative_to(old)))
    for name, then in report(old).items():
        for part in ("parameters", "figures", "tables", "notes", "source"):
            assert report(out)[name][part] == then[part]
    assert len(stored_rows(old / "store")) == stored
    assert stored_rows(out / "store") == sorted(stored_rows(old / "store") * (1 if is_fresh else 2))


@pytest.mark.slow
def test_a_folder_with_sources_stays_whole_when_a_newcomer_wants_its_names(tmp_path):
    old, here = HERE / "0.3.0/folder", shutil.copytree(HERE / "0.3.0", tmp_path / "here")
    out, newcomer = here / "folder", here / "yours/chapter.py"
    newcomer.parent.mkdir()
    text = (here / "chapter.py").read_text(encoding="utf-8").replace("seed = 1", "seed = 3")
    newcomer.write_text(text.replace('"shares"', '"first_try"'), encoding="utf-8")
    assert run(here, "reproduce", "yours/chapter.py", "--out", "folder").returncode == 0

    for path in old.glob("*/**/*.*"):
        kept = (out / path.relative_to(old)).read_bytes()
        # A page gains a link to the newcomer.
        assert kept == path.read_bytes() or path.suffix == ".html", path
    runs = report(out)
    added = runs.pop("yours-chapter")
    assert runs == report(old)
    saved = [*added["figures"], *added["tables"]]
    assert saved == [f"yours-chapter/{name}" for name in ("damage", "first_try", "clock_screen")]
    claims = [row for row in rows(out / "claims.csv") if row["notebook"] != "yours-chapter"]
    assert_same_cells(rows(old / "claims.csv"), claims)
    for released in BOOKS.values():
        assert book.columns(out / "claims.csv")[: len(released["claims"])] == released["claims"]
    page = (out / "index.html").read_text(encoding="utf-8")
    for name in ("damage", "mine-chapter/damage", "yours-chapter/damage"):
        assert f"figures/{name}.png" in page
    for name in runs:
        assert "A table of its own." in (out / f"notebooks/{name}.html").read_text(encoding="utf-8")
