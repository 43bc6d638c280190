"""A reader's notebook runs as written."""

import subprocess
import sys
import warnings

import jupytext
import pytest
from processes import CHAPTER, PATIENCE, rows, run

from rbnlib._command._notebooks import load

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
