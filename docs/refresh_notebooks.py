"""Rebuild each .ipynb from its .py, with fresh outputs. Run it with `make notebooks`."""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import jupytext
import nbformat

from rbnlib._book.execution import Execution
from rbnlib._book.notebook_copies import fold


def refresh(script: Path) -> bool:
    notebook = jupytext.read(script)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # random ones would fill every diff
    with tempfile.TemporaryDirectory() as out:  # an empty folder, so that all is computed afresh
        execution = Execution(notebook, say=print, modules=None)
        execution.run({"RBNLIB_OUT": out, "TQDM_DISABLE": "1"})
    print(f"{script.stem}: {execution.error or 'refreshed'} after {execution.seconds:.0f} s")
    if not execution.error:
        notebook.metadata.pop("language_info", None)
        fold(notebook)
        nbformat.write(notebook, script.with_suffix(".ipynb"))
    return not execution.error


if __name__ == "__main__":
    with ThreadPoolExecutor(joblib.cpu_count()) as pool:
        sys.exit(not all(list(pool.map(refresh, map(Path, sys.argv[1:])))))
