"""We replace or delete only files that we wrote, and only inside `out`."""

import json
import shutil
from itertools import permutations
from pathlib import Path

import pytest
from processes import contents, report, rows, run, saving, write_notebook

import rbnlib
from rbnlib import _files, plots
from rbnlib._book import cli
from rbnlib._book.report import add_run
from rbnlib._study import written_files

RELEASES = Path(__file__).parents[1] / "release"
FOREIGN_JSON = ['{"accuracy": 0.9}', '{"error": 0.1}', "[1]", "{}", "not JSON", '{"names": 3}']


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study(name="s"):
    return rbnlib.Study(name, {"out": "out"}, {}, {})


def line(height=1):
    figure, (ax,) = plots.panels(height=1)
    plots.theory(ax, [0], [height], "line")
    return figure


@pytest.mark.parametrize(
    "file",
    [
        "index.html",
        "claims.csv",
        "provenance.json",
        "notebooks/04_frozenness_k1.ipynb",
        "notebooks/04_frozenness_k1.html",
        "figures/fig5.pdf",
        "data/frozenness_k1_samples.csv",
        *(f"{folder}/04_frozenness_k1.json" for folder in ("runs", "records", "sources")),
    ],
)
def test_the_command_stops_before_it_starts_if_a_users_file_is_in_the_way(tmp_path, capsys, file):
    _files.write(tmp_path / file, "mine")
    assert cli.main(["reproduce", "04", "--out", "."]) == 2
    assert f"{file} would be replaced" in capsys.readouterr().err
    assert contents(tmp_path) == {tmp_path / file: b"mine"}


def test_a_notebook_is_not_replaced_by_its_executed_copy(tmp_path, capsys):
    text = write_notebook(tmp_path / "x.ipynb", "").read_bytes()
    written_files.write(tmp_path, "notebooks/mine.ipynb", text)  # so it even counts as ours
    assert cli.main(["reproduce", "notebooks/mine.ipynb", "--out", "."]) == 2
    assert "its executed copy would replace it" in capsys.readouterr().err


@pytest.mark.slow
def test_a_folder_that_the_notebook_computes_is_guarded_too(tmp_path):
    write_notebook(tmp_path / "x.ipynb", "out = 'o' + 'ut'", saving("x", 1))
    _files.write(tmp_path / "out/index.html", "mine")
    before = contents(tmp_path)
    done = run(tmp_path, "reproduce", "x.ipynb")
    assert done.returncode == 1
    assert "index.html would be replaced" in done.stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("is_an_edit", [False, True])
@pytest.mark.parametrize("file", ["data/x.csv", "figures/y.png", "figures/y.pdf"])
def test_a_study_replaces_only_what_is_still_as_it_wrote_it(tmp_path, file, is_an_edit):
    def save(value):
        one = study()
        one.table("x", "", {"a": [value]})
        one.figure(line(value), "y", "")

    if is_an_edit:
        save(1)
        save(2)
    _files.write(tmp_path / "out" / file, "mine")
    for _ in range(2):
        with pytest.raises(FileExistsError, match=file):
            save(3)
    assert (tmp_path / "out" / file).read_text() == "mine"


def test_a_link_does_not_lead_a_table_out_of_the_folder(tmp_path):
    (tmp_path / "out/data").mkdir(parents=True)
    (tmp_path / "out/data/x.csv").symlink_to(tmp_path / "elsewhere.csv")
    with pytest.raises(FileExistsError):
        study().table("x", "", {"a": [1]})


@pytest.mark.parametrize("name", ["../../mydata", "a/../../b", "/data/x", "", " ", ".", None, 3])
def test_a_name_must_be_a_text_that_stays_inside(tmp_path, name):
    with pytest.raises(ValueError, match="^the name of a figure or table must"):
        study().table(name, "", {"a": [1]})
    with pytest.raises(ValueError, match="^the name of a figure or table must"):
        study().figure(line(), name, "")
    with pytest.raises(ValueError, match="^the name of a run must"):
        study(name)
    assert contents(tmp_path) == {}


