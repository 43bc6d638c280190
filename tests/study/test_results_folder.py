"""A run never replaces another's files."""

import errno
from pathlib import Path

import pytest
from processes import CHAPTER, report, rows, run

import rbnlib
from rbnlib import _files, plots
from rbnlib._book import cli
from rbnlib._study.results_folder import bundled_notebooks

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


def line():
    figure, (ax,) = plots.panels(height=1)
    plots.theory(ax, [0, 1], [0, 1], "line")
    return figure


@pytest.mark.parametrize("order", ["table figure", "figure table", "table figure table figure"])
def test_a_figure_and_a_table_may_share_a_name(tmp_path, capsys, order):
    for kind in order.split():
        study = rbnlib.Study("s", {"out": tmp_path}, {}, {})
        if kind == "table":
            study.table("x", "", {"a": [1]})
        else:
            study.figure(line(), "x", "")
    assert rows(tmp_path / "data/x.csv") == [{"a": "1"}]
    assert [row["y"] for row in rows(tmp_path / "data/x.figure.csv")] == ["0.0", "1.0"]
    assert "Saved as data/x.figure.csv, because" in capsys.readouterr().out


@pytest.mark.filterwarnings("ignore:the table h replaces")
def test_no_two_names_differ_only_in_case(save, capsys):
    for _ in range(2):
        assert save("a.ipynb", "h", "H", "h", "é") == ["H-2", "h", "é"]
        assert save("b.ipynb", "H", "E\u0301") == ["b/E\u0301", "b/H"]
    assert "Saved as data/H-2.csv, because H differs only in case" in capsys.readouterr().out


def test_a_name_that_the_book_takes_later_stays_with_its_holder(save, monkeypatch):
    assert save("a.ipynb", "x") == ["x"]
    monkeypatch.setattr("rbnlib._study.results_folder.BOOKS_NAMES", ["x"])
    assert save("a.ipynb", "x") == ["x"]


def test_forgetting_a_run_leaves_the_others_their_names(save, tmp_path):
    assert save("a/n.ipynb", "x") == ["x"]
    assert save("b/n.ipynb", "y") == ["y"]
    assert cli.main(["forget", "n", "--out", str(tmp_path / "out")]) == 0
    assert save("b/n.ipynb", "x", "y") == ["x", "y"]
    assert [path.stem for path in tmp_path.glob("out/sources/*")] == ["b-n"]


@pytest.mark.slow
def test_a_renamed_notebook_is_told_how_to_get_its_names_back(tmp_path):
    code = "import rbnlib\ns = rbnlib.Study('s', globals(), {}, {})\n"
    code += "s.table('x', '', dict(by=['%s']))\ns.finish()"
    for name in ("old", "new"):
        (tmp_path / f"{name}.py").write_text(code % name)
        done = run(tmp_path, "reproduce", f"{name}.py")
    out, advice = tmp_path / "results", "`rbnlib forget old --out results` frees it"
    for text in (done.stderr, *(page.read_text("utf-8") for page in out.rglob("[in]*.html"))):
        assert "Saved as data/new/x.csv, because the run old has taken the name x" in text
        assert advice in text

    assert cli.main(["forget", "odl", "--out", str(out)]) == 2
    assert cli.main(["forget", "old", "--out", str(out)]) == 0
    assert list(report(out)) == ["new"]
    assert rows(out / "data/x.csv") == [{"by": "old"}]
    assert "Saved as" not in run(tmp_path, "reproduce", "new.py").stderr
    assert rows(out / "data/x.csv") == [{"by": "new"}]


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    rbnlib.Study("s", {"out": "~/res"}, {}, {}).table("x", "", {"a": [1]})
    rbnlib.sweep(lambda rng: 1, 2, seed=1, store="~/store")
    assert cli.main(["notebooks", "~/copies"]) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
    assert sorted(path.name for path in tmp_path.glob("home/*")) == ["copies", "res", "store"]


def test_writing_a_model_touches_no_other_file(tmp_path):
    (tmp_path / "m.bnet.new").write_text("mine")
    for _ in range(2):
        rbnlib.write_bnet(rbnlib.Network([[0]], [[1, 0]]), tmp_path / "m.bnet")
    assert (tmp_path / "m.bnet.new").read_text() == "mine"


@pytest.mark.parametrize("users", [[], ["the user's"]])
def test_a_file_that_is_held_open_costs_only_that_file(tmp_path, monkeypatch, users):
    held, replace = tmp_path / "claims.csv", Path.replace
    _files.write(held, "old")
    for text in users:
        (tmp_path / "claims.csv.new").write_text(text)

    def as_on_windows(draft, target):
        if target == held:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    with (
        monkeypatch.context() as patch,
        pytest.warns(UserWarning, match="claims.csv is out of date"),
    ):
        patch.setattr(Path, "replace", as_on_windows)
        _files.write(held, "passing")
        _files.write(held, "new")
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["new", "old", *users]
    _files.write(held, "newer")
    assert sorted(path.read_text() for path in tmp_path.iterdir()) == ["newer", *users]
