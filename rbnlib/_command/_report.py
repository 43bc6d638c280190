"""Gather the notebooks' records into index.html, claims.csv and provenance.json."""

import json
import platform
import re
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import joblib
import nbformat
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbconvert import HTMLExporter
from pygments.formatters import HtmlFormatter

from .. import __version__, _files
from .._study import _claims

_PACKAGES = ("numpy", "numba", "scipy", "matplotlib", "joblib", "papermill")
_pages = jinja2.Environment(loader=jinja2.PackageLoader("rbnlib._command"), autoescape=True)


def note_run(out: Path, name: str, run: dict[str, Any]) -> None:
    """Record how a notebook's run went, and with what."""
    versions = {"rbnlib": __version__, "python": platform.python_version()}
    versions |= {package: version(package) for package in _PACKAGES}
    machine = {"system": platform.system(), "type": platform.machine(), "cores": joblib.cpu_count()}
    _files.write_json(
        out / "runs" / f"{name}.json", {**run, "versions": versions, "machine": machine}
    )


def write(out: Path) -> None:
    """Report the latest run of every notebook in `out`, also from earlier commands."""
    runs, claims = {}, []
    for path in sorted((out / "runs").glob("*.json")):
        run = _read(path) or {"error": "its record is damaged; run it again"}
        # The findings of an earlier run must not stand in for those of one that failed.
        record = {} if run["error"] else _read(out / "records" / path.name)
        for claim in record.pop("claims", []):
            claims.append({**claim, "notebook": path.stem, "scale": record["parameters"]["scale"]})
        runs[path.stem] = {**record, **run}
    _files.write_csv(out / "claims.csv", (*_claims.COLUMNS, "notebook", "scale"), claims)
    _files.write_json(out / "provenance.json", {"format": 1, "notebooks": runs})

    figures = [
        (name, *item) for name, run in runs.items() for item in run.get("figures", {}).items()
    ]
    of_paper = sorted((f for f in figures if re.fullmatch(r"fig\d", f[1])), key=lambda f: f[1])
    page = _pages.get_template("index.html").render(
        runs=runs,
        pages=[path.stem for path in (out / "notebooks").glob("*.html")],
        claims=claims,
        verdicts=Counter(claim["verdict"] for claim in claims),
        galleries={
            "The paper's figures": of_paper,
            "Further figures": [figure for figure in figures if figure not in of_paper],
        },
        with_error=lambda *pair: _claims.with_error(
            *(float("nan") if x is None else x for x in pair)
        ),
    )
    _files.write(out / "index.html", page)
    _link_notebooks(out / "notebooks")


def write_notebook(out: Path, name: str, notebook: nbformat.NotebookNode) -> None:
    """Write an executed notebook as a page without scripts. Formulas become MathML."""

    def mathml(formula: str, options: dict[str, Any]) -> str:
        return convert(formula, display="block" if options["display_mode"] else "inline")

    markdown = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=mathml)

    class Exporter(HTMLExporter):
        def markdown2html(self, source: str) -> str:  # type: ignore[override]
            return markdown.render(source)

    body, _ = Exporter(template_name="basic", exclude_anchor_links=True).from_notebook_node(
        notebook
    )
    highlighting = HtmlFormatter().get_style_defs(".highlight")
    page = _pages.get_template("notebook.html").render(name=name, body=body, css=highlighting)
    _files.write(out / "notebooks" / f"{name}.html", page)


def _link_notebooks(folder: Path) -> None:
    """Point a link between notebooks at the other's page, or at the index while there is none."""

    def link(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        target = f"{name}.html" if (folder / f"{name}.html").exists() else "../index.html"
        return f'<a data-notebook="{name}" href="{target}"'

    for path in folder.glob("*.html"):
        page = path.read_text(encoding="utf-8", errors="replace")
        linked = re.sub(
            r'<a (?:href="(\w+)\.ipynb"|data-notebook="(\w+)" href="[^"]*")', link, page
        )
        if linked != page:
            _files.write(path, linked)


def _read(path: Path) -> dict[str, Any]:
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
