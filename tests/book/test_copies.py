"""The notebooks as a reader gets them: folded, in pairs, or as exercises."""

import jupytext
import nbformat
import papermill
import pytest

from rbnlib._book import cli
from rbnlib._book.notebook_copies import fold
from rbnlib._study.results_folder import bundled_notebooks, preface_file

each_notebook = pytest.mark.parametrize("name", bundled_notebooks())


def copies(folder, *flags):
    assert cli.main(["notebooks", *flags, str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    return copies(tmp_path_factory.mktemp("pairs"))


@pytest.fixture(scope="module")
def exercises(tmp_path_factory):
    return copies(tmp_path_factory.mktemp("exercises"), "--exercises")


def assert_folded(notebook):
    for cell in notebook.cells:
        tags, look = set(cell.metadata.get("tags", [])), cell.metadata.get("jupyter", {})
        is_folded = cell.cell_type == "code" and bool(tags & {"setup", "solution", "plot", "check"})
        assert look.get("source_hidden", False) == is_folded, "run `make notebooks`"


@each_notebook
def test_the_copies_open_folded(name, pairs, exercises):
    for folder in (pairs, exercises):
        assert_folded(nbformat.read(folder / f"{name}.ipynb", 4))


@pytest.mark.parametrize("opened", ["x.ipynb", "x.py"])
def test_a_pair_stays_folded_when_jupyter_takes_its_cells_from_an_edited_script(tmp_path, opened):
    script = bundled_notebooks()["02_hamming"].with_suffix(".py").read_text(encoding="utf-8")
    notebook = jupytext.reads(script, "py:percent")
    fold(notebook)
    nbformat.write(notebook, tmp_path / "x.ipynb")
    (tmp_path / "x.py").write_text(script.replace("import rbnlib", "import rbnlib  # new"), "utf-8")
    manager = jupytext.TextFileContentsManager(root_dir=str(tmp_path))
    for _ in range(2):
        model = manager.get(opened, type="notebook")
        assert any("# new" in cell.source for cell in model["content"].cells)
        assert_folded(model["content"])
        manager.save(model, opened)
    assert "source_hidden" not in (tmp_path / "x.py").read_text(encoding="utf-8")


@each_notebook
def test_an_exercise_is_a_single_file_that_lacks_only_the_solutions(name, exercises):
    whole = nbformat.read(bundled_notebooks()[name], 4)
    copy = nbformat.read(exercises / f"{name}.ipynb", 4)
    assert copy.cells == [c for c in whole.cells if "solution" not in c.metadata.get("tags", [])]
    assert "jupytext" not in copy.metadata
    assert not (exercises / f"{name}.py").exists()


@pytest.mark.slow
@each_notebook
def test_an_exercise_runs_from_top_to_bottom(name, exercises, tmp_path):
    tiny = {"n": 20, "steps": 100, "burn_in": 10, "realizations": 2, "check_realizations": 2}
    tiny |= {"starts": 5, "runs": 20, "p": [0.1], "out": str(tmp_path)}
    path = exercises / f"{name}.ipynb"
    declared = papermill.inspect_notebook(path)
    papermill.execute_notebook(path, None, {key: tiny[key] for key in tiny if key in declared})
    assert (tmp_path / "records" / f"{name}.json").exists()


@pytest.mark.parametrize("flags", [[], ["--exercises"]])
def test_copying_overwrites_nothing(tmp_path, flags):
    mine = [tmp_path / name for name in ("01_model.py", "02_hamming.ipynb", "README.md")]
    for path in mine:
        path.write_text("mine")
    copies(tmp_path, *flags)
    assert [path.read_text() for path in mine] == ["mine"] * 3
    assert len(list(tmp_path.glob("*.ipynb"))) == len(bundled_notebooks()) - 1
    assert not (tmp_path / "02_hamming.py").exists()


def test_the_preface_comes_along_and_pairs_come_with_advice(tmp_path, exercises, capsys):
    for folder in (copies(tmp_path), exercises):
        assert (folder / "README.md").read_bytes() == preface_file().read_bytes()
    assert "edit only the .py" in capsys.readouterr().out
