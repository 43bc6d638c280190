"""Where a run puts its files, so that runs which share a folder never replace each other's."""

import functools
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import psutil

from .. import _files

OUT_VARIABLE = "RBNLIB_OUT"  # the folder, if the notebook names none
# The command tells a notebook its run's name, and learns through a file which folder it chose.
RUN_VARIABLE = "RBNLIB_RUN"
HANDOFF_VARIABLE = "RBNLIB_HANDOFF"

_SAVED_AS = [("figures", "png"), ("figures", "pdf"), ("data", "csv"), ("notebooks", "ipynb")]
_SAVED_NAME = re.compile(r'study\.(?:figure\(\s*\w+(?:\([^()]*\))?,|table\()\s*"(\w+)"')


def bundled_notebooks() -> dict[str, Path]:
    """A wheel carries the notebooks inside the package; in a checkout they lie beside it."""
    package = Path(__file__).parents[1]
    folder = package / "notebooks"
    if not folder.is_dir():
        folder = package.parent / "notebooks"
    return {path.stem: path for path in sorted(folder.glob("[0-9]*.ipynb"))}


class Folder:
    """The results folder as one run sees it. A run takes its name from the notebook's file."""

    def __init__(self, out: str | None, study: str, namespace: Mapping[str, Any]) -> None:
        self.root = Path(out or os.environ.get(OUT_VARIABLE, "results"))
        self._study = study
        self._run = os.environ.get(RUN_VARIABLE) or _notebook_name(namespace) or study
        if handoff := os.environ.get(HANDOFF_VARIABLE):
            _files.write_json(Path(handoff), {"out": os.path.abspath(self.root)})
            # Until this run has finished, the record of an earlier one must not stand in for it.
            outcome = self.root / "runs" / f"{self._run}.json"
            source = _files.read_json(outcome).get("source")  # which keeps the name taken
            _files.write_json(outcome, {"error": "interrupted", "source": source})
            with suppress(OSError):
                (self.root / "records" / f"{self._run}.json").unlink()

    def place(self, name: str) -> str:
        """The name for a figure or table: as given, or in the run's own folder if it is taken."""
        is_ours = self._run in bundled_notebooks() or self._owns(name)
        return name if is_ours else f"{self._run}/{name}"

    def write_record(self, record: dict[str, Any]) -> None:
        if self._run in bundled_notebooks():  # what it saved for another model must not mislead
            not_saved = _saved_names(self._run) - {*record["figures"], *record["tables"]}
            set_aside(self.root, not_saved)
        _files.write_json(self.root / "records" / f"{self._run}.json", record)
        # Scripts may look for the record under the name that the Study was given.
        alias = self.root / "records" / f"{self._study}.json"
        is_taken = alias.exists() and _files.read_json(alias).get("run") != self._run
        if self._study != self._run and self._study not in bundled_notebooks() and not is_taken:
            _files.write_json(alias, {**record, "run": self._run})

    def _owns(self, name: str) -> bool:
        if any(name in _saved_names(notebook) for notebook in bundled_notebooks()):
            return False
        for path in (self.root / "records").glob("*.json"):
            record = _files.read_json(path)
            if name in {**record.get("figures", {}), **record.get("tables", {})}:
                return record.get("run", path.stem) == self._run
        # Runs side by side have no record yet. Only one of them can create this file.
        deed = self.root / "records" / "owners" / f"{name}.txt"
        deed.parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileExistsError), deed.open("x", encoding="utf-8") as file:
            file.write(self._run)
        return deed.read_text(encoding="utf-8") == self._run


def set_aside(root: Path, names: Iterable[str]) -> None:
    """Move figures, tables and executed notebooks of these names to `earlier/`."""
    for name, (folder, suffix) in product(names, _SAVED_AS):
        path = Path(folder, f"{name}.{suffix}")
        if (root / path).exists():
            (root / "earlier" / path).parent.mkdir(parents=True, exist_ok=True)
            with suppress(PermissionError):  # a spreadsheet has it open
                (root / path).replace(root / "earlier" / path)


@functools.cache
def _saved_names(notebook: str) -> set[str]:
    source = bundled_notebooks()[notebook].with_suffix(".py")
    return {*_SAVED_NAME.findall(source.read_text("utf-8"))}


def _notebook_name(namespace: Mapping[str, Any]) -> str | None:
    """The running notebook's name, as far as papermill, VS Code or Jupyter tell it."""
    paths = [namespace.get("PAPERMILL_INPUT_PATH")]
    with suppress(psutil.Error):
        words = psutil.Process(os.getppid()).cmdline()
        if "papermill" in [Path(word).stem for word in words[:3]]:
            paths += [word for word in words if word.endswith(".ipynb")]
    paths += [namespace.get("__vsc_ipynb_file__"), namespace.get("__session__")]
    names = [Path(path).stem for path in paths if str(path).endswith((".ipynb", ".py"))]  # type: ignore[arg-type]
    return names[0] if names else None
