"""Read a notebook's parameters in all the forms in which papermill and the shell deliver them."""

import ast
import os
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import yaml

from .. import _checks
from .._network import MAX_TABLE_INPUTS

HEADING = "# Parameters"  # begins the parameters cell, and the cell that papermill adds after it


def assigned_names(cells: Iterable[str]) -> list[str]:
    """The names that are given a value in the parameter cells among `cells`."""
    return [
        node.id
        for cell in cells
        if cell.startswith(HEADING)
        for node in ast.walk(ast.parse(cell))
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]


def parse(name: str, value: Any) -> Any:
    """Check a parameter's value and give it its proper type. Other names pass unchanged."""
    return _PARSERS[name](name, value) if name in _PARSERS and value is not None else value


def _number(value: Any) -> Any:
    if isinstance(value, str):
        for kind in (int, float):
            try:
                return kind(value)
            except ValueError:
                pass
    return value


def _whole(name: str, value: Any, minimum: int = 1, maximum: int = 2**53) -> int:
    return _checks.whole_number(name, _number(value), minimum, maximum)


def _probability(name: str, value: Any) -> float:
    return _checks.probability(name, _number(value))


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
    if not isinstance(value, str | int | os.PathLike) or value == "":
        raise ValueError(f"{name} must be a path or an address, not {value!r}")
    return str(value)


def _values_by_name(name: str, value: Any) -> dict[str, int]:
    """Accept {"Rb": 0}, the same as text, or "Rb=0,CycD=1"."""
    pairs = value
    if isinstance(value, str):
        try:
            # BaseLoader keeps genes such as NO or 53 as text.
            entries = re.sub(r"\s*[=:]\s*", ": ", value.strip().strip("{}"))
            pairs = yaml.load(f"{{{entries}}}", yaml.BaseLoader)
        except yaml.YAMLError:
            pairs = None
    if not isinstance(pairs, dict) or any(_number(bit) not in (0, 1) for bit in pairs.values()):
        raise ValueError(f"{name} must give 0 or 1 by name, as in 'Rb=0,CycD=1', not {value!r}")
    return {str(node): int(_number(bit)) for node, bit in pairs.items()}


_PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "scale": _scale,
    "seed": partial(_whole, minimum=0, maximum=2**128),
    "n": partial(_whole, minimum=10, maximum=2**32 - 1),
    "steps": partial(_whole, minimum=2),
    "burn_in": partial(_whole, minimum=0),
    "k": partial(_several, partial(_whole, maximum=MAX_TABLE_INPUTS)),
    "p": partial(_several, _probability),
    **dict.fromkeys(["realizations", "check_realizations", "starts", "max_steps", "jobs"], _whole),
    **dict.fromkeys(["out", "scheduler", "model"], _text),
    **dict.fromkeys(["pin", "start"], _values_by_name),
}
