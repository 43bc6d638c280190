"""Write result files so that a crash, a full disk or a second run never leaves half of one."""

import csv
import io
import json
import os
import uuid
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

# If a file is locked, its new content goes to a spare file. These are the spares that we wrote.
_spares: dict[Path, tuple[Path, bytes]] = {}


def expanded(path: str | os.PathLike[str]) -> Path:
    """With the home folder for ~. Unlike Path.expanduser, this accepts a name such as ~draft."""
    return Path(os.path.expanduser(path))


def write(path: Path, content: bytes | str) -> None:
    path = Path(os.path.realpath(expanded(path)))  # write through a link, as open() does
    draft = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            _put_in_place(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(
            error.errno, f"cannot write {path}: {error.strerror}. What was stored so far is kept"
        ) from None


def _put_in_place(draft: Path, path: Path) -> None:
    _remove_our_spare(path)
    try:
        draft.replace(path)
    except OSError as error:
        if not path.exists():
            raise
        # Windows locks a file for as long as a spreadsheet shows it.
        spare = _unused_spare(path)
        draft.replace(spare)
        _spares[path] = spare, spare.read_bytes()
        warnings.warn(
            f"{path} is out of date: it cannot be replaced ({error.strerror}), perhaps because "
            f"another program has it open. The new content is in {spare.name}.",
            stacklevel=2,
        )


def _unused_spare(path: Path) -> Path:
    spare, number = path.with_name(f"{path.name}.new"), 1
    while os.path.lexists(spare):
        number += 1
        spare = path.with_name(f"{path.name}.{number}.new")
    return spare


def _remove_our_spare(path: Path) -> None:
    if path in _spares:
        spare, content = _spares.pop(path)
        with suppress(OSError):
            if spare.read_bytes() == content:
                spare.unlink()


def read_json(path: Path) -> dict[str, Any]:
    """The file's content; empty if it is missing or damaged."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def not_ours(path: Path) -> FileExistsError:
    return FileExistsError(
        f"{path} would be replaced, but rbnlib did not write it, or it has been changed since. "
        "Move or delete it, or give another folder as `out`"
    )


def write_json(path: Path, content: Any) -> None:
    write(path, json_text(content))


def json_text(content: Any) -> str:
    return json.dumps(content, indent=1, ensure_ascii=False, default=_plain, skipkeys=True) + "\n"


def _plain(value: Any) -> Any:
    """What JSON can hold of a value that it does not know."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    return str(value)


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_without_formula, columns))
    for row in rows:
        writer.writerow([_without_formula(row[column]) for column in columns])
    return text.getvalue()


def _without_formula(cell: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell
