"""Notebooks as offline pages."""

from xml.etree import ElementTree

import pytest

from rbnlib._command._markdown import to_html


@pytest.mark.parametrize(
    ("formula", "tag", "texts"),
    [
        (r"\text{a<b}", "mtext", ["a<b"]),
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned}", "mtr", ["a=b", "c=d"]),
        (r"x_", "code", ["x_"]),
        (r"\frac{1}", "code", [r"\frac{1}"]),
        (r"\unheardof{x}", "code", [r"\unheardof{x}"]),
    ],
)
def test_a_formula_is_typeset_or_shown_as_written(formula, tag, texts):
    page = ElementTree.fromstring(to_html(f"$${formula}$$"))
    assert ["".join(part.itertext()) for part in page.findall(f".//{{*}}{tag}")] == texts
