"""Run notebooks through papermill, each in a kernel of this very interpreter."""

import logging
import sys
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from .. import _checks, _files
from .._study import _parameters
from .._sweeps import connect
from . import _report


class _OwnKernel(AsyncKernelManager):
    """Sees no registered kernel, which leaves the one that ipykernel builds for sys.executable."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))


def reproduce(folder: Path, wanted: list[str], given: dict[str, Any]) -> int:
    """Run the `wanted` notebooks, or all in `folder`. Return 1 if any of them failed."""
    paths = [_find(folder, name) for name in wanted] or sorted(folder.glob("*.ipynb"))
    declared = {path: _declared(path) for path in paths}
    known = {name for names in declared.values() for name in names}
    settings = {name: _parameters.parse(name, v) for name, v in given.items() if v is not None}
    for name in settings:
        if name not in known:
            raise _checks.unknown("parameter", name, sorted(known))
    if "model" in settings and not Path(settings["model"]).expanduser().exists():
        raise ValueError(f"model: there is no file {settings['model']}")
    if "scheduler" in settings:
        connect(settings["scheduler"]).close()

    out, failed = Path(settings["out"]), []
    for number, (path, names) in enumerate(declared.items(), 1):
        print(f"[{number}/{len(declared)}] {path.stem}", flush=True)
        run = {"started": datetime.now(UTC).isoformat(timespec="seconds"), "error": "interrupted"}
        _report.note_run(out, path.stem, run)
        clock = time.perf_counter()
        error = _execute(path, out, {name: v for name, v in settings.items() if name in names})
        seconds = round(time.perf_counter() - clock, 1)
        _report.note_run(out, path.stem, {**run, "seconds": seconds, "error": error})
        _report.write(out)
        if error:
            failed.append(path.stem)
            print(f"      {path.stem} failed: {error}", file=sys.stderr, flush=True)
        else:
            print(f"      done in {seconds:.0f} s", flush=True)
    print(f"Open {out / 'index.html'}")
    if failed:
        print(f"rbnlib: {', '.join(failed)} failed; the other results are kept.", file=sys.stderr)
    return 1 if failed else 0


def _find(folder: Path, name: str) -> Path:
    if name.endswith(".ipynb") and Path(name).is_file():
        return Path(name)
    bundled = {path.stem: path for path in folder.glob("*.ipynb")}
    for stem, path in bundled.items():
        if name in (stem, path.name) or name.zfill(2) == stem[:2]:
            return path
    raise _checks.unknown("notebook", name, bundled)


def _declared(path: Path) -> list[str]:
    try:
        cells = nbformat.read(path, as_version=4).cells
    except Exception as error:  # nbformat has no common base for its errors
        raise ValueError(f"{path} is not a notebook: {error}") from None
    return _parameters.assigned_names(cell.source for cell in cells if cell.cell_type == "code")


def _execute(path: Path, out: Path, parameters: dict[str, Any]) -> str | None:
    """Run one notebook and keep its executed copy. Return the cause if it failed."""
    error = None
    # We report failures ourselves. After Ctrl-C, asyncio would log the cell that was cut off.
    for name in ("papermill", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as scratch:
        executed = Path(scratch) / "executed.ipynb"
        try:
            papermill.execute_notebook(
                path,
                executed,
                parameters,
                kernel_name="python3",
                kernel_manager_class=_OwnKernel,
                shutdown_kernel="immediate",
                extra_arguments=["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"],
                progress_bar=False,
                request_save_on_cell_execute=False,
                stderr_file=sys.stderr,  # the sweeps' progress bars
            )
        except papermill.PapermillExecutionError as failure:
            error = f"{failure.ename}: {failure.evalue}"
        except DeadKernelError:
            error = "its kernel died, which usually means that memory ran out"
        notebook = nbformat.read(executed, as_version=4)
    notebook.metadata.pop("jupytext", None)  # the copy has no .py twin
    notebook.metadata.pop("papermill", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not _is_progress(output)]
    _files.write(out / "notebooks" / path.name, nbformat.writes(notebook))
    _report.write_notebook(out, path.stem, notebook)
    return error


def _is_progress(output: nbformat.NotebookNode) -> bool:
    return output.get("name") == "stderr" and output.text.startswith("\r")
