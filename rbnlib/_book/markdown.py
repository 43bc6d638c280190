"""Markdown as HTML that needs no script: formulas become MathML."""

import html
import re
from functools import partial
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

# Environments that the converter does not know, and the nearest that it does.
_ENVIRONMENTS = {
    "aligned": "align*",
    "align": "align*",
    "gathered": "matrix",
    "gather": "matrix",
    "gather*": "matrix",
}
_OPERANDS = {"mfrac": 2, "msub": 2, "msup": 2, "msubsup": 3, "mroot": 2}
_TAG = re.compile(r"\\tag(?P<bare>\*)?\s*\{(?P<label>[^{}]*)\}")


def _numbered_formula(source: str, options: dict[str, Any]) -> str:
    """A formula with its tag at the right margin. Several tags make a last column instead."""
    tags = list(_TAG.finditer(source))
    if len(tags) != 1:
        return _formula(_TAG.sub(lambda tag: rf"& \qquad \text{{{_label(tag)}}}", source), options)
    formula = _formula(_TAG.sub("", source), options)
    number = f'<span class="number">{html.escape(_label(tags[0]))}</span>'
    return f'<span class="numbered">{formula}{number}</span>'


def _label(tag: re.Match[str]) -> str:
    return tag["label"] if tag["bare"] else f"({tag['label']})"


def _formula(source: str, options: dict[str, Any]) -> str:
    """MathML, or the source itself if it cannot be converted faithfully."""
    latex = source
    for unknown, known in _ENVIRONMENTS.items():
        latex = re.sub(rf"(\\begin|\\end){{{re.escape(unknown)}}}", rf"\1{{{known}}}", latex)
    try:
        tree = convert_to_element(latex, display="block" if options["display_mode"] else "inline")
        for element in tree.iter():
            # The converter mixes entities with raw text, such as the < in \text{a<b}.
            element.text = html.unescape(element.text or "")
            is_unconverted = re.match(r"\\\w", element.text) or element.text == "&"
            if is_unconverted and element.tag != "mtext":
                raise ValueError(element.text)
            if len(element) < _OPERANDS.get(element.tag, 0):
                raise ValueError(element.tag)
    except Exception:  # the converter's errors have no common base
        return f"<code>{html.escape(source)}</code>"
    return ElementTree.tostring(tree, encoding="unicode", short_empty_elements=False)


_parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
_parser.use(dollarmath_plugin, renderer=_numbered_formula, double_inline=True)
_parser.use(amsmath_plugin, renderer=partial(_numbered_formula, options={"display_mode": True}))


def to_html(source: str) -> str:
    return _parser.render(source)
