"""Runs in a kernel of the command, before the notebook's first cell."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from IPython import get_ipython

FAILURE_FILE = Path(os.environ["RBNLIB_FAILURE"])


def missing_file(error: BaseException | None) -> str | None:
    """The file whose absence caused an error."""
    while error is not None and not isinstance(error, FileNotFoundError):
        error = error.__cause__
    if error is None:
        return None
    if isinstance(error.filename, str | bytes | os.PathLike):
        return os.fsdecode(error.filename)
    return str(error).removesuffix(" not found.")  # NumPy's readers leave `filename` empty


def describe_failure(result: Any) -> None:
    """The command receives only the text of an error, so tell it what kind of error it was."""
    error = getattr(result, "error_in_exec", None)
    if error is not None:
        facts = {"lacks_memory": isinstance(error, MemoryError), "file": missing_file(error)}
        FAILURE_FILE.write_text(json.dumps(facts))


get_ipython().events.register("post_run_cell", describe_failure)

# Processes that the notebook starts inherit its variables, but have other numbers.
os.environ["RBNLIB_KERNEL"] = str(os.getpid())

# As in Jupyter, modules beside the notebook go where IPython puts the working folder, "".
position = sys.path.index("") if "" in sys.path else len(sys.path)
sys.path[position:position] = json.loads(os.environ["RBNLIB_MODULES"])
