"""What a notebook shows. Front ends typeset the HTML; nbval also compares the plain text."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
from IPython import get_ipython
from IPython.display import DisplayHandle, display

from .. import _figure_data, stats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 160
SCREEN_DOTS_PER_INCH = 100
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_MARKS = {"reproduced": "✓", "differs": "✗", "inconclusive": "?"}
# In a reopened notebook, JupyterLab shows "model not found" where the sliders were.
_HIDE_DEAD_SLIDERS = """<style>
.jp-OutputArea:has(.rbnlib-sliders) .jp-OutputArea-output.jupyter-widgets:not(:has(*))
{ display: none; }
</style>"""


def render(figure: Figure, kind: str, **options: Any) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind, **options)
    figure.set_layout_engine(None)  # keep this layout: finding it takes longer than drawing
    return content.getvalue()


def paragraph(text: str, kind: str = "said") -> None:
    _show(f"<p>{escape(text)}</p>", text, kind)


def remark(text: str) -> None:
    """Say something that depends on the results folder. nbval does not compare stderr."""
    if hasattr(get_ipython(), "kernel"):
        print(text, file=sys.stderr)
    else:
        paragraph(text)


def reminder(text: str) -> Callable[[], None]:
    """Show a paragraph, and return a function that removes it."""
    output = DisplayHandle()
    output.display(_content(f"<p>{escape(text)}</p>", text, "changed"), raw=True)
    return lambda: output.update({}, raw=True)


class Picture:
    """A figure and its caption in the notebook. It is saved as `name`, if it has one."""

    def __init__(self, figure: Figure, png: bytes, caption: str, name: str = "") -> None:
        width = round(figure.get_figwidth() * SCREEN_DOTS_PER_INCH)
        self._metadata = {"image/png": {"width": width, "alt": caption, "name": name}}
        self._content = _picture_content(figure, png)
        self._output = DisplayHandle()
        if get_ipython():
            self._output.display(self._content, raw=True, metadata=self._metadata)
        _show(f"<p><em>{escape(caption)}</em></p>", caption, "caption")

    def replace(self, figure: Figure, png: bytes) -> None:
        self.add(_picture_content(figure, png))

    def add(self, content: dict[str, Any]) -> None:
        self._content |= content
        self._output.update(self._content, raw=True, metadata=self._metadata)


def _picture_content(figure: Figure, png: bytes) -> dict[str, Any]:
    # nbval ignores the picture but compares the checksums, which no front end shows beside it.
    return {"image/png": png, "text/plain": _figure_data.checksums(figure)}


def sliders(panel: Any, names: Sequence[str]) -> None:
    """Show a widget, and a line that stays when its kernel has gone."""
    if not get_ipython():
        return
    text = f"Sliders for {', '.join(names)} appear when you run this cell in Jupyter."
    _show(f"{_HIDE_DEAD_SLIDERS}<small>{escape(text)}</small>", text, "sliders")
    view = panel._repr_mimebundle_()[WIDGET_VIEW]
    display({WIDGET_VIEW: view, "text/html": "<span></span>", "text/plain": "sliders"}, raw=True)


def table(heads: Sequence[str], rows: Sequence[Sequence[Any]], caption: str = "") -> None:
    lines = [[brief(cell) for cell in row] for row in [heads, *rows]]
    body = "".join(_row("td", line) for line in lines[1:])
    above = f"<p><em>{escape(caption)}</em></p>" if caption else ""
    html = f"{above}<table><thead>{_row('th', lines[0])}</thead><tbody>{body}</tbody></table>"
    _show(html, "\n".join([caption, *map(" | ".join, lines)]).lstrip(), "table")


def verdict(claim: Mapping[str, Any]) -> None:
    text = f"{claim['verdict']}: {claim['claim']} ({claim['where']})"
    _show(verdict_html(claim), text, "verdict")


def verdict_html(claim: Mapping[str, Any], link: str = "") -> str:
    """One line, which opens to show the evidence. `link` leads to the argument."""
    word = claim["verdict"]
    case = f" ({claim['case']})" if claim["case"] else ""
    value = stats.with_error(*np.array([claim["measured"], claim["error"]], float))  # None is NaN
    evidence = {
        "Stated": f"{claim['stated']} ({claim['kind']})",
        "Measured": f"{claim['quantity']}: {value}{case}",
        "Criterion": f"{claim['interval'] or 'the value'} must lie {claim['criterion']}",
    }
    line = f"{claim['claim']} ({claim['where']})"
    if word == "differs" and claim["kind"] == "misprint":
        line += ", a misprint"
    summary = f'<b class="{word}">{_MARKS[word]} {word.capitalize()}:</b> {escape(line)}'
    if link:
        summary += f' <a href="{escape(link)}">Why?</a>'
    items = "".join(f"<li>{head}: {escape(text)}</li>" for head, text in evidence.items())
    return f"<details><summary>{summary}</summary><ul>{items}</ul></details>"


def brief(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(brief, value))}]"
    return f"{round(value, 12) + 0.0:.4g}" if isinstance(value, float) else str(value)


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _content(html: str, text: str, kind: str) -> dict[str, str]:
    # A dollar sign in a gene's name must not start a formula.
    block = f'<div class="rbnlib-{kind} tex2jax_ignore mathjax_ignore">{html}</div>'
    return {"text/html": block, "text/plain": text}


def _show(html: str, text: str, kind: str) -> None:
    if get_ipython():
        display(_content(html, text, kind), raw=True)
    else:  # a plain script, whose output may lack letters such as Ω
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding))
