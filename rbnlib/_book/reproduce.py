"""Run notebooks side by side, within the cores and the memory, and report each as it ends."""

import sys
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import joblib
from tqdm import tqdm

from .. import _arguments, _files, _memory
from .._study.claims import is_surprise, scorecard
from .._study.parameters import COMMON, combined, parse
from .._study.results_folder import bundled_notebooks
from .._study.sweeps.cluster import connect
from . import report
from .load_notebook import Notebook, load
from .notebook_run import Run

_MEMORY_PER_NOTEBOOK = 10**9
_SECONDS_TO_STOP = 0.7
_SECONDS_OF_SILENCE = 15


def reproduce(
    wanted: list[str], flags: dict[str, Any], assigned: list[tuple[str, str]], strict: bool = False
) -> int:
    """Run the `wanted` notebooks, or all bundled ones, and return the exit status.

    That is 1 if a notebook failed or, with `strict`, a verdict is the opposite of the expected one.
    """
    loaded = map(load, wanted or bundled_notebooks())
    notebooks = list({notebook.path: notebook for notebook in loaded}.values())
    settings = _settings(notebooks, flags, assigned)
    runs: list[Run] = []
    for notebook in sorted(notebooks, key=lambda notebook: not notebook.is_bundled):
        runs.append(Run(notebook, settings, taken=[run.name for run in runs]))
    for run in runs:
        run.refuse_to_replace_files(inputs=[notebook.path for notebook in notebooks])

    jobs = settings.get("jobs") or joblib.cpu_count()
    room = _memory.available() // _MEMORY_PER_NOTEBOOK
    at_once = max(1, min(jobs, len(runs), room))
    workers = jobs // at_once
    if settings.get("scale") == "paper":
        # One notebook's sweeps can use all cores. A second fills the time in which the first draws.
        at_once = 1 if "jobs" in settings else min(at_once, 2)
        workers = jobs
    _run_all(runs, at_once, workers)
    if at_once > 1:
        crowded_out = [run for run in runs if run.execution.lacked_memory]
        _run_all(crowded_out, at_once=1, workers=jobs)

    has_surprise = _print_scorecard(runs)
    for out in dict.fromkeys(run.out for run in runs if run.is_published):
        print(f"Open {out / 'index.html'}")
    if failed := [run.name for run in runs if run.execution.error]:
        print(f"rbnlib: {', '.join(failed)} failed; the other results are kept.", file=sys.stderr)
    return 1 if failed or (strict and has_surprise) else 0


def _print_scorecard(runs: list[Run]) -> bool:
    """Return whether any verdict is the opposite of the expected one."""
    found = [(run.name, claim) for run in runs if not run.execution.error for claim in run.claims]
    missing = report.what_is_missing({run.name: run.summary() for run in runs})
    if found or missing:
        print(scorecard([claim for _, claim in found], missing))
    surprises = [(name, claim) for name, claim in found if is_surprise(claim)]
    for name, claim in surprises:
        print(f"Unexpected in {name}: {claim['verdict']}: {claim['claim']} ({claim['where']})")
    return bool(surprises)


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


def _run_all(runs: list[Run], at_once: int, workers: int) -> None:
    bar = tqdm(total=len(runs), leave=False, disable=None, bar_format="{elapsed} {desc}")
    last_line = time.monotonic()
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
                if bar.disable and time.monotonic() > last_line + _SECONDS_OF_SILENCE:  # a log
                    print(progress, flush=True)
                    last_line = time.monotonic()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for run in pending.values():
                run.execution.interrupt()
            wait(pending, timeout=_SECONDS_TO_STOP)
            for run in pending.values():
                run.execution.kill()
