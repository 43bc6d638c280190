"""Run notebooks side by side, within the cores and the memory, and report each as it ends."""

import os
import sys
import tempfile
import time
import warnings
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import joblib
import nbformat
from tqdm import tqdm

from .. import _arguments, _files, _memory
from .._study.detect_notebook import RUN_VARIABLE
from .._study.parameters import COMMON, combined, parse
from .._study.results_folder import OUT_VARIABLE, bundled_notebooks, run_name, source_of
from .._study.sweeps.cluster import connect
from .._study.sweeps.threads import WORKERS_VARIABLE
from . import notebook_copies, pages, report, sibling_files
from .execution import Execution
from .load_notebook import Notebook, load

_MEMORY_PER_NOTEBOOK = 10**9
_SECONDS_TO_STOP = 0.7
_SECONDS_OF_SILENCE = 15


def reproduce(wanted: list[str], flags: dict[str, Any], assigned: list[tuple[str, str]]) -> int:
    """Run the `wanted` notebooks, or all bundled ones. Return 1 if any of them failed."""
    loaded = map(load, wanted or bundled_notebooks())
    notebooks = list({notebook.path: notebook for notebook in loaded}.values())
    settings = _settings(notebooks, flags, assigned)
    runs: list[_Run] = []
    for notebook in sorted(notebooks, key=lambda notebook: not notebook.is_bundled):
        runs.append(_Run(notebook, settings, taken=[run.name for run in runs]))

    jobs = settings.get("jobs") or joblib.cpu_count()
    room = _memory.available() // _MEMORY_PER_NOTEBOOK
    at_once = max(1, min(jobs, len(runs), room))
    if settings.get("scale") == "paper":  # one notebook keeps all workers busy
        at_once = 1
    _run_all(runs, at_once, workers=jobs // at_once)
    if at_once > 1:
        crowded_out = [run for run in runs if "memory" in str(run.execution.error).lower()]
        _run_all(crowded_out, at_once=1, workers=jobs)

    for out in dict.fromkeys(run.out for run in runs):
        print(f"Open {out / 'index.html'}")
    if failed := [run.name for run in runs if run.execution.error]:
        print(f"rbnlib: {', '.join(failed)} failed; the other results are kept.", file=sys.stderr)
    return 1 if failed else 0


def _settings(
    notebooks: list[Notebook], flags: dict[str, Any], assigned: list[tuple[str, str]]
) -> dict[str, Any]:
    known = set(COMMON)
    for notebook in notebooks:
        known.update(notebook.declared)
    typed: dict[str, Any] = {}
    for name, text in assigned:
        if name not in known:
            untagged = [notebook.path.name for notebook in notebooks if not notebook.declared]
            hint = f". No cell of {untagged[0]} has the tag 'parameters'" if untagged else ""
            raise ValueError(f"{_arguments.unknown('parameter', name, sorted(known))}{hint}")
        kinds = {notebook.kind_of(name) for notebook in notebooks if name in notebook.declared}
        value = parse(name, text, kinds.pop() if len(kinds) == 1 else None)
        typed[name] = combined(name, typed[name], value) if name in typed else value
    settings = {name: parse(name, text) for name, text in flags.items() if text is not None}
    settings |= typed
    if "model" in settings:
        model = _files.expanded(settings["model"])
        folders = [Path.cwd(), *(notebook.path.parent for notebook in notebooks)]
        if not any((folder / model).exists() for folder in folders):
            raise ValueError(f"model: there is no file {settings['model']}")
    if "scheduler" in settings:
        connect(settings["scheduler"]).close()
    return settings


class _Run:
    def __init__(self, notebook: Notebook, settings: dict[str, Any], taken: list[str]) -> None:
        self.notebook = notebook
        self.out = notebook.expected_out(settings)
        self.name = run_name(notebook.path.stem, notebook.path, self.out, taken)
        if self.name != notebook.path.stem:
            taken_name = f"another file has the name {notebook.path.stem} in {self.out}"
            warnings.warn(f"{taken_name}, so this run is {self.name}", stacklevel=1)
        self._settings = settings
        self._folder: Path | None = None  # in which it runs, if not in ours
        self.execution = self._new_execution()

    def _new_execution(self) -> Execution:
        content = self.notebook.with_settings(self._settings)
        return Execution(content, self._say, self.notebook.path.parent, self.notebook.is_bundled)

    def _say(self, line: str) -> None:
        tqdm.write(f"{self.name}: {line}", file=sys.stderr)

    def execute(self, workers: int) -> None:
        self.started = datetime.now(UTC).isoformat(timespec="seconds")
        self._attempt(workers)
        home = self.notebook.path.parent
        if home in (Path.cwd(), self._folder):
            return
        if missed := sibling_files.missed_file(self.execution.error or "", home):
            self._say(f"it needs {missed}, so it runs again in its own folder, as in Jupyter")
            self._move_to(home)
            self._attempt(workers)
        elif not self.notebook.is_bundled:
            for path in sibling_files.ambiguous_paths(self.notebook.texts(), home):
                self._say(f"it ran in your folder, where {path} is not what lies beside it")

    def _move_to(self, folder: Path) -> None:
        """Run in another folder. `out`, and each file that was typed, keep their meaning."""
        paths = {}
        for name, value in self._settings.items():
            if isinstance(value, str) and os.path.isfile(value):
                paths[name] = os.path.abspath(value)
        is_computed = self.notebook.declared.get("out") is ... and "out" not in self._settings
        has_told_us = self.out != self.notebook.expected_out(self._settings)
        if has_told_us or not is_computed:
            paths["out"] = str(self.out.absolute())
        self._settings = self._settings | paths
        self._folder = folder
        self.execution = self._new_execution()

    def _attempt(self, workers: int) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            agreement = Path(scratch, "run.json")
            offer = {"notebook": self.notebook.path, "run": self.name, "out": self.out.absolute()}
            _files.write_json(agreement, offer)
            environment = {
                OUT_VARIABLE: str(self.out.absolute() if self._folder else self.out),
                RUN_VARIABLE: str(agreement),
                WORKERS_VARIABLE: str(workers),
                "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", str(workers)),
            }
            self.execution.run(environment, self._folder)
            agreed = _files.read_json(agreement)  # a notebook may compute its folder
        self.name = agreed["run"]
        if Path(agreed["out"]) != self.out.absolute():
            self.out = Path(agreed["out"])

    def publish(self) -> None:
        executed = self.execution.notebook
        title = pages.write(self.out, self.name, executed)
        download = nbformat.writes(notebook_copies.for_download(executed))
        _files.write(self.out / "notebooks" / f"{self.name}.ipynb", download)
        if not self.execution.error:
            record = _files.read_json(self.out / "records" / f"{self.name}.json")
            for line in record.get("moved", []):
                self._say(line)
        outcome = {
            "started": self.started,
            "error": self.execution.error,
            "seconds": self.execution.seconds,
            "source": source_of(self.notebook.path, self.out),
            "warnings": list(dict.fromkeys(self.execution.warnings)),
            "title": title,
        }
        report.add_run(self.out, self.name, outcome)


