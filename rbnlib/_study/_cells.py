"""Tell the parameters that a reader has set from variables that later cells happen to reuse.

A kernel knows no tags, so this goes by IPython's history of the cells that it has run.
"""

import ast
import copy
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from contextlib import suppress
from typing import Any, NamedTuple

from IPython import get_ipython
from IPython.core.inputtransformer2 import TransformerManager

from .. import _checks

_INJECTED = "# Parameters\n"  # begins the cell that papermill adds
_MEMORY = "_rbnlib_parameters"
_OWN_SCOPE = (ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)
_PLAIN = (bool, int, float, str, list, tuple, dict)


class _Reading(NamedTuple):
    values: dict[str, Any]
    cells_seen: int


def bound_names(cell: str) -> list[str]:
    """The variables to which a cell gives a value."""
    return list(dict.fromkeys(name.id for name in _targets(_parsed(cell))))


def literal_values(cell: str) -> dict[str, Any]:
    """The variables whose last value in a cell is written out, such as `out = "big"`."""
    values: dict[str, Any] = {}
    for statement in _parsed(cell).body:
        names = [name.id for name in _targets(statement)]
        values = {name: value for name, value in values.items() if name not in names}
        if isinstance(statement, ast.Assign | ast.AnnAssign) and len(names) == 1:
            with suppress(ValueError, TypeError):
                values[names[0]] = ast.literal_eval(statement.value or "")
    return values


def given_values(study: str, namespace: Mapping[str, Any], known: Iterable[str]) -> dict[str, Any]:
    """The parameters as the reader last set them, the reader's own included."""
    history, known = list(namespace.get("In", [])), list(known)
    last: _Reading | None = namespace.get(_MEMORY, {}).get(study)
    if last is None or not history:
        _refuse_misspelt(history, known)
        values = {name: namespace[name] for name in known if name in namespace}
        cells = [cell for cell in history[:-1] if _sets_parameters(cell, values)]
        own = [name for cell in cells for name in bound_names(cell) if name in namespace]
        values |= {name: namespace[name] for name in own if type(namespace[name]) in _PLAIN}
        values = {name: values[name] for name in values if not name.startswith(("_", "PAPERMILL"))}
    else:
        values = _updated(last.values, history[last.cells_seen : -1], namespace, known)
        settings = history[-1].partition("Study(")[0]  # this very cell may set some first
        in_this_cell = _targets(_parsed(history[-1]))
        names = {name.id for name in in_this_cell if name.lineno <= settings.count("\n")}
        values |= {name: namespace[name] for name in names & {*known} & {*namespace}}
    if history and isinstance(namespace, MutableMapping):
        namespace.setdefault(_MEMORY, {})[study] = _Reading(copy.deepcopy(values), len(history))
    return values


def _updated(
    values: dict[str, Any], cells: list[str], namespace: Mapping[str, Any], known: list[str]
) -> dict[str, Any]:
    values, wanted = copy.deepcopy(values), {*known, *values}
    for i, cell in enumerate(cells):
        if not _sets_parameters(cell, values):
            continue
        names, scope = wanted & {*bound_names(cell)}, dict(namespace)
        if any(names & {*bound_names(later)} for later in cells[i + 1 :]):
            with suppress(Exception):  # it failed for the reader too, who has seen why
                exec(cell, scope)
        values |= {name: scope[name] for name in names if name in scope}
    return values


def _sets_parameters(cell: str, parameters: Mapping[str, Any]) -> bool:
    """Whether a cell sets most of the parameters, or does nothing but write some of them out."""
    if ".values(" in cell and "Study(" in cell:
        return False
    statements = _parsed(cell).body
    plain = [s for s in statements if isinstance(s, ast.Assign | ast.AnnAssign)]
    names = {name.id for s in plain if ".values(" not in ast.unparse(s) for name in _targets(s)}
    only_written_out = len(literal_values(cell).keys() & parameters) == len(statements)
    is_headed = cell.startswith(_INJECTED.strip())
    return is_headed or only_written_out or 2 * len(names & {*parameters}) > len(parameters)


def _refuse_misspelt(history: list[str], known: list[str]) -> None:
    """papermill only warns of a parameter that the notebook does not have."""
    request = getattr(get_ipython(), "parent_header", {}).get("content", {})
    if request.get("allow_stdin"):  # a person is running the cells
        return
    before: set[str] = set()
    for cell in history:
        names = bound_names(cell)
        is_injected = cell.startswith(_INJECTED) and before & {*known} - {*names}
        for name in names if is_injected else []:
            if name not in {*known, *before} and not name.startswith("PAPERMILL_"):
                raise _checks.unknown("parameter", name, [*known, *sorted(before)])
        before |= {*names}


def _parsed(cell: str) -> ast.Module:
    try:
        return ast.parse(TransformerManager().transform_cell(cell))  # magics become calls
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _targets(node: ast.AST) -> Iterator[ast.Name]:
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node
    elif not isinstance(node, _OWN_SCOPE):
        for child in ast.iter_child_nodes(node):
            yield from _targets(child)
