"""We replace a file in the results folder only if we wrote it, and nobody has changed it since.

The file `.rbnlib-written` has a line with the checksum and the path of all that we wrote there.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .. import _figure_data, _files
from . import run_records
from .reserved_names import NAMES_BY_CHAPTER

INDEX_FILES = ("index.html", "claims.csv", "provenance.json")
_LIST = ".rbnlib-written"


def write(root: Path, file: str, content: bytes | str) -> None:
    """Write `root / file`, unless that would replace a file of the user's."""
    content = content.encode() if isinstance(content, str) else content
    refuse_foreign(root, file)
    start_list(root)
    # The line comes first, so that a crash cannot leave a file of ours unlisted.
    if (line := _line(file, content)) not in _listed(root):
        _append(root, [line])
    _files.write(root / file, content)


def start_list(root: Path) -> None:
    """Make the list, if there is none yet, and enter the files of older releases."""
    if not (root / _LIST).exists():
        _append(root, sorted(_listed(root)))


def report_files(run: str) -> list[str]:
    """What the command writes at the end of a run."""
    return [*INDEX_FILES, f"notebooks/{run}.html", f"notebooks/{run}.ipynb"]


def refuse_foreign(root: Path, *files: str) -> None:
    for file in files:
        if os.path.lexists(root / file) and not is_ours(root, file):
            raise _files.not_ours(root / file)


def is_ours(root: Path, file: str) -> bool:
    try:
        content = (root / file).read_bytes()
    except OSError:
        return False
    return _line(file, content) in _listed(root)


def holds_points(path: Path) -> bool:
    """Whether a CSV file has the columns of a figure's points."""
    return _start_of(path).startswith(",".join(_figure_data.COLUMNS).encode() + b"\n")


def _line(file: str, content: bytes) -> str:
    # macOS and Windows ignore the case of a path.
    return f"{hashlib.sha256(content).hexdigest()}  {file.casefold()!a}"


def _listed(root: Path) -> set[str]:
    if (root / _LIST).exists():
        return set((root / _LIST).read_text(encoding="ascii", errors="replace").splitlines())
    present = [file for file in _files_of_older_releases(root) if (root / file).is_file()]
    return {_line(file, (root / file).read_bytes()) for file in present}


def _append(root: Path, lines: list[str]) -> None:
    """Runs that share the folder may append at the same time."""
    root.mkdir(parents=True, exist_ok=True)
    with (root / _LIST).open("ab") as file:
        # A line starts with the line break, since a full disk may have cut the last one short.
        file.write("".join(f"\n{line}" for line in lines).encode())


def _files_of_older_releases(root: Path) -> Iterator[str]:
    """Releases before 0.5 kept no list. Their records, and the files' content, tell."""
    if not any(run_records.runs_in(root, folder) for folder in run_records.FOLDERS):
        return
    if b"<title>Noise in random Boolean networks" in _start_of(root / "index.html"):
        yield "index.html"
    if _start_of(root / "claims.csv").startswith(b"claim,where,stated,"):
        yield "claims.csv"
    if _files.read_json(root / "provenance.json").keys() == {"format", "notebooks"}:
        yield "provenance.json"
    for page in root.glob("notebooks/*.html"):
        if b"</title>\n<style>\nbody { font: 1" in _start_of(page):
            yield from (f"notebooks/{page.name}", f"notebooks/{page.stem}.ipynb")
    tables = _older_tables(root)
    for path in root.glob("data/**/*.csv"):
        name = path.relative_to(root / "data").as_posix().removesuffix(".csv")
        if holds_points(path):
            figure = name.removesuffix(".figure")
            yield from (f"data/{name}.csv", f"figures/{figure}.png", f"figures/{figure}.pdf")
        elif name in tables:
            yield f"data/{name}.csv"


def _older_tables(root: Path) -> set[str]:
    names: set[str] = set()
    names.update(path.stem for path in root.glob("records/owners/*.txt"))  # as 0.2 kept them
    for run in run_records.runs_in(root, "sources"):
        names.update(run_records.read(root, "sources", run).get("names", []))
        names.update(f"{run}/{path.stem}" for path in (root / "data" / run).glob("*.csv"))
    for run in run_records.runs_in(root, "records"):
        names.update(run_records.read(root, "records", run).get("tables", {}))
    if not (root / "sources").exists():  # 0.1 and 0.2 listed the book's names only at a run's end
        for run in run_records.runs_in(root, "runs"):
            names.update(NAMES_BY_CHAPTER.get(run, "").split())
    return names


def _start_of(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(1000)
    return b""
