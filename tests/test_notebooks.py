"""What nbval does not check: pairs in step, cells that ran, and parameters."""

import re
from pathlib import Path

import jupytext
import papermill
import pytest

from rbnlib._study import bound_names

FOLDER = Path(__file__).parents[1] / "notebooks"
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
def test_stored_outputs_are_clean_and_each_figure_prints_its_numbers(name):
    for cell in cells(name):
        outputs = cell.get("outputs", [])
        text = "".join(output.get("text", "") for output in outputs)
        assert not [x for x in outputs if x.output_type == "error" or x.get("name") == "stderr"]
        assert not re.search(r"(?<!\S)/\w+/", text), "a path of this machine"
        if any("image/png" in output.get("data", {}) for output in outputs):
            assert re.search(r" [0-9a-f]{8}$", text, re.MULTILINE), "no checksum"


@each_notebook
def test_papermill_sees_every_parameter(name):
    declared = bound_names(next(c.source for c in cells(name) if c.cell_type == "code"))
    assert {"scale", "seed", "realizations", "p"} <= {*declared}
    assert list(papermill.inspect_notebook(FOLDER / f"{name}.ipynb")) == declared


@each_notebook
def test_a_tiny_run_with_parameters_as_papermill_delivers_them(name, tmp_path):
    tiny = {"n": 2e1, "steps": "1e2", "realizations": 1, "k": 2, "p": "[0.15,1]", "seed": 0}
    declared = papermill.inspect_notebook(FOLDER / f"{name}.ipynb")
    executed = execute(name, tmp_path, **{key: tiny[key] for key in tiny if key in declared})
    text = "".join(x.get("text", "") for cell in executed.cells for x in cell.get("outputs", []))
    assert "p = [0.15, 1]" in " ".join(text.split())
    assert (tmp_path / "records" / f"{name}.json").exists()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"stesp": 9}, "'stesp'; the nearest match is 'steps'"), ({"scale": "big"}, "scale must be")],
)
def test_a_mistake_stops_the_notebook_at_once(tmp_path, parameters, message):
    with pytest.raises(papermill.PapermillExecutionError, match=message):
        execute("02_hamming", tmp_path, **parameters)
    assert not any(tmp_path.iterdir())
