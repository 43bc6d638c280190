"""Compile a Boolean formula into a flat list of gates, without recursion and without `eval`."""

import re
from dataclasses import dataclass
from urllib.parse import unquote

from .gates import Circuit, Rule
from .node_names import name_in
from .unsupported import COMMA_IN_NAME

NUMBER = re.compile(r"[\d.]+")
_OPERATORS = {"!": "!", "not": "!", "&": "&", "&&": "&", "and": "&", "|": "|", "||": "|", "or": "|"}
_CONSTANTS = {"0": 0, "false": 0, "1": 1, "true": 1}
_BINDING = {"|": 1, "&": 2, "!": 3}
_COUNTING = ("maj", "sumgt", "sumlt", "sumis")
FUNCTIONS = ("all", "any", *_COUNTING)
_ARITHMETIC_SIGNS = frozenset("*+-/%<>×·⋅∗−–≤≥")
_ARITHMETIC_FUNCTIONS = ("min", "max", "sum", "mod", "abs", "sign", "sgn")
_ARITHMETIC = (
    "this is arithmetic, not logic. Write '&', '|' and '!', as in 'A & !B' for 'A * (1 - B)'. "
    "BoolForge exports logic with to_bnet(as_polynomial=False). If the sign is part of a name, put "
    "that between `backticks`"
)
_REPEATS = "repeats an argument, which counts each time here; BoolNet drops repeats"


@dataclass
class _Bracket:
    function: str
    first_operand: int


def compile_formula(tokens: list[str]) -> tuple[Rule, list[str]]:
    """Return the rule, with its inputs in order of first use, and any warnings.

    This is the shunting-yard algorithm: operators wait until one that binds less tightly comes.
    """
    circuit, expects_value, previous = Circuit(), True, ""
    operands: list[int] = []
    warnings: list[str] = []
    waiting: list[str | _Bracket] = []

    def apply_down_to(binding: int) -> None:
        while waiting and isinstance(waiting[-1], str) and _BINDING[waiting[-1]] >= binding:
            operator = waiting.pop()
            if operator == "!":
                operands[-1] ^= 1
            else:
                combine = circuit.both if operator == "&" else circuit.either
                operands.append(combine(operands.pop(), operands.pop()))

    tokens, i = [*tokens, ""], 0
    while token := tokens[i]:
        symbol = _OPERATORS.get(token.lower(), token)
        i += 1
        if expects_value and symbol in ("!", "("):
            waiting.append(symbol if symbol == "!" else _Bracket("", len(operands)))
        elif expects_value and tokens[i] == "(" and token.lower() in FUNCTIONS:
            waiting.append(_Bracket(token.lower(), len(operands)))
            i += 1
        elif expects_value and (name := name_in(token)) is not None:
            operands.append(circuit.read(name))
            expects_value = False
        elif expects_value and tokens[i] == ")" and previous == "," and _is_limit(token, waiting):
            operands.append(-1 - int(token))  # no literal is negative
            expects_value = False
        elif expects_value and token.lower() in _CONSTANTS:
            operands.append(_CONSTANTS[token.lower()])
            expects_value = False
        elif not expects_value and symbol in ("&", "|"):
            apply_down_to(_BINDING[symbol])
            waiting.append(symbol)
            expects_value = True
        elif not expects_value and symbol in (")", ","):
            apply_down_to(1)
            bracket = waiting[-1] if waiting else None
            if not isinstance(bracket, _Bracket) or (symbol == "," and not bracket.function):
                if symbol == ",":
                    raise ValueError(f"a stray ',' {_near(tokens, i)}. {COMMA_IN_NAME}")
                raise ValueError(f"unbalanced parenthesis: ')' closes nothing {_near(tokens, i)}")
            expects_value = symbol == ","
            if symbol == ")":
                waiting.pop()
                arguments = operands[bracket.first_operand :]
                if bracket.function in _COUNTING and len(set(arguments)) < len(arguments):
                    warnings.append(f"{bracket.function}(...) {_REPEATS}")
                operands[bracket.first_operand :] = [_call(circuit, bracket.function, arguments)]
        elif _is_arithmetic(previous, token, tokens[i]):
            raise ValueError(f"{_ARITHMETIC} {_near(tokens, i)}")
        else:
            raise ValueError(
                f"{_unexpected_token(token, previous, expects_value)} {_near(tokens, i)}"
            )
        previous = token
    if expects_value:
        raise ValueError(f"the rule ends after {previous!r}" if previous else "the rule is empty")
    apply_down_to(1)
    if waiting:
        raise ValueError("unbalanced parenthesis: a '(' is never closed")
    return circuit.finished(operands[0]), warnings


def _is_limit(token: str, waiting: list[str | _Bracket]) -> bool:
    bracket = waiting[-1]
    is_sum = isinstance(bracket, _Bracket) and bracket.function.startswith("sum")
    return is_sum and token.isascii() and token.isdigit() and len(token) < 10


def _call(circuit: Circuit, function: str, arguments: list[int]) -> int:
    """One of BoolNet's functions, or plain brackets."""
    if function == "maj":
        return circuit.more_than(arguments, len(arguments) // 2)
    if not function.startswith("sum"):
        return circuit.any_of(arguments) if function == "any" else circuit.all_of(arguments)
    counted, limit = arguments[:-1], -1 - arguments[-1]
    if limit < 0:
        raise ValueError(f"{function}(...) must end with a whole number, as in {function}(a, b, 1)")
    if function == "sumgt":
        return circuit.more_than(counted, limit)
    reached = circuit.more_than(counted, limit - 1)
    if function == "sumlt":
        return reached ^ 1
    return circuit.both(reached, circuit.more_than(counted, limit) ^ 1)


def _is_arithmetic(previous: str, token: str, following: str) -> bool:
    """Whether a token that does not fit belongs to a sum, a product or a comparison."""
    if NUMBER.fullmatch(token) and following in _ARITHMETIC_SIGNS:
        return True
    if token == "(" and previous.lower() in _ARITHMETIC_FUNCTIONS:
        return True
    # A name may end in + or -, so the 'B+' of 'B+ C' has passed as one.
    return token in _ARITHMETIC_SIGNS or previous.endswith(("+", "-"))


def _unexpected_token(token: str, previous: str, expects_value: bool) -> str:
    if token == "(" and name_in(previous):
        return f"the function {previous[:40]}(...) is not one of {', '.join(FUNCTIONS)}"
    if token == "[":
        return "time delays in square brackets are not supported"
    if expects_value and NUMBER.fullmatch(token):
        return f"the only constants are 0 and 1, not {token[:40]!r}. {COMMA_IN_NAME}"
    wanted = "a name, 0, 1, '!' or '('" if expects_value else "'&', '|' or ')'"
    message = f"expected {wanted}, not {unquote(token)[:40]!r}"
    if not expects_value and name_in(previous):
        message += "; a name with spaces or such signs needs a rule of its own, or `backticks`"
    return message


def _near(tokens: list[str], i: int) -> str:
    around = [unquote(token)[:20] for token in tokens[max(0, i - 4) : i + 3]]
    return f"(near {' '.join(around).strip()!r})"
