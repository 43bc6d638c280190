"""Run one notebook in a kernel of this very interpreter."""

import logging
import os
import re
import signal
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

from .._study import WIDGET_VIEW

_PROGRESS = re.compile(r"\r[^\r\n]*")
_WARNING = re.compile(r"^.+?:\d+: \w*Warning: (.*)(?:\n  .*)?", re.MULTILINE)
_KERNEL_OPTIONS = ["--IPKernelApp.log_level=ERROR", "--HistoryManager.enabled=False"]
# As in Jupyter, a notebook can import the modules that lie beside it.
_IMPORT_FROM = (
    "--IPKernelApp.exec_lines="
    "__import__('sys').path.append(__import__('os').environ['RBNLIB_MODULES'])"
)

# Importing, compiling and drawing make millions of objects, and Python looks them over too often.
_COLLECT_SELDOM = "--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"


class _OwnKernel(AsyncKernelManager):
    """Sees no registered kernel, which leaves the one that ipykernel builds for sys.executable."""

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
    """`run` fills in `notebook`. Afterwards `error` is the cause of a failure, or None."""

    def __init__(
        self, notebook: nbformat.NotebookNode, say: Callable[[str], None], modules: Path | None
    ) -> None:
        self.notebook, self._say, self._modules = notebook, say, modules
        self.error: str | None = "interrupted"
        self.progress = self._cell = ""
        self.warnings: list[str] = []
        self._process: Any = None
        self._is_cancelled = False

    def run(self, environment: dict[str, str]) -> None:
        clock = time.perf_counter()
        self._client = _Client(
            self.notebook,
            kernel_name="python3",
            kernel_manager_class=_OwnKernel,
            shutdown_kernel="immediate",
            extra_arguments=[*_KERNEL_OPTIONS, _IMPORT_FROM if self._modules else _COLLECT_SELDOM],
            record_timing=False,
            store_widget_state=False,
            on_cell_start=self._before_cell,
            log=logging.Logger("silent", logging.CRITICAL),  # we report failures ourselves
        )
        self._client.on_stderr = self._hear
        try:
            self._client.execute(
                env=os.environ | environment | {"RBNLIB_MODULES": str(self._modules)}
            )
            self.error = None
        except CellExecutionError as failure:
            self.error = f"{failure.ename}: {failure.evalue}"
        except DeadKernelError:
            self.error = _cause_of_death(self._process and self._process.poll())
        except Exception as failure:  # whatever it is, it must end this notebook alone
            self.error = f"its kernel failed: {failure!r}"
        self.seconds = round(time.perf_counter() - clock, 1)
        for cell in self.notebook.cells:
            for output in cell.get("outputs", []):
                # Without a kernel, a front end would show a dead widget instead of its picture.
                output.get("data", {}).pop(WIDGET_VIEW, None)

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

    def _hear(self, text: str) -> None:
        for bar in _PROGRESS.findall(text):
            self.progress = " ".join([self._cell, *bar.partition("|")[0].split()])
        for line in filter(str.strip, _PROGRESS.sub("", text).splitlines()):
            if line.startswith("Warning: "):
                self.warnings.append(line.removeprefix("Warning: "))
            self._say(line)


def _cause_of_death(status: int | None) -> str:
    if status == -9:
        return "its kernel was killed (SIGKILL), which usually means that memory ran out"
    if status and status < 0:
        return f"its kernel died of a signal: {signal.strsignal(-status)}"
    return f"its kernel died with the exit status {status}"
