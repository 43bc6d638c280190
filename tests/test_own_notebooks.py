"""A reader's notebook runs as written, and keeps its own results."""

import json
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from xml.etree import ElementTree

import jupytext
import pytest
from processes import PATIENCE, rows, run

import rbnlib
from rbnlib._command._markdown import to_html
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


def report(out):
    return json.loads((out / "provenance.json").read_bytes())["notebooks"]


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


def test_copies_in_one_folder_keep_their_own_results(tmp_path):
    original = Path(rbnlib.__file__).parents[1] / "notebooks/08_your_network.py"
    text = original.read_text(encoding="utf-8").replace("seed = 1\n", "seed = 2\n")
    (tmp_path / "mine").mkdir()
    (tmp_path / "variant.py").write_text(text, encoding="utf-8")
    (tmp_path / "mine/variant.py").write_text(SCRIPT.replace('"my" + " folder"', "None"))
    small = ["--set", "steps=200", "realizations=2", "p=0.1"]
    assert run(tmp_path, "reproduce", "variant.py", "08", *small).returncode == 0
    assert run(tmp_path, "reproduce", "mine/variant.py").returncode == 0

    out, runs = tmp_path / "results", report(tmp_path / "results")
    assert {name: runs[name]["parameters"]["seed"] for name in runs} == {
        "08_your_network": 1,
        "variant": 2,
        "mine-variant": 1,
    }
    assert rows(out / "data/your_genes.csv") != rows(out / "data/variant/your_genes.csv")
    for figure in ("figures/your_response.png", "figures/variant/your_response.png"):
        assert (out / figure).exists()
        assert figure in (out / "index.html").read_text(encoding="utf-8")


def test_results_that_no_longer_belong_are_set_aside(tmp_path):
    assert run(tmp_path, "notebooks", ".").returncode == 0
    (tmp_path / "model.bnet").write_text("A, !B\nB, A")
    small = ["--set", "steps=200", "realizations=2", "p=0.1"]
    out = tmp_path / "results"
    assert "different code" not in run(tmp_path, "reproduce", "08_your_network.py", *small).stderr
    copys_genes = rows(out / "data/your_genes.csv")

    assert "your copy" in run(tmp_path, "reproduce", "08", *small, "seed=2").stderr
    assert rows(out / "earlier/data/your_genes.csv") == copys_genes
    held_genes = rows(out / "data/your_genes_held.csv")

    assert run(tmp_path, "reproduce", "08", *small, "model=model.bnet").returncode == 0
    assert not [*out.glob("data/*_held.*"), *out.glob("figures/*_held.*")]
    assert rows(out / "earlier/data/your_genes_held.csv") == held_genes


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


def test_an_interrupted_run_keeps_its_name(tmp_path):
    kill_the_command = "import os\nif gain > 1:\n    os.kill(os.getppid(), 9)\n    os._exit(0)\n"
    for folder in ("a", "b"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.py").write_text(SCRIPT + kill_the_command)
    for script, gain in [("a/x.py", 1), ("a/x.py", 2), ("b/x.py", 1)]:
        run(tmp_path, "reproduce", script, "--out", "out", "--set", f"gain={gain}")
    errors = {name: outcome["error"] for name, outcome in report(tmp_path / "out").items()}
    assert errors == {"x": "interrupted", "b-x": None}


def test_a_killed_kernel_fails_its_notebook_alone(tmp_path):
    (tmp_path / "dies.py").write_text(
        "# %%\nprint('so far')\n\n# %%\nimport os\nos.kill(os.getpid(), 9)"
    )
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/beside.py").write_text("TEXT = 'mind this'")
    (tmp_path / "mine/lives.py").write_text("import beside, warnings\nwarnings.warn(beside.TEXT)")
    done = run(tmp_path, "reproduce", "dies.py", "mine/lives.py", "--jobs", "1")
    assert done.returncode == 1
    assert "dies failed: its kernel was killed (SIGKILL)" in done.stderr
    assert "lives: Warning: mind this" in done.stderr
    assert report(tmp_path / "results")["lives"]["error"] is None
    assert "mind this" in (tmp_path / "results/index.html").read_text(encoding="utf-8")
    assert "so far\n" in (tmp_path / "results/notebooks/dies.html").read_text(encoding="utf-8")


def test_notebooks_share_the_workers_and_a_hungry_one_runs_alone(tmp_path):
    code = (
        "import json, os\nshare = json.load(open(os.environ['RBNLIB_SHARE']))\n"
        "assert share['workers'] * share['notebooks'] == 2\n"
    )
    hungry = "if not os.path.exists('tried'):\n    open('tried', 'w')\n    raise MemoryError\n"
    (tmp_path / "a.py").write_text(f"{code}{hungry}assert share['notebooks'] == 1")
    (tmp_path / "b.py").write_text(code)
    done = run(tmp_path, "reproduce", "a.py", "b.py", "--jobs", "2")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("formula", "tag", "texts"),
    [
        (r"\text{a<b}", "mtext", ["a<b"]),
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned}", "mtr", ["a=b", "c=d"]),
        (r"x_", "code", ["x_"]),
        (r"\frac{1}", "code", [r"\frac{1}"]),
        (r"\unheardof{x}", "code", [r"\unheardof{x}"]),
    ],
)
def test_a_formula_is_typeset_or_shown_as_written(formula, tag, texts):
    page = ElementTree.fromstring(to_html(f"$${formula}$$"))
    assert ["".join(part.itertext()) for part in page.findall(f".//{{*}}{tag}")] == texts


def test_an_installation_that_cannot_be_written_to_just_compiles(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(rbnlib.__file__).parent, tmp_path / "rbnlib", ignore=ignored)
    # Files stand where the folders for the cache would go, since permissions do not stop root.
    for blocked in (copy / "_kernels/__pycache__", tmp_path / "home"):
        blocked.touch()
    home = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    code = "import rbnlib as r; print(r.find_attractor(r.Network([[0]], [[1, 0]])).period)"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | home
    )
    assert printed.split() == [b"2"]
