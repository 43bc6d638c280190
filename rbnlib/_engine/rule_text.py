"""A rule as text, and how a name is spelt in it."""

import functools
import re

import numpy as np

from .circuits import as_integer, split_table, truth_table

MAX_BYTES = 32 * 2**20  # of a model as text
# IL-2, Ca2+, p53:1, Spo0A~P and CYCB1;1 are words.
WORD = re.compile(r"\w(?:[\w.+/:'-]|[@~]\w|;\d)*+")
_KEYWORD_OR_NUMBER = re.compile(r"and|or|not|true|false|[\d.]+", re.IGNORECASE)

_Piece = str | tuple[int, bool]  # text, or a literal and whether it stands within an AND


def is_plain(name: str) -> bool:
    """Whether a formula reads this as one name, whatever else its file holds."""
    return bool(WORD.fullmatch(name)) and not _KEYWORD_OR_NUMBER.fullmatch(name)


def quoted(name: str) -> str:
    return name if is_plain(name) else "`" + name.replace("`", "``") + "`"


def as_text(inputs: list[str], table: np.ndarray, gates: np.ndarray) -> str | None:
    """A table or gates as a formula of these inputs. None if it is too long to write."""
    if not len(gates):
        return _from_table(inputs[::-1], as_integer(table))
    # Text cannot share a gate, so the adders behind maj(...) would be spelt out many times over.
    literals = [1] * (1 + len(inputs))
    for a, b in gates.tolist():
        count = literals[a >> 1]
        if a != b:
            count += literals[b >> 1]
        literals.append(min(MAX_BYTES, count))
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
        name = inputs[count - 1]
        if_off, if_on = split_table(count, table)
        off, on = text(count - 1, if_off), text(count - 1, if_on)
        if off == on:
            return off
        terms = []
        for literal, rest, other in [(name, on, off), (f"!{name}", off, on)]:
            if rest == "0":
                continue
            if rest == "1":
                terms.append(literal)
            elif other == "1":  # a | (!a & b) is a | b
                terms.append(rest)
            elif "|" in rest:
                terms.append(f"{literal} & ({rest})")
            else:
                terms.append(f"{literal} & {rest}")
        return " | ".join(terms)

    return text(len(inputs), table)


def _from_gates(inputs: list[str], gates: list[list[int]]) -> str:
    pieces, first_gate = [], 1 + len(inputs)
    stack: list[_Piece] = [(2 * (first_gate + len(gates) - 1), False)]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        literal, within_and = item
        wire, negated = divmod(literal, 2)
        if wire == 0:
            pieces.append("1" if negated else "0")
            continue
        if wire < first_gate:
            name = inputs[wire - 1]
            pieces.append(f"!{name}" if negated else name)
            continue
        a, b = (operand ^ negated for operand in gates[wire - first_gate])
        if a == b:
            stack.append((a, within_and))
        elif negated:  # De Morgan
            either: list[_Piece] = [(b, False), " | ", (a, False)]
            stack += [")", *either, "("] if within_and else either
        else:
            stack += [(b, True), " & ", (a, True)]
    return "".join(pieces)
