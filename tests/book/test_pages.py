"""Notebooks as offline pages."""

import ast
import re
from xml.etree import ElementTree

import jupytext
import pytest

from rbnlib._book import preface
from rbnlib._book.markdown import to_html
from rbnlib._study.results_folder import bundled_notebooks, preface_file


@pytest.mark.parametrize(
    ("formula", "tag", "texts"),
    [
        (r"\text{a<b}", "mtext", ["a<b"]),
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned}", "mtr", ["a=b", "c=d"]),
        (r"x_", "code", ["x_"]),
        (r"\frac{1}", "code", [r"\frac{1}"]),
        (r"\unheardof{x}", "code", [r"\unheardof{x}"]),
        (r"\big\langle x", "code", [r"\big\langle x"]),
    ],
)
def test_a_formula_is_typeset_or_shown_as_written(formula, tag, texts):
    page = ElementTree.fromstring(to_html(f"$${formula}$$"))
    assert ["".join(part.itertext()) for part in page.findall(f".//{{*}}{tag}")] == texts


@pytest.mark.parametrize(
    ("formula", "number", "text"),
    [
        (r"a = b \tag{21}", "(21)", "a=b"),
        (r"\tag*{A} a", "A", "a"),
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned} \tag{10, 13}", "(10, 13)", "a=bc=d"),
    ],
)
def test_a_tag_stands_after_its_formula(formula, number, text):
    typeset, label = ElementTree.fromstring(to_html(f"$${formula}$$")).find("span")
    assert typeset.tag.endswith("math")
    assert ("".join(typeset.itertext()), label.text) == (text, number)


def test_each_row_may_have_its_own_tag():
    page = to_html(r"\begin{align} a &= b \tag{1} \\ c &= d \tag{2} \end{align}")
    rows = ElementTree.fromstring(page).findall(".//{*}mtr")
    assert ["".join(row.itertext()) for row in rows] == ["a=b(1)", "c=d(2)"]


@pytest.mark.parametrize("name", bundled_notebooks())
def test_each_main_result_and_correction_links_to_a_section_of_the_lesson(name):
    cells = jupytext.read(bundled_notebooks()[name].with_suffix(".py")).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    for call in ast.walk(ast.parse(code)):
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "study.claim":
            given = {one.arg: getattr(one.value, "value", None) for one in call.keywords}
            is_correction = given.get("expect") == "differs" and given.get("kind") != "misprint"
            if given.get("kind") == "main result" or is_correction or "argued_in" in given:
                assert f"## {given.get('argued_in')}" in text.splitlines()


def test_the_preface_gives_a_finding_for_each_chapter_and_links_to_no_other():
    assert list(preface.read([]).findings) == list(bundled_notebooks())
    linked = re.findall(r"\]\((\w+)\.ipynb\)", preface_file().read_text(encoding="utf-8"))
    assert set(linked) == set(bundled_notebooks())
