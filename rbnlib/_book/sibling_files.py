"""Files beside a notebook. Jupyter runs it in their folder, but the command starts in ours."""

import filecmp
import glob
import os
import re
from pathlib import Path

_QUOTED = re.compile(r"""['"]([^'"]+)['"]""")


def missed_file(error: str, home: Path) -> str | None:
    """A path that an error message names, and that exists in `home` but not here."""
    words = [word.rstrip(".,:") for word in error.split()]
    file_names = [word for word in words if "." in word or "/" in word]
    quoted = _QUOTED.findall(error)
    if "FileNotFoundError" not in error:  # a quoted word may then be a mere key
        quoted = [text for text in quoted if "." in text]
    for text in quoted + file_names:
        path = text.removeprefix(os.getcwd() + os.sep)
        if os.path.exists(home / path) and not os.path.exists(path):
            return path
    return None


def ambiguous_paths(texts: list[str], home: Path) -> list[str]:
    """The paths and patterns among `texts` that find something in `home`, but not the same here."""
    found = []
    for text in texts:
        if any(character.isalpha() for character in text) and text.isprintable():
            beside = glob.glob(text, root_dir=home)
            if not all(_is_also_here(path, home) for path in beside):
                found.append(text)
    return found


def _is_also_here(path: str, home: Path) -> bool:
    if os.path.isdir(home / path):
        return os.path.isdir(path)
    return os.path.isfile(path) and filecmp.cmp(path, home / path)
