"""Compile the conditions of an SBML transition into gates."""

import operator
from collections.abc import Container
from functools import reduce
from itertools import pairwise, product
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .gates import FALSE, TRUE, Circuit
from .unsupported import multi_valued
from .xml_tree import error_at, number

_LEAVES = ("ci", "cn", "true", "false")
_RELATIONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "geq": operator.ge,
    "gt": operator.gt,
    "leq": operator.le,
    "lt": operator.lt,
}


class _Value(NamedTuple):
    """A number that is `on` if the literal is true, and 0 otherwise."""

    literal: int
    on: float = 1
    level_of: str = ""  # the species, if this is its level
    threshold_of: Element | None = None  # the input, if this is its threshold

    def case(self, is_on: bool) -> tuple[int, float]:
        """The literal that is true in this case, and the number then."""
        if is_on:
            return self.literal, self.on
        return self.literal ^ 1, 0


def highest_level(species: Element) -> float | None:
    return number(species, species.get("maxLevel")) if "maxLevel" in species.attrib else None


class Conditions:
    """The terms of one transition, as literals of one circuit. `ruled` species have a rule."""

    def __init__(
        self, transition: Element, species: dict[str, Element], ruled: Container[str]
    ) -> None:
        self.circuit = Circuit()
        self._species, self._ruled = species, ruled
        self._inputs = {element.get("id"): element for element in transition.iter("input")}

    def of(self, term: Element) -> int:
        math = term.find("math")
        if math is None or len(math) != 1:
            raise error_at(term, "a functionTerm needs one formula")
        waiting, values = [(math[0], False)], []  # no recursion: formulas nest a thousand deep
        while waiting:
            element, operands_are_done = waiting.pop()
            if element.tag in _LEAVES:
                values.append(self._leaf(element))
            elif element.tag != "apply" or not len(element):
                raise error_at(element, f"<{element.tag[:40]}> is not supported in a formula")
            elif len(element) == 1 and element[0].tag in ("apply", *_LEAVES):  # mere brackets
                waiting.append((element[0], False))
            elif not operands_are_done:
                waiting.append((element, True))
                waiting += [(operand, False) for operand in reversed(element[1:])]
            else:
                first = len(values) - len(element) + 1
                values[first:] = [_Value(self._apply(element[0], values[first:]))]
        return self._truth(values[0])

    def _leaf(self, element: Element) -> _Value:
        word = (element.text or "").strip()
        if element.tag in ("true", "false"):
            return _Value(TRUE if element.tag == "true" else FALSE)
        if element.tag == "cn":
            return _Value(TRUE, number(element, None if len(element) else word))
        if word in self._inputs and word not in self._species:
            given = self._inputs[word]
            return _Value(TRUE, number(given, given.get("thresholdLevel")), threshold_of=given)
        return self._level(element, word)

    def _level(self, place: Element, key: str) -> _Value:
        if key not in self._species:
            raise error_at(place, f"{key[:40]!r} is neither a species nor an input's id")
        return _Value(self.circuit.read(key), level_of=key)

    def _truth(self, value: _Value) -> int:
        """A value as a condition. An input's id asks whether its species reaches the threshold."""
        if (given := value.threshold_of) is not None:
            level = self._level(given, given.get("qualitativeSpecies", ""))
            return self._compare(given, "geq", level, value)
        return value.literal if value.on else FALSE

    def _apply(self, sign: Element, values: list[_Value]) -> int:
        circuit = self.circuit
        if sign.tag in _RELATIONS and len(values) > 1:
            return circuit.all_of([self._compare(sign, sign.tag, *two) for two in pairwise(values)])
        literals = [self._truth(value) for value in values]
        if sign.tag in ("and", "or"):
            return circuit.all_of(literals) if sign.tag == "and" else circuit.any_of(literals)
        if sign.tag == "xor" and literals:
            return reduce(circuit.differ, literals)
        if (sign.tag, len(values)) == ("not", 1):
            return literals[0] ^ 1
        if (sign.tag, len(values)) == ("implies", 2):
            return circuit.either(literals[0] ^ 1, literals[1])
        raise error_at(sign, f"<{sign.tag[:40]}> with {len(values)} operands is not supported")

    def _compare(self, place: Element, relation: str, a: _Value, b: _Value) -> int:
        if key := a.level_of or b.level_of:
            if level := self._higher_level(key, relation, a, b):
                raise error_at(place, multi_valued(f"{key!r} has the level {level:g}"))
        elif a.threshold_of is not None or b.threshold_of is not None:
            raise error_at(place, "an input's id is its threshold: compare it with a species")
        cases = []
        for a_is_on, b_is_on in product((False, True), repeat=2):
            a_literal, a_number = a.case(a_is_on)
            b_literal, b_number = b.case(b_is_on)
            needed = {a_literal, b_literal} - {TRUE}
            if FALSE not in needed and _RELATIONS[relation](a_number, b_number):
                cases.append(self.circuit.all_of(sorted(needed)))
        return self.circuit.any_of(cases)

    def _higher_level(self, key: str, relation: str, a: _Value, b: _Value) -> float | None:
        """A level above 1 that this comparison asks for, if the species may have it."""
        highest, asked = highest_level(self._species[key]), max(a.on, b.on)
        if highest is None:
            return asked if asked > 1 else None
        if highest <= 1 or key in self._ruled:  # a rule that left 0 and 1 would be refused
            return None
        cuts_above = relation in (("gt", "leq") if a.level_of else ("lt", "geq"))
        if cuts_above and min(a.on, b.on) >= 1:  # x > 1 asks for 2
            asked += 1
        return asked if asked > 1 else None
