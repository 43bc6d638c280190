"""Read the text that was typed for a reader's own parameter, guided by the value that it replaces.

A Python literal is read as one. Any looser form is read only where its meaning is clear.
"""

import ast
import json
import re
import warnings
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_QUOTES = "'\""
_FRACTION = re.compile(r"([-+]?\d+)/(0*[1-9]\d*)")
_LIKE_A_LABEL = re.compile(r"0\d+|\d+(?:_\d+)*_\d\d?")  # 007 or 2024_01, but not 10_000
_WORD = re.compile(r"[^\W\d][\w-]*")
_LEADING_ZERO = re.compile(r"(?<![\d.])\d+,0\d+")  # no item of a list begins like 01
_BARE_COMMA = re.compile(r"(?<![\w/-])(?:\d+,\d+(?![\deE])|[1-9],\d+[eE])")


def parse_own(name: str, text: str, default: Any) -> Any:
    """The value of `text`, in the type of `default`. `...` stands for a default that is unknown."""
    value = literal(text)
    if isinstance(default, str):
        return value if isinstance(value, str) else text
    if value is None or (isinstance(value, str) and value != text):  # None, or a text in quotes
        return [value] if isinstance(default, list) and value is not None else value
    if isinstance(default, bool):
        return flag(name, text)
    if isinstance(default, list | tuple | set):
        return type(default)(_items_like(name, text, list(default)))
    if isinstance(default, dict):
        return value if isinstance(value, dict) else _word_in_place_of(name, text, default)
    if isinstance(default, Real):
        return _number_like(name, text, default)
    return _as_it_looks(name, text)


def literal(text: str) -> Any:
    """What the text means in Python, or as a list or dict in JSON. Else the text."""
    code = text.strip()
    with suppress(ValueError, TypeError, SyntaxError), warnings.catch_warnings(action="ignore"):
        tree = ast.parse(code, mode="eval")
        if ast.get_source_segment(code, tree.body) in (code, code[1:-1]):  # so no # cuts it short
            return ast.literal_eval(tree)
    if code.startswith(("[", "{")):
        with suppress(ValueError):
            return json.loads(code)
    return text


