"""The notebooks as a reader gets them: folded, and as pairs to edit or as exercises to solve."""

from pathlib import Path

import nbformat

from .._study import bundled_notebooks, preface_file

_FOLDED_TAGS = {"setup", "plot", "check", "solution"}
_ABOUT_PAIRS = """
Each notebook is a pair, NAME.py and NAME.ipynb. Edit it in JupyterLab, which saves both.
In any other editor, edit only the .py: JupyterLab takes the cells from there, and would drop
an edit made to the .ipynb alone. `rbnlib notebooks --exercises` makes single files."""


def fold(notebook: nbformat.NotebookNode) -> None:
    """Have Jupyter open cells folded, by their tags. A pair keeps this in its .ipynb half."""
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", []))
        if tags & _FOLDED_TAGS:
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
        if "solution" in tags and cell.cell_type == "code":
            cell.metadata["jupyter"]["outputs_hidden"] = True
            cell.metadata["collapsed"] = True  # the older spelling, which JupyterLab keeps in step


def unpair(notebook: nbformat.NotebookNode) -> None:
    notebook.metadata.pop("jupytext", None)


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
    notebook.cells = [
        cell for cell in notebook.cells if "solution" not in cell.metadata.get("tags", [])
    ]
    unpair(notebook)
    return nbformat.writes(notebook).encode() + b"\n"


def _create(path: Path, content: bytes) -> None:
    with path.open("xb") as file:  # fails rather than overwrite
        file.write(content)
