"""Find and read a notebook, and hand it its parameters."""

import ast
import copy
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from papermill.translators import PythonTranslator

from .. import _arguments, _files
from .._study.cell_history import statements
from .._study.own_parameters import parse_own
from .._study.parameters import COMMON, parse
from .._study.results_folder import bundled_notebooks
from . import static_analysis

_TAGS = {"parameters", "injected-parameters"}
_UNSET = {"scale": "quick", "out": "results"}


class _Translator(PythonTranslator):
    """papermill would hand over a tuple, a set or the keys of a dict as text."""

    @classmethod
    def translate(cls, val: Any) -> str:
        if isinstance(val, float):  # nan and inf have no literal
            return str(super().translate(val))
        if isinstance(val, list):
            return f"[{', '.join(map(cls.translate, val))}]"
        return repr(val)


class Notebook:
    """`declared` has each parameter's default, or `...` where only running it would tell."""

    def __init__(self, path: Path, content: nbformat.NotebookNode) -> None:
        self.path = path
        self._content = content
        self.is_bundled = path.with_suffix(".ipynb") in bundled_notebooks().values()
        self.declared: dict[str, Any] = {}
        self.parameters_cells: list[str] = []
        self._after_parameters = 0  # the index of the cell that follows them
        for i, cell in enumerate(content.cells):
            if cell.cell_type == "code" and _TAGS.intersection(cell.metadata.get("tags", [])):
                self._after_parameters = i + 1
                self.parameters_cells.append(cell.source)
                self.declared |= static_analysis.assigned(statements(cell.source))

    @cached_property
    def _statements(self) -> list[ast.stmt]:
        cells = [cell.source for cell in self._content.cells if cell.cell_type == "code"]
        return [statement for cell in cells for statement in statements(cell)]

    def expected_out(self, settings: dict[str, Any]) -> Path:
        own = None if self.declared.get("out") is ... else parse("out", self.declared.get("out"))
        return _files.expanded(settings.get("out") or own or _UNSET["out"])

    def texts(self) -> list[str]:
        """The strings in its code, among which are the paths that it spells out."""
        return sorted(static_analysis.texts(self._statements))

    def saved_files(self) -> dict[str, list[str]]:
        """The files in the results folder, by the name of each figure and table that it spells."""
        return static_analysis.saved_files(self._statements)

    def with_settings(self, settings: dict[str, Any]) -> nbformat.NotebookNode:
        """A copy without outputs, and with the settings that concern it, as papermill adds them."""
        chosen = {name: _UNSET[name] for name in _UNSET if self.declared.get(name, ...) is None}
        for name, value in settings.items():
            if name in COMMON:
                chosen[name] = value
            elif name in self.declared:
                chosen[name] = self.typed(name, value, settings)
        result = copy.deepcopy(self._content)
        for cell in result.cells:
            if cell.cell_type == "code":
                cell.outputs = []
                cell.execution_count = None
        if chosen:
            source = _Translator.codify(chosen)
            cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["injected-parameters"]})
            result.cells.insert(self._after_parameters, cell)
        return result

    def kind_of(self, name: str) -> str | None:
        """The kind that the notebook's Study declares for a parameter."""
        kind = static_analysis.study_argument(self._statements, "kinds").get(name)
        return kind if isinstance(kind, str) else None

    def typed(self, name: str, value: Any, settings: dict[str, Any]) -> Any:
        """Read text by the parameter's declared kind, or like the value that it replaces."""
        if kind := self.kind_of(name):
            return parse(name, value, kind)
        if not isinstance(value, str) or name == "model":
            return value
        replaced = self.declared[name]
        if replaced is None:
            of_scale = static_analysis.study_argument(self._statements, "quick")
            if settings.get("scale", self.declared.get("scale")) == "paper":
                of_scale |= static_analysis.study_argument(self._statements, "paper")
            replaced = of_scale.get(name)
        return parse_own(name, value, replaced)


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
    _warn_if_pair_differs(path)
    return Notebook(path.resolve(), content)


def _warn_if_pair_differs(path: Path) -> None:
    """Only Jupyter keeps a pair in step, so the half that runs may lack an edit."""
    paired = _files.read_json(path.with_suffix(".ipynb"))
    script = path.with_suffix(".py")
    if not script.is_file() or "formats" not in paired.get("metadata", {}).get("jupytext", {}):
        return
    cells = ["".join(cell["source"]) for cell in paired["cells"] if cell["cell_type"] == "code"]
    if _lines("\n".join(cells)) != _lines(script.read_text("utf-8-sig", errors="replace")):
        warnings.warn(f"{path.stem}.py and .ipynb hold different code; {path} runs", stacklevel=1)


def _lines(text: str) -> list[str]:
    """The lines that are neither comments nor magics, which a script holds as comments."""
    lines = [line.strip() for line in text.splitlines()]
    return [line for line in lines if line and not line.startswith(("#", "%", "!"))]


def _find(name: str) -> Path:
    file = _files.expanded(name)
    if file.suffix and file.is_file():
        return file
    for stem, path in bundled_notebooks().items():
        if name in (stem, path.name) or name.zfill(2) == stem[:2]:
            return path
    if file.is_dir():
        raise ValueError(f"{name} is a folder: name the notebooks in it, as in {name}/*.py")
    if file.suffix in (".ipynb", ".py"):
        raise ValueError(f"there is no file {name}")
    raise _arguments.unknown("notebook", name, bundled_notebooks())
