"""The documentation's examples and links, and the direction of imports."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest
from mutations import MUTATIONS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# A layer imports only from those that stand before it.
LAYERS = """
    _memory _checks _files _stopping theory stats _kernels _network _formats _dynamics
    _attractors _drawn plots _sweeps _study _command __main__
""".split()  # noqa: SIM905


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


def test_imports_run_one_way_and_enter_a_layer_by_its_door():
    for path in (ROOT / "rbnlib").rglob("*.py"):
        parts = path.relative_to(ROOT / "rbnlib").with_suffix("").parts
        if parts == ("__init__",):
            continue
        below = {"__version__", *LAYERS[: LAYERS.index(parts[0])]}
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                imported = {node.module} if node.module else {name.name for name in node.names}
                assert imported <= below, path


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
    loaded = modules_after("import rbnlib._command._reproduce")
    assert loaded & {"numba", "matplotlib", "papermill"} == {"papermill"}
