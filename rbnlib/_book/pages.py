"""An executed notebook as a page of the report."""

import html
import re
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import jinja2
import nbformat
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from .. import _files
from .._study.results_folder import points_file
from .._study.sliders import FRAMES
from .markdown import to_html

templates = jinja2.Environment(loader=jinja2.PackageLoader("rbnlib._book"), autoescape=True)

_FOLDED = {  # by a cell's tag, the words on its folded code
    "parameters": "Parameters",
    "injected-parameters": "Parameters of this run",
    "setup": "Set-up",
    "plot": "Code that draws this",
    "check": "Code of the check",
    "hide-input": "Code",
}
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_NOTEBOOK_LINK = re.compile(r'<a (?:href="([^"/]+)\.ipynb"|data-notebook="([^"]+)" href="[^"]*")')
_PAGER = re.compile(r'<nav class="pager">.*?</nav>', re.DOTALL)


def write(out: Path, name: str, notebook: nbformat.NotebookNode) -> str:
    """Write the page, and return its title."""
    blocks = []
    for is_solution, cells in groupby(notebook.cells, lambda cell: "solution" in _tags(cell)):
        block = "\n".join(_cell(cell, out) for cell in cells)
        if is_solution and block.startswith("<details>"):
            block = block.replace("<details>", '<details class="solution">')
        elif is_solution:
            block = _folded("Solution", block, "solution")
        blocks.append(block)
    body = "\n".join(blocks)

    sections: list[str] = []

    def anchored(heading: re.Match[str]) -> str:
        sections.append(heading[1])
        return f'<h2 id="section-{len(sections)}">{heading[1]}</h2>'

    body = re.sub(r"<h2>(.*?)</h2>", anchored, body)
    heading = re.search(r"<h1>(.*?)</h1>", body)
    title, opening = name, ""
    if heading:
        title = html.unescape(re.sub(r"<[^>]*>", "", heading[1]))
        opening = body[: heading.end()]
    page = templates.get_template("notebook.html").render(
        name=name,
        title=title,
        opening=opening,
        sections=sections,
        rest=body.removeprefix(opening),
        css=HtmlFormatter().get_style_defs(".highlight"),
    )
    _files.write(out / "notebooks" / f"{name}.html", page)
    return title


def link(folder: Path, titles: dict[str, str]) -> None:
    """Join the pages in `titles`. A link to a notebook that has none leads to the index."""

    def to_page(match: re.Match[str]) -> str:
        name = match[1] or match[2]
        target = f"{name}.html" if unquote(name) in titles else "../index.html"
        return f'<a data-notebook="{name}" href="{target}"'

    def neighbour(name: str | None, form: str) -> str:
        if name is None:
            return "<span></span>"
        return f'<a href="{quote(name)}.html">{form.format(html.escape(titles[name]))}</a>'

    order = [None, *titles, None]
    for before, name, after in zip(order, titles, order[2:], strict=False):
        path = folder / f"{name}.html"
        page = path.read_text(encoding="utf-8", errors="replace")
        links = (
            neighbour(before, "← {}"),
            '<a href="../index.html">Contents</a>',
            neighbour(after, "{} →"),
        )
        pager = f'<nav class="pager">{"".join(links)}</nav>'
        around_pagers = _PAGER.split(_NOTEBOOK_LINK.sub(to_page, page))
        linked = pager.join(around_pagers)
        if linked != page:
            _files.write(path, linked)


def _cell(cell: nbformat.NotebookNode, out: Path) -> str:
    if cell.cell_type == "markdown":
        text = to_html(cell.source)
        for name, data in cell.get("attachments", {}).items():
            for kind, content in data.items():
                text = text.replace(f"attachment:{quote(name)}", f"data:{kind};base64,{content}")
        return text
    if cell.cell_type != "code":
        return _verbatim(cell.source)
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    if labels := [_FOLDED[tag] for tag in _tags(cell) if tag in _FOLDED]:
        code = _folded(labels[0], code, "code")
    return code + "".join(_output(output, out) for output in cell.outputs)


def _tags(cell: nbformat.NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _output(output: Any, out: Path) -> str:
    if output.output_type == "error":
        return _verbatim("\n".join(output.traceback), "failed")
    if output.output_type == "stream":
        if output.text.startswith("Warning: "):
            return f'<p class="warning">{html.escape(output.text)}</p>'
        return _verbatim(output.text)
    data = output.data
    for kind in ("image/png", "image/jpeg"):
        if kind in data:
            look = output.metadata.get(kind, {})
            return templates.get_template("figure.html").render(
                source=f"data:{kind};base64,{data[kind]}",
                look=look,
                points=points_file(out, look.get("name", "")),
                explorer=data.pop(FRAMES, None),  # only the page has a use for them
            )
    if marked_up := data.get("text/html") or data.get("image/svg+xml"):
        return marked_up
    if written := data.get("text/markdown") or data.get("text/latex"):
        return to_html(written)
    return _verbatim(data.get("text/plain", ""))


def _folded(label: str, content: str, kind: str) -> str:
    return f'<details class="{kind}"><summary>{label}</summary>{content}</details>'


def _verbatim(text: str, kind: str = "printed") -> str:
    return f'<pre class="{kind}">{html.escape(_COLOUR_CODE.sub("", text))}</pre>'
