"""Finished realizations on disk: one `.npz` file each, in a folder named by the fingerprint."""

import io
from pathlib import Path

import numpy as np

from .. import _files

Result = dict[str, np.ndarray]
_FORMAT = 1
_LABEL = "__label__"


def save(folder: Path, index: int, result: Result) -> None:
    content = io.BytesIO()
    np.savez(content, **{_LABEL: _label(folder, index, list(result)), **result})  # type: ignore[arg-type]
    _files.write(folder / f"{index}.npz", content.getvalue())


def load(folder: Path, index: int) -> Result | None:
    """The stored result, or None if it is missing, damaged or filed under a wrong name."""
    try:
        # np.load alone misses the checksum of an array whose damaged header makes it stop early.
        with (folder / f"{index}.npz").open("rb") as file, np.load(file) as archive:
            if archive.zip.testzip() is not None:
                return None
            result = dict(archive)
        return result if result.pop(_LABEL) == _label(folder, index, list(result)) else None
    except Exception:  # damage shows as many kinds of error, and all have the same cure
        return None


def _label(folder: Path, index: int, names: list[str]) -> np.ndarray:
    return np.array(f"rbnlib realization, format {_FORMAT}, {folder.name}, {index}, {names}")
