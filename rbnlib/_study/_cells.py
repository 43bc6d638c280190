"""Parameters come from the namespace as it is. The cells that have run can only object to them."""

import ast
import warnings
from collections.abc import Collection, Iterator, Mapping, MutableMapping
from typing import Any

from IPython import get_ipython
from IPython.core.inputtransformer2 import TransformerManager

from .. import _checks
from .._sweeps import fingerprint

_INJECTED = "# Parameters\n"  # begins the cell that papermill adds
_LAST_READING = "_rbnlib_parameters"
_LAST_VALUES = "_rbnlib_values"
_OWN_SCOPE = (ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)
_REUSED = (
    "This notebook gives the names of its parameters to other values, as in `n, = "
    'study.values("n")`, so {} may be left over from a later cell. Set your values in the '
    "parameters cell, run that cell, and then this one"
)


def given_values(namespace: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """The `known` parameters, and the reader's own from the cell that sets all of those."""
    given = {name: namespace[name] for name in known if name in namespace}
    history = list(namespace.get("In", []))
    if not history or not isinstance(namespace, MutableMapping):
        return given
    _refuse_misspelt(history, known)
    last, studys_cell = namespace.get(_LAST_READING, ({}, len(history)))
    if any(_assigned(cell, from_study=True) & {*given} for cell in history[studys_cell:-1]):
        given = _without_leftovers(given, last, history[studys_cell + 1 :])
    namespace[_LAST_READING] = {name: repr(given[name]) for name in given}, len(history) - 1
    cells = [{*bound_names(cell)} for cell in history if "Study(" not in cell]
    own = {name for names in cells if given and names >= {*given} for name in names - {*known}}
    return given | {name: value for name, value in namespace.items() if name in own}


def changed_since_last_run(
    namespace: Mapping[str, Any], study: str, values: Mapping[str, Any]
) -> list[str]:
    """The parameters that differ from when an earlier cell made this study."""
    if "In" not in namespace or not isinstance(namespace, MutableMapping):
        return []
    cell = len(namespace["In"])
    now = {name: fingerprint(values[name]) for name in values if name not in ("jobs", "scheduler")}
    studies = namespace.setdefault(_LAST_VALUES, {})
    earlier_cell, earlier = studies.get(study, (cell, now))
    studies[study] = cell, now
    if earlier_cell == cell:
        return []
    return [name for name in now if name in earlier and now[name] != earlier[name]]


def _without_leftovers(
    given: dict[str, Any], last: dict[str, str], cells_since: list[str]
) -> dict[str, Any]:
    """Where a notebook reuses the names, only its parameters cell makes them parameters again."""
    set_later: set[str] = set()
    for age, cell in enumerate(reversed(cells_since)):
        names = _assigned(cell, from_study=False)
        if names >= {*last}:
            if doubtful := sorted(set_later & {*last}):
                warnings.warn(_REUSED.format(", ".join(doubtful)), stacklevel=4)
            return {name: given[name] for name in given if name in names}
        set_later |= names if age else set()
    if changed := [name for name in last if repr(given.get(name)) != last[name]]:
        raise ValueError(_REUSED.format(", ".join(changed)))
    return {name: given[name] for name in last}


def _assigned(cell: str, from_study: bool) -> set[str]:
    """The names to which a cell gives the result of `study.values`, or else any other value."""
    chosen = [one for one in statements(cell) if from_study == _unpacks_values(one)]
    return {name for one in chosen for name in targets(one)}


def _unpacks_values(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Assign) and ".values(" in ast.unparse(statement)


def _refuse_misspelt(history: list[str], known: Collection[str]) -> None:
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


def bound_names(cell: str) -> list[str]:
    """The variables to which a cell gives a value."""
    return list(dict.fromkeys(name for one in statements(cell) for name in targets(one)))


def statements(cell: str) -> list[ast.stmt]:
    try:
        found = ast.parse(TransformerManager().transform_cell(cell)).body  # magics become calls
    except (SyntaxError, ValueError):
        return []
    match found:
        case [ast.Expr(ast.Call(ast.Attribute(attr="run_cell_magic"), [_, _, ast.Constant(body)]))]:
            return statements(str(body))
    return found


def targets(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, _OWN_SCOPE):
        for child in ast.iter_child_nodes(node):
            yield from targets(child)
