"""Write a network as a `.bnet` file that BoolNet opens."""

import functools
import os
import re
import unicodedata
import warnings
from pathlib import Path

import numpy as np

from .. import _files
from .._kernels import FREE
from .._network import Network, inside, truth_table
from ._formulas import FUNCTIONS
from ._reading import MAX_BYTES

_RESERVED = {"and", "or", "not", "true", "false", "timeis", "timelt", "timegt", *FUNCTIONS}
_RESERVED |= {"target", "targets"}  # a rule for these could pass for the header


def write_bnet(net: Network, path: str | os.PathLike[str]) -> None:
    """Save a network with the same order of nodes and the same rules. Tables become formulas.

    BoolNet's names have ASCII letters, digits and `_`. Any other name is changed, and listed in a
    comment. A pinned node becomes a constant rule, which noise does flip. Both give a warning.
    """
    arrays, names = inside(net), _legal_names(net.names)
    renamed = {old: new for old, new in zip(net.names, names, strict=True) if old != new}
    pinned = [name for name, pin in zip(names, arrays.pins, strict=True) if pin != FREE]
    lines = ["targets, factors"]
    lines += [f"# {new} stands for {old!a}" for old, new in renamed.items()]
    lines += [f"# {name} was pinned" for name in pinned]
    size = 0
    for i, name in enumerate(names):
        sources, table, gates = arrays.node(i)
        formula = _formula([names[source] for source in sources], table, gates)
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


def _formula(inputs: list[str], table: np.ndarray, gates: np.ndarray) -> str | None:
    """None if it is too long to write."""
    if not len(gates):
        bits = int.from_bytes(np.packbits(table, bitorder="little").tobytes(), "little")
        return _from_table(inputs[::-1], bits)
    # Text cannot share a gate, so the adders behind maj(...) would be spelt out many times over.
    literals = [1] * (1 + len(inputs))
    for a, b in gates.tolist():
        literals.append(min(MAX_BYTES, literals[a >> 1] + literals[b >> 1] * (a != b)))
    outputs = truth_table(len(inputs), gates) if literals[-1] > 2 * len(gates) else None
    if outputs is not None and 2 ** len(inputs) < 4 * literals[-1]:
        return _from_table(inputs, outputs)
    return _from_gates(inputs, gates.tolist()) if literals[-1] < MAX_BYTES // 4 else None


def _from_table(inputs: list[str], table: int) -> str:
    """Split on one input after another. Input a is bit a of the number of a bit in `table`."""

    @functools.cache
    def text(count: int, table: int) -> str:
        if count == 0:
            return str(table)
        half, name = 1 << (count - 1), inputs[count - 1]
        off, on = text(count - 1, table & (1 << half) - 1), text(count - 1, table >> half)
        if off == on:
            return off
        terms = []
        for literal, rest, other in [(name, on, off), (f"!{name}", off, on)]:
            if rest == "1" or (other == "1" and rest != "0"):
                terms.append(literal if rest == "1" else rest)
            elif rest != "0":
                terms.append(f"{literal} & ({rest})" if "|" in rest else f"{literal} & {rest}")
        return " | ".join(terms)

    return text(len(inputs), table)


def _from_gates(inputs: list[str], gates: list[list[int]]) -> str:
    pieces, first_gate = [], 1 + len(inputs)
    waiting: list[str | tuple[int, bool]] = [(2 * (first_gate + len(gates) - 1), False)]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        (wire, negated), within_and = divmod(item[0], 2), item[1]
        if wire < first_gate:
            pieces.append("!" * negated + inputs[wire - 1] if wire else str(negated))
            continue
        a, b = (literal ^ negated for literal in gates[wire - first_gate])
        if a == b:
            waiting.append((a, within_and))
        elif negated:  # De Morgan
            waiting += [")" * within_and, (b, False), " | ", (a, False), "(" * within_and]
        else:
            waiting += [(b, True), " & ", (a, True)]
    return "".join(pieces)
