"""Build a node's gates. A literal is 2w for wire w and 2w + 1 for its negation."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

FALSE, TRUE = 0, 1
_FIRST_GATE = 2**40  # gates get their wires only once all inputs are known

Rule = tuple[list[str], np.ndarray]  # the names that it reads, and its gates
Warn = Callable[[str], None]


class ConstantLevel(int):
    """A start value that the file declares to last for ever, so that the notebooks hold it.

    As a kind of start value, it stays with a network that is pinned, randomized or pickled.
    """


class ParsedModel(NamedTuple):
    """What a reader finds in a file, by the nodes' names."""

    rules: dict[str, Rule]
    initial: dict[str, float]  # the chance to start on


class Circuit:
    """AND gates over literals, as in `_engine.rules.Rules`. Equal gates are built once."""

    def __init__(self) -> None:
        self.inputs: dict[str, int] = {}
        self._gates: dict[tuple[int, int], int] = {}

    def read(self, name: str) -> int:
        return self.inputs.setdefault(name, 2 * len(self.inputs) + 2)

    def both(self, a: int, b: int) -> int:
        pair = (a, b) if a < b else (b, a)
        return self._gates.setdefault(pair, _FIRST_GATE + 2 * len(self._gates))

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def differ(self, a: int, b: int) -> int:
        return self.both(self.either(a, b), self.both(a, b) ^ 1)

    def all_of(self, literals: Sequence[int]) -> int:
        return reduce(self.both, literals) if literals else TRUE

    def any_of(self, literals: Sequence[int]) -> int:
        return reduce(self.either, literals) if literals else FALSE

    def more_than(self, literals: Sequence[int], limit: int) -> int:
        """Count in binary, so that the number of gates grows only as the number of literals."""
        if not 0 <= limit < len(literals):
            return TRUE if limit < 0 else FALSE
        column, exceeds = list(literals), FALSE
        while column:
            carries = []
            for _ in range(len(column) // 2):
                a, b, c = (*column[-3:], FALSE)[:3]
                odd = self.differ(a, b)
                carries.append(self.either(self.both(a, b), self.both(odd, c)))
                column[-3:] = [self.differ(odd, c)]
            if limit & 1:
                exceeds = self.both(column[0], exceeds)
            else:
                exceeds = self.either(column[0], exceeds)
            column, limit = carries, limit >> 1
        return exceeds

    def finished(self, output: int) -> Rule:
        gates = np.array([*self._gates, (output, output)], np.int64)
        gates[gates >= _FIRST_GATE] += 2 * (1 + len(self.inputs)) - _FIRST_GATE
        return list(self.inputs), gates.astype(np.uint32)


def copy_of(name: str) -> Rule:
    """The rule of an input node."""
    circuit = Circuit()
    return circuit.finished(circuit.read(name))
