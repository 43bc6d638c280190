"""A reader's notebook runs as written."""

import json
import subprocess
import sys
import warnings

import jupytext
import papermill
import pytest
from processes import CHAPTER, PATIENCE, contents, rows, run, saving, write_notebook

import rbnlib
from rbnlib import _files
from rbnlib._book.load_notebook import load
from rbnlib._book.notebook_copies import for_download
from rbnlib._book.sibling_files import may_be_relative_path

pytestmark = pytest.mark.slow
SCRIPT = """
# %% [markdown]
# # Mine, with a broken formula: $x_$

# %% tags=["parameters"]
# Any comment
%config InlineBackend.figure_format = "png"
scale = "paper"
out = "my" + " folder"
pin = None
weights = [w / 2 for w in range(3)]
gain = 0.5

# %%
import rbnlib
study = rbnlib.Study("mine", globals(), dict(n=10, pin=None), dict(n=20))
n, pin = study.values("n pin")
study.table("values", "What ran.", {"n": [n], "gain": [2 * gain], "pins": [len(pin or {})]})
study.finish()
"""


def test_a_script_runs_with_its_own_settings_and_those_typed(tmp_path):
    (tmp_path / "x.py").write_text(SCRIPT)
    done = run(tmp_path, "reproduce", "x.py", "--set", "gain=4", "pin=A=0", "--set", "pin=B=1")
    assert done.returncode == 0, done.stderr
    out = tmp_path / "my folder"
    assert rows(out / "data/values.csv") == [{"n": "20", "gain": "8", "pins": "2"}]
    assert "data/values.csv" in (out / "index.html").read_text(encoding="utf-8")
    assert "<code>x_</code>" in (out / "notebooks/x.html").read_text(encoding="utf-8")
    assert not (tmp_path / "results").exists()


def test_papermill_runs_it_with_paths_and_a_parameter_of_its_own(tmp_path):
    notebook = jupytext.reads(SCRIPT, "py")
    notebook.metadata.kernelspec = {"name": "python3", "language": "python", "display_name": ""}
    for name, gain, flags in [("one", "3", ["--inject-paths"]), ("two", "4", [])]:
        jupytext.write(notebook, tmp_path / f"{name}.ipynb")
        options = [*flags, "-p", "gain", gain, "-p", "out", "0.1"]
        command = [sys.executable, "-m", "papermill", f"{name}.ipynb", "done.ipynb", *options]
        subprocess.run(command, cwd=tmp_path, check=True, timeout=PATIENCE)
    assert rows(tmp_path / "0.1/data/values.csv")[0]["gain"] == "6"
    assert rows(tmp_path / "0.1/data/two/values.csv")[0]["gain"] == "8"


def test_a_pair_that_has_drifted_apart_gives_a_warning(tmp_path):
    notebook = jupytext.reads("# %%\n%env A=1\nx = 1", "py:percent")
    notebook.metadata.jupytext.formats = "ipynb,py:percent"
    for suffix in ("ipynb", "py"):
        jupytext.write(notebook, tmp_path / f"pair.{suffix}")
    with warnings.catch_warnings(action="error"):
        load(str(tmp_path / "pair.ipynb"))
    (tmp_path / "pair.py").write_text("# %%\nx = 2")
    with pytest.warns(UserWarning, match="different code; .*pair.ipynb runs"):
        load(str(tmp_path / "pair.ipynb"))


def test_plain_python_prints_text_and_saves_the_pictures(tmp_path, monkeypatch):
    monkeypatch.delenv("RBNLIB_OUT")
    command = [sys.executable, CHAPTER]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True, encoding="utf-8")
    assert "A figure whose name the book uses too." in printed.splitlines()
    assert len(printed) < 1000
    assert (tmp_path / "results/figures/chapter/fig1.png").exists()


@pytest.mark.parametrize("caller", ["Jupyter", "the command"])
def test_notebooks_that_another_one_calls_keep_their_own_names(tmp_path, monkeypatch, caller):
    for value, name in enumerate("ab"):
        write_notebook(tmp_path / f"{name}.ipynb", "out = 'res'", saving(name, value))
    calls = "import papermill\nfor name in 'ab': papermill.execute_notebook(name + '.ipynb', None)"
    outer = write_notebook(tmp_path / "outer.ipynb", "", calls)
    if caller == "Jupyter":
        monkeypatch.setenv("JPY_SESSION_NAME", str(outer))
        monkeypatch.chdir(tmp_path)
        exec(calls, {})
    else:
        assert run(tmp_path, "reproduce", outer).returncode == 0
    assert rows(tmp_path / "res/data/x.csv") == [{"value": "0"}]
    assert rows(tmp_path / "res/data/b/x.csv") == [{"value": "1"}]