def test_tables_and_points_never_replace_each_other(tmp_path):
    saves = [("table", "z", 1), ("table", "z.figure", 2), ("figure", "z", 3)]
    orders = [*permutations(saves), *permutations([*saves[::2], ("figure", "z.figure", 2)])]
    for order in orders:
        shutil.rmtree("out", ignore_errors=True)
        one = study()
        for kind, name, value in order:
            if kind == "table":
                one.table(name, "", {"y": [value]})
            else:
                one.figure(line(value), name, "")
        saved = [float(rows(path)[0]["y"]) for path in tmp_path.glob("out/data/*.csv")]
        assert sorted(saved) == [1, 2, 3], order


@pytest.mark.parametrize("text", FOREIGN_JSON)
def test_foreign_json_is_neither_reported_nor_deleted(tmp_path, text):
    foreign = [tmp_path / "out" / part / "exp1.json" for part in ("runs", "records", "sources")]
    for path in foreign:
        _files.write(path, text)
    one = study()
    one.table("x", "", {"a": [1]})
    one.finish()
    add_run(Path("out"), "s", {"error": None})
    assert list(report(tmp_path / "out")) == ["s"]
    assert cli.main(["forget", "exp1", "--out", "out"]) == 2
    assert cli.main(["forget", "s", "--out", "out"]) == 0
    assert sorted(tmp_path.glob("out/*/*.json")) == sorted(foreign)


def test_a_damaged_record_of_ours_is_reported_and_replaced(tmp_path):
    study().finish()
    _files.write(tmp_path / "out/runs/s.json", '{"err')
    add_run(Path("out"), "other", {"error": None})
    assert "damaged" in report(tmp_path / "out")["s"]["error"]
    add_run(Path("out"), "s", {"error": None})
    assert report(tmp_path / "out")["s"]["error"] is None


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0", "0.4.0"])
def test_what_an_older_release_wrote_counts_as_ours_and_nothing_else(tmp_path, release):
    out = shutil.copytree(RELEASES / release / "folder", tmp_path / "out")
    theirs = [*out.glob("*.*"), *out.glob("[dfn]*/**/*.*")]
    mine = [out / name for name in ("data/mine.csv", "figures/mine.png", "notebooks/mine.ipynb")]
    for path in mine:
        path.write_text("mine")
    first_run = next(iter(report(out)))
    assert cli.main(["forget", first_run, "--out", "out"]) == 0
    ours = [p for p in theirs + mine if written_files.is_ours(out, p.relative_to(out).as_posix())]
    assert ours == theirs


def test_a_name_that_is_used_twice_in_one_run_gives_a_warning():
    one = study()
    one.table("x", "", {"k": [1]})
    with pytest.warns(UserWarning, match="the table x replaces an earlier one"):
        one.table("x", "", {"k": [2]})


def test_no_heading_becomes_a_formula_in_a_spreadsheet(tmp_path):
    study().table("x", "", {"=1+1": ["=2+2"], "h": [-1]})
    assert rows(tmp_path / "out/data/x.csv") == [{"'=1+1": "'=2+2", "h": "-1"}]


def test_a_table_of_samples_has_a_row_for_each_network_and_noise(tmp_path):
    one = study()
    one.samples("x", "", {2: {"h": [[1, 2], [3, 4]], "core": [5, 6]}}, n=10, p=[0.1, 0.2])
    one.finish()
    table = rows(tmp_path / "out/data/x_samples.csv")
    assert list(table[0]) == ["n", "k", "p", "seed", "realization", "h", "core"]
    assert list(table[2].values()) == ["10", "2", "0.1", "1", "1", "3", "6"]
    assert "x_samples" in json.loads((tmp_path / "out/records/s.json").read_bytes())["tables"]
    with pytest.raises(ValueError, match="must have the shape"):
        one.samples("x", "", {2: {"h": [[1, 2, 3]]}}, n=10, p=[0.1, 0.2])
