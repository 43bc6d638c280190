"""An executed notebook as a page of the report."""

import base64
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

from .._study import written_files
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
_SECTION = re.compile(r"<h2>(.*?)</h2>")
_PAGER = re.compile(r'<nav class="pager">.*?</nav>', re.DOTALL)


def write(out: Path, name: str, notebook: nbformat.NotebookNode, download: str) -> str:
    """Write the page, which offers the notebook `download`, and return its title."""
    blocks = []
    for is_solution, cells in groupby(notebook.cells, lambda cell: "solution" in _tags(cell)):
        block = "\n".join(_cell(cell, out) for cell in cells)
        if is_solution and block.startswith("<details>"):
            block = block.replace("<details>", '<details class="solution">')
        elif is_solution:
            block = _folded("Solution", block, "solution")
        blocks.append(block)
    body = "\n".join(blocks)

    sections = {_anchor(heading): heading for heading in _SECTION.findall(body)}
    body = _SECTION.sub(lambda found: f'<h2 id="{_anchor(found[1])}">{found[1]}</h2>', body)
    heading = re.search(r"<h1>(.*?)</h1>", body)
    title, opening = name, ""
    if heading:
        title = _plain_text(heading[1])
        opening = body[: heading.end()]
    page = templates.get_template("notebook.html").render(
        name=name,
        title=title,
        opening=opening,
        sections=sections,
        rest=body.removeprefix(opening),
        download=base64.b64encode(download.encode()).decode(),
        css=HtmlFormatter().get_style_defs(".highlight"),
    )
    written_files.write(out, f"notebooks/{name}.html", page)
    return title


def address(name: str, heading: str = "") -> str:
    """The link from the front page to a notebook's page, or to a section with this Markdown."""
    page = f"notebooks/{quote(name)}.html"
    return f"{page}#{_anchor(to_html(f'## {heading}'))}" if heading else page


def _anchor(heading: str) -> str:
    return "-".join(re.findall(r"\w+", _plain_text(heading).lower()))


def _plain_text(markup: str) -> str:
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def link(out: Path, titles: dict[str, str]) -> None:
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
        file = f"notebooks/{name}.html"
        page = (out / file).read_text(encoding="utf-8", errors="replace")
        links = (
            neighbour(before, "← {}"),
            '<a href="../index.html">Contents</a>',
            neighbour(after, "{} →"),
        )
        pager = f'<nav class="pager">{"".join(links)}</nav>'
        around_pagers = _PAGER.split(_NOTEBOOK_LINK.sub(to_page, page))
        linked = pager.join(around_pagers)
        if linked != page and written_files.is_ours(out, file):
            written_files.write(out, file, linked)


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
        if output.text.startswith(("Warning: ", "Saved as ")):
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
                explorer=data.get(FRAMES),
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
