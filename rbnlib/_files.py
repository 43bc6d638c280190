"""Write result files so that a crash, a full disk or a second run never leaves half of one."""

import csv
import io
import json
import uuid
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any


def write(path: Path, content: bytes | str) -> None:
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
    spare = path.with_name(f"{path.name}.new")
    try:
        draft.replace(path)
    except OSError as error:
        if not path.exists():
            raise
        draft.replace(spare)  # Windows locks a file for as long as a spreadsheet shows it
        warnings.warn(
            f"{path} is out of date: it cannot be replaced ({error.strerror}), perhaps because "
            f"another program has it open. The new content is in {spare.name}.",
            stacklevel=2,
        )
    else:
        spare.unlink(missing_ok=True)


def read_json(path: Path) -> dict[str, Any]:
    """The file's content; empty if it is missing or damaged."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}


def write_json(path: Path, content: Any) -> None:
    write(
        path, json.dumps(content, indent=1, ensure_ascii=False, default=str, skipkeys=True) + "\n"
    )


def write_csv(path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(row[column]) for column in columns] for row in rows)
    write(path, text.getvalue())


def _inert(cell: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell
