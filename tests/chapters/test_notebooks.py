"""What nbval does not check: pairs in step, cells that ran, and parameters."""

import json
import re
import symtable
from pathlib import Path

import jupytext
import papermill
import pytest
from release import book

from rbnlib._study import results_folder
from rbnlib._study.cell_history import bound_names

FOLDER = Path(__file__).parents[2] / "notebooks"
each_notebook = pytest.mark.parametrize(
    "name", sorted({path.stem for path in FOLDER.glob("[0-9]*.*")})
)


def cells(name, suffix=".ipynb"):
    return jupytext.read(FOLDER / f"{name}{suffix}").cells


def execute(name, folder, **parameters):
    parameters["out"] = str(folder)
    return papermill.execute_notebook(FOLDER / f"{name}.ipynb", None, parameters)


@each_notebook
def test_the_pair_is_in_step(name):
    source, stored = (
        [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in cells(name, suffix)]
        for suffix in (".py", ".ipynb")
    )
    assert source == stored, "run `make notebooks`"


@each_notebook
def test_every_stored_cell_ran_in_order(name):
    counts = [cell.execution_count for cell in cells(name) if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1)), "run `make notebooks`"


@each_notebook
def test_stored_outputs_are_typeset_and_each_figure_hides_its_checksums(name):
    for output in [output for cell in cells(name) for output in cell.get("outputs", [])]:
        assert output.output_type == "display_data"
        text = output.data["text/plain"]
        assert not re.search(r"(?<!\S)/\w+/", text), "a path of this machine"
        assert {*output.data} in ({"text/plain", "image/png"}, {"text/plain", "text/html"})
        assert bool(re.search(r" [0-9a-f]{8}$", text)) == ("image/png" in output.data)


def test_the_quick_scale_reproduces_every_main_result_and_tests_each_statement_once():
    shown = [
        output.data
        for path in FOLDER.glob("[0-9]*.ipynb")
        for cell in cells(path.stem)
        for output in cell.get("outputs", [])
        if "rbnlib-verdict" in output.data.get("text/html", "")
    ]
    main = [data["text/plain"] for data in shown if "(main result)" in data["text/html"]]
    assert {line.partition(":")[0] for line in main} == {"reproduced"}
    assert len({data["text/plain"].partition(":")[2] for data in shown}) == len(shown)


@each_notebook
def test_no_later_cell_gives_a_parameters_name_to_anything_else(name):
    first, *later = (cell.source for cell in cells(name) if cell.cell_type == "code")
    symbols = symtable.symtable("\n".join(later), name, "exec").get_symbols()
    defined = {one.get_name() for one in symbols if one.is_imported() or one.is_namespace()}
    assert {*bound_names(first)} & {*defined, *bound_names("\n".join(later))} == set()


@each_notebook
def test_papermill_sees_every_parameter(name):
    declared = bound_names(next(c.source for c in cells(name) if c.cell_type == "code"))
    assert {"scale", "seed", "realizations", "p"} <= {*declared}
    assert list(papermill.inspect_notebook(FOLDER / f"{name}.ipynb")) == declared


@pytest.mark.slow
@each_notebook
def test_a_tiny_run_with_parameters_as_papermill_delivers_them(name, tmp_path):
    tiny = {"n": 2e1, "steps": "1e2", "realizations": 1, "k": 2, "p": "[0.15,1]", "seed": 0}
    declared = papermill.inspect_notebook(FOLDER / f"{name}.ipynb")
    executed = execute(name, tmp_path, **{key: tiny[key] for key in tiny if key in declared})
    text = "".join(str(cell.get("outputs")) for cell in executed.cells)
    assert "p = [0.15, 1]" in " ".join(text.split())
    record = json.loads((tmp_path / "records" / f"{name}.json").read_bytes())
    assert {*record["figures"], *record["tables"]} <= {*results_folder.BOOKS_NAMES}
    book.assert_keeps_its_files(name, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"stesp": 9}, "'stesp'; the nearest match is 'steps'"), ({"scale": "big"}, "scale must be")],
)
def test_a_mistake_stops_the_notebook_at_once(tmp_path, parameters, message):
    with pytest.raises(papermill.PapermillExecutionError, match=message):
        execute("02_hamming", tmp_path, **parameters)
    assert not any(tmp_path.iterdir())
