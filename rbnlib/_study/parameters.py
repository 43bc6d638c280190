"""Read a notebook's parameters in all the forms in which papermill and the shell deliver them."""

import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from .. import _arguments
from .._arguments import MAX_TABLE_INPUTS
from . import own_parameters
from .own_parameters import literal, refuse_comma_in_number, split_outside_brackets

COMMON = {"scale": "quick", "seed": 1, "out": None, "jobs": None, "scheduler": None}
_NAMED_BIT = re.compile(
    r"""\s* (["']?) (.+?) \1                      # a name, which may hold commas and brackets
        \s* [=:] \s*
        ["']? ([\d.]+ (?:[eE][-+]?\d+)?) ["']?    # its value
        \s* (?:,|\Z)""",
    re.VERBOSE,
)


def parse(name: str, value: Any, kind: str | None = None) -> Any:
    """Check a value by the `kind` that its notebook declares, else by its name if that is ours."""
    if kind is not None and kind not in _KINDS:
        raise _arguments.unknown(f"kind of {name}", kind, _KINDS)
    parser = _KINDS[kind] if kind else _PARSERS.get(name)
    if parser is None or value is None:
        return value
    return parser(name, value)


def resolve(
    given: Mapping[str, Any],
    defaults: Mapping[str, Any],
    paper: Mapping[str, Any],
    kinds: Mapping[str, str],
) -> dict[str, Any]:
    """The checked value of each parameter: as given, or else that of the scale."""
    values = dict(defaults)
    scale = given.get("scale")
    if isinstance(scale, str) and scale == "paper":
        values |= paper
    for name in defaults:
        value = given.get(name)
        if isinstance(value, str) and name not in _PARSERS and name not in kinds:
            value = _read_if_clear(name, value, values[name])
        if value is not None:
            values[name] = value
    checked = {name: parse(name, value, kinds.get(name)) for name, value in values.items()}
    n, k = checked.get("n"), checked.get("k")
    if n and k and max(k) > n:
        raise ValueError(f"k={max(k)} distinct inputs need at least as many nodes, but n={n}")
    return checked


def _read_if_clear(name: str, text: str, default: Any) -> Any:
    """papermill delivers text. But a notebook may also mean a word, as in sizes = "all"."""
    if isinstance(default, np.ndarray | np.generic | range):
        default = np.asarray(default).tolist()
    if default is None or isinstance(default, str):
        return text
    is_about_numbers = isinstance(default, Real) or _are_numbers(default)
    try:
        with warnings.catch_warnings(action="ignore"):  # the text may well be the author's own
            value = own_parameters.parse_own(name, text, default)
    except ValueError as reason:
        if is_about_numbers and not own_parameters.is_word(text):
            warnings.warn(f"{name} stays a text. {reason}", stacklevel=4)
        return text
    is_plain_text = isinstance(value, list | tuple | set) and list(value) == text.split()
    return text if is_plain_text else value


def _are_numbers(items: Any) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, Real) for item in items)


def combined(name: str, first: Any, second: Any) -> Any:
    """Two settings of one parameter as one: lists and pins merge, and anything else must agree."""
    if isinstance(first, dict):
        for key in first.keys() & second.keys():
            combined(f"{key!r} in {name}", first[key], second[key])
        return first | second
    if name in ("k", "p"):
        return sorted({*first, *second})
    if first != second:
        raise ValueError(f"{name} must have one value, but is set to both {first!r} and {second!r}")
    return first


def _whole(name: str, value: Any, minimum: int = 1, maximum: int = 2**53) -> int:
    return _arguments.whole_number(name, own_parameters.number(value), minimum, maximum)


def _probability(name: str, value: Any) -> float:
    return _arguments.probability(name, own_parameters.number(value))


def _one_probability(name: str, value: Any) -> float:
    if isinstance(value, str):
        refuse_comma_in_number(name, value)
    number = own_parameters.number(value)
    if isinstance(number, bool) or not isinstance(number, Real):
        raise ValueError(f"{name} must be one number from 0 to 1, not {value!r}")
    return _probability(name, number)


def _probabilities(name: str, value: Any) -> list[float]:
    if isinstance(value, str):
        refuse_comma_in_number(name, value)
    return _several(_probability, name, value)


