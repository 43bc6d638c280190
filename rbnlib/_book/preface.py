"""The preface in notebooks/README.md, cut into the parts that the front page needs."""

import re
from collections.abc import Collection
from typing import NamedTuple

from .._study.results_folder import preface_file
from .markdown import to_html

_CHAPTERS = "\n## Chapters\n"
_TABLE_ROW = re.compile(r"^\|.*\n", re.MULTILINE)
_CHAPTER_ROW = re.compile(r"^\| *\[.*?\]\((\w+)\.ipynb\) *\|(.*)\| *$", re.MULTILINE)
_NOTEBOOK_LINK = re.compile(r"\[([^\]]*)\]\((\w+)\.ipynb\)")


class Preface(NamedTuple):
    """All parts are HTML."""

    title: str
    opening: str
    findings: dict[str, str]  # by notebook, from the table of chapters
    rest: str


def read(pages: Collection[str]) -> Preface:
    """Links lead to the notebooks that have `pages`, and the other links become plain text."""

    def to_page(link: re.Match[str]) -> str:
        words, name = link.groups()
        return f"[{words}](notebooks/{name}.html)" if name in pages else words

    def typeset(text: str) -> str:
        return to_html(_NOTEBOOK_LINK.sub(to_page, text))

    opening, _, rest = preface_file().read_text(encoding="utf-8").partition(_CHAPTERS)
    title, _, opening = opening.partition("\n")
    chapters, next_heading, rest = rest.partition("\n## ")
    findings = {name: typeset(finding.strip()) for name, finding in _CHAPTER_ROW.findall(chapters)}
    rest = _TABLE_ROW.sub("", chapters) + next_heading + rest
    return Preface(typeset(title), typeset(opening), findings, typeset(rest))
