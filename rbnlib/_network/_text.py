"""A rule as text, and how a name is spelt in it."""

import functools
import re

import numpy as np

from ._circuits import as_integer, truth_table

MAX_BYTES = 32 * 2**20  # of a model as text
# IL-2, Ca2+, p53:1, Spo0A~P and CYCB1;1 are words.
WORD = re.compile(r"\w(?:[\w.+/:'-]|[@~]\w|;\d)*+")
_NO_NAME = re.compile(r"and|or|not|true|false|[\d.]+", re.IGNORECASE)


def is_plain(name: str) -> bool:
    """Whether a formula reads this as one name, whatever else its file holds."""
    return bool(WORD.fullmatch(name)) and not _NO_NAME.fullmatch(name)


def quoted(name: str) -> str:
    return name if is_plain(name) else "`" + name.replace("`", "``") + "`"


def as_text(inputs: list[str], table: np.ndarray, gates: np.ndarray) -> str | None:
    """A table or gates as a formula of these inputs. None if it is too long to write."""
    if not len(gates):
        return _from_table(inputs[::-1], as_integer(table))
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
