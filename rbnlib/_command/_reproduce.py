"""Run notebooks side by side, within the cores and the memory, and report each as it ends."""

import os
import sys
import tempfile
import time
import warnings
from collections import deque
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import joblib
import nbformat
from tqdm import tqdm

from .. import _checks, _files, _memory, _study
from .._sweeps import SHARE_VARIABLE, connect
from . import _notebooks, _pages, _report
from ._execution import Execution

_MEMORY_PER_NOTEBOOK = 10**9
_SECONDS_TO_STOP = 0.7


@dataclass(eq=False)
class _Run:
    name: str
    notebook: _notebooks.Notebook
    parameters: dict[str, Any]
    out: Path
    started: str = ""
    had_company: bool = False
    needs_the_machine: bool = False


def reproduce(wanted: list[str], flags: dict[str, Any], assigned: list[tuple[str, str]]) -> int:
    """Run the `wanted` notebooks, or all bundled ones. Return 1 if any of them failed."""
    loaded = map(_notebooks.load, wanted or _study.bundled_notebooks())
    notebooks = list({notebook.path: notebook for notebook in loaded}.values())
    settings = _settings(notebooks, flags, assigned)
    runs: list[_Run] = []
    for notebook in sorted(notebooks, key=lambda notebook: not notebook.is_bundled):
        out = notebook.expected_out(settings)
        name = _name(notebook, out, taken=[run.name for run in runs])
        if notebook.is_bundled and _is_anothers(name, notebook, out):
            _make_way(name, out)
        runs.append(_Run(name, notebook, notebook.parameters(settings), out))

    with tempfile.TemporaryDirectory() as scratch:
        failed = _run_all(runs, settings.get("jobs") or joblib.cpu_count(), Path(scratch))
    for out in dict.fromkeys(run.out for run in runs):
        print(f"Open {out / 'index.html'}")
    if failed:
        print(f"rbnlib: {', '.join(failed)} failed; the other results are kept.", file=sys.stderr)
    return 1 if failed else 0


def _settings(
    notebooks: list[_notebooks.Notebook], flags: dict[str, Any], assigned: list[tuple[str, str]]
) -> dict[str, Any]:
    known = {*_study.COMMON, *(name for notebook in notebooks for name in notebook.declared)}
    typed: dict[str, Any] = {}
    for name, text in assigned:
        if name not in known:
            untagged = [notebook.path.name for notebook in notebooks if not notebook.declared]
            hint = f". No cell of {untagged[0]} has the tag 'parameters'" if untagged else ""
            raise ValueError(f"{_checks.unknown('parameter', name, sorted(known))}{hint}")
        value = _study.parse(name, text)
        typed[name] = _study.combined(name, typed[name], value) if name in typed else value
    settings = {name: _study.parse(name, v) for name, v in flags.items() if v is not None} | typed
    if "model" in settings and not Path(settings["model"]).expanduser().exists():
        raise ValueError(f"model: there is no file {settings['model']}")
    if "scheduler" in settings:
        connect(settings["scheduler"]).close()
    return settings


def _name(notebook: _notebooks.Notebook, out: Path, taken: list[str]) -> str:
    """The file's name; if another file's run has that, the names of its folders go before it."""
    name = notebook.path.stem
    for folder in [] if notebook.is_bundled else notebook.path.parents:
        if name not in taken and not _is_anothers(name, notebook, out):
            break
        name = f"{folder.name}-{name}"
    return name


def _is_anothers(name: str, notebook: _notebooks.Notebook, out: Path) -> bool:
    """Whether the latest run of this name came from another file."""
    earlier = _files.read_json(out / "runs" / f"{name}.json").get("source")
    return earlier not in (None, _source(notebook, out))


def _make_way(name: str, out: Path) -> None:
    """A reader's copy has taken the name of a bundled notebook, before that ever ran here."""
    record = _files.read_json(out / "records" / f"{name}.json")
    _study.set_aside(out, [name, *record.get("figures", {}), *record.get("tables", {})])
    warnings.warn(f"the results of your copy of {name} move to {out / 'earlier'}", stacklevel=1)


