"""The documentation's examples and links, and the direction of imports."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest
from mutations import MUTATIONS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
HELPERS = {"_arguments", "_files", "_interrupts", "_memory", "_network_arguments"}
PAPER = {"network", "ensembles", "simulation", "attractors", "theory", "stats"}
DRAWING = {"plots", "_figure_data", "_graph_drawing"}
# A layer imports only from itself and from those that stand before it.
LAYERS = [
    HELPERS | {"_old_pickles", "__version__"},
    {"_engine"},
    PAPER | DRAWING,
    {"models"},
    {"_study"},
    {"_book", "__main__"},
]


def examples(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run_and_print_what_the_page_says(page, tmp_path):
    code = "\n".join(examples(page))
    (tmp_path / "example.py").write_text(code, encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "example.py"], cwd=tmp_path, text=True)
    assert printed.splitlines() == re.findall(r"^print\(.*  # (.*)$", code, re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def imported_parts(path):
    """The files and folders at the top of the library from which a file imports."""
    depth = len(path.relative_to(ROOT / "rbnlib").parts)
    found = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == depth:
            names = [node.module] if node.module else [one.name for one in node.names]
            found.update(name.partition(".")[0] for name in names)
    return found


def test_imports_run_one_way_so_the_paper_needs_neither_models_nor_study_nor_book():
    rank = {part: number for number, layer in enumerate(LAYERS) for part in layer}
    for path in (ROOT / "rbnlib").rglob("*.py"):
        own = path.relative_to(ROOT / "rbnlib").with_suffix("").parts[0]
        if own != "__init__":
            assert [part for part in imported_parts(path) if rank[part] > rank[own]] == [], path


def test_the_theory_runs_no_network():
    for path in (ROOT / "rbnlib/theory").glob("*.py"):
        assert imported_parts(path) <= HELPERS, path


@pytest.mark.parametrize("name", MUTATIONS)
def test_a_mutation_still_finds_its_place(name):
    for file, pattern, _ in MUTATIONS[name]:
        assert len(re.findall(pattern, (ROOT / "rbnlib" / file).read_text(encoding="utf-8"))) == 1


def modules_after(statement):
    code = f"import sys, rbnlib; {statement}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_simulating_loads_neither_matplotlib_nor_papermill():
    loaded = modules_after("rbnlib.measure, rbnlib.sweep, rbnlib.theory")
    assert loaded & {"numba", "matplotlib", "papermill"} == {"numba"}


def test_the_command_loads_neither_numba_nor_matplotlib():
    loaded = modules_after("import rbnlib._book.reproduce")
    assert loaded & {"numba", "matplotlib", "papermill"} == {"papermill"}
