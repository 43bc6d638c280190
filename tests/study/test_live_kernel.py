"""The parameters are what the reader last set, in whatever order the cells are run."""

import re
import sys

import jupytext
import pytest
from IPython.core.interactiveshell import InteractiveShell
from processes import CHAPTER
from traitlets.config import Config

from rbnlib._study.results_folder import bundled_notebooks

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def code_cells(path):
    return [cell.source for cell in jupytext.read(path).cells if cell.cell_type == "code"]


PARAMETERS, STUDY, *_ = code_cells(bundled_notebooks()["02_hamming"])
OLD_PARAMETERS, OLD_STUDY, *_ = code_cells(CHAPTER)
OLD_LOOPS = "for k in ks: pass\nfor p in ps: pass"
OLD_EDITED = OLD_PARAMETERS.replace("k = None", "k = 3")


@pytest.fixture
def kernel(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    monkeypatch.chdir(tmp_path)
    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))

    def run(*cells):
        for cell in cells:
            shell.run_cell(cell, store_history=True).raise_error()
        return shell.user_ns

    return run


@pytest.mark.parametrize(
    ("cells", "names", "expected"),
    [
        ([], "n k", [5000, [1, 2, 3, 4, 5]]),
        (["n = 10**3"], "n", [1000]),
        (["p = np.linspace(0, 0.5, 3)"], "p", [[0, 0.25, 0.5]]),
        (["n, steps = 100, 200"], "n steps", [100, 200]),
        (["seed += 1", STUDY, "seed += 1"], "seed", [3]),
        (["k = [1]", STUDY, "k.append(2)"], "k", [[1, 2]]),
        (["scale = 'paper'"], "n", [10_000]),
        (["n = 70", STUDY, PARAMETERS], "n", [5000]),
        (["%%time\n" + PARAMETERS.replace("\nn = None", "\nn = 70")], "n", [70]),
        (["%%writefile settings.py\nn = 80", "%run -i settings.py"], "n", [80]),
        (["own = None"], "own", [None]),
        ([PARAMETERS + "\nown = {1}"], "own", [{1}]),
    ],
)
def test_the_study_reads_what_was_last_set(kernel, cells, names, expected):
    assert kernel(PARAMETERS, STUDY, *cells, STUDY)["study"].values(names) == expected


def test_no_cell_is_run_behind_the_readers_back(kernel):
    noisy = PARAMETERS + "\ncalls.append(1)"
    assert kernel("calls = []", noisy, STUDY, noisy, "n = 20", STUDY)["calls"] == [1, 1]


def test_an_unknown_value_is_named(kernel):
    with pytest.raises(ValueError, match="'stesp'; the nearest match is 'steps'"):
        kernel(PARAMETERS, STUDY, "study.values('stesp')")


@pytest.mark.parametrize(
    ("cells", "ks"),
    [
        ([OLD_PARAMETERS], [1, 3]),
        ([OLD_EDITED], [3]),
        (["%%time\n" + OLD_EDITED, "import numpy"], [3]),
    ],
)
def test_a_notebook_that_reuses_names_runs_again_from_the_top(kernel, cells, ks):
    found = kernel(OLD_PARAMETERS, OLD_STUDY, OLD_LOOPS, *cells, OLD_STUDY)
    assert (found["n"], found["ks"], found["ps"]) == (60, ks, [0.05, 0.2])


@pytest.mark.parametrize(
    "cells",
    [[OLD_STUDY], [OLD_STUDY.replace("chapter", "renamed")], ["scale = 'paper'", OLD_STUDY]],
)
def test_its_study_cell_alone_says_what_to_do(kernel, cells):
    kernel(OLD_PARAMETERS, OLD_STUDY, OLD_LOOPS)
    for _ in range(2):
        with pytest.raises(ValueError, match="k, p may be left over.*run that cell"):
            kernel(*cells)
    assert kernel(OLD_PARAMETERS, OLD_STUDY)["ks"] == [1, 3]


def test_a_loop_after_its_parameters_cell_is_not_silent(kernel):
    with pytest.warns(UserWarning, match="k, p may be left over"):
        kernel(OLD_PARAMETERS, OLD_STUDY, OLD_EDITED, OLD_LOOPS, OLD_STUDY)


def test_a_notebook_without_a_parameters_cell_can_be_edited(kernel):
    cell = "n, ks = rbnlib.Study('x', globals(), dict(n={}, k=[1, 2]), {{}}).values('n k')"
    kernel("import rbnlib")
    for size in (20, 30, 40):
        found = kernel(cell.format(size), "for k in ks: pass")
        assert (found["n"], found["ks"]) == (size, [1, 2])


@pytest.mark.parametrize(
    ("cells", "changed"),
    [
        ([], None),
        ([PARAMETERS, STUDY], None),
        (["jobs = 1", STUDY], None),
        (["for size in (20, 30): rbnlib.Study('loop', globals(), dict(n=size), {})"], None),
        (["n, seed = 70, 2", STUDY], "seed, n"),
        ([PARAMETERS + "\nown = 1", STUDY, PARAMETERS + "\nown = 2", STUDY], "own"),
    ],
)
def test_a_study_with_new_values_says_to_run_everything_below(kernel, capsys, cells, changed):
    kernel(PARAMETERS, STUDY, *cells)
    said = re.findall(r"You have changed (.*?)\. Run everything below", capsys.readouterr().out)
    assert set(said) == ({changed} if changed else set())


@pytest.mark.parametrize(
    "cell",
    [
        "levels = {'low': 0.1, 'high': 0.2}\np = list(levels.values())",
        "class Table:\n def values(self, _): return [0.1, 0.2]\np = Table().values('p')",
        "p = {'study.values(': [0.1, 0.2]}['study.values(']",
    ],
)
def test_only_a_studys_values_count_as_reusing_a_name(kernel, cell):
    assert kernel(PARAMETERS, STUDY, cell, STUDY)["study"].values("p") == [[0.1, 0.2]]
