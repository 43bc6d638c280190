"""Names in rule files. One that the file declares may hold more signs than a plain word."""

import re
from collections import defaultdict
from collections.abc import Iterable
from urllib.parse import quote, unquote

from ..._engine.rule_text import WORD, is_plain

NAME_WITH_LEVEL = re.compile(
    r"(?<![\w.+/'-])([\w.+/'-]++)\s?:\s?(\d\d?)(?![\w.+/:'-])"
)  # as in a:1
_IN_BACKTICKS = re.compile(r"`[^`]*`")  # `lines.strip_comment` has escaped what is inside
_TOKEN = re.compile(rf"{WORD.pattern}|{_IN_BACKTICKS.pattern}|&&?|\|\|?|\S")
# Words that begin with a letter, a digit or a bracket, and hold no operator and no separator.
_PIECE = r"[(\[]?\w(?:[^\s&|!=<>`\"(),]|\([\w,.+/ -]*+\))*+\)?"
_DECLARABLE = re.compile(rf"(?!\(){_PIECE}(?: {_PIECE}){{0,11}}")


def declared_name(spelling: str) -> str:
    """The name of a target, or of a node with a start value."""
    name = name_in(spelling)
    if name is not None:
        return name
    if _is_compound(spelling):
        return spelling
    raise ValueError(
        f"{spelling[:60]!r} cannot be a target: a name holds no operator, and is not a number or "
        "one of and, or, not, true, false. Any other name needs `backticks`"
    )


def name_in(token: str) -> str | None:
    if _IN_BACKTICKS.fullmatch(token):
        return unquote(token[1:-1])
    return token if is_plain(token) else None


def _is_compound(name: str) -> bool:
    """Whether this is a name of several tokens, such as 'Cell cycle' or 'PI(4,5)P2'."""
    is_balanced = name.count("(") == name.count(")") and name.count("[") == name.count("]")
    return is_balanced and bool(_DECLARABLE.fullmatch(name)) and not WORD.fullmatch(name)


class Vocabulary:
    """Cuts formulas into tokens, of which each declared name is one."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {tuple(_TOKEN.findall(name)): name for name in names if _is_compound(name)}
        self._lengths = defaultdict(set)  # of the names that begin with each token
        for tokens in self._names:
            self._lengths[tokens[0]].add(len(tokens))

    def tokens(self, formula: str) -> list[str]:
        pieces = _TOKEN.findall(formula)
        tokens, i = [], 0
        while i < len(pieces):
            token, length = pieces[i], 1
            for candidate in sorted(self._lengths.get(token, ())):  # the longest name wins
                if name := self._names.get(tuple(pieces[i : i + candidate])):
                    token, length = f"`{quote(name)}`", candidate
            tokens.append(token)
            i += length
        return tokens
