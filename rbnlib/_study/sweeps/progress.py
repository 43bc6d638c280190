"""Progress bars that leave nothing behind, in a terminal or in a notebook."""

import os
import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm

from .threads import WORKERS_VARIABLE


def progress(items: Iterable[Any] | None, title: str, **options: Any) -> tqdm:
    ipython = sys.modules.get("IPython")
    is_in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    is_under_command = WORKERS_VARIABLE in os.environ  # which reads the bars from stderr
    bar = _NotebookBar if is_in_notebook and not is_under_command else tqdm
    return bar(items, title, leave=False, delay=0.5, mininterval=0.5, **options)


class _NotebookBar(tqdm):
    """One output, emptied at the end. Text on stderr or a widget would leave a trace."""

    _output: Any = None

    def display(self, msg: str | None = None, pos: int | None = None) -> bool:
        from IPython.display import DisplayHandle

        text = str(self) if msg is None else msg
        content = {"text/plain": text} if text else {}
        if self._output is not None:
            self._output.update(content, raw=True)
        elif content:
            self._output = DisplayHandle()
            self._output.display(content, raw=True)
        return False  # or tqdm would go on to move the cursor
