"""The three JSON files that describe a run, and how to tell them from a user's own.

records/RUN.json   what the notebook found; written by `Study.finish`
runs/RUN.json      how the run ended; written by the command
sources/RUN.json   the notebook's file, and the names of figures and tables that the run owns
"""

import json
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

from .. import __version__, _files

FOLDERS = ("records", "runs", "sources")
INTERRUPTED = {"error": "interrupted"}
_PACKAGES = ("numpy", "numba", "scipy", "matplotlib", "joblib", "papermill")


def read(root: Path, folder: str, run: str) -> dict[str, Any]:
    """The content of one file. Empty if it is missing, damaged or not ours."""
    content = _files.read_json(root / folder / f"{run}.json")
    return content if _has_our_keys(folder, content) else {}


def write(root: Path, folder: str, run: str, content: dict[str, Any]) -> None:
    refuse_foreign(root, run, folder)
    _files.write_json(root / folder / f"{run}.json", content)


def runs_in(root: Path, folder: str) -> list[str]:
    """The runs that have a file in one of the `FOLDERS`."""
    names = sorted(path.stem for path in root.glob(f"{folder}/*.json"))
    return [run for run in names if is_ours(root, folder, run)]


def is_ours(root: Path, folder: str, run: str) -> bool:
    """A damaged file counts as ours if another file of the same run is."""
    try:
        content = json.loads((root / folder / f"{run}.json").read_bytes())
    except OSError:
        return False
    except ValueError:
        return any(read(root, other, run) for other in FOLDERS)
    return isinstance(content, dict) and _has_our_keys(folder, content)


def refuse_foreign(root: Path, run: str, *folders: str) -> None:
    for folder in folders:
        path = root / folder / f"{run}.json"
        if (path.exists() or path.is_symlink()) and not is_ours(root, folder, run):
            raise _files.not_ours(path)


def versions() -> dict[str, str]:
    found = {"rbnlib": __version__, "python": platform.python_version()}
    return found | {package: version(package) for package in _PACKAGES}


def _has_our_keys(folder: str, content: dict[str, Any]) -> bool:
    if folder == "records":
        return content.keys() >= {"format", "parameters", "figures", "tables", "claims"}
    if folder == "sources":
        return content.keys() == {"source", "names"}
    used = content.get("versions")
    is_finished = "error" in content and isinstance(used, dict) and "rbnlib" in used
    return is_finished or content == INTERRUPTED
