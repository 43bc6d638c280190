"""Convert formulas between three forms: AND gates, truth tables and switches.

Gates are described in `Rules`. A *switch* is a multiplexer: its control selects one of two wires.
In a truth table, one Python integer holds a wire's values for all rows.
"""

import functools
import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

_MAX_TABULATED_INPUTS = 18
_MAX_BITS = 2**30  # in the truth tables of all gates of a formula
_FALSE, _TRUE, _FIRST_INPUT = 0, 1, 2  # the wires of a circuit of switches


class Switches(NamedTuple):
    """A formula. Wires 0 and 1 are false and true, the inputs follow, and then the switches."""

    rows: np.ndarray  # for each switch the wires of its control, of off and of on, and its depth
    output: int


def _run_gates(gates: np.ndarray, inputs: Sequence[int], true: int) -> int:
    wires, pairs = [0, *inputs], gates.tolist()
    last_reader = {literal >> 1: g for g, pair in enumerate(pairs) for literal in pair}

    def value(literal: int) -> int:
        wire, is_negated = divmod(literal, 2)
        return wires[wire] ^ true if is_negated else wires[wire]

    for g, (a, b) in enumerate(pairs):
        wires.append(value(a) & value(b))
        for wire in (a >> 1, b >> 1):
            if last_reader[wire] == g:
                wires[wire] = 0  # these integers can be long
    return wires[-1]


def truth_table(k: int, gates: np.ndarray) -> int | None:
    """Bit r is the output for the inputs r, whose bit a is input a. None if that is too large."""
    if k > _MAX_TABULATED_INPUTS or len(gates) * 2**k > _MAX_BITS:
        return None
    return _run_gates(gates, input_columns(k), (1 << (1 << k)) - 1)


def as_table(k: int, gates: np.ndarray) -> np.ndarray:
    """A formula's 2^k outputs. The first input is the most significant bit of the row number."""
    # A long formula takes its rows in blocks, within which only the last inputs vary.
    varying = min(k, (_MAX_BITS // len(gates)).bit_length() - 1)
    rows = 1 << varying
    true = (1 << rows) - 1
    blocks = []
    for leading in product((0, true), repeat=k - varying):
        outputs = _run_gates(gates, [*leading, *input_columns(varying)[::-1]], true)
        packed = np.frombuffer(outputs.to_bytes(math.ceil(rows / 8), "little"), np.uint8)
        blocks.append(np.unpackbits(packed, count=rows, bitorder="little"))
    return np.concatenate(blocks)


@functools.cache
def input_columns(k: int) -> list[int]:
    """For each of k inputs, its values in all 2^k rows, as the bits of one integer."""
    if k == 0:
        return []
    half = 2 ** (k - 1)
    repeated = [column | (column << half) for column in input_columns(k - 1)]
    on_in_upper_half = ((1 << half) - 1) << half
    return [*repeated, on_in_upper_half]


@functools.lru_cache(maxsize=4096)  # rewired controls repeat the same rules
def switches(k: int, packed_gates: bytes) -> Switches:
    """A formula of k inputs as a short list of switches."""
    gates = np.frombuffer(packed_gates, np.uint32).reshape(-1, 2)
    # k inputs need k - 1 switches, so a formula that reads each once cannot become shorter.
    if len(gates) > k and (table := truth_table(k, gates)) is not None:
        with suppress(OverflowError):
            return _decision_diagram(k, table, limit=len(gates))
    return _gate_by_gate(k, gates)


def table_as_switches(table: np.ndarray) -> Switches:
    """A truth table as switches. The first input is the most significant bit of the row number."""
    k = len(table).bit_length() - 1
    first_input_lowest = table.reshape([2] * k).transpose().ravel()
    return _decision_diagram(k, as_integer(first_input_lowest), limit=len(table))


def as_integer(bits: np.ndarray) -> int:
    """The number whose bit r is `bits[r]`."""
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def split_table(k: int, table: int) -> tuple[int, int]:
    """What is left of a `truth_table` if the last of its k inputs is off, and if it is on."""
    half = 2 ** (k - 1)
    return table & ((1 << half) - 1), table >> half


class _SwitchBuilder:
    def __init__(self, k: int) -> None:
        self.depths = [0] * (_FIRST_INPUT + k)  # of each wire
        self.rows: list[int] = []

    def add(self, control: int, off: int, on: int) -> int:
        """Add a switch, and return the wire that it drives."""
        depths = self.depths
        depth = 1 + max(depths[control], depths[off], depths[on])
        self.rows += control, off, on, depth
        depths.append(depth)
        return len(depths) - 1

    def finished(self, output: int) -> Switches:
        return Switches(np.array(self.rows, np.int64).reshape(-1, 4), output)


def _decision_diagram(k: int, table: int, limit: int) -> Switches:
    """A binary decision diagram of the table. OverflowError if it needs over `limit` switches."""
    builder = _SwitchBuilder(k)

    @functools.cache
    def wire(inputs: int, table: int) -> int:
        if inputs == 0:
            return table
        control = _FIRST_INPUT + inputs - 1
        if_off, if_on = split_table(inputs, table)
        off, on = wire(inputs - 1, if_off), wire(inputs - 1, if_on)
        if off == on:
            return off
        if (off, on) == (_FALSE, _TRUE):
            return control
        if len(builder.rows) == 4 * limit:
            raise OverflowError
        return builder.add(control, off, on)

    return builder.finished(wire(k, table))


def _gate_by_gate(k: int, gates: np.ndarray) -> Switches:
    builder = _SwitchBuilder(k)
    # For each literal of the gates, the literal of the switches that has the same value.
    new_literals = [2 * _FALSE, 2 * _FALSE + 1, *range(2 * _FIRST_INPUT, 2 * (_FIRST_INPUT + k))]
    for first, second in zip(*gates.T.tolist(), strict=True):
        a, b = new_literals[first], new_literals[second]
        if a == b:
            result = a
        elif a & b & 1:  # !a & !b is the negation of a | b
            result = 2 * builder.add(a >> 1, b >> 1, _TRUE) + 1
        elif a & 1:
            result = 2 * builder.add(a >> 1, b >> 1, _FALSE)
        elif b & 1:
            result = 2 * builder.add(b >> 1, a >> 1, _FALSE)
        else:
            result = 2 * builder.add(a >> 1, _FALSE, b >> 1)
        new_literals += result, result ^ 1
    output, is_negated = divmod(result, 2)
    return builder.finished(builder.add(output, _TRUE, _FALSE) if is_negated else output)
