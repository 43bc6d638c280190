"""The two recipes of docs/batch.md: a grid of papermill runs, and notebooks under nbval."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
from processes import PATIENCE, contents, rows, write_notebook

import rbnlib
from rbnlib._book import cli

pytestmark = pytest.mark.slow
MANUAL = (Path(__file__).parents[2] / "docs/batch.md").read_text(encoding="utf-8")
AS_A_USER = {key: os.environ[key] for key in os.environ if not key.startswith(("RBNLIB", "TQDM"))}
AS_A_USER["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


def shell(script, folder):
    command = ["bash", "-e", "-c", script]
    options = dict(env=AS_A_USER, capture_output=True, text=True, timeout=PATIENCE)
    return subprocess.run(command, cwd=folder, **options)


def test_the_grid_ends_in_a_table_and_a_plot(tmp_path):
    recipe = MANUAL.partition("## A grid of runs")[2].partition("\n## ")[0]
    grid = re.search(r"```sh\n(.*?)```", recipe, re.DOTALL)[1]
    grid = re.sub(r"for n in [^;]*", "for n in 1e2 2e2", grid)
    grid = re.sub(r"for seed in [^;]*", "for seed in 7", grid)
    (tmp_path / "gather.py").write_text(re.search(r"```py\n(.*?)```", recipe, re.DOTALL)[1])
    done = shell(f"{grid}\npython gather.py", tmp_path)
    assert done.returncode == 0, done.stderr

    table = rows(tmp_path / "grid.csv")
    assert {(row["n"], row["seed"]) for row in table} == {("100", "7"), ("200", "7")}
    assert (tmp_path / "finite_size.png").read_bytes().startswith(b"\x89PNG")
    larger = [float(row["h"]) for row in table if (row["n"], row["p"]) == ("200", "0.1")]
    mean, error = rbnlib.stats.mean_and_error(larger)
    assert abs(mean - rbnlib.theory.hamming(2, 0.1)) < 5 * error


def test_the_example_notebook_passes_strict(tmp_path):
    recipe = MANUAL.partition("## A notebook as a regression test")[2]
    (tmp_path / "mine.py").write_text(re.search(r"```py\n(.*?)```", recipe, re.DOTALL)[1])
    done = shell("rbnlib reproduce mine.py --strict", tmp_path)
    assert (done.returncode, "The main result holds." in done.stdout) == (0, True), done.stderr


SLOW_SWEEP = """
import time
import rbnlib
study = rbnlib.Study("mine", globals(), {}, {})
def draw(rng):
    time.sleep(0.4)
    return rng.random() + float(open("offset.txt").read())
study.table("x", "", {"value": study.sweep(draw, 4)})
study.finish()
"""


def test_nbval_works_in_a_folder_of_copies_and_notices_a_changed_number(tmp_path):
    assert cli.main(["notebooks", str(tmp_path)]) == 0
    for chapter in tmp_path.glob("[0-9]*"):  # they run under nbval with the other tests
        chapter.unlink()
    (tmp_path / "offset.txt").write_text("0")
    # A run that has taken the table's name makes the stored output say where the table went.
    rbnlib.Study("other", {"out": tmp_path / "results"}, {}, {}).table("x", "", {"a": [1]})
    path = write_notebook(tmp_path / "mine.ipynb", "out = 'results'\njobs = 1", SLOW_SWEEP)
    notebook = nbformat.read(path, 4)
    nbclient.NotebookClient(notebook).execute(env=AS_A_USER, cwd=tmp_path)
    assert "Saved as" in str(notebook)
    nbformat.write(notebook, path)
    (tmp_path / "results/provenance.json").write_text("{}")
    write_notebook(tmp_path / "results/notebooks/copy.ipynb", "1 / 0")

    before = contents(tmp_path / "results")
    done = shell("pytest --nbval", tmp_path)
    assert done.returncode == 0, done.stdout
    assert contents(tmp_path / "results") == before
    (tmp_path / "offset.txt").write_text("0.01")
    assert shell("pytest --nbval", tmp_path).returncode == 1