def _run_all(runs: list[_Run], at_once: int, workers: int) -> None:
    bar = tqdm(total=len(runs), leave=False, disable=None, bar_format="{elapsed} {desc}")
    last_word = time.monotonic()
    with bar, ThreadPoolExecutor(at_once) as pool:
        pending = {pool.submit(run.execute, workers): run for run in runs}
        try:
            while pending:
                for ended in wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done:
                    ended.result()
                    run = pending.pop(ended)
                    run.publish()
                    if run.execution.error:
                        bar.write(f"{run.name} failed: {run.execution.error}", file=sys.stderr)
                    else:
                        count = f"[{len(runs) - len(pending)}/{len(runs)}]"
                        bar.write(f"{count} {run.name}: {run.execution.seconds:.0f} s")
                    sys.stdout.flush()
                running = [run for future, run in pending.items() if future.running()]
                progress = " | ".join(f"{run.name} {run.execution.progress}" for run in running)
                bar.set_description_str(progress)
                if bar.disable and time.monotonic() > last_word + _SECONDS_OF_SILENCE:  # a log
                    print(progress, flush=True)
                    last_word = time.monotonic()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for run in pending.values():
                run.execution.interrupt()
            wait(pending, timeout=_SECONDS_TO_STOP)
            for run in pending.values():
                run.execution.kill()
