"""Find and read a notebook, and hand it its parameters."""

import ast
import copy
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from papermill.translators import translate_parameters

from .. import _checks, _files
from .._study import COMMON, bundled_notebooks, parse, parse_own, statements, targets

_TAGS = {"parameters", "injected-parameters"}
_UNSET = {"scale": "quick", "out": "results"}


class Notebook:
    """`declared` has each parameter's default, or `...` where only running it would tell."""

    def __init__(self, path: Path, content: nbformat.NotebookNode) -> None:
        self.path, self._content = path, content
        self.is_bundled = path.with_suffix(".ipynb") in bundled_notebooks().values()
        self.declared: dict[str, Any] = {}
        self._kinds = _declared_kinds(content)
        self._first_reader = 0  # of the parameters, among the cells
        for i, cell in enumerate(content.cells):
            if cell.cell_type == "code" and _TAGS & {*cell.metadata.get("tags", [])}:
                self._first_reader = i + 1
                for statement in statements(cell.source):
                    self.declared |= _assigned(statement)

    def expected_out(self, settings: dict[str, Any]) -> Path:
        own = None if self.declared.get("out") is ... else parse("out", self.declared.get("out"))
        return Path(settings.get("out") or own or _UNSET["out"])

    def with_settings(self, settings: dict[str, Any]) -> nbformat.NotebookNode:
        """A copy without outputs, and with the settings that concern it, as papermill adds them."""
        chosen = {name: _UNSET[name] for name in _UNSET if self.declared.get(name, ...) is None}
        for name, value in settings.items():
            if name in self.declared or name in COMMON:
                chosen[name] = self._typed(name, value)
        result = copy.deepcopy(self._content)
        for cell in result.cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        if chosen:
            source = translate_parameters("python3", "python", chosen)
            cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["injected-parameters"]})
            result.cells.insert(self._first_reader, cell)
        return result

    def _typed(self, name: str, value: Any) -> Any:
        if name in self._kinds:
            return parse(name, value, self._kinds[name])
        if isinstance(value, str) and name not in (*COMMON, "model"):
            return parse_own(name, value, self.declared[name])
        return value


def _declared_kinds(content: nbformat.NotebookNode) -> dict[str, str]:
    """The `kinds` that are written out in the call of Study. It checks any others when it runs."""
    cells = [cell.source for cell in content.cells if cell.cell_type == "code"]
    code = [statement for cell in cells if "Study(" in cell for statement in statements(cell)]
    for node in ast.walk(ast.Module(code, [])):
        match node:
            case ast.Call(ast.Attribute(attr="Study") | ast.Name("Study"), keywords=keywords):
                written = {keyword.arg: keyword.value for keyword in keywords}
                with suppress(KeyError, ValueError):
                    return _literal_dict(written["kinds"])
    return {}


def _literal_dict(node: ast.expr) -> dict[str, Any]:
    match node:
        case ast.Call(ast.Name("dict"), [], keywords):
            return {one.arg: ast.literal_eval(one.value) for one in keywords if one.arg}
    return ast.literal_eval(node)


def _assigned(statement: ast.stmt) -> dict[str, Any]:
    names = list(targets(statement))
    if isinstance(statement, ast.Assign | ast.AnnAssign) and len(names) == 1:
        with suppress(ValueError, TypeError):
            return {names[0]: ast.literal_eval(statement.value or "")}
    return dict.fromkeys(names, ...)


def load(name: str) -> Notebook:
    """Read a bundled notebook, given by name or number, or any .ipynb file or jupytext script."""
    path = _find(name)
    try:
        if path.suffix == ".ipynb":
            content = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        else:
            import jupytext

            content = jupytext.reads(path.read_text(encoding="utf-8-sig"), fmt=path.suffix)
        content = nbformat.v4.upgrade(content)
    except Exception as error:  # nbformat has no common base for its errors
        raise ValueError(f"{path} is not a notebook: {error}") from None
    _compare_with_twin(path)
    return Notebook(path.resolve(), content)


def _compare_with_twin(path: Path) -> None:
    """Only Jupyter keeps a pair in step, so the half that runs may lack an edit."""
    paired = _files.read_json(path.with_suffix(".ipynb"))
    script = path.with_suffix(".py")
    if not script.is_file() or "formats" not in paired.get("metadata", {}).get("jupytext", {}):
        return
    cells = ["".join(cell["source"]) for cell in paired["cells"] if cell["cell_type"] == "code"]
    if _code("\n".join(cells)) != _code(script.read_text("utf-8-sig", errors="replace")):
        warnings.warn(f"{path.stem}.py and .ipynb hold different code; {path} runs", stacklevel=1)


def _code(text: str) -> list[str]:
    """The lines that are neither comments nor magics, which a script holds as comments."""
    return [line for line in map(str.strip, text.splitlines()) if line and line[0] not in "#%!"]


def _find(name: str) -> Path:
    if Path(name).suffix and Path(name).is_file():
        return Path(name)
    for stem, path in bundled_notebooks().items():
        if name in (stem, path.name) or name.zfill(2) == stem[:2]:
            return path
    if Path(name).is_dir():
        raise ValueError(f"{name} is a folder: name the notebooks in it, as in {name}/*.py")
    if Path(name).suffix in (".ipynb", ".py"):
        raise ValueError(f"there is no file {name}")
    raise _checks.unknown("notebook", name, bundled_notebooks())