def number(value: Any) -> Any:
    """The number that a text spells. Anything else stays as it is."""
    if isinstance(value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
    return value


def flag(name: str, value: Any) -> bool:
    if str(value).lower() not in _TRUTH:
        raise ValueError(f"{name} must be true or false, not {value!r}")
    return _TRUTH[str(value).lower()]


def is_word(text: str) -> bool:
    return bool(_WORD.fullmatch(text))


def refuse_comma_in_number(name: str, text: str, *, list_is_likely: bool = False) -> None:
    """0,5 and 10,000 are each one number to the person who types them, and two to Python."""
    found = _LEADING_ZERO.search(text)
    is_clearly_a_list = list_is_likely or "." in text or text.lstrip().startswith(("[", "("))
    if not found and not is_clearly_a_list:
        found = _BARE_COMMA.search(text)
    if found:
        raise ValueError(
            f"{name} must be unambiguous, but {text!r} may hold a decimal comma. "
            f"Write {found[0].replace(',', '.')} for a fraction, and no comma between thousands. "
            "Put a list in brackets, as in [1, 2, 3]"
        )


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """Split, but not within brackets or backticks, where a separator is part of a name."""
    parts, depth, is_quoted = [""], 0, False
    for sign in text:
        if sign == "`":
            is_quoted = not is_quoted
        elif sign in _CLOSING and not is_quoted:
            depth += 1
        elif sign in _CLOSING.values() and not is_quoted:
            depth -= 1
        if sign in separators and depth == 0 and not is_quoted:
            parts.append("")
        else:
            parts[-1] += sign
    return parts


def _number_like(name: str, text: str, default: Any) -> Any:
    refuse_comma_in_number(name, text)
    value = number(literal(text))
    if fraction := _FRACTION.fullmatch(text.strip()):
        value = int(fraction[1]) / int(fraction[2])
    if isinstance(value, str):
        return _TRUTH[text.lower()] if _is_truth(text) else _word_in_place_of(name, text, default)
    return _whole_if(isinstance(default, int), value)


def _whole_if(is_wanted: bool, value: Any) -> Any:
    if is_wanted and isinstance(value, float) and value.is_integer():
        return int(Decimal(repr(value)))  # int(1e23) is not 10**23
    return value


def _word_in_place_of(name: str, text: str, default: Any) -> str:
    """A notebook may take a word such as "auto" in place of its default. The rest are mistakes."""
    advice = _how_to_quote(name, text)
    if not is_word(text):
        raise ValueError(f"{name} must be written like {default!r}, not as {text!r}. {advice}")
    warnings.warn(f"{name} is the text {text!r}, in place of {default!r}", stacklevel=1)
    return text


def _how_to_quote(name: str, text: str) -> str:
    return f"""For a text, type "{name}='{text}'", with both kinds of quotes"""


def _as_it_looks(name: str, text: str) -> Any:
    if _is_truth(text):
        return _TRUTH[text.lower()]
    if not re.search(r"[^\d,.\s\[\]]", text):
        refuse_comma_in_number(name, text, list_is_likely=True)
    value = number(literal(text))
    if isinstance(value, tuple) and not text.lstrip().startswith("("):
        return list(value)
    if _LIKE_A_LABEL.fullmatch(text):
        advice = _how_to_quote(name, text)
        warnings.warn(f"{name} is the number {value}. {advice}", stacklevel=1)
    if _FRACTION.fullmatch(text):
        warnings.warn(f"{name} is the text {text!r}. For a number, type decimals", stacklevel=1)
    return value


def _is_truth(text: str) -> bool:
    return text.lower() in ("true", "false")


def _items_like(name: str, text: str, default: list[Any]) -> list[Any]:
    """Each item takes the type that those of `default` share."""
    kinds = {type(item) for item in default}
    if kinds <= {int, float}:
        refuse_comma_in_number(name, text, list_is_likely=float not in kinds)
    value = literal(text)
    if isinstance(value, list | tuple | set):
        is_mistyped = kinds in ({str}, {bool}) and {type(item) for item in value} - kinds
        if not is_mistyped:
            return [_whole_if(kinds == {int}, item) for item in value]
    elif not kinds.isdisjoint((list, tuple, dict)):
        raise ValueError(f"{name} must be written as in Python, like {default}, not {text!r}")

    items = _loose_items(name, text, may_hold_spaces=str in kinds)
    if len(kinds) == 1:
        return [parse_own(name, item, default[0]) for item in items]
    if kinds == {int, float}:
        return [parse_own(name, item, 0.5) for item in items]
    return [_as_it_looks(name, item) for item in items]


def _loose_items(name: str, text: str, may_hold_spaces: bool) -> list[str]:
    """The items of `a,b`, `[a, b]` or `a b`."""
    text = text.strip()
    is_enclosed = text[:1] in _CLOSING and text[-1] == _CLOSING[text[0]]
    if is_enclosed and _is_balanced(text[1:-1]):
        text = text[1:-1]
    items = [item.strip() for item in split_outside_brackets(text, ",")]
    if not may_hold_spaces:
        items = [word for item in items for word in item.split()]
    elif len(items) == 1 and len(text.split()) > 1:
        items = text.split()
        advice = f"""For one item, type '{name}=["{text}"]'"""
        warnings.warn(f"{name} is the list {items}. {advice}", stacklevel=1)
    items = [item for item in items if item]
    for item in items:
        is_half_quoted = item[0] in _QUOTES and literal(item) == item
        if is_half_quoted or ("," in item and not _is_balanced(item)):
            raise ValueError(f'{name} must be a list, written as in ["a", "b c"], not {text!r}')
    return items


def _is_balanced(text: str) -> bool:
    """Whether each bracket that opens is closed, and none is closed before."""
    depth = 0
    for sign in text:
        depth += (sign in _CLOSING) - (sign in _CLOSING.values())
        if depth < 0:
            return False
    return depth == 0
