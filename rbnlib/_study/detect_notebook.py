"""Which notebook is running, and who runs it. A kernel can only gather that from clues."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from IPython import get_ipython

from .. import _files

RUN_VARIABLE = "RBNLIB_RUN"  # a file in which the command and a notebook agree on its run
KERNEL_VARIABLE = "RBNLIB_KERNEL"  # the process that the command has started


def agreement_file() -> Path | None:
    """None, unless the command runs this very process. Its children inherit the variables."""
    if RUN_VARIABLE in os.environ and os.environ.get(KERNEL_VARIABLE) == str(os.getpid()):
        return Path(os.environ[RUN_VARIABLE])
    return None


def is_run_by_hand() -> bool:
    return bool(_request().get("allow_stdin"))


def notebook(study: str, namespace: Mapping[str, Any]) -> tuple[str, Path]:
    """A name for the run, and its file, as the command, papermill, VS Code or Jupyter tell."""
    if agreement := agreement_file():
        told = _files.read_json(agreement)
        return told["run"], Path(told["notebook"])
    clues = [
        namespace.get("PAPERMILL_INPUT_PATH"),
        _papermills_input(),
        namespace.get("__vsc_ipynb_file__"),
        _jupyters_file(namespace),
    ]
    for clue in clues:
        path = Path(str(clue))
        if path.suffix in (".ipynb", ".py"):
            return path.stem, _located(path)
    return study, Path(namespace.get("__file__", f"{study}.ipynb")).resolve()


def cells_if_running(path: Path) -> list[str] | None:
    """The code that an author wrote in a file, if the cell that now runs is among it."""
    import jupytext

    try:
        cells = jupytext.read(path).cells
    except Exception:  # nbformat has no common base for its errors
        return None
    written = [
        cell.source.strip()
        for cell in cells
        if cell.cell_type == "code" and "injected-parameters" not in cell.metadata.get("tags", [])
    ]
    return written if _request().get("code", "").strip() in written else None


def _request() -> dict[str, Any]:
    """The message that asked the kernel to run this cell. Empty outside a kernel."""
    return getattr(get_ipython(), "parent_header", {}).get("content", {})


def _papermills_input() -> str | None:
    """Without --inject-paths, only papermill's command line tells."""
    with suppress(psutil.Error):
        words = psutil.Process(os.getppid()).cmdline()
        if "papermill" in [Path(word).stem for word in words[:3]]:
            return next((word for word in words if word.endswith(".ipynb")), None)
    return None


def _jupyters_file(namespace: Mapping[str, Any]) -> str | None:
    """A kernel that another notebook has started inherits that notebook's name."""
    told = namespace.get("__session__")
    may_be_inherited = told and _request() and not is_run_by_hand()
    if may_be_inherited and cells_if_running(_located(Path(str(told)))) is None:
        return None
    return told


def _located(path: Path) -> Path:
    """Jupyter may give a path from its own root, but starts the kernel beside the notebook."""
    return (path if path.exists() else Path(path.name)).resolve()
