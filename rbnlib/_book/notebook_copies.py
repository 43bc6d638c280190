"""The notebooks as a reader gets them: as pairs to edit, as exercises, or from the report."""

import ast
import copy
import re
from itertools import pairwise
from pathlib import Path

import nbformat

from .._study.cell_history import statements, targets
from .._study.results_folder import bundled_notebooks, preface_file

_FOLDED_TAGS = {"setup", "plot", "check", "solution"}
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
    folder.mkdir(parents=True, exist_ok=True)
    for name, notebook in bundled_notebooks().items():
        pair = [notebook, notebook.with_suffix(".py")]
        # A fresh half beside an edited one would win jupytext's next sync, and undo the edit.
        if any((folder / half.name).exists() for half in pair):
            print(f"kept    {folder / name} (already there)")
            continue
        if as_exercises:
            _create(folder / notebook.name, _without_solutions(notebook))
        else:
            for half in pair:
                _create(folder / half.name, half.read_bytes())
        print(f"copied  {folder / name}")

    preface = preface_file()
    if (folder / preface.name).exists():
        print(f"kept    {folder / preface.name} (already there)")
    else:
        _create(folder / preface.name, preface.read_bytes())
        print(f"copied  {folder / preface.name}, the preface")
    if not as_exercises:
        print(_ABOUT_PAIRS)


def _without_solutions(path: Path) -> bytes:
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if "solution" not in _tags(cell)]
    notebook.metadata.pop("jupytext", None)
    return nbformat.writes(notebook).encode() + b"\n"


def _create(path: Path, content: bytes) -> None:
    with path.open("xb") as file:  # fails rather than overwrite
        file.write(content)
