"""Finished realizations on disk, in a folder named by the experiment and by its first result.

Realization 0 is always computed afresh. So a change that escapes the fingerprint, but alters that
result, still leads to another folder.
"""

import io
import warnings
from pathlib import Path

import numpy as np

from ... import _files
from .fingerprint import LOADED_VERSION, Fingerprint, fingerprint
from .task import Realization, Result

_FORMAT = 2
_SECONDS_PER_FILE = 1.0  # of computing; a kill loses no more, and quick realizations share a file


class Store:
    def __init__(self, root: Path, name: str, identity: Fingerprint) -> None:
        outline = fingerprint(LOADED_VERSION, identity.outline, identity.files).code
        self._root = root
        self._name = name
        self._foreign = identity.foreign
        self._outline = f"{name[:60]}-{outline:.16}"
        self._prefix = f"{self._outline}{identity.code:.16}"
        self._folder: Path | None = None
        self._keys: list[object] = []
        self._unsaved: list[Realization] = []

    def may_hold_results(self) -> bool:
        return any(self._root.glob(f"{self._prefix}-*"))

    def open(self, first: Result) -> dict[int, Result]:
        """Choose the folder that belongs to this first result, and return what it holds."""
        self._keys = sorted(first, key=str)
        digest = fingerprint([(str(key), first[key]) for key in self._keys]).code
        self._folder = self._root / f"{self._prefix}-{digest:.16}"
        if not self._folder.exists():
            self._explain_fresh_start()
        return {i: found for path in self._folder.glob("*.npz") for i, found in self._load(path)}

    def _explain_fresh_start(self) -> None:
        """Warn if stored results go unused although the experiment's code is unchanged."""
        if self.may_hold_results():
            cause = (
                "its first realization is not the stored one. Does it read something that has "
                "changed, or draw random numbers other than from its rng?"
            )
        elif any(self._root.glob(f"{self._outline}*")):
            cause = f"an object that it uses ({', '.join(self._foreign)}) is not as it was."
        else:
            return
        warnings.warn(f"{self._name} does not use its stored results: {cause}", stacklevel=5)

    def add(self, realization: Realization) -> None:
        self._unsaved.append(realization)
        if sum(unsaved.seconds for unsaved in self._unsaved) >= _SECONDS_PER_FILE:
            self.flush()

    def flush(self) -> None:
        if self._folder is None or not self._unsaved:
            return
        batch = sorted(self._unsaved, key=lambda unsaved: unsaved.number)
        self._unsaved = []
        numbers = np.array([realization.number for realization in batch])
        results = [realization.result for realization in batch]
        arrays = [np.stack([result[key] for result in results]) for key in self._keys]
        content = io.BytesIO()
        keys = np.array([str(key) for key in self._keys])
        np.savez(content, *arrays, label=self._label(), realizations=numbers, keys=keys)
        name = f"{numbers[0]}-{fingerprint(numbers).code:.8}.npz"
        _files.write(self._folder / name, content.getvalue())

    def _load(self, path: Path) -> list[tuple[int, Result]]:
        """The realizations in a file; none if it is damaged or belongs to another folder."""
        try:
            with path.open("rb") as file, np.load(file) as archive:
                # np.load misses the checksum of an array whose damaged header makes it stop early.
                if archive.zip.testzip() is not None or archive["label"] != self._label():
                    return []
                arrays = {key: archive[f"arr_{i}"] for i, key in enumerate(self._keys)}
                numbers = archive["realizations"].tolist()
        except Exception:  # damage shows as many kinds of error, and all have the same cure
            return []
        return [(i, {key: arrays[key][row] for key in arrays}) for row, i in enumerate(numbers)]

    def _label(self) -> str:
        return f"rbnlib realizations, format {_FORMAT}, {self._folder and self._folder.name}"
