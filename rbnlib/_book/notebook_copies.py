"""The notebooks as a reader gets them: as pairs to edit, as exercises, or from the report."""

import ast
import copy
import os
import re
import warnings
from itertools import pairwise
from pathlib import Path

import nbformat

from .. import _files
from .._study.cell_history import statements, targets
from .._study.results_folder import bundled_notebooks, preface_file
from .._study.sliders import FRAMES

_FOLDED_TAGS = {"setup", "plot", "check", "solution"}
_SOLUTION_TAG = re.compile(rb'tags"?[:=] ?\[[^\]]*"solution"')
_ABOUT_SETTINGS = "# The settings of this run. They win over the cell above."
_ABOUT_PAIRS = """
Each notebook is a pair, NAME.py and NAME.ipynb. Edit it in JupyterLab, which saves both.
In any other editor, edit only the .py: JupyterLab takes the cells from there, and would drop
an edit made to the .ipynb alone. `rbnlib notebooks --exercises` makes single files."""


def fold(notebook: nbformat.NotebookNode) -> None:
    """Have Jupyter open code cells folded, by their tags. A pair keeps this in its .ipynb half.

    Jupyter unfolds text and outputs when they are run, so a solution folds itself with <details>.
    """
    for cell in notebook.cells:
        if cell.cell_type == "code" and _tags(cell) & _FOLDED_TAGS:
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True


def for_download(executed: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """A single file with the run's settings in its parameters cell, so that edits there count."""
    notebook = copy.deepcopy(executed)
    for key in ("jupytext", "papermill"):
        notebook.metadata.pop(key, None)
    fold(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(FRAMES, None)  # only the page has a use for them
    for cell, next_cell in pairwise(list(notebook.cells)):
        is_parameters_cell = "parameters" in _tags(cell) and cell.cell_type == "code"
        if is_parameters_cell and "injected-parameters" in _tags(next_cell):
            _merge_settings(cell, next_cell)
            if not next_cell.source:
                notebook.cells.remove(next_cell)
    return notebook


def _merge_settings(parameters: nbformat.NotebookNode, injected: nbformat.NotebookNode) -> None:
    left = []
    for setting in statements(injected.source):
        if merged := _with_setting(parameters.source, setting):
            parameters.source = merged
        else:
            left.append(ast.unparse(setting))
    injected.source = "\n".join([_ABOUT_SETTINGS, *left]) if left else ""


def _with_setting(cell: str, setting: ast.stmt) -> str | None:
    """The cell with a new value for one name. None if that might change more than this name."""
    try:
        code = ast.parse(re.sub(r"(?m)^[%!]", "#", cell))  # without magics, but of the same length
    except SyntaxError:
        return None
    names = list(targets(setting))
    mentions = [node for node in ast.walk(code) if getattr(node, "id", None) in names]
    if not isinstance(setting, ast.Assign) or len(mentions) != 1:
        return None
    for statement in code.body:
        match statement:
            case ast.Assign([target], old) | ast.AnnAssign(target, _, old):
                if old and target is mentions[0]:
                    return _replaced(cell, old, ast.unparse(setting.value))
    return None


def _replaced(cell: str, old: ast.expr, new: str) -> str:
    lines = cell.encode().splitlines(keepends=True)  # columns count bytes
    last = old.end_lineno or old.lineno
    before = [*lines[: old.lineno - 1], lines[old.lineno - 1][: old.col_offset]]
    after = [lines[last - 1][old.end_col_offset :], *lines[last:]]
    return b"".join([*before, new.encode(), *after]).decode()


def _tags(cell: nbformat.NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def copy_notebooks(folder: Path, as_exercises: bool) -> None:
    """Copy the chapters, the preface and the settings for nbval. No edit is ever replaced."""
    for name, notebook in bundled_notebooks().items():
        pair = [notebook, notebook.with_suffix(".py")]
        contents = {half.name: half.read_bytes() for half in pair}
        if as_exercises:
            contents = {notebook.name: _as_exercise(notebook)}
        # A fresh half beside an edited one would win jupytext's next sync, and undo the edit.
        _copy(folder, name, contents, unless_edited=[half.name for half in pair])
    for file in (preface_file(), preface_file().with_name("conftest.py")):
        _copy(folder, file.name, {file.name: file.read_bytes()}, unless_edited=[file.name])

    if not as_exercises:
        print(_ABOUT_PAIRS)
    elif revealing := [path.name for path in sorted(folder.iterdir()) if _has_solutions(path)]:
        warnings.warn(
            f"these files in {folder} still hold the solutions: {', '.join(revealing)}. "
            "For coursework, choose an empty folder",
            stacklevel=1,
        )


def _copy(folder: Path, label: str, contents: dict[str, bytes], unless_edited: list[str]) -> None:
    present = {
        name: (folder / name).read_bytes() if (folder / name).is_file() else None
        for name in unless_edited
        if os.path.lexists(folder / name)
    }
    changed = [name for name in present if present[name] != contents.get(name)]
    cut_short = [name for name in changed if _is_start_of(present[name], contents.get(name))]
    # Half of an .ipynb is nobody's edit, since it does not open. Half of a script may be.
    edited = [name for name in changed if name not in cut_short or not name.endswith(".ipynb")]
    if edited or present == contents:
        print(f"kept    {folder / label} (already there)")
        for name in cut_short:
            advice = "If you did not shorten it, delete it and copy again"
            warnings.warn(f"{folder / name} lacks its end. {advice}", stacklevel=1)
        return
    for name, content in contents.items():
        if present.get(name) != content:
            _files.write(folder / name, content)  # whole, or not at all
    print(f"copied  {folder / label}")


def _is_start_of(part: bytes | None, whole: bytes | None) -> bool:
    return part is not None and whole is not None and whole.startswith(part)


def _has_solutions(path: Path) -> bool:
    if path.suffix not in (".ipynb", ".py") or not path.is_file():
        return False
    return bool(_SOLUTION_TAG.search(path.read_bytes()))


def _as_exercise(path: Path) -> bytes:
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if not _tags(cell) & {"solution", "check"}]
    for cell in notebook.cells:
        if cell.cell_type == "code" and "study.finish()" in cell.source:
            cell.outputs = []  # they sum up the checks
    notebook.metadata.pop("jupytext", None)
    return nbformat.writes(notebook).encode() + b"\n"
