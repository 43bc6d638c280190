"""Find and read a notebook, and hand it its parameters."""

import copy
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from papermill.translators import translate_parameters

from .. import _checks, _files
from .._study import COMMON, bound_names, bundled_notebooks, literal_values, parse, parse_own

_TAGS = {"parameters", "injected-parameters"}
DEFAULT_OUT = "results"


@dataclass
class Notebook:
    path: Path
    content: nbformat.NotebookNode

    @property
    def is_bundled(self) -> bool:
        return self.path.with_suffix(".ipynb") in map(Path.resolve, bundled_notebooks().values())

    @property
    def declared(self) -> list[str]:
        return [name for cell in self._parameter_cells() for name in bound_names(cell.source)]

    @property
    def defaults(self) -> dict[str, Any]:
        """The parameters whose value can be read without running anything."""
        values: dict[str, Any] = {}
        for cell in self._parameter_cells():
            kept = {name: values[name] for name in values if name not in bound_names(cell.source)}
            values = kept | literal_values(cell.source)
        return values

    def parameters(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Those of the command's settings that concern this notebook."""
        defaults, declared = self.defaults, self.declared
        unset = {"scale": "quick", "out": DEFAULT_OUT}
        chosen = {name: unset[name] for name in unset if defaults.get(name, "") is None}
        for name, value in settings.items():
            if name in declared or name in COMMON:
                is_own = isinstance(value, str) and name not in (*COMMON, "model")
                chosen[name] = parse_own(name, value, defaults.get(name)) if is_own else value
        return chosen

    def expected_out(self, settings: dict[str, Any]) -> Path:
        return Path(settings.get("out") or parse("out", self.defaults.get("out")) or DEFAULT_OUT)

    def with_parameters(self, parameters: dict[str, Any]) -> nbformat.NotebookNode:
        """A copy without outputs, and with one more cell of parameters, as papermill writes it."""
        result = copy.deepcopy(self.content)
        for cell in result.cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        if parameters:
            source = translate_parameters("python3", "python", parameters)
            cell = nbformat.v4.new_code_cell(source, metadata={"tags": ["injected-parameters"]})
            earlier = self._parameter_cells()
            result.cells.insert(self.content.cells.index(earlier[-1]) + 1 if earlier else 0, cell)
        return result

    def _parameter_cells(self) -> list[nbformat.NotebookNode]:
        code = [cell for cell in self.content.cells if cell.cell_type == "code"]
        return [cell for cell in code if _TAGS & {*cell.metadata.get("tags", [])}]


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