def test_what_lies_beside_a_notebook_is_found_and_so_is_what_lies_here(tmp_path):
    files = {
        "helpers.py": "VALUE = 1",
        "only_here.py": "",
        "here.txt": "3",
        "mine/here.txt": "4",
        "mine/helpers.py": "VALUE = 2",
        "mine/models/m.bnet": "A, B\nB, A\nC, A",
    }
    for name, text in files.items():
        _files.write(tmp_path / name, text)
    imports = "import helpers, only_here"
    read = "rbnlib.read_model('models/' + 'm.bnet').n"
    write_notebook(tmp_path / "mine/a.ipynb", "", imports, saving("a", f"helpers.VALUE, {read}"))
    read = "open('here.txt').read()"
    write_notebook(tmp_path / "mine/b.ipynb", "", imports, saving("b", f"helpers.VALUE, {read}"))
    done = run(tmp_path, "reproduce", "mine/a.ipynb", "mine/b.ipynb", "--jobs", "1")
    assert done.returncode == 0, done.stderr
    for table in ("x", "b/x"):
        assert rows(tmp_path / f"results/data/{table}.csv") == [{"value": "2"}, {"value": "3"}]
    assert "b: it ran in your folder, where here.txt is not what lies beside it" in done.stderr
    assert not (tmp_path / "mine/results").exists()


def test_only_a_file_that_lies_beside_a_notebook_makes_it_run_again(tmp_path):
    for name, text in {"typed.txt": "1", "mine/typed.txt": "2", "mine/my data.txt": "3"}.items():
        _files.write(tmp_path / name, text)
    log = "open('log.txt', 'a').write('x')"
    write_notebook(tmp_path / "mine/fails.ipynb", "", log, "open('nowhere.txt')")
    write_notebook(tmp_path / "mine/looks.ipynb", "", "import glob\nglob.glob('my*.txt')")
    read = saving("moves", "open(source).read(), open('my data.txt').read()")
    write_notebook(tmp_path / "mine/moves.ipynb", "source = 'none'\nout = 'r' + 'es'", read)
    names = [f"mine/{name}.ipynb" for name in ("fails", "looks", "moves")]
    done = run(tmp_path, "reproduce", *names, "--set", "source=typed.txt")
    assert "rbnlib: fails failed" in done.stderr
    assert (tmp_path / "log.txt").read_text() == "x"
    assert not (tmp_path / "mine/log.txt").exists()
    assert "looks: it ran in your folder, where my*.txt is not" in done.stderr
    assert rows(tmp_path / "res/data/x.csv") == [{"value": "1"}, {"value": "3"}]


def test_the_words_of_an_error_make_no_notebook_run_again(tmp_path):
    _files.write(tmp_path / "mine/notes.txt", "")
    errors = {"a": "KeyError('memory')", "b": "ValueError('see notes.txt')"}
    for name, error in errors.items():
        log = f"open({str(tmp_path / 'log.txt')!r}, 'a').write('{name}')"
        write_notebook(tmp_path / f"mine/{name}.ipynb", "", f"{log}\nraise {error}")
    done = run(tmp_path, "reproduce", "mine/a.ipynb", "mine/b.ipynb", "--jobs", "2")
    assert sorted((tmp_path / "log.txt").read_text()) == ["a", "b"]
    assert "it needs" not in done.stderr


def test_a_typed_path_never_changes_its_meaning(tmp_path):
    _files.write(tmp_path / "mine/data.txt", "1")
    _files.write(tmp_path / "mine/summary.csv", "mine")
    code = "import numpy\nnumpy.loadtxt('data.txt')\nopen(save, 'w').write('new')"
    write_notebook(tmp_path / "mine/x.ipynb", "save = 'a.csv'", code)
    before = contents(tmp_path / "mine")
    done = run(tmp_path, "reproduce", "mine/x.ipynb", "--set", "save=summary.csv")
    assert done.returncode == 1
    assert f"(cd {tmp_path / 'mine'})" in done.stderr
    assert contents(tmp_path / "mine") == before


