"""A run never replaces another's files."""

import errno
from pathlib import Path

import pytest
from processes import CHAPTER, report, rows, run

import rbnlib
from rbnlib import _files
from rbnlib._study import bundled_notebooks

BOOK = bundled_notebooks()["08_your_network"]


@pytest.fixture
def save(tmp_path):
    """Save tables as a notebook in Jupyter would, and return where they went."""

    def as_notebook(path, *names, study="08_your_network", told_by="__session__", finish=True):
        path = tmp_path / path
        if not path.exists():
            _files.write(path, "")
        one = rbnlib.Study(study, {told_by: str(path), "out": tmp_path / "out"}, {}, {})
        for name in names:
            one.table(name, "", {"by": [str(path)]})
        if finish:
            one.finish()
        data = tmp_path / "out/data"
        own = [file for file in data.rglob("*.csv") if rows(file) == [{"by": str(path)}]]
        return sorted(file.relative_to(data).with_suffix("").as_posix() for file in own)

    return as_notebook


@pytest.mark.parametrize("study", ["08_your_network", "renamed"])
@pytest.mark.parametrize("told_by", ["__session__", "__vsc_ipynb_file__", "PAPERMILL_INPUT_PATH"])
def test_a_copy_of_the_same_name_leaves_the_books_files_alone(save, study, told_by):
    for _ in range(2):
        assert save(BOOK, "your_genes") == ["your_genes"]
        copys = save(f"mine/{BOOK.name}", "your_genes", "new", study=study, told_by=told_by)
        assert copys == ["mine-08_your_network/your_genes", "new"]
        assert save(BOOK) == ["your_genes"]


def test_the_book_leaves_an_earlier_copys_files_alone(save):
    assert save(f"mine/{BOOK.name}", "your_genes") == ["your_genes"]
    assert save(BOOK, "your_genes") == ["notebooks-08_your_network/your_genes"]
    assert save(f"mine/{BOOK.name}") == ["your_genes"]


def test_a_name_stays_with_its_first_user_who_need_not_finish(save):
    assert save("a.ipynb", "x", "fig1", finish=False) == ["a/fig1", "x"]
    assert save("a.ipynb", "y") == ["a/fig1", "x", "y"]
    assert save("b.ipynb", "x", "z") == ["b/x", "z"]


def test_scripts_and_untold_notebooks_are_kept_apart(save, tmp_path, monkeypatch):
    assert save("one.py", "x", study="s", told_by="__file__") == ["x"]
    assert save("b/two.py", "x", study="s", told_by="__file__") == ["b-s/x"]
    _files.write(tmp_path / "c/s.ipynb", "")
    monkeypatch.chdir(tmp_path / "c")
    assert save("c/s.ipynb", "x", study="s", told_by="nobody") == ["c-s/x"]


@pytest.mark.slow
def test_copies_that_run_side_by_side_keep_their_own_results(tmp_path):
    for seed, folder in enumerate("ab", 1):
        text = CHAPTER.read_text(encoding="utf-8").replace("seed = 1", f"seed = {seed}")
        _files.write(tmp_path / folder / "x.py", text)
    assert "so this run is b-x" in run(tmp_path, "reproduce", "a/x.py", "b/x.py").stderr
    out, runs = tmp_path / "results", report(tmp_path / "results")
    assert {name: runs[name]["parameters"]["seed"] for name in runs} == {"x": 1, "b-x": 2}
    one, other = (rows(out / "data" / f"{[*runs[name]['tables']][0]}.csv") for name in runs)
    assert one != other
    for figure in ("figures/x/fig1.png", "figures/b-x/fig1.png"):
        assert (out / figure).exists()
        assert figure in (out / "index.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_an_interrupted_run_keeps_its_name(tmp_path):
    kill_the_command = "import os\nif seed > 1:\n    os.kill(os.getppid(), 9)\n    os._exit(0)\n"
    for folder in "ab":
        _files.write(tmp_path / folder / "x.py", CHAPTER.read_text("utf-8") + kill_the_command)
    for script, seed in [("a/x.py", 2), ("b/x.py", 1)]:
        run(tmp_path, "reproduce", script, "--out", "out", "--set", f"seed={seed}")
    errors = {name: outcome["error"] for name, outcome in report(tmp_path / "out").items()}
    assert errors == {"x": "interrupted", "b-x": None}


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
