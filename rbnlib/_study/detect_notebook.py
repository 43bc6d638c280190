"""Which notebook is running, and who runs it. A kernel can only gather that from clues."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from IPython import get_ipython

from .. import _files
from .quick_import import import_nbformat

RUN_VARIABLE = "RBNLIB_RUN"  # the path of the handshake file
KERNEL_VARIABLE = "RBNLIB_KERNEL"  # the number of the process that the command has started


def handshake_file() -> Path | None:
    """The JSON file through which the command and a notebook tell each other about the run.

    None unless the command has started this very process, whose children inherit the variables.
    """
    if RUN_VARIABLE in os.environ and os.environ.get(KERNEL_VARIABLE) == str(os.getpid()):
        return Path(os.environ[RUN_VARIABLE])
    return None


def tell_command(**news: Any) -> None:
    if handshake := handshake_file():
        _files.write_json(handshake, _files.read_json(handshake) | news)


def tell_command_of_claim(claim: Mapping[str, Any]) -> None:
    """The command must know each verdict, even if the notebook never calls `finish`."""
    if handshake := handshake_file():
        earlier = _files.read_json(handshake).get("claims", {})
        tell_command(claims=earlier | {claim["claim"]: claim})


def is_run_by_hand() -> bool:
    return bool(_request().get("allow_stdin"))


def notebook(study: str, namespace: Mapping[str, Any]) -> tuple[str, Path]:
    """A name for the run, and its file, as the command, papermill, VS Code or Jupyter tell."""
    if handshake := handshake_file():
        told = _files.read_json(handshake)
        return told["run"], Path(told["notebook"])
    clues = [
        namespace.get("PAPERMILL_INPUT_PATH"),
        _papermills_input(),
        namespace.get("__vsc_ipynb_file__"),
        _jupyters_file(namespace),
    ]
    for clue in clues:
        path = Path(str(clue))
        if path.suffix in (".ipynb", ".py"):
            return path.stem, _located(path)
    return study, Path(namespace.get("__file__", f"{study}.ipynb")).resolve()


def cells_if_running(path: Path) -> list[str] | None:
    """The code that an author wrote in a file, if the cell that now runs is among it."""
    written = [code for code, tags in _code_cells(path) if "injected-parameters" not in tags]
    return written if _request().get("code", "").strip() in written else None


def parameters_cells(path: Path) -> list[str]:
    """The code of a file's cells with the tag `parameters`."""
    if handshake := handshake_file():  # the command has read the file already
        return _files.read_json(handshake)["parameters_cells"]
    return [code for code, tags in _code_cells(path) if "parameters" in tags]


def _code_cells(path: Path) -> list[tuple[str, list[str]]]:
    """Each cell's code and tags. Empty if the file is missing, or no notebook."""
    try:
        text = path.read_text(encoding="utf-8-sig")
        if path.suffix == ".ipynb":
            cells = json.loads(text)["cells"]
        else:
            import_nbformat()
            import jupytext

            cells = jupytext.reads(text, fmt=path.suffix).cells
        return [
            ("".join(cell["source"]).strip(), cell["metadata"].get("tags", []))
            for cell in cells
            if cell["cell_type"] == "code"
        ]
    except Exception:  # nbformat has no common base for its errors
        return []


def _request() -> dict[str, Any]:
    """The message that asked the kernel to run this cell. Empty outside a kernel."""
    return getattr(get_ipython(), "parent_header", {}).get("content", {})


def _papermills_input() -> str | None:
    """Without --inject-paths, only papermill's command line names the notebook."""
    words = []
    with suppress(psutil.Error):
        words = psutil.Process(os.getppid()).cmdline()
    programs = [Path(word).stem for word in words[:3]]
    if "papermill" not in programs:
        return None
    arguments = words[programs.index("papermill") + 1 :]
    if sum(word.endswith(".ipynb") for word in arguments[:2]) == 2:  # the usual order
        return arguments[0]

    import_nbformat()
    import click
    from papermill.cli import papermill

    parser = papermill.make_parser(click.Context(papermill, resilient_parsing=True))
    given = parser.parse_args(arguments)[0]
    first_file = given.get("notebook_path")
    if not isinstance(first_file, str):
        return None
    if not isinstance(given.get("output_path"), str):
        # If the input is piped in, the only file named is the output, and it says so.
        written = _files.read_json(Path(first_file)).get("metadata", {}).get("papermill", {})
        if written.get("input_path") == "-":
            return None
    return first_file


def _jupyters_file(namespace: Mapping[str, Any]) -> str | None:
    """A kernel that another notebook has started inherits that notebook's name."""
    told = namespace.get("__session__")
    may_be_inherited = told and _request() and not is_run_by_hand()
    if may_be_inherited and cells_if_running(_located(Path(str(told)))) is None:
        return None
    return told


def _located(path: Path) -> Path:
    """Jupyter may give a path from its own root, but starts the kernel beside the notebook."""
    return (path if path.exists() else Path(path.name)).resolve()
