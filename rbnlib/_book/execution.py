"""Run one notebook in a kernel of this very interpreter."""

import atexit
import json
import logging
import os
import re
import signal
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from .. import _files
from .._study.display import WIDGET_VIEW

_PROGRESS = re.compile(r"\r[^\r\n]*")
_WARNING = re.compile(r"^.+?:\d+: \w*Warning: (.*)(?:\n  .*)?", re.MULTILINE)
_KILLED = -9  # the status after SIGKILL
_KERNEL_OPTIONS = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
_START_UP = (
    "--IPKernelApp.exec_lines="
    "__import__('runpy').run_path(__import__('os').environ['RBNLIB_STARTUP']);"
)
# Importing, compiling and drawing make millions of objects, so collect garbage less often.
_COLLECT_SELDOM = "--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"


class _OwnKernel(AsyncKernelManager):
    """Ignores the kernels registered with Jupyter, so that the notebook runs in this Python."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))


class _Client(NotebookClient):
    on_stderr: Callable[[str], None]

    def output(self, outs: Any, msg: Any, display_id: Any, cell_index: int) -> Any:
        """Pass on what a cell writes to stderr, and keep progress bars out of the notebook."""
        content = msg["content"]
        if content.get("name") == "stderr":
            text = _WARNING.sub(r"Warning: \1", content["text"])
            self.on_stderr(text)
            content["text"] = _PROGRESS.sub("", text)
            if not content["text"].strip():
                return None
        return super().output(outs, msg, display_id, cell_index)


class Execution:
    """`run` fills in `notebook`. Afterwards `error` is the cause of a failure, or None.

    The notebook can import from the folder `modules`. `is_bundled` saves time on garbage
    collection, which is safe only for notebooks that we know.
    """

    def __init__(
        self,
        notebook: nbformat.NotebookNode,
        say: Callable[[str], None],
        modules: Path | None,
        is_bundled: bool = True,
    ) -> None:
        self.notebook = notebook
        self._say = say
        self._modules = modules
        self._is_bundled = is_bundled
        self.error: str | None = "interrupted"
        self.lacked_memory = False
        self.missing_file: str | None = None
        self.progress = self._cell = ""
        self.warnings: list[str] = []
        self._process: Any = None
        self._is_cancelled = False

    def run(self, environment: dict[str, str], folder: Path | None = None) -> None:
        """The kernel works in `folder`, or else where we do."""
        clock = time.perf_counter()
        with tempfile.TemporaryDirectory() as scratch:
            failure_file = Path(scratch, "failure.json")
            environment = environment | {"RBNLIB_FAILURE": str(failure_file)}
            self._execute(environment, folder)
            if self.error and not self._cell and not self._is_cancelled:
                # Kernels that start at the same time can choose the same port.
                self._say("its kernel did not start, so it is started again")
                self._execute(environment, folder)
            facts = _files.read_json(failure_file) if self.error else {}
        self.lacked_memory |= facts.get("lacks_memory", False)
        self.missing_file = facts.get("file")
        self.seconds = round(time.perf_counter() - clock, 1)
        for cell in self.notebook.cells:
            for output in cell.get("outputs", []):
                # Without a kernel, a front end would show a dead widget instead of its picture.
                output.get("data", {}).pop(WIDGET_VIEW, None)

    def _execute(self, environment: dict[str, str], folder: Path | None) -> None:
        options = [*_KERNEL_OPTIONS, _START_UP]
        if self._is_bundled:
            options.append(_COLLECT_SELDOM)
        modules = [str(self._modules)] if self._modules else []
        if folder:
            modules.append(os.getcwd())
        start_up = {
            "RBNLIB_STARTUP": str(Path(__file__).with_name("kernel_startup.py")),
            "RBNLIB_MODULES": json.dumps(modules),
        }
        self._client = _Client(
            self.notebook,
            kernel_name="python3",
            kernel_manager_class=_OwnKernel,
            shutdown_kernel="immediate",
            extra_arguments=options,
            record_timing=False,
            store_widget_state=False,
            on_cell_start=self._before_cell,
            log=logging.Logger("silent", logging.CRITICAL),  # we report failures ourselves
        )
        self._client.on_stderr = self._handle_stderr
        try:
            self._client.execute(env=os.environ | environment | start_up, cwd=folder)
            self.error = None
        except CellExecutionError as failure:
            self.error = f"{failure.ename}: {failure.evalue}"
        except DeadKernelError:
            status = self._process and self._process.poll()
            self.error = _cause_of_death(status)
            self.lacked_memory = status == _KILLED
        except Exception as failure:  # whatever it is, it must end this notebook alone
            self.error = f"its kernel failed: {failure!r}"
        if self._client.km is None:  # after a failed start, nbclient would clean up twice
            atexit.unregister(self._client._cleanup_kernel)

    def interrupt(self) -> None:
        """Let a sweep store what it has finished, and release its cluster."""
        self._is_cancelled = True
        with suppress(AttributeError, OSError, ValueError):
            self._process.send_signal(signal.SIGINT)

    def kill(self) -> None:
        with suppress(AttributeError, OSError):
            self._process.kill()

    def _before_cell(self, cell_index: int, **_: Any) -> None:
        self.progress = self._cell = f"cell {cell_index + 1}/{len(self.notebook.cells)}"
        self._process = self._client.km.provisioner.process  # type: ignore[union-attr]
        if self._is_cancelled:
            raise InterruptedError

    def _handle_stderr(self, text: str) -> None:
        for bar in _PROGRESS.findall(text):
            title_and_share = bar.partition("|")[0].split()
            self.progress = " ".join([self._cell, *title_and_share])
        for line in filter(str.strip, _PROGRESS.sub("", text).splitlines()):
            if line.startswith("Warning: "):
                self.warnings.append(line.removeprefix("Warning: "))
            self._say(line)


def _cause_of_death(status: int | None) -> str:
    if status == _KILLED:
        return "its kernel was killed (SIGKILL), which usually means that memory ran out"
    if status and status < 0:
        return f"its kernel died of a signal: {signal.strsignal(-status)}"
    return f"its kernel died with the exit status {status}"
