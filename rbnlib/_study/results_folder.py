"""Where a run puts its files. A name in the results folder belongs to the first file to take it."""

import os
import shlex
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import _figure_data, _files
from . import detect_notebook
from .reserved_names import BOOKS_NAMES

OUT_VARIABLE = "RBNLIB_OUT"  # the folder, if the notebook names none
BUNDLED = "rbnlib"  # the source of a run of one of our own notebooks


def bundled_notebooks() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_books_folder().glob("[0-9]*.ipynb"))}


def preface_file() -> Path:
    return _books_folder() / "README.md"


def _books_folder() -> Path:
    """A wheel carries the notebooks inside the package; in a checkout they lie beside it."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "notebooks"
    return inside if inside.is_dir() else package.parent / "notebooks"


def source_of(notebook: Path, root: Path) -> str:
    """What identifies a notebook, or its twin, even if it moves together with its results."""
    if notebook.with_suffix(".ipynb") in bundled_notebooks().values():
        return BUNDLED
    with suppress(ValueError):  # on another drive
        notebook = Path(os.path.relpath(notebook, root.resolve()))
    return notebook.with_suffix("").as_posix()


def run_name(name: str, notebook: Path, root: Path, taken: Collection[str] = ()) -> str:
    """`name`, with the notebook's folders before it until it is no other file's."""
    names = [name]
    for folder in notebook.parents:
        names.append(f"{folder.name}-{names[-1]}")
    taken = {_as_on_disk(other) for other in taken}
    sources = {
        one: _holdings(root, one)["source"] for one in names if _as_on_disk(one) not in taken
    }
    ours = [one for one in sources if sources[one] == source_of(notebook, root)]
    free = [one for one in sources if sources[one] is None]
    return [*ours, *free, names[-1]][0]


def points_file(root: Path, figure: str) -> str:
    """Where a figure's points belong: in data/NAME.csv, unless that holds a table."""
    plain = f"data/{figure}.csv"
    if (root / plain).exists() and not _holds_points(root / plain):
        return f"data/{figure}.figure.csv"
    return plain


def forget(root: Path, run: str) -> list[str]:
    """Strike a run from the folder's books, and return the names that become free."""
    if run not in _runs(root):
        raise ValueError(f"{root} holds no run {run!r}, only: {', '.join(_runs(root)) or 'none'}")
    names = _holdings(root, run)["names"]
    for record in root.glob("records/*.json"):
        if _files.read_json(record).get("run", record.stem) == run:
            record.unlink()
    for folder in ("runs", "sources"):
        (root / folder / f"{run}.json").unlink(missing_ok=True)
    return names


def _runs(root: Path) -> list[str]:
    files = [*root.glob("sources/*.json"), *root.glob("runs/*.json")]
    files += [file for file in root.glob("records/*.json") if "run" not in _files.read_json(file)]
    return sorted({file.stem for file in files})


def _holdings(root: Path, run: str) -> dict[str, Any]:
    """A run's source and the names that it has taken. Older folders tell through their records."""
    record = _files.read_json(root / "records" / f"{run}.json")
    saved = []
    if "run" not in record:  # else it is the second copy of another run's
        saved = [*record.get("figures", {}), *record.get("tables", {})]
    source = _files.read_json(root / "runs" / f"{run}.json").get("source")
    return {"source": source, "names": saved} | _files.read_json(root / "sources" / f"{run}.json")


def _as_on_disk(name: str) -> str:
    """macOS and Windows take names for the same file if they agree in this form."""
    return unicodedata.normalize("NFC", name).casefold()


def _holds_points(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.readline().strip() == ",".join(_figure_data.COLUMNS).encode()
    return False


class Folder:
    """The results folder as one run sees it. `wish` is the name that the run would like."""

    def __init__(self, out: str | None, study: str, wish: str, notebook: Path) -> None:
        self.root = _files.expanded(out or os.environ.get(OUT_VARIABLE, "results"))
        self._study = study
        self._wish = wish
        self._notebook = notebook
        self._spellings: dict[str, str] = {}  # for each name that was asked for
        if agreement := detect_notebook.agreement_file():
            agreed = {"run": self._run, "out": self.root.absolute()}
            _files.write_json(agreement, _files.read_json(agreement) | agreed)
            # Until this run has finished, the record of an earlier one must not stand in for it.
            _files.write_json(self.root / "runs" / f"{self._run}.json", {"error": "interrupted"})
            (self.root / "records" / f"{self._run}.json").unlink(missing_ok=True)

    @cached_property
    def _run(self) -> str:
        run = run_name(self._wish, self._notebook, self.root)
        self._hold(run, _holdings(self.root, run)["names"])
        return run

    def place(self, name: str) -> tuple[str, str]:
        """The name under which to save a figure or table, and the reason if it is not `name`."""
        spelling = self._spelling(name)
        if obstacle := self._take(spelling):
            return f"{self._run}/{spelling}", obstacle
        if spelling != name:
            return spelling, f"{name} differs only in case from an earlier name in this notebook"
        return name, ""

    def move_points_aside(self, name: str) -> str | None:
        """Make way for a table that is named like a figure. Returns the points' new file."""
        plain = self.root / "data" / f"{name}.csv"
        if not _holds_points(plain) or not (self.root / "figures" / f"{name}.png").exists():
            return None
        aside = f"data/{name}.figure.csv"
        _files.write(self.root / aside, plain.read_bytes())
        return aside

    def write_record(self, record: dict[str, Any]) -> None:
        _files.write_json(self.root / "records" / f"{self._run}.json", record)
        # Scripts may look for the record under the name that the Study was given.
        alias = self.root / "records" / f"{self._study}.json"
        is_taken = alias.exists() and _files.read_json(alias).get("run") != self._run
        if self._study != self._run and self._study not in bundled_notebooks() and not is_taken:
            _files.write_json(alias, {**record, "run": self._run})

    def _spelling(self, name: str) -> str:
        """`name`, with a number if some disks would take it for an earlier one of this run."""
        if name not in self._spellings:
            in_use = {_as_on_disk(earlier) for earlier in self._spellings.values()}
            held = _holdings(self.root, self._run)["names"]
            spelling, number = name, 1
            while _as_on_disk(spelling) in in_use and name not in held:
                number += 1
                spelling = f"{name}-{number}"
            self._spellings[name] = spelling
        return self._spellings[name]

    def _take(self, name: str) -> str:
        """Take a name for this run, or say why it cannot have it."""
        held = _holdings(self.root, self._run)["names"]
        is_reserved = name in BOOKS_NAMES and self._run not in bundled_notebooks()
        if is_reserved and name not in held:
            return f"the book keeps the name {name} for its own chapter"
        if name in held and not is_reserved:
            return ""
        # Hold it before looking, so that two runs at once see each other.
        self._hold(self._run, list(dict.fromkeys([*held, name])))
        for other in _runs(self.root):
            theirs = {_as_on_disk(one) for one in _holdings(self.root, other)["names"]}
            if other != self._run and _as_on_disk(name) in theirs:
                self._hold(self._run, held)
                command = shlex.join(["rbnlib", "forget", other, "--out", str(self.root)])
                return f"the run {other} has taken the name {name}. `{command}` frees it"
        return ""

    def _hold(self, run: str, names: list[str]) -> None:
        holdings = {"source": source_of(self._notebook, self.root), "names": names}
        _files.write_json(self.root / "sources" / f"{run}.json", holdings)
