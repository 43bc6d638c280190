"""Where a run puts its files. A name in the results folder belongs to the first file to take it."""

import os
import shlex
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from .. import _files
from . import detect_notebook, run_records, written_files
from .reserved_names import BOOKS_NAMES

OUT_VARIABLE = "RBNLIB_OUT"  # the folder, if the notebook names none
TEST_OUT_VARIABLE = "RBNLIB_TEST_OUT"  # the folder under nbval, whatever the notebook names
BUNDLED = "rbnlib"  # the source of a run of one of our own notebooks
_POINTS = ".figure"  # added to the file of a figure's points, if a table has that name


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
    candidates = [one for one in names if _as_on_disk(one) not in taken]
    sources = {one: _source_of_run(root, one) for one in candidates}
    ours = [one for one in sources if sources[one] == source_of(notebook, root)]
    free = [one for one in sources if sources[one] is None]
    return [*ours, *free, names[-1]][0]


def points_file(root: Path, figure: str) -> str:
    """Where a figure's points belong: in data/NAME.csv, unless something else lies there."""
    return _free_file_for_points(root, figure, first_choice=figure)


def _free_file_for_points(root: Path, figure: str, first_choice: str) -> str:
    name = first_choice
    while (path := root / "data" / f"{name}.csv").exists():
        is_another_figures = name != figure and (root / "figures" / f"{name}.png").exists()
        if written_files.holds_points(path) and not is_another_figures:
            break
        name += _POINTS
    return f"data/{name}.csv"


def forget(root: Path, run: str) -> list[str]:
    """Delete a run's records, and return the names that become free."""
    if run not in _runs(root):
        raise ValueError(f"{root} holds no run {run!r}, only: {', '.join(_runs(root)) or 'none'}")
    names = _owned_names(root, run)
    written_files.start_list(root)  # in an older folder, only the records tell which files are ours
    ours = [
        root / folder / f"{name}.json"
        for folder in run_records.FOLDERS
        for name in run_records.runs_in(root, folder)
        if run_records.read(root, folder, name).get("run", name) == run
    ]
    for path in ours:
        path.unlink()
    return names


def _runs(root: Path) -> list[str]:
    recorded = [run for run in run_records.runs_in(root, "records") if not _is_alias(root, run)]
    started = run_records.runs_in(root, "sources") + run_records.runs_in(root, "runs")
    return sorted(set(recorded + started))


def _is_alias(root: Path, name: str) -> bool:
    """Whether a record is the second copy of another run's, under the name of its Study."""
    return "run" in run_records.read(root, "records", name)


def _source_of_run(root: Path, run: str) -> str | None:
    known = run_records.read(root, "sources", run) or run_records.read(root, "runs", run)
    return known.get("source")


def _owned_names(root: Path, run: str) -> list[str]:
    """The names of figures and tables that a run has taken. Older folders have only records."""
    if source := run_records.read(root, "sources", run):
        return source["names"]
    if _is_alias(root, run):
        return []
    record = run_records.read(root, "records", run)
    return [*record.get("figures", {}), *record.get("tables", {})]


def _as_on_disk(name: str) -> str:
    """macOS and Windows take names for the same file if they agree in this form."""
    return unicodedata.normalize("NFC", name).casefold()


def _stays_inside(name: str) -> bool:
    """Whether a file of this name lies in the folder to which the name is added."""
    parts = name.replace(os.sep, "/").split("/")
    return not Path(name).anchor and ".." not in parts


def _check_name(what: str, name: object) -> None:
    if not isinstance(name, str) or not name.strip("/. ") or "\0" in name:
        raise ValueError(f"the name of {what} must be a text such as 'distance', not {name!r}")
    if not _stays_inside(name):
        raise ValueError(
            f"the name of {what} must not lead out of its folder, as {name!r} does. "
            "Give a plain name, and choose the folder with the parameter `out`"
        )


