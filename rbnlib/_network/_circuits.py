"""Formulas as circuits. A Python integer holds one wire's values for many inputs at once."""

import functools
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

_WIDEST_TABLE = 18  # inputs
_MOST_BITS = 2**30  # in the truth tables of all gates of a formula
_FALSE, _TRUE, _FIRST_INPUT = 0, 1, 2  # the wires of a circuit of switches

Switch = tuple[int, int, int]  # the wires of its control, and of its values for off and for on


def _run_gates(gates: np.ndarray, inputs: Sequence[int], true: int) -> int:
    wires, pairs = [0, *inputs], gates.tolist()
    last_reader = {literal >> 1: g for g, pair in enumerate(pairs) for literal in pair}
    for g, (a, b) in enumerate(pairs):
        first, second = wires[a >> 1], wires[b >> 1]
        wires.append((first ^ true if a & 1 else first) & (second ^ true if b & 1 else second))
        for wire in (a >> 1, b >> 1):
            if last_reader[wire] == g:
                wires[wire] = 0  # these integers can be long
    return wires[-1]


def evaluate(gates: np.ndarray, inputs: Sequence[int], true: int) -> int:
    """A formula's output for every bit that is set in `true`."""
    circuit, output = switches(len(inputs), gates.tobytes())
    wires = [0, true, *inputs]
    for control, off, on, _ in circuit.tolist():
        wires.append(wires[off] ^ (wires[control] & (wires[off] ^ wires[on])))
    return wires[output]


def truth_table(k: int, gates: np.ndarray) -> int | None:
    """Bit r is the output for the inputs r, whose bit a is input a. None if that is too large."""
    if k > _WIDEST_TABLE or len(gates) << k > _MOST_BITS:
        return None
    return _run_gates(gates, input_columns(k), (1 << (1 << k)) - 1)


@functools.cache
def input_columns(k: int) -> list[int]:
    if k == 0:
        return []
    rows = 1 << (k - 1)
    return [column | column << rows for column in input_columns(k - 1)] + [(1 << rows) - 1 << rows]


@functools.lru_cache(maxsize=4096)  # rewired controls repeat the same rules
def switches(k: int, packed_gates: bytes) -> tuple[np.ndarray, int]:
    """A formula as a short list of switches, with each one's depth, and the wire of its output.

    Wires 0 and 1 are false and true. The k inputs follow, and each switch drives the next wire.
    """
    gates = np.frombuffer(packed_gates, np.uint32).reshape(-1, 2)
    circuit = None
    if len(gates) > k and (table := truth_table(k, gates)) is not None:
        with suppress(OverflowError):
            circuit = _decision_diagram(k, table, limit=len(gates))
    found, output = circuit or _gate_by_gate(k, gates)
    depth = [0] * (_FIRST_INPUT + k)
    for control, off, on in found:
        depth.append(1 + max(depth[control], depth[off], depth[on]))
    return np.column_stack([np.reshape(found, (-1, 3)), depth[_FIRST_INPUT + k :]]).astype(
        int
    ), output


def _decision_diagram(k: int, table: int, limit: int) -> tuple[list[Switch], int]:
    """Ask for the inputs in turn, and share equal remainders: far shorter than a list of terms."""
    found: list[Switch] = []

    @functools.cache
    def wire(inputs: int, table: int) -> int:
        if inputs == 0:
            return table
        half = 1 << (inputs - 1)
        off, on = table & (1 << half) - 1, table >> half
        if off == on:
            return wire(inputs - 1, off)
        switch = _FIRST_INPUT + inputs - 1, wire(inputs - 1, off), wire(inputs - 1, on)
        if switch[1:] == (_FALSE, _TRUE):
            return switch[0]
        if len(found) == limit:
            raise OverflowError
        found.append(switch)
        return _FIRST_INPUT + k + len(found) - 1

    return found, wire(k, table)


def _gate_by_gate(k: int, gates: np.ndarray) -> tuple[list[Switch], int]:
    found: list[Switch] = []
    # For each wire of the gates, the wire of the switches that carries it, and 1 if negated.
    carriers = [(_FALSE, 0), *((_FIRST_INPUT + a, 0) for a in range(k))]
    for literals in gates.tolist():
        (a, not_a), (b, not_b) = [
            (carriers[x >> 1][0], carriers[x >> 1][1] ^ x & 1) for x in literals
        ]
        if (a, not_a) == (b, not_b):
            carriers.append((a, not_a))
            continue
        if not_a and not_b:
            found.append((a, b, _TRUE))  # a or b, the gate's negation
        elif not_a or not_b:
            found.append((a, b, _FALSE) if not_a else (b, a, _FALSE))
        else:
            found.append((a, _FALSE, b))
        carriers.append((_FIRST_INPUT + k + len(found) - 1, not_a & not_b))
    output, is_negated = carriers[-1]
    if is_negated:
        return [*found, (output, _TRUE, _FALSE)], _FIRST_INPUT + k + len(found)
    return found, output
