"""What a notebook's code says without being run. `...` stands for a value that it computes."""

import ast
from collections import defaultdict
from contextlib import suppress
from typing import Any

from .._study.cell_history import is_study_call, targets

_STUDYS_ARGUMENTS = ("name", "namespace", "quick", "paper", "kinds")


def assigned(code: list[ast.stmt]) -> dict[str, Any]:
    """The last value of each variable."""
    return {name: _value(node) for name, node in _expressions(code).items()}


def study_argument(code: list[ast.stmt], name: str) -> dict[str, Any]:
    """The dict that the call of Study gets as `quick`, `paper` or `kinds`."""
    for call in _nodes(code):
        if isinstance(call, ast.Call) and is_study_call(call):
            arguments = dict(zip(_STUDYS_ARGUMENTS, call.args, strict=False))
            arguments |= {str(keyword.arg): keyword.value for keyword in call.keywords}
            node = arguments.get(name)
            if isinstance(node, ast.Name):
                node = _expressions(code).get(node.id)
            return _entries(node)
    return {}


def texts(code: list[ast.stmt]) -> set[str]:
    constants = [node.value for node in _nodes(code) if isinstance(node, ast.Constant)]
    return {value for value in constants if isinstance(value, str)}


def saved_files(code: list[ast.stmt]) -> dict[str, list[str]]:
    """The files that the calls of `figure`, `table` and `samples` write, by their names."""
    files: dict[str, list[str]] = defaultdict(list)
    for node in _nodes(code):
        match node:
            case ast.Call(ast.Attribute(attr="figure"), [_, ast.Constant(str(name)), *_]):
                files[name] += [f"figures/{name}.png", f"figures/{name}.pdf"]
            case ast.Call(ast.Attribute(attr="table"), [ast.Constant(str(name)), *_]):
                files[name].append(f"data/{name}.csv")
            case ast.Call(ast.Attribute(attr="samples"), [ast.Constant(str(name)), *_]):
                files[f"{name}_samples"].append(f"data/{name}_samples.csv")
    return files


def _nodes(code: list[ast.stmt]) -> list[ast.AST]:
    return [node for statement in code for node in ast.walk(statement)]


def _expressions(code: list[ast.stmt]) -> dict[str, ast.expr | None]:
    found: dict[str, ast.expr | None] = {}
    for statement in code:
        names = list(targets(statement))
        found |= dict.fromkeys(names)
        if isinstance(statement, ast.Assign | ast.AnnAssign) and len(names) == 1:
            found[names[0]] = statement.value
    return found


def _entries(node: ast.expr | None) -> dict[str, Any]:
    match node:
        case ast.Call(ast.Name("dict"), keywords=keywords):
            return {one.arg: _value(one.value) for one in keywords if one.arg}
        case ast.Dict(keys, values):
            return {_value(key): _value(value) for key, value in zip(keys, values, strict=True)}
    return {}


def _value(node: ast.expr | None) -> Any:
    if node is not None:
        with suppress(ValueError, TypeError):
            return ast.literal_eval(node)
    return ...
