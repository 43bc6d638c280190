"""One notebook under the command: where it runs, what it may write, and what is kept of it."""

import os
import shlex
import sys
import tempfile
import warnings
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import nbformat
from tqdm import tqdm

from .. import _files
from .._study import run_records, written_files
from .._study.detect_notebook import RUN_VARIABLE
from .._study.parameters import COMMON
from .._study.reserved_names import BOOKS_NAMES
from .._study.results_folder import OUT_VARIABLE, bundled_notebooks, run_name, source_of
from .._study.sweeps.threads import WORKERS_VARIABLE
from . import notebook_copies, pages, report, sibling_files
from .execution import Execution
from .load_notebook import Notebook


class Run:
    """`taken` has the names of the other runs of this command."""

    def __init__(self, notebook: Notebook, settings: dict[str, Any], taken: list[str]) -> None:
        self.notebook = notebook
        self.out = notebook.expected_out(settings)
        self.name = run_name(notebook.path.stem, notebook.path, self.out, taken)
        if self.name != notebook.path.stem:
            taken_name = f"another file has the name {notebook.path.stem} in {self.out}"
            warnings.warn(f"{taken_name}, so this run is {self.name}", stacklevel=1)
        self.claims: list[dict[str, Any]] = []
        self.is_published = False
        self._settings = settings
        self._inputs = [notebook.path]
        self._folder: Path | None = None  # in which it runs, if not in ours
        self.execution = self._new_execution()

    def _new_execution(self) -> Execution:
        content = self.notebook.with_settings(self._settings)
        return Execution(content, self._say, self.notebook.path.parent, self.notebook.is_bundled)

    def _say(self, line: str) -> None:
        tqdm.write(f"{self.name}: {line}", file=sys.stderr)

    def refuse_to_replace_files(self, inputs: list[Path]) -> None:
        """Stop before the work starts if it would replace a user's file, or one of the `inputs`."""
        self._inputs = inputs
        if self._computes_its_out():
            return  # its Study checks, once the folder is known
        self._check_report_files()
        for name, files in self.notebook.saved_files().items():
            goes_elsewhere = name in BOOKS_NAMES and self.name not in bundled_notebooks()
            if not goes_elsewhere:
                written_files.refuse_foreign(self.out, *files)

    def _check_report_files(self) -> None:
        copy = self.out / "notebooks" / f"{self.name}.ipynb"
        if copy.exists() and any(copy.samefile(path) for path in self._inputs):
            raise FileExistsError(
                f"{copy} is to be run, and its executed copy would replace it. "
                "Give another folder as `out`"
            )
        written_files.refuse_foreign(self.out, *written_files.report_files(self.name))
        run_records.refuse_foreign(self.out, self.name, *run_records.FOLDERS)

    def _computes_its_out(self) -> bool:
        return self.notebook.declared.get("out") is ... and "out" not in self._settings

    def execute(self, workers: int) -> None:
        self.started = datetime.now(UTC).isoformat(timespec="seconds")
        self._attempt(workers)
        home = self.notebook.path.parent
        if home in (Path.cwd(), self._folder):
            return
        if missed := sibling_files.found_only_beside(self.execution.missing_file, home):
            self._run_again_in(home, missed, workers)
        elif not self.notebook.is_bundled:
            for path in sibling_files.ambiguous_paths(self.notebook.texts(), home):
                self._say(f"it ran in your folder, where {path} is not what lies beside it")

    def _run_again_in(self, home: Path, missed: str, workers: int) -> None:
        """Run in the notebook's own folder, unless a typed value could change its meaning."""
        absolute, unclear = {}, []
        for name, text in self._settings.items():
            is_its_own = name in self.notebook.declared and name not in COMMON
            if not is_its_own or not isinstance(text, str) or text == missed:
                continue
            value = self.notebook.typed(name, text, self._settings)
            if isinstance(value, str) and os.path.isfile(value):
                absolute[name] = os.path.abspath(value)
            elif sibling_files.may_be_relative_path(_texts_in(value), home):
                unclear.append(f"{name}={text}")
        if unclear:
            self.execution.error = (
                f"it needs {missed}, which lies beside it. From there, {' and '.join(unclear)} "
                f"could lead to other files. Give the command in that folder "
                f"(cd {shlex.quote(str(home))}), or type absolute paths"
            )
            return

        self._say(f"it needs {missed}, so it runs again in its own folder, as in Jupyter")
        has_told_its_out = self.out != self.notebook.expected_out(self._settings)
        if has_told_its_out or not self._computes_its_out():
            absolute["out"] = str(self.out.absolute())
        self._settings = self._settings | absolute
        self._folder = home
        self.execution = self._new_execution()
        self._attempt(workers)

    def _attempt(self, workers: int) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            handshake = Path(scratch, "run.json")
            offer = {
                "notebook": self.notebook.path,
                "parameters_cells": self.notebook.parameters_cells,
                "run": self.name,
                "out": self.out.absolute(),
            }
            _files.write_json(handshake, offer)
            environment = {
                OUT_VARIABLE: str(self.out.absolute() if self._folder else self.out),
                RUN_VARIABLE: str(handshake),
                WORKERS_VARIABLE: str(workers),
                "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", str(workers)),
            }
            self.execution.run(environment, self._folder)
            answer = _files.read_json(handshake)  # a notebook may compute its folder
        self.name = answer["run"]
        self.claims = list(answer.get("claims", {}).values())
        if Path(answer["out"]) != self.out.absolute():
            self.out = Path(answer["out"])

    def publish(self) -> None:
        """Write the page and the executed copy, and renew the report."""
        try:
            self._check_report_files()
        except FileExistsError as refusal:
            self.execution.error = str(refusal)
            return
        executed = self.execution.notebook
        download = nbformat.writes(notebook_copies.for_download(executed))
        written_files.write(self.out, f"notebooks/{self.name}.ipynb", download)
        title = pages.write(self.out, self.name, executed, download)
        outcome = {
            "started": self.started,
            "error": self.execution.error,
            "seconds": self.execution.seconds,
            "source": source_of(self.notebook.path, self.out),
            "warnings": list(dict.fromkeys(self.execution.warnings)),
            "title": title,
        }
        report.add_run(self.out, self.name, outcome)
        self.is_published = True

    def summary(self) -> dict[str, Any]:
        """Its error, and else its record."""
        if self.execution.error:
            return {"error": self.execution.error}
        return run_records.read(self.out, "records", self.name)


def _texts_in(value: Any) -> str:
    """The texts in a value, however deeply nested, with spaces between them."""
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple | set):
        return " ".join(map(_texts_in, value))
    return value if isinstance(value, str) else ""