def _source(notebook: _notebooks.Notebook, out: Path) -> str:
    if notebook.is_bundled:
        return "rbnlib"
    try:
        return Path(os.path.relpath(notebook.path.with_suffix(""), out.resolve())).as_posix()
    except ValueError:  # on another drive
        return notebook.path.with_suffix("").as_posix()


def _run_all(runs: list[_Run], jobs: int, scratch: Path) -> list[str]:
    at_once = max(1, min(jobs, len(runs), _memory.available() // _MEMORY_PER_NOTEBOOK))
    waiting, failed, published = deque(runs), [], 0
    running: dict[_Run, Execution] = {}
    bar = tqdm(total=len(runs), leave=False, disable=None, bar_format="{elapsed} {desc}")
    try:
        while waiting or running:
            ended = {run: running.pop(run) for run in list(running) if not running[run].is_alive()}
            for run, execution in list(ended.items()):
                if run.had_company and str(execution.error).startswith("MemoryError"):
                    run.needs_the_machine, run.had_company = True, False
                    waiting.append(run)
                    del ended[run]
            starting: list[_Run] = []
            while waiting and len(running) + len(starting) < at_once:
                if waiting[0].needs_the_machine and (running or starting):
                    break
                starting.append(waiting.popleft())
            if starting or ended:
                _share_out([*running, *starting], jobs, scratch)
            running |= {run: _start(run, scratch) for run in starting}
            for run, execution in ended.items():
                _publish(run, execution, scratch)
                published += 1
                if execution.error:
                    failed.append(run.name)
                    bar.write(f"{run.name} failed: {execution.error}", file=sys.stderr)
                else:
                    bar.write(f"[{published}/{len(runs)}] {run.name}: {execution.seconds:.0f} s")
                sys.stdout.flush()
            bar.set_description_str(" | ".join(f"{r.name} {running[r].progress}" for r in running))
            time.sleep(0.05 if running else 0)
    finally:
        bar.close()
        _stop(list(running.values()))
    return failed


def _share_out(runs: list[_Run], jobs: int, scratch: Path) -> None:
    for i, run in enumerate(runs):
        run.had_company |= len(runs) > 1
        workers = jobs // len(runs) + (i < jobs % len(runs))
        share = {"workers": workers, "notebooks": len(runs)}
        _files.write_json(scratch / f"{run.name}.share", share)


def _start(run: _Run, scratch: Path) -> Execution:
    environment = {
        _study.OUT_VARIABLE: str(run.out),
        _study.RUN_VARIABLE: run.name,
        _study.HANDOFF_VARIABLE: str(scratch / f"{run.name}.handoff"),
        SHARE_VARIABLE: str(scratch / f"{run.name}.share"),
    }
    if run.had_company:  # linear algebra would take all cores for each notebook
        environment["OPENBLAS_NUM_THREADS"] = os.environ.get("OPENBLAS_NUM_THREADS", "1")
    run.started = datetime.now(UTC).isoformat(timespec="seconds")
    execution = Execution(
        run.notebook.with_parameters(run.parameters),
        environment,
        say=lambda line: tqdm.write(f"{run.name}: {line}", file=sys.stderr),
        modules=None if run.notebook.is_bundled else run.notebook.path.parent,
    )
    execution.start()
    return execution


def _publish(run: _Run, execution: Execution, scratch: Path) -> None:
    chosen = _files.read_json(scratch / f"{run.name}.handoff").get("out")
    if chosen and chosen != os.path.abspath(run.out):
        run.out = Path(chosen)
    notebook = execution.notebook
    for key in ("jupytext", "papermill"):  # the copy has no .py twin
        notebook.metadata.pop(key, None)
    _files.write(run.out / "notebooks" / f"{run.name}.ipynb", nbformat.writes(notebook))
    outcome = {
        "started": run.started,
        "error": execution.error,
        "seconds": execution.seconds,
        "source": _source(run.notebook, run.out),
        "warnings": list(dict.fromkeys(execution.warnings)),
        **_pages.write(run.out, run.name, notebook),
    }
    _report.note_run(run.out, run.name, outcome)
    _report.write(run.out)


def _stop(executions: list[Execution]) -> None:
    deadline = time.monotonic() + _SECONDS_TO_STOP
    for execution in executions:
        execution.interrupt()
    for execution in executions:
        execution.join(max(0, deadline - time.monotonic()))
        execution.kill()
