"""docs/results.md sends its reader to sections that exist."""

import re
from pathlib import Path
from urllib.parse import unquote

import jupytext

ROOT = Path(__file__).parents[2]


def test_each_link_into_a_chapter_names_one_of_its_headings():
    page = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    links = re.findall(r"\]\(\.\./(notebooks/\w+\.ipynb)#([^)]+)\)", page)
    assert links
    for notebook, anchor in links:
        text = "\n".join(cell.source for cell in jupytext.read(ROOT / notebook).cells)
        headings = re.findall(r"^## (.+)$", text, re.MULTILINE)
        assert unquote(anchor) in [heading.replace(" ", "-") for heading in headings]