def _several(parser: Callable[[str, Any], Any], name: str, value: Any) -> list[Any]:
    if isinstance(value, str):
        value = re.split(r"\s*,\s*|\s+", value.strip("[](), \t"))
    items = list(value) if isinstance(value, Iterable) else [value]
    if items in ([], [""]):
        raise ValueError(f"{name} must hold at least one value")
    return sorted({parser(name, item) for item in items})


def _scale(name: str, value: Any) -> str:
    if value not in ("quick", "paper"):
        raise ValueError(f"{name} must be 'quick' or 'paper', not {value!r}")
    return value


def _text(name: str, value: Any) -> str:
    if not isinstance(value, str | int | float | os.PathLike) or value == "":
        raise ValueError(f"{name} must be a path or an address, not {value!r}")
    return str(value)


def _node(name: str, node: Any) -> str:
    if isinstance(node, bool | float | None):
        raise ValueError(
            f"{name} must name nodes, but got {node!r}. YAML reads names such as NO, ON or "
            "null as values: put them in quotes, as in 'NO'"
        )
    return str(node)


def _names(name: str, value: Any) -> str | list[str]:
    """Text stays whole, since only the model can tell which of its commas belong to a name."""
    if isinstance(value, str) and value.lstrip().startswith(("['", '["')):
        value = literal(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_node(name, node) for node in value]
    return _node(name, value)


def _values_by_name(name: str, value: Any) -> dict[str, float]:
    """Accept {"Rb": 0}, the same as text, or "Rb=0,CycD=1". A start may give chances too."""
    mistake = ValueError(f"{name} must give 0 or 1 by name, as in 'Rb=0,CycD=1', not {value!r}")
    pairs = list(value.items()) if isinstance(value, Mapping) else []
    if isinstance(value, str):
        text = value.strip().strip("{}").strip()
        while entry := _NAMED_BIT.match(text):
            pairs.append((entry[2], entry[3]))
            text = text[entry.end() :]
        if text.strip() or any("=" in node for node, _ in pairs):
            raise mistake
    elif not isinstance(value, Mapping):
        raise mistake
    values: dict[str, float] = {}
    for node, bit in pairs:
        number = own_parameters.number(bit)
        is_chance = name == "start" and isinstance(number, float) and 0 < number < 1
        if number not in (0, 1) and not is_chance:
            raise mistake
        values = combined(name, values, {_node(name, node): number if is_chance else int(number)})
    return values


def _formulas(name: str, value: Any) -> dict[str, str]:
    """Accept {"a": "X & !Y"}, or "a=X & !Y; b=Z". A formula without a name is its own name."""
    mistake = ValueError(f"{name} must name formulas, as in 'a=X & !Y; b=Z', not {value!r}")
    if isinstance(value, str) and value.lstrip().startswith(("{", "['", '["')):
        value = literal(value)
    if isinstance(value, str):
        value = split_outside_brackets(value, ",;")
    if isinstance(value, Mapping):
        pairs = [list(pair) for pair in value.items()]
    elif isinstance(value, list | tuple) and all(isinstance(entry, str) for entry in value):
        pairs = [split_outside_brackets(entry, "=") for entry in value if entry.strip()]
    else:
        raise mistake
    formulas: dict[str, str] = {}
    for pair in pairs:
        if len(pair) > 2 or not all(isinstance(part, str) and part.strip() for part in pair):
            raise mistake
        formulas = combined(name, formulas, {pair[0].strip(): pair[-1].strip()})
    return formulas


# A notebook declares these for its own parameters.
_KINDS: dict[str, Callable[[str, Any], Any]] = {
    "probability": _one_probability,
    "count": _whole,
    "index": partial(_whole, minimum=0),
    "names": _names,
    "flag": own_parameters.flag,
    "formulas": _formulas,
}

# These names mean the same in every notebook. Add none: a reader's notebook may use it otherwise.
_PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "scale": _scale,
    "seed": partial(_whole, minimum=0, maximum=2**128),
    "n": partial(_whole, minimum=10, maximum=2**32 - 1),
    "steps": partial(_whole, minimum=2),
    "burn_in": partial(_whole, minimum=0),
    "k": partial(_several, partial(_whole, maximum=MAX_TABLE_INPUTS)),
    "p": _probabilities,
    **dict.fromkeys(["realizations", "check_realizations", "starts", "max_steps", "jobs"], _whole),
    **dict.fromkeys(["out", "scheduler", "model"], _text),
    **dict.fromkeys(["pin", "start"], _values_by_name),
}
