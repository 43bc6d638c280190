"""Cut a rule file into lines, and a line into its target and its formula."""

import io
import re
from urllib.parse import quote

from .unsupported import COMMA_IN_NAME, PROBABILITIES

Line = tuple[int, str]  # its number and its content

UPDATE = re.compile(r"\* ?=")  # BooleanNet's
_RANK = re.compile(r"\d+ ?: ?")
_SEPARATOR = re.compile(r"<-|[=,]|;(?!\d)|:(?=\s)|(?<![&|])\t(?![,;=:<&|])")
_BACKTICKS_OR_COMMENT = re.compile(r"`((?:[^`]|``)*+)`|#.*")
_CELL_IN_QUOTES = re.compile(r'"([^"]*)"')
_PROBABILITY = re.compile(
    r"0?[.,]\d+(e-\d+)?|[01]([.,]0*)?|\d+/\d+|[\d.]+ ?%|prob.*", re.IGNORECASE
)
_BRACKETS = re.compile(r"\([^()]*\)")


def content(text: str) -> list[Line]:
    """The lines without comments, repeated blanks and the empty cells of a spreadsheet."""
    lines = []
    for number, line in enumerate(io.StringIO(text.rstrip("\x1a"), newline=None), 1):
        line = strip_comment(line.lstrip("\ufeff"))
        line = _CELL_IN_QUOTES.sub(r" \1 ", line)
        cells = [" ".join(cell.split()) for cell in line.split("\t")]
        line = "\t".join(filter(None, cells)).rstrip(",; \t")
        if line not in ("", '"', "sep="):  # the rest of a quoted comment, and Excel's hint
            lines.append((number, line))
    return lines


def strip_comment(line: str) -> str:
    """Drop a comment. Escape names in backticks, so that no later step sees a sign in them."""
    return _BACKTICKS_OR_COMMENT.sub(_escape_or_drop, line)


def _escape_or_drop(found: re.Match[str]) -> str:
    if found[1] is None:
        return ""
    name = found[1].replace("``", "`")
    return f"`{quote(name, safe='')}`"


def separator_of(lines: list[Line]) -> str:
    """What stands between target and rule: the first sign on the first line that can."""
    if any(UPDATE.search(line.replace("\t", " ")) for _, line in lines):
        return "*="
    first = mask_brackets(lines[0][1]).partition("(")[0] if lines else ""
    if "<-" in first:
        return "<-"
    if found := _SEPARATOR.search(first):
        return found[0]
    return next((sign for sign in ";:" if sign in first), ",")  # these can also be part of a name


def split(line: str, separator: str) -> tuple[str, str]:
    """The target and its formula."""
    sign = re.escape(separator)
    if separator == "*=":
        sign = UPDATE.pattern
        if rank := _RANK.match(line):
            line = line[rank.end() :]
    elif separator == ":" and re.search(r":\s", line):  # the target may hold a colon too
        sign = r":\s"
    found = re.search(sign, mask_brackets(line))
    if not found:
        raise ValueError(f"expected {f'target{separator} rule'!r}, not {line[:60]!r}")
    target, formula = line[: found.start()], line[found.end() :].strip()
    if separator in ",;\t":
        _refuse_third_column(formula, separator)
    return " ".join(target.split()), formula


def mask_brackets(line: str) -> str:
    """Blank the innermost brackets: the commas of PI(4,5)P2 separate nothing."""
    return _BRACKETS.sub(lambda found: "_" * len(found[0]), line)


def _refuse_third_column(formula: str, separator: str) -> None:
    if separator not in formula:
        return
    depth = 0
    for sign in re.finditer(f"[(){separator}]", formula):
        if sign[0] == "(":
            depth += 1
        elif sign[0] == ")":
            depth -= 1
        elif depth == 0:
            raise ValueError(_third_column_message(formula[sign.end() :], separator))


def _third_column_message(rest: str, separator: str) -> str:
    third = rest.strip()
    if _PROBABILITY.fullmatch(third):
        message = f"a third column: {PROBABILITIES}"
        may_end_a_name = rest.isdigit()  # as in SMAD2,1
    else:
        message = (
            f"a third column, {third[:40]!r}: put a '#' before a note, or give each column a "
            "title, as in 'Target, Rule, Notes'"
        )
        may_end_a_name = True
    if separator == "," and may_end_a_name:
        message += f". {COMMA_IN_NAME}"
    return message
