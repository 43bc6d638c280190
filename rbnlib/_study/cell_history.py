"""Find a notebook's parameters, and detect misspelt or left-over ones.

Their values always come from the notebook's variables. The cells that have run are only read.
"""

import ast
import difflib
import warnings
from collections.abc import Collection, Iterator, Mapping, MutableMapping
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from IPython.core.inputtransformer2 import TransformerManager

from .. import _arguments
from . import detect_notebook
from .sweeps.fingerprint import fingerprint

_INJECTED = "# Parameters\n"  # begins the cell that papermill adds
_LAST_READING = "_rbnlib_parameters"
_LAST_VALUES = "_rbnlib_values"
_OWN_SCOPE = (ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)
_REUSED = (
    "This notebook gives the names of its parameters to other values, as in `n, = "
    'study.values("n")`, so {} may be left over from a later cell. Set your values in the '
    "parameters cell, run that cell, and then this one"
)


class _Reading(NamedTuple):
    """The parameters as a Study found them, and the number of its cell."""

    values: dict[str, str]
    cell: int


def given_values(
    namespace: Mapping[str, Any], known: Collection[str], studies: Collection[str], notebook: Path
) -> dict[str, Any]:
    """The `known` parameters, and the reader's own. `studies` are the variables that hold one."""
    given = {name: namespace[name] for name in known if name in namespace}
    history = list(namespace.get("In", []))
    if history and isinstance(namespace, MutableMapping):
        if last := namespace.get(_LAST_READING):
            earlier_cells = history[last.cell : -1]
            reused = {name for cell in earlier_cells for name in _set_from_study(cell, studies)}
            if not reused.isdisjoint(given):
                given = _without_leftovers(given, last.values, history[last.cell + 1 :], studies)
        values = {name: repr(value) for name, value in given.items()}
        namespace[_LAST_READING] = _Reading(values, cell=len(history) - 1)

    cells = detect_notebook.parameters_cells(notebook) + _parameters_cells(set(given), history)
    own = {name for cell in cells for name in bound_names(cell)}.difference(known)
    own = {name for name in own if not name.startswith("PAPERMILL_")}
    return given | {name: value for name, value in namespace.items() if name in own}


def _parameters_cells(parameters: set[str], history: list[str]) -> list[str]:
    """The history has no tags. These cells set all the `parameters`, or precede papermill's."""
    found = []
    for cell, next_cell in pairwise([*history, ""]):
        sets_all = bool(parameters) and parameters.issubset(bound_names(cell))
        is_overridden = next_cell.startswith(_INJECTED) and not detect_notebook.is_run_by_hand()
        if (sets_all or is_overridden) and "Study(" not in cell:
            found.append(cell)
    return found


def _without_leftovers(
    given: dict[str, Any], last: dict[str, str], cells_since: list[str], studies: Collection[str]
) -> dict[str, Any]:
    """Drop the values that later cells have left under the names of parameters.

    Such a notebook must have run its parameters cell again. If it has not, that is an error.
    """
    set_later: set[str] = set()
    for age, cell in enumerate(reversed(cells_since)):
        names = _set_otherwise(cell, studies)
        if names.issuperset(last):  # the parameters cell
            if overwritten := sorted(set_later.intersection(last)):
                warnings.warn(_REUSED.format(", ".join(overwritten)), stacklevel=4)
            return {name: given[name] for name in given if name in names}
        if age > 0:  # the newest cell is still running
            set_later |= names
    if changed := [name for name in last if repr(given.get(name)) != last[name]]:
        raise ValueError(_REUSED.format(", ".join(changed)))
    return {name: given[name] for name in last}


def _set_from_study(cell: str, studies: Collection[str]) -> set[str]:
    """The names to which a cell gives the result of `study.values`."""
    chosen = [one for one in statements(cell) if _unpacks_values(one, studies)]
    return {name for one in chosen for name in targets(one)}


def _set_otherwise(cell: str, studies: Collection[str]) -> set[str]:
    chosen = [one for one in statements(cell) if not _unpacks_values(one, studies)]
    return {name for one in chosen for name in targets(one)}


def _unpacks_values(statement: ast.stmt, studies: Collection[str]) -> bool:
    if not isinstance(statement, ast.Assign):
        return False
    for node in ast.walk(statement):
        match node:
            case ast.Attribute(ast.Name(owner), "values") if owner in studies:
                return True
            case ast.Attribute(owner, "values") if is_study_call(owner):
                return True
    return False


def is_study_call(node: ast.AST) -> bool:
    match node:
        case ast.Call(ast.Attribute(attr="Study") | ast.Name("Study")):
            return True
    return False


def refuse_misspelt(namespace: Mapping[str, Any], known: Collection[str], notebook: Path) -> None:
    """papermill only warns of a parameter that the notebook does not have."""
    if detect_notebook.is_run_by_hand():
        return
    set_before: set[str] = set()
    for cell in namespace.get("In", []):
        names = bound_names(cell)
        # The parameters cell may begin with the same comment. Unlike papermill's, it sets them all.
        left_out = set_before.intersection(known).difference(names)
        if cell.startswith(_INJECTED) and left_out:
            declared = sorted(set_before.union(known))
            for name in names:
                if name not in declared and not name.startswith("PAPERMILL_"):
                    _refuse_if_injected(name, declared, notebook)
        set_before.update(names)


def _refuse_if_injected(name: str, declared: list[str], notebook: Path) -> None:
    """A reader may begin a cell as papermill does. Only the notebook's file tells them apart."""
    mistake = _arguments.unknown("parameter", name, declared)
    written = detect_notebook.cells_if_running(notebook)
    if written is not None:
        look_alikes = [cell for cell in written if cell.startswith(_INJECTED)]
        if not any(name in bound_names(cell) for cell in look_alikes):
            raise mistake
        return
    advice = "If you wrote the cell that sets it, begin it with another comment than # Parameters"
    if difflib.get_close_matches(name.lower(), declared):
        raise ValueError(f"{mistake}. {advice}")
    warnings.warn(f"{name} is not among this notebook's parameters. {advice}.", stacklevel=4)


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
