"""Where a run puts its files. A name in the results folder belongs to the first file to take it."""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import psutil

from .. import _files

OUT_VARIABLE = "RBNLIB_OUT"  # the folder, if the notebook names none
RUN_VARIABLE = "RBNLIB_RUN"  # a file in which the command and a notebook agree on its run
BUNDLED = "rbnlib"  # the source of a run of one of our own notebooks

# Taken from the start, for runs that are named like our notebooks.
BOOKS_NAMES = """
    tiny_network space_time one_flip_in_time frozen_core hamming_in_time single_loop variance_k2
    fig1 fig2 fig3 fig4 fig5 fig6 fig7 fig8 large_k_error other_rules other_wiring majority
    flicker_k1 flicker_k2 flicker_k4 peaks_and_rest ensembles_map redundancy_bundle redundancy_map
    nand_swing your_attractors your_response your_genes your_frozenness your_frozenness_held
    your_genes_held your_knockouts lifetimes_attractors lifetimes_graph lifetimes_rates
    lifetimes_noise lifetimes_genes lifetimes_harm redundancy_damage redundancy_floor
    redundancy_first_error redundancy_runs redundancy_price clock_order clock_approach
    clock_course clock_mutants clock_screen
    your_rules your_wiring your_one_mistake your_ranks clock_outcomes clock_noise
""".split()  # noqa: SIM905


def bundled_notebooks() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_books_folder().glob("[0-9]*.ipynb"))}


def preface_file() -> Path:
    return _books_folder() / "README.md"


def _books_folder() -> Path:
    """A wheel carries the notebooks inside the package; in a checkout they lie beside it."""
    package = Path(__file__).resolve().parents[1]
    inside = package / "notebooks"
    return inside if inside.is_dir() else package.parent / "notebooks"


def source_of(notebook: Path, root: Path) -> str:
    """What identifies a notebook, or its twin, even if it moves together with its results."""
    if notebook.with_suffix(".ipynb") in bundled_notebooks().values():
        return BUNDLED
    with suppress(ValueError):  # on another drive
        notebook = Path(os.path.relpath(notebook, root.resolve()))
    return notebook.with_suffix("").as_posix()


def run_name(name: str, notebook: Path, root: Path, taken: Collection[str] = ()) -> str:
    """`name`, with the notebook's folders before it until it is no other file's."""
    free_or_ours = None, source_of(notebook, root)
    for folder in notebook.parents:
        if name not in taken and _holdings(root, name)["source"] in free_or_ours:
            break
        name = f"{folder.name}-{name}"
    return name


def _holdings(root: Path, run: str) -> dict[str, Any]:
    """A run's source and the names that it has taken. Older folders tell through their records."""
    record = _files.read_json(root / "records" / f"{run}.json")
    saved = [*record.get("figures", {}), *record.get("tables", {})] if "run" not in record else []
    source = _files.read_json(root / "runs" / f"{run}.json").get("source")
    return {"source": source, "names": saved} | _files.read_json(root / "sources" / f"{run}.json")


class Folder:
    """The results folder as one run sees it."""

    def __init__(self, out: str | None, study: str, namespace: Mapping[str, Any]) -> None:
        self.root = Path(out or os.environ.get(OUT_VARIABLE, "results"))
        self._study = study
        self._wish, self._notebook = _running_notebook(study, namespace)
        if agreement := os.environ.get(RUN_VARIABLE):
            told = _files.read_json(Path(agreement))
            self._wish, self._notebook = told["run"], Path(told["notebook"])
            told |= {"run": self._run, "out": self.root.absolute()}
            _files.write_json(Path(agreement), told)
            # Until this run has finished, the record of an earlier one must not stand in for it.
            _files.write_json(self.root / "runs" / f"{self._run}.json", {"error": "interrupted"})
            (self.root / "records" / f"{self._run}.json").unlink(missing_ok=True)

    @cached_property
    def _run(self) -> str:
        run = run_name(self._wish, self._notebook, self.root)
        self._hold(run, _holdings(self.root, run)["names"])
        return run

    def place(self, name: str) -> str:
        """The name for a figure or table: as given, or in the run's own folder if it is taken."""
        held = _holdings(self.root, self._run)["names"]
        if name in BOOKS_NAMES and self._run not in bundled_notebooks():
            return f"{self._run}/{name}"
        if name in held:
            return name
        self._hold(self._run, [*held, name])  # before looking, so that two at once see each other
        files = [*self.root.glob("sources/*.json"), *self.root.glob("records/*.json")]
        others = {file.stem for file in files} - {self._run}
        if any(name in _holdings(self.root, other)["names"] for other in others):
            self._hold(self._run, held)
            return f"{self._run}/{name}"
        return name

    def write_record(self, record: dict[str, Any]) -> None:
        _files.write_json(self.root / "records" / f"{self._run}.json", record)
        # Scripts may look for the record under the name that the Study was given.
        alias = self.root / "records" / f"{self._study}.json"
        is_taken = alias.exists() and _files.read_json(alias).get("run") != self._run
        if self._study != self._run and self._study not in bundled_notebooks() and not is_taken:
            _files.write_json(alias, {**record, "run": self._run})

    def _hold(self, run: str, names: list[str]) -> None:
        holdings = {"source": source_of(self._notebook, self.root), "names": names}
        _files.write_json(self.root / "sources" / f"{run}.json", holdings)


def _running_notebook(study: str, namespace: Mapping[str, Any]) -> tuple[str, Path]:
    """The name for the run, and the notebook's file as papermill, VS Code or Jupyter give it."""
    paths = [namespace.get("PAPERMILL_INPUT_PATH")]
    with suppress(psutil.Error):  # without --inject-paths, papermill tells in no other way
        words = psutil.Process(os.getppid()).cmdline()
        if "papermill" in [Path(word).stem for word in words[:3]]:
            paths += [word for word in words if word.endswith(".ipynb")]
    paths += [namespace.get("__vsc_ipynb_file__"), namespace.get("__session__")]
    for path in map(Path, map(str, paths)):
        if path.suffix in (".ipynb", ".py"):
            return path.stem, (path if path.exists() else Path(path.name)).resolve()
    return study, Path(namespace.get("__file__", f"{study}.ipynb")).resolve()
