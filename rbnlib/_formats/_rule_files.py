"""Read the `.bnet` files of BoolNet and PyBoolNet."""

import codecs
import io
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator

import numpy as np

from .._network import Network, assemble
from ._formulas import compile_formula, is_name

_MAX_BYTES = 32 * 2**20
_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_HEADER = re.compile(r"targets? ?, ?(factors?|functions?|rules?)( ?,.*)?", re.IGNORECASE)
_QUOTED = re.compile(r'"([^"]*)"')


def read_bnet(path: str | os.PathLike[str], encoding: str | None = None) -> Network:
    """Read a network from lines of the form `target, formula`.

    Nodes come in the order of their rules. Names without a rule follow, in order of first use:
    they are inputs, and keep their value. Unicode encodings are detected; any other file is read
    as Windows-1252 unless `encoding` says otherwise. Files over 32 MiB are refused.

    Raises `ValueError` with the file, the line and the cause for anything that it cannot read.
    """
    text, guessed = _text(path, encoding)
    rules: dict[str, tuple[list[str], np.ndarray]] = {}
    line_of: dict[str, int] = {}
    for number, line in _content(text):
        try:
            if _is_header(line, is_first=not rules):
                continue
            target, formula = _split(line)
            if target in rules:
                raise ValueError(
                    f"duplicate target {target!r}, first seen on line {line_of[target]}"
                )
            rules[target], line_of[target] = compile_formula(formula), number
        except ValueError as error:
            raise ValueError(f"{path}, line {number}: {error}") from None
    if not rules:
        raise ValueError(f"{path}, line 1: the file is empty, or holds no rule")

    for name in [name for inputs, _ in rules.values() for name in inputs]:
        if name not in rules:
            rules[name] = compile_formula(name)
    if guessed and (odd := next((name for name in rules if not name.isascii()), None)):
        warnings.warn(
            f"{path} is not Unicode, so names such as {odd!r} were read as Windows-1252. "
            "If they look wrong, pass encoding= or save the file as UTF-8.",
            stacklevel=2,
        )
    index = {name: i for i, name in enumerate(rules)}
    nodes = [
        (np.array([index[name] for name in inputs], np.uint32), np.zeros(0, np.uint8), gates)
        for inputs, gates in rules.values()
    ]
    return assemble(nodes, tuple(rules))


def _text(path: str | os.PathLike[str], encoding: str | None) -> tuple[str, bool]:
    """The file's text, and whether its code page had to be guessed."""
    with open(os.fspath(path), "rb") as file:
        raw = file.read(_MAX_BYTES + 1)
    if len(raw) > _MAX_BYTES:
        raise ValueError(f"{path}: the file is larger than the limit of {_MAX_BYTES >> 20} MiB")
    encoding = encoding or next((_MARKS[mark] for mark in _MARKS if raw.startswith(mark)), None)
    if encoding is None and b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    try:
        return raw.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding is None:
            return raw.decode("cp1252", errors="replace"), True
        line = 1 + raw[: error.start].decode(encoding, errors="replace").count("\n")
        raise ValueError(f"{path}, line {line}: this is not {encoding} text") from None


def _content(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, without comments, repeated spaces and the empty cells of a spreadsheet."""
    lines = io.StringIO(unicodedata.normalize("NFC", text).rstrip("\x1a"), newline=None)
    for number, line in enumerate(lines, 1):
        content = " ".join(line.lstrip("\ufeff").partition("#")[0].split()).rstrip(", ")
        if content and content != '"':  # what is left of a comment in quotes
            yield number, _QUOTED.sub(r" \1 ", content).strip()


def _is_header(line: str, is_first: bool) -> bool:
    header = _HEADER.fullmatch(line)
    if header and header[2]:
        raise ValueError("a third column: rules with probabilities are not supported")
    if header and not is_first:
        raise ValueError("a header after the first rule: are these two files joined together?")
    if not header and is_first and line.partition(",")[0].strip().lower() == "targets":
        raise ValueError(f"expected the header 'targets, factors', not {line[:60]!r}")
    return bool(header)


def _split(line: str) -> tuple[str, str]:
    target, comma, formula = (part.strip() for part in line.partition(","))
    if not comma:
        raise ValueError(f"expected 'target, rule' as in the .bnet format, not {line[:60]!r}")
    if not is_name(target):
        raise ValueError(
            f"{target[:60]!r} cannot be a target in the .bnet format: a name has letters, digits, "
            "'_' and '.', and is not a number or one of and, or, not, true, false"
        )
    return target, formula
