"""Decode a model's file, and tell its format by its content."""

from __future__ import annotations

import codecs
import os
import re
import unicodedata
import warnings

import numpy as np

from ..._engine.rule_text import MAX_BYTES
from ...network import Network, assemble
from .rule_files import read_rules
from .sbml import read_sbml
from .unsupported import ARCHIVES

_MOST_WARNINGS = 10
_BYTE_ORDER_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]*encoding=["']((?:iso|windows|cp|latin)[\w-]+)""", re.IGNORECASE
)


def read_model(path: str | os.PathLike[str], encoding: str | None = None) -> Network:
    """Read a Boolean model in SBML-qual, or a file with one rule on each line.

    The content tells the format: BoolNet, BooleanNet, Cell Collective, mpbn, bioLQM, or a table
    with titled columns. docs/formats.md has the details.

    Parameters
    ----------
    path
        The file, of up to 32 MiB.
    encoding
        Its encoding, such as "cp1251". By default Unicode is detected, and any other file is read
        as Windows-1252.

    Returns
    -------
    Network
        From SBML, nodes come in the order of the species. In a rule file they come in the order of
        their rules, and names without a rule follow: they are inputs, and keep their value. The
        file's start values are in `net.initial`.

    Raises
    ------
    ValueError
        If the content cannot be read. The message gives the file, the line and the cause.
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        For a likely mistake, such as an input that differs from a node only by letter case.

    Examples
    --------
    >>> import pathlib, tempfile, rbnlib
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "switch.txt")
    ...     _ = path.write_text("A* = Signal and not B\\nB* = not A")
    ...     net = rbnlib.read_model(path)
    >>> net.names
    ['A', 'B', 'Signal']
    >>> net.rule("B")
    '!A'
    """
    messages: list[str] = []
    try:
        text, guessed = _decode(path, encoding)
        read = read_sbml if text.lstrip().startswith("<") else read_rules
        rules, initial = read(text, messages.append)
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None
    if len(messages) > _MOST_WARNINGS:
        messages[_MOST_WARNINGS:] = [f"and {len(messages) - _MOST_WARNINGS} more such lines"]
    non_ascii_names = [name for name in rules if not name.isascii()]
    if guessed and non_ascii_names:
        messages.append(
            f"which is not Unicode: names such as {non_ascii_names[0]!r} were read as "
            "Windows-1252. If they look wrong, pass encoding= or save the file as UTF-8"
        )
    for message in messages:
        warnings.warn(f"{path}, {message}.", stacklevel=2)
    index = {name: i for i, name in enumerate(rules)}
    nodes = [
        (np.array([index[name] for name in inputs], np.uint32), np.zeros(0, np.uint8), gates)
        for inputs, gates in rules.values()
    ]
    return assemble(nodes, tuple(rules), initial=initial)


def read_bnet(path: str | os.PathLike[str], encoding: str | None = None) -> Network:
    """Read a `.bnet` file, with lines of the form `target, formula`.

    This is another name for `read_model`, with the same formats and warnings.

    Parameters
    ----------
    path
        The file, of up to 32 MiB.
    encoding
        Its encoding, if that is neither Unicode nor Windows-1252.

    Returns
    -------
    Network
        The nodes in the order of their rules, followed by the inputs, which have no rule.

    Raises
    ------
    ValueError
        If the content cannot be read. The message gives the file, the line and the cause.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib, rbnlib
    >>> path = pathlib.Path(rbnlib.__file__).parent / "models" / "cell_cycle.bnet"
    >>> rbnlib.read_bnet(path).n
    10
    """
    return read_model(path, encoding)


def _decode(path: str | os.PathLike[str], encoding: str | None) -> tuple[str, bool]:
    """The file's text, and whether its code page had to be guessed."""
    with open(os.path.expanduser(path), "rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise ValueError(f"line 1: the file is larger than the limit of {MAX_BYTES >> 20} MiB")
    for start, cause in ARCHIVES.items():
        if raw.startswith(start):
            raise ValueError(f"line 1: {cause}")
    encoding = encoding or _declared_encoding(raw)
    try:
        text, guessed = raw.decode(encoding or "utf-8"), False
    except LookupError:
        raise ValueError(f"line 1: the encoding {encoding!r} is unknown") from None
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = 1 + raw[: error.start].decode(encoding, errors="replace").count("\n")
            raise ValueError(f"line {line}: this is not {encoding} text") from None
        text, guessed = raw.decode("cp1252", errors="replace"), True
    return unicodedata.normalize("NFC", text.lstrip("\ufeff")), guessed


def _declared_encoding(raw: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    if b"\0" in raw[:2]:
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    if declared := _XML_ENCODING.match(raw[:200]):
        return declared[1].decode()
    return None
