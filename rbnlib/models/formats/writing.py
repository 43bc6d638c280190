"""Write a network as a `.bnet` file that BoolNet opens."""

from __future__ import annotations

import os
import re
import unicodedata
import warnings
from pathlib import Path

from ... import _files
from ..._engine.rule_text import MAX_BYTES, as_text
from ..._engine.rules import FREE
from ...network import Network, arrays_of
from .formulas import FUNCTIONS

_RESERVED = {"and", "or", "not", "true", "false", "timeis", "timelt", "timegt", *FUNCTIONS}
_RESERVED |= {"target", "targets"}  # a rule for these could pass for the header


def write_bnet(net: Network, path: str | os.PathLike[str]) -> None:
    """Save a network as a `.bnet` file, with the same order of nodes and the same rules.

    Tables become formulas. Start values are left out.

    Parameters
    ----------
    net
        The network.
    path
        The file to write. One that exists is replaced.

    Raises
    ------
    ValueError
        If the rules as text exceed 32 MiB.

    Warns
    -----
    UserWarning
        If a name is changed, since BoolNet's have only ASCII letters, digits and `_`; a comment in
        the file lists the changes. Also if a node is pinned: it becomes a constant rule, which
        noise does flip.

    Examples
    --------
    >>> import pathlib, tempfile, rbnlib
    >>> switch = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]], names=["A", "B"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "switch.bnet")
    ...     rbnlib.write_bnet(switch, path)
    ...     print(path.read_text(), end="")
    targets, factors
    A, !B
    B, !A
    """
    arrays, names = arrays_of(net), _legal_names(net.names)
    renamed = {old: new for old, new in zip(net.names, names, strict=True) if old != new}
    pinned = [name for name, pin in zip(names, arrays.pins, strict=True) if pin != FREE]
    lines = ["targets, factors"]
    lines += [f"# {new} stands for {old!a}" for old, new in renamed.items()]
    lines += [f"# {name} was pinned" for name in pinned]
    size = 0
    for i, name in enumerate(names):
        sources, table, gates = arrays.node(i)
        formula = as_text([names[source] for source in sources], table, gates)
        size += len(name) + len(formula or "") + 3
        if formula is None or size > MAX_BYTES:
            raise ValueError(
                f"at {name!r}, the rules as text exceed the limit of {MAX_BYTES >> 20} MiB"
            )
        lines.append(f"{name}, {formula}")
    _files.write(Path(path), "\n".join(lines) + "\n")
    if renamed:
        old, new = next(iter(renamed.items()))
        count = f"{len(renamed)} of the names, such as {old!r} to {new!r}"
        warnings.warn(f"{path}: for BoolNet's sake we changed {count}.", stacklevel=2)
    if pinned:
        warnings.warn(
            f"{path}: pinned nodes such as {pinned[0]!r} became constant rules, which noise flips. "
            "Pin them again after reading.",
            stacklevel=2,
        )


def _legal_names(names: list[str]) -> list[str]:
    def legal(name: str) -> str:
        letters = unicodedata.normalize("NFKD", name)
        plain = re.sub(r"[^A-Za-z0-9_]", "_", re.sub("[\u0300-\u036f]", "", letters))
        is_legal = re.match("[A-Za-z_]", plain) and plain.lower() not in _RESERVED
        return plain if is_legal else f"_{plain}"

    taken, result = {name for name in names if legal(name) == name}, []
    for i, name in enumerate(names):
        new = legal(name)
        while new != name and new in taken:
            new += f"_{i}"
        taken.add(new)
        result.append(new)
    return result
