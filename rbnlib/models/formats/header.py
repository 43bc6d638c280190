"""Tell the titles of a table's columns from a rule that copies one node to another."""

import re

from .lines import Line
from .unsupported import GRAPH

_SIGNS = re.compile(r"(?:<-|[\t,;:=])+")
_LOGIC = re.compile(r"[&|!*]|\b(?:and|or|not)\b", re.IGNORECASE)
_BETWEEN_NAMES = re.compile(rf"{_SIGNS.pattern}|{_LOGIC.pattern}|[()]", re.IGNORECASE)
_NODES = "gene|node|name|target|specie|variable|component|protein|molecule|element|symbol|id|output"
_RULES = (
    "rule|function|formula|formulae|logic|logical|expression|equation|boolean|update|transition"
    "|regulation|regulator|condition"
)
NODES_TITLE = re.compile(rf"\b(?:(?:{_NODES})s?_?)+\b", re.IGNORECASE)
RULES_TITLE = re.compile(rf"\b(?:(?:{_RULES})s?_?)+\b|^factors?$", re.IGNORECASE)
_EDGES_HEADER = re.compile(r"(source|from|regulator)s?\W+(target|to)s?", re.IGNORECASE)
BOOLNETS_HEADER = re.compile(r"targets?[\s,;:*=<-]+(factor|function|rule)s?", re.IGNORECASE)


def without_header(lines: list[Line]) -> list[Line]:
    """A first line is a header if it has the titles of two columns, which no other line uses."""
    if not lines:
        return lines
    (number, first), rest = lines[0], lines[1:]
    if BOOLNETS_HEADER.fullmatch(first):
        return rest
    titles = [title.strip() for title in _SIGNS.split(first)]
    if len(titles) != 2 or _LOGIC.search(first):
        return lines
    is_of_edges = _EDGES_HEADER.fullmatch(first)
    is_of_rules = NODES_TITLE.search(titles[0]) and RULES_TITLE.search(titles[1])
    names = (name.strip() for _, line in rest for name in _BETWEEN_NAMES.split(line))
    if not (is_of_edges or is_of_rules) or any(name in titles for name in names):
        return lines
    if is_of_edges:
        raise ValueError(f"line {number}: {GRAPH}")
    return rest


def may_be_title(name: str) -> bool:
    words = name.replace("_", " ")
    return bool(NODES_TITLE.search(words) or RULES_TITLE.search(words))