@pytest.mark.parametrize(
    ("text", "is_unclear"),
    [
        *((text, True) for text in ("new.csv", "batch", "a.csv,b.csv", "x/y", "*", "..", "here")),
        ("table", True),  # the notebook may add the ending
        *((text, False) for text in ("red", "0.5", "/data/a.csv", "~/a.csv", "")),
    ],
)
def test_which_typed_texts_may_be_paths(tmp_path, monkeypatch, text, is_unclear):
    for name in ("mine/batch/a.csv", "mine/table.csv", "here/a.csv"):
        _files.write(tmp_path / name, "")
    monkeypatch.chdir(tmp_path)
    assert may_be_relative_path(text, tmp_path / "mine") == is_unclear


@pytest.mark.parametrize("route", ["the command", "papermill's command", "papermill's function"])
def test_a_record_has_the_version_and_every_parameter(tmp_path, route):
    own = "import numpy\ngain = 0.5\nlabel = 'a'\nsizes = numpy.arange(2)"
    path = write_notebook(tmp_path / "x.ipynb", own, "other = 1", saving("s", "gain"))
    if route == "the command":
        run(tmp_path, "reproduce", path, "--out", "res", "--set", "gain=2")
    elif route == "papermill's function":
        papermill.execute_notebook(path, None, {"gain": 2, "out": "res"}, cwd=tmp_path)
    else:
        options = ["-p", "gain", "2", "-p", "out", "res"]
        command = [sys.executable, "-m", "papermill", *options, path, "done.ipynb"]
        subprocess.run(command, cwd=tmp_path, check=True)
    record = json.loads((tmp_path / "res/records/s.json").read_bytes())
    assert record["versions"]["rbnlib"] == rbnlib.__version__
    common = {"scale": "quick", "seed": 1, "out": "res", "jobs": None, "scheduler": None}
    assert record["parameters"] == common | {"gain": 2, "label": "a", "sizes": [0, 1]}


@pytest.mark.parametrize("files", [["-", "out1.ipynb"], ["out1.ipynb"]])
def test_a_notebook_that_is_piped_into_papermill_is_named_by_its_study(tmp_path, files):
    text = write_notebook(tmp_path / "x.ipynb", "out = 'res'", saving("s", 1)).read_bytes()
    command = [sys.executable, "-m", "papermill", *files]
    subprocess.run(command, cwd=tmp_path, input=text, check=True)
    assert [path.stem for path in tmp_path.glob("res/sources/*")] == ["s"]


def values_in(notebook):
    namespace = {}
    for cell in notebook.cells:
        exec(cell.source, namespace)
    return namespace


def test_an_edit_to_a_downloaded_notebook_counts(tmp_path):
    cell = "out = None  # où\nscale = None\nsizes = [\n  1]\ngain = 1\ntwice = 2 * gain"
    path = write_notebook(tmp_path / "x.ipynb", cell)
    executed = load(str(path)).with_settings({"sizes": "3,4", "gain": "5", "out": "big", "seed": 2})
    download = for_download(executed)
    assert values_in(download) == values_in(executed)
    first = download.cells[0]
    assert "out = 'big'  # où\nscale = 'quick'\nsizes = [3, 4]\n" in first.source
    first.source = first.source.replace("big", "mine").replace("quick", "paper")
    assert [values_in(download)[name] for name in ("out", "scale")] == ["mine", "paper"]


@pytest.mark.parametrize("runner", ["the command", "papermill's command", "papermill's function"])
def test_a_reader_may_head_a_cell_with_papermills_comment(tmp_path, runner):
    cells = "out = 'res'\nseed = 1", "# Parameters\nwidth = 3", saving("x", "width")
    path = write_notebook(tmp_path / "mine.ipynb", *cells)
    if runner == "the command":
        run(tmp_path, "reproduce", path, "--set", "seed=2")
    elif runner == "papermill's function":
        papermill.execute_notebook(path, None, {"seed": 2}, cwd=tmp_path)
    else:
        command = [sys.executable, "-m", "papermill", path, "done.ipynb", "-p"]
        misspelt = subprocess.run([*command, "T", "2"], cwd=tmp_path, capture_output=True)
        assert b"unknown parameter 'T'" in misspelt.stderr
        subprocess.run([*command, "seed", "2"], cwd=tmp_path, check=True)
    assert rows(tmp_path / "res/data/x.csv") == [{"value": "3"}]
