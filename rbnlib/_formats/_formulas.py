"""Compile a Boolean formula into a flat list of gates, without recursion and without `eval`."""

import re

import numpy as np

NAME = re.compile(r"\w[\w.]*")
_TOKEN = re.compile(rf"{NAME.pattern}|&&?|\|\|?|\S")
_NUMBER = re.compile(r"[\d.]+")
_OPERATORS = {"!": "!", "not": "!", "&": "&", "&&": "&", "and": "&", "|": "|", "||": "|", "or": "|"}
_CONSTANTS = {"0": 0, "false": 0, "1": 1, "true": 1}
_BINDING = {"(": 0, "|": 1, "&": 2, "!": 3}
_FIRST_GATE = 2**40  # gates get their wires only once all inputs are known


def is_name(text: str) -> bool:
    reserved = text.lower() in _OPERATORS or text.lower() in _CONSTANTS
    return bool(NAME.fullmatch(text)) and not reserved and not _NUMBER.fullmatch(text)


class _Circuit:
    """AND gates over literals, as `_kernels.Rules` describes them. Equal gates are built once."""

    def __init__(self) -> None:
        self.inputs: dict[str, int] = {}
        self.gates: dict[tuple[int, int], int] = {}
        self.operands: list[int] = []

    def apply(self, operator: str) -> None:
        if operator == "!":
            self.operands[-1] ^= 1
            return
        negate = int(operator == "|")  # De Morgan
        a, b = self.operands.pop() ^ negate, self.operands.pop() ^ negate
        gate = self.gates.setdefault((min(a, b), max(a, b)), _FIRST_GATE + 2 * len(self.gates))
        self.operands.append(gate ^ negate)

    def finished(self) -> np.ndarray:
        gates = np.array([*self.gates, self.operands * 2], np.int64)
        gates[gates >= _FIRST_GATE] += 2 * (1 + len(self.inputs)) - _FIRST_GATE
        return gates.astype(np.uint32)


def compile_formula(text: str) -> tuple[list[str], np.ndarray]:
    """Return the names that `text` reads, in order of first use, and its gates.

    This is the shunting-yard algorithm: operators wait until one that binds less tightly comes.
    """
    circuit, expects_value, previous = _Circuit(), True, ""
    waiting: list[str] = []

    def apply_down_to(binding: int) -> None:
        while waiting and _BINDING[waiting[-1]] >= binding:
            circuit.apply(waiting.pop())

    for match in _TOKEN.finditer(text):
        token = match[0]
        symbol = _OPERATORS.get(token.lower(), token)
        if expects_value and symbol in ("!", "("):
            waiting.append(symbol)
        elif expects_value and (token in circuit.inputs or is_name(token)):
            circuit.operands.append(circuit.inputs.setdefault(token, 2 * len(circuit.inputs) + 2))
            expects_value = False
        elif expects_value and token.lower() in _CONSTANTS:
            circuit.operands.append(_CONSTANTS[token.lower()])
            expects_value = False
        elif not expects_value and symbol in ("&", "|"):
            apply_down_to(_BINDING[symbol])
            waiting.append(symbol)
            expects_value = True
        elif not expects_value and symbol == ")":
            apply_down_to(1)
            if not waiting:
                raise ValueError(f"unbalanced parenthesis: ')' closes nothing {_near(match)}")
            waiting.pop()
        else:
            raise ValueError(f"{_objection(token, previous, expects_value)} {_near(match)}")
        previous = token
    if expects_value:
        raise ValueError(f"the rule ends after {previous!r}" if previous else "the rule is empty")
    apply_down_to(1)
    if waiting:
        raise ValueError("unbalanced parenthesis: a '(' is never closed")
    return list(circuit.inputs), circuit.finished()


def _objection(token: str, previous: str, expects_value: bool) -> str:
    if token == "(" and is_name(previous):
        return f"functions such as {previous[:40]}(...) are not supported"
    if token == "[":
        return "time delays in square brackets are not supported"
    if token == ",":
        return "a third column: rules with probabilities are not supported"
    if expects_value and _NUMBER.fullmatch(token):
        return f"the only constants are 0 and 1, not {token[:40]!r}"
    wanted = "a name, 0, 1, '!' or '('" if expects_value else "'&', '|' or ')'"
    return f"expected {wanted}, not {token[:40]!r}"


def _near(match: re.Match[str]) -> str:
    return f"(near {match.string[max(0, match.start() - 20) : match.start() + 20].strip()!r})"
