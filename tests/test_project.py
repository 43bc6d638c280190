"""The documentation's examples and links, and the direction of imports."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# A module imports only those that stand before it.
LAYERS = """
    _checks _files _kernels theory stats
    _layout _network _formulas _bnet _ensembles
    _chunks _dynamics _attractors _fingerprint _store _sweeps
    _claims _parameters plots _study
    _report _reproduce _cli __main__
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


def test_imports_run_one_way():
    for path in (ROOT / "rbnlib").rglob("*.py"):
        in_theory, imported = path.parent.name == "theory", set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 1 + in_theory:
                imported |= {node.module} if node.module else {name.name for name in node.names}
        if in_theory:
            assert imported <= {"_checks"}, path
        elif path.stem != "__init__":
            assert imported <= {"__version__", *LAYERS[: LAYERS.index(path.stem)]}, path


def test_simulating_loads_neither_matplotlib_nor_papermill():
    code = "import sys, rbnlib; rbnlib.measure, rbnlib.sweep, rbnlib.theory; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numba" in loaded
    assert not {"matplotlib", "papermill"} & {*loaded}
