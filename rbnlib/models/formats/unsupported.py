"""Files that hold no Boolean rules that we can read: what they are, and how to convert them."""

import re

from ..._engine.rule_text import WORD

FROM_GINSIM = "open it in GINsim, and export it as SBML-qual"
GRAPH = (
    "this is a graph, with no rules. It says who acts on whom, but not how the effects combine: "
    "write one line for each node, such as 'C, A & !B'"
)
PROBABILITIES = "rules with probabilities are not supported"
COMMA_IN_NAME = (
    "If a name holds a comma, put it between backticks wherever it stands, as in `TAP1,2`, or read "
    "the model's SBML file if it has one, as those from CaSQ do"
)
_FROM_BOOLSIM = "Convert it with bioLQM: bioLQM -if boolsim in.net out.bnet"
ARCHIVES = {
    b"PK\x03\x04": f"this is a zip archive. If it is a .zginml file, {FROM_GINSIM}; "
    "if it is a spreadsheet, save it as CSV",
    b"\x1f\x8b": "this is a gzip archive: unpack it first",
}
_TYPICAL_LINES = {
    r"node[ \t]++\w++\s{0,9}\{": "this is a MaBoSS .bnd file. Write each node's logic "
    "on a line of its own, as 'name, logic'. Here all nodes have the same rate, so if the file's "
    "rates differ, dropping them changes the answer, such as the share of each fate",
    r"\$\w++ ?:|#position:|\w++ ++-[>|]?\?": "this is an .aeon file. AEON exports SBML-qual",
    r"(strict )?(di)?graph\b[^\n{,=]*+\s{0,9}\{": GRAPH,  # DOT
    r"\.v[ \t]++\d|\.n[ \t]++\d++[ \t]++\d": "this is a CNET file, with truth tables. Convert it "
    "with bioLQM: bioLQM -if cnet in.cnet out.bnet",
    # Only a '&' or a '^' before the arrow tells boolSim from a graph.
    r"[^\n#,=&^]*+[&^][^\n#,=>|]*-[>|]": f"this is a boolSim file. {_FROM_BOOLSIM}",
}
_ARROW = re.compile(r"[^,=&|!]*(?:-[>|]|=>|\s--\s)")
_BOOLSIM_ARROW = re.compile(r"\w+\s?-[>|]\s?\w+")
_LOGIC = re.compile(r"[&|!=]|<-|:\s|\b(?:and|or|not)[\s(]|^[^(]*+\(.*,", re.IGNORECASE)


def multi_valued(evidence: str) -> str:
    return (
        f"the model is multi-valued: {evidence}. Booleanize it first, for instance with bioLQM: "
        "bioLQM in.sbml -m booleanize out.sbml"
    )


def refuse_other_formats(text: str, lines: list[tuple[int, str]]) -> None:
    """Say what a file is that failed as a rule file, since advice on one line would mislead."""
    for pattern, cause in _TYPICAL_LINES.items():
        if found := re.search(rf"^[ \t]*+(?:{pattern})", text, re.MULTILINE | re.IGNORECASE):
            line = 1 + text.count("\n", 0, found.start())
            raise ValueError(f"line {line}: {cause}") from None
    if lines and re.match(r"targets\W+factors$", lines[0][1], re.IGNORECASE):
        return  # BoolNet's header rules out a graph
    edges = [number for number, line in lines if _is_edge(line)]
    others = [line for _, line in lines if not _is_edge(line) and not WORD.fullmatch(line)]
    if edges and len(edges) > len(others):
        cause = GRAPH
        if all(_BOOLSIM_ARROW.fullmatch(line) for _, line in lines):
            cause += f". Or is it a boolSim file, whose arrows are rules? {_FROM_BOOLSIM}"
        raise ValueError(f"line {edges[0]}: {cause}") from None


def _is_edge(line: str) -> bool:
    """Whether a line has an arrow, or SIF's source, relation and targets."""
    if _ARROW.match(line):
        return True
    if ", " in line and re.search(r",\S", line):  # the second kind of comma is part of a name
        return False
    columns = re.split(r" ?[\t,;]+ ?", line)
    if len(columns) == 1:
        columns = line.split()
    if len(columns) < 3 or _LOGIC.search(line):
        return False
    # After a rule, a third column holds a probability or a note of several words.
    is_probability = re.fullmatch(r"[\d.]+|probabilit\w+", columns[2], re.IGNORECASE)
    return not is_probability and ("\t" in line or " " not in columns[2])
