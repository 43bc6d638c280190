"""Files that hold no Boolean rules that we can read: what they are, and how to convert them."""

import re

from ..._engine.rule_text import WORD

FROM_GINSIM = "open it in GINsim, and export it as SBML-qual"
GRAPH = (
    "this is a graph, with no rules. It says who acts on whom, but not how the effects combine: "
    "write one line for each node, such as 'C, A & !B'"
)
ARCHIVES = {
    b"PK\x03\x04": f"this is a zip archive. If it is a .zginml file, {FROM_GINSIM}; "
    "if it is a spreadsheet, save it as CSV",
    b"\x1f\x8b": "this is a gzip archive: unpack it first",
}
_TELLING_LINES = {
    r"node[ \t]++\w++\s{0,9}\{": "this is a MaBoSS .bnd file. Write each node's logic "
    "on a line of its own, as 'name, logic'. Here all nodes have the same rate, so if the file's "
    "rates differ, dropping them changes the answer, such as the share of each fate",
    r"\$\w++ ?:|#position:|\w++ ++-[>|]?\?": "this is an .aeon file. AEON exports SBML-qual",
    r"(strict )?(di)?graph\b[^\n{,=]*+\s{0,9}\{": GRAPH,  # DOT
}
_ARROW = re.compile(r"[^,=&|!]*(?:-[>|]|=>|\s--\s)")
_LOGIC = re.compile(r"[&|!=]|<-|:\s|\b(?:and|or|not)[\s(]|^[^(]*+\(.*,", re.IGNORECASE)


def multi_valued(evidence: str) -> str:
    return (
        f"the model is multi-valued: {evidence}. Booleanize it first, for instance with bioLQM: "
        "bioLQM in.sbml -m booleanize out.sbml"
    )


def refuse_other_formats(text: str, lines: list[tuple[int, str]]) -> None:
    """Say what a file is that failed as a rule file, since advice on one line would mislead."""
    for pattern, cause in _TELLING_LINES.items():
        if found := re.search(rf"^[ \t]*+(?:{pattern})", text, re.MULTILINE | re.IGNORECASE):
            line = 1 + text.count("\n", 0, found.start())
            raise ValueError(f"line {line}: {cause}") from None
    edges = [number for number, line in lines if _is_edge(line)]
    others = [line for _, line in lines if not _is_edge(line) and not WORD.fullmatch(line)]
    if edges and len(edges) > len(others):
        raise ValueError(f"line {edges[0]}: {GRAPH}") from None


def _is_edge(line: str) -> bool:
    """Whether a line has an arrow, or SIF's source, relation and targets."""
    if _ARROW.match(line):
        return True
    columns = re.split(r" ?[\t,;]+ ?", line)
    if len(columns) == 1:
        columns = line.split()
    if len(columns) < 3 or _LOGIC.search(line):
        return False
    # After a rule, a third column holds a probability or a note of several words.
    is_probability = re.fullmatch(r"[\d.]+|probabilit\w+", columns[2], re.IGNORECASE)
    return not is_probability and ("\t" in line or " " not in columns[2])
