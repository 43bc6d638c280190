"""Files beside a notebook. Jupyter runs it in their folder, but the command starts in ours."""

import filecmp
import glob
import os
import re
from pathlib import Path

_BETWEEN_PATHS = re.compile(r"""[\s,;:='"(){}\[\]]+""")
_LIKE_A_PATH = re.compile(r"\.[^\W\d]|[/\\*?]|^\.+$")


def found_only_beside(missing: str | None, home: Path) -> str | None:
    """The file that a notebook missed, as a relative path, if it exists in the folder `home`."""
    if not missing:
        return None
    path = missing.removeprefix(os.getcwd() + os.sep)
    return path if os.path.exists(home / path) and not os.path.exists(path) else None


def may_be_relative_path(text: str, home: Path) -> bool:
    """Whether a typed text might lead to other files from `home` than from here."""
    for part in filter(None, _BETWEEN_PATHS.split(text)):
        if os.path.isabs(os.path.expanduser(part)):
            continue
        begins_like_it = glob.escape(part) + "*"
        names_a_file = glob.glob(begins_like_it) or glob.glob(begins_like_it, root_dir=home)
        if names_a_file or _LIKE_A_PATH.search(part):
            return True
    return False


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
