"""The notebooks as a reader gets them: folded, in pairs, or as exercises."""

import errno
from pathlib import Path

import jupytext
import nbformat
import pytest
from processes import contents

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
def test_an_exercise_is_a_single_file_that_lacks_only_the_solutions_and_the_checks(name, exercises):
    whole = nbformat.read(bundled_notebooks()[name], 4)
    copy = nbformat.read(exercises / f"{name}.ipynb", 4)
    kept = [c for c in whole.cells if not {"solution", "check"} & set(c.metadata.get("tags", []))]
    assert copy.cells[:-1] == kept[:-1]
    assert (copy.cells[-1].source, copy.cells[-1].outputs) == (kept[-1].source, [])
    assert not any("study.claim" in cell.source for cell in copy.cells)
    assert "jupytext" not in copy.metadata
    assert not (exercises / f"{name}.py").exists()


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


def test_a_full_disk_leaves_no_half_of_a_file_and_the_next_try_completes(tmp_path, pairs):
    write_bytes = Path.write_bytes

    def fill_up(path, content):
        if content.startswith(b"# ---"):  # the second half of the first pair
            write_bytes(path, content[:100])
            raise OSError(errno.ENOSPC, "No space left on device")
        write_bytes(path, content)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill_up)
        assert cli.main(["notebooks", str(tmp_path)]) == 2
    assert [path.name for path in tmp_path.iterdir()] == ["01_model.ipynb"]
    assert sorted(contents(copies(tmp_path)).values()) == sorted(contents(pairs).values())


def test_a_cut_notebook_is_completed_and_a_cut_script_is_pointed_out(tmp_path, pairs):
    copies(tmp_path)
    for name in ("01_model.ipynb", "02_hamming.py"):
        (tmp_path / name).write_bytes((pairs / name).read_bytes()[:500])
    with pytest.warns(UserWarning, match="02_hamming.py lacks its end"):
        copies(tmp_path)
    assert (tmp_path / "01_model.ipynb").read_bytes() == (pairs / "01_model.ipynb").read_bytes()
    assert (tmp_path / "02_hamming.py").stat().st_size == 500


@pytest.mark.filterwarnings("error")
def test_exercises_warn_of_full_copies_in_their_folder(tmp_path):
    for _ in range(2):
        copies(tmp_path / "course", "--exercises")
    with pytest.warns(UserWarning, match="hold the solutions: 01_model.ipynb, 01_model.py"):
        copies(copies(tmp_path / "full"), "--exercises")