class Folder:
    """The results folder as one run sees it.

    `study` is the name given to Study. The run is called `preferred_name` unless that is taken.
    """

    def __init__(self, out: str | None, study: str, preferred_name: str, notebook: Path) -> None:
        _check_name("a run", preferred_name)
        self.root = _files.expanded(out or os.environ.get(OUT_VARIABLE, "results"))
        self._study = study
        self._preferred_name = preferred_name
        self._notebook = notebook
        self._spellings: dict[str, str] = {}  # for each name that was asked for
        run = run_name(preferred_name, notebook, self.root)
        detect_notebook.tell_command(run=run, out=self.root.absolute())
        run_records.refuse_foreign(self.root, run, "records", "sources")
        if detect_notebook.handshake_file():
            written_files.refuse_foreign(self.root, *written_files.report_files(run))
            # Until this run has finished, the record of an earlier one must not stand in for it.
            run_records.write(self.root, "runs", self._run, run_records.INTERRUPTED)
            (self.root / "records" / f"{self._run}.json").unlink(missing_ok=True)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_wish" in state:  # a pickle of 0.4 or before
            self._preferred_name = state["_wish"]

    @cached_property
    def _run(self) -> str:
        written_files.start_list(self.root)
        run = run_name(self._preferred_name, self._notebook, self.root)
        self._own(run, _owned_names(self.root, run))
        return run

    def place(self, name: str) -> tuple[str, str]:
        """The name under which to save a figure or table, and the reason if it is not `name`."""
        _check_name("a figure or table", name)
        spelling = self._spelling(name)
        if obstacle := self._take(spelling):
            return f"{self._run}/{spelling}", obstacle
        if spelling != name:
            return spelling, f"{name} differs only in case from an earlier name in this notebook"
        return name, ""

    def move_points_aside(self, name: str, *, for_figure: bool = False) -> str | None:
        """Free data/NAME.csv if another figure's points lie there. Returns their new file."""
        file = f"data/{name}.csv"
        figures = [name]
        while figures[-1].endswith(_POINTS):
            figures.append(figures[-1].removesuffix(_POINTS))
        if for_figure:
            figures.remove(name)
        for figure in figures:
            is_drawn = (self.root / "figures" / f"{figure}.png").exists()
            if is_drawn and points_file(self.root, figure) == file and (self.root / file).exists():
                aside = _free_file_for_points(self.root, figure, first_choice=name + _POINTS)
                written_files.write(self.root, aside, (self.root / file).read_bytes())
                return aside
        return None

    def write_record(self, record: dict[str, Any]) -> None:
        run_records.write(self.root, "records", self._run, record)
        # Scripts may look for the record under the name that the Study was given.
        alias = self._study
        if alias == self._run or alias in bundled_notebooks() or not _stays_inside(alias):
            return
        is_free = not os.path.lexists(self.root / "records" / f"{alias}.json")
        if is_free or run_records.read(self.root, "records", alias).get("run") == self._run:
            run_records.write(self.root, "records", alias, {**record, "run": self._run})

    def _spelling(self, name: str) -> str:
        """`name`, with a number if some disks would take it for an earlier one of this run."""
        if name not in self._spellings:
            in_use = {_as_on_disk(earlier) for earlier in self._spellings.values()}
            owned = _owned_names(self.root, self._run)
            spelling, number = name, 1
            while _as_on_disk(spelling) in in_use and name not in owned:
                number += 1
                spelling = f"{name}-{number}"
            self._spellings[name] = spelling
        return self._spellings[name]

    def _take(self, name: str) -> str:
        """Take a name for this run, or say why it cannot have it."""
        owned = _owned_names(self.root, self._run)
        is_reserved = name in BOOKS_NAMES and self._run not in bundled_notebooks()
        if is_reserved and name not in owned:
            return f"the book keeps the name {name} for its own chapter"
        if name in owned and not is_reserved:
            return ""
        # Take it first and look for rivals afterwards, so that two runs at once see each other.
        self._own(self._run, list(dict.fromkeys([*owned, name])))
        for other in _runs(self.root):
            theirs = {_as_on_disk(one) for one in _owned_names(self.root, other)}
            if other != self._run and _as_on_disk(name) in theirs:
                self._own(self._run, owned)
                command = shlex.join(["rbnlib", "forget", other, "--out", str(self.root)])
                return f"the run {other} has taken the name {name}. `{command}` frees it"
        return ""

    def _own(self, run: str, names: list[str]) -> None:
        source = source_of(self._notebook, self.root)
        run_records.write(self.root, "sources", run, {"source": source, "names": names})
