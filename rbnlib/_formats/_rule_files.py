"""Files with one rule on each line: BoolNet, BooleanNet, Cell Collective, mpbn and bioLQM."""

import io
import re
from collections import Counter
from collections.abc import Callable, Iterator

from ._circuit import Rule, copy_of
from ._formulas import NUMBER, compile_formula, is_name

_UPDATE = re.compile(r"\* ?=")  # BooleanNet's
_RANK = re.compile(r"\d+ ?: ?")
_FIRST_SEPARATOR = re.compile(r"<-|[=;,]|:(?=\s)|\t(?![,;=:<])")
_HEADER = re.compile(r"targets? (factors?|functions?|rules?)", re.IGNORECASE)
_HEADER_WORD = re.compile(
    r"(gene|node|name|target|specie|variable|rule|function|formula|factor|logic|expression)s?\b"
)
_QUOTED = re.compile(r'"([^"]*)"')
_START_VALUES = ("true", "false", "random", "0", "1")


def read_rules(text: str, warn: Callable[[str], None]) -> dict[str, Rule]:
    """Rules by target, followed by the inputs. Errors and warnings begin with the line."""
    lines = list(_content(text))
    separator = _separator(lines)
    formulas: dict[str, str] = {}
    line_of: dict[str, int] = {}
    started: dict[str, None] = {}
    rules: dict[str, Rule] = {}
    number = 1
    try:
        for number, line in lines:
            if separator == "*=" and not _UPDATE.search(line):
                started |= dict.fromkeys(_started_names(line))
            elif entry := _split(line, separator, is_first=not formulas):
                target, formula = entry
                if target in formulas:
                    first = line_of[target]
                    raise ValueError(f"duplicate target {target!r}, first seen on line {first}")
                formulas[target], line_of[target] = formula, number
        long_names = {name for name in [*formulas, *started] if " " in name}
        for target, formula in formulas.items():
            number = line_of[target]
            rules[target] = compile_formula(formula, long_names)
            if "=" in separator and "Random" in rules[target][0] and "Random" not in formulas:
                raise ValueError("Random can be a start value, but cannot be part of a rule")
        if not rules:
            number = 1
            raise ValueError("the file is empty, or holds no rule")
    except ValueError as error:
        raise ValueError(f"line {number}: {error}") from None

    inputs: dict[str, int] = {}  # with the line of first use
    for target, (names, _) in rules.items():
        inputs |= {
            name: line_of[target] for name in names if name not in rules and name not in inputs
        }
    for slip in _slips(rules, inputs, started):
        warn(slip)
    return rules | {name: copy_of(name) for name in [*inputs, *started] if name not in rules}


def _content(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, without comments, repeated blanks and the empty cells of a spreadsheet."""
    for number, line in enumerate(io.StringIO(text.rstrip("\x1a"), newline=None), 1):
        content = _QUOTED.sub(r" \1 ", line.lstrip("\ufeff").partition("#")[0])
        cells = [" ".join(cell.split()) for cell in content.split("\t")]
        content = "\t".join(filter(None, cells)).rstrip(",; \t")
        if content not in ("", '"', "sep="):  # the rest of a quoted comment, and Excel's hint
            yield number, content


def _separator(lines: list[tuple[int, str]]) -> str:
    """What stands between target and rule: the first sign on the first line that can."""
    if any(_UPDATE.search(line.replace("\t", " ")) for _, line in lines):
        lines[:] = [(number, line.replace("\t", " ")) for number, line in lines]
        return "*="
    first = lines[0][1] if lines else ""
    found = _FIRST_SEPARATOR.search(first.partition("(")[0])
    return found[0] if found else ":" if ":" in first else ","


def _started_names(line: str) -> list[str]:
    *names, value = (part.strip() for part in line.split("="))
    if not names or value.lower() not in _START_VALUES or not all(map(is_name, names)):
        raise ValueError(f"expected 'target* = rule' or 'target = True', not {line[:60]!r}")
    return names


def _split(line: str, separator: str, is_first: bool) -> tuple[str, str] | None:
    """The target and its formula, or None for the header."""
    if separator == "*=":
        rank = _RANK.match(line)
        parts = _UPDATE.split(line[rank.end() if rank else 0 :], maxsplit=1)
    elif separator == ":" and re.search(r":\s", line):  # the target may hold a colon too
        parts = re.split(r":\s", line, maxsplit=1)
    else:
        parts = line.split(separator, 1)
    if len(parts) < 2:
        raise ValueError(f"expected {f'target{separator} rule'!r}, not {line[:60]!r}")
    target, formula = " ".join(parts[0].split()), parts[1].strip()
    if separator in ",;\t":
        _refuse_third_column(formula, separator)
    if _HEADER.fullmatch(f"{target} {formula}"):
        if not is_first:
            raise ValueError("a header after the first rule: are these two files joined together?")
        return None
    if is_first and target.lower() == "targets":
        raise ValueError(f"expected the header 'targets, factors', not {line[:60]!r}")
    if not is_name(target):
        raise ValueError(
            f"{target[:60]!r} cannot be a target: a name has letters, digits, spaces and any of "
            "_ . + - / : ', and is not a number or one of and, or, not, true, false"
        )
    return target, formula


def _refuse_third_column(formula: str, separator: str) -> None:
    depth = 0
    for sign in re.finditer(f"[(){separator}]", formula) if separator in formula else []:
        depth += {"(": 1, ")": -1}.get(sign[0], 0)
        if sign[0] == separator and depth == 0:
            third = formula[sign.end() :].strip()
            if NUMBER.fullmatch(third.replace(",", ".")) or third.lower().startswith("prob"):
                raise ValueError("a third column: rules with probabilities are not supported")
            raise ValueError(f"a third column, {third[:40]!r}: put a '#' before a note")


def _slips(
    rules: dict[str, Rule], inputs: dict[str, int], started: dict[str, None]
) -> Iterator[str]:
    """Any unknown name is an input, so a slip of the pen makes a node without an error."""
    known = {*rules, *inputs, *started}
    spellings = {name.casefold(): name for name in [*reversed(inputs), *started, *rules]}
    for name, line in inputs.items():
        if name in started:
            continue
        prefix = f"line {line}: {name!r} has no rule, so it becomes an input of its own"
        if (other := spellings[name.casefold()]) != name:
            yield f"{prefix}. Did you mean {other!r}? Letter case matters"
        pieces = re.split(r"[+/-]", name)
        if re.search(r"\+\w", name) or (len(pieces) > 1 and known.issuperset(pieces)):
            yield f"{prefix}. If it is meant as a formula, write '|' for or and '&' for and"
    target, (names, gates) = next(iter(rules.items()))
    uses = Counter(name for read, _ in rules.values() for name in read)
    if len(gates) == len(names) == 1 and names[0] in inputs and uses[target] + uses[names[0]] == 1:
        reads_like_one = all(_HEADER_WORD.search(name.lower()) for name in (target, *names))
        if reads_like_one or len(rules) > 3:
            yield (
                f"line {inputs[names[0]]}: {target!r} and {names[0]!r} become two nodes that touch "
                "no other. If this is a header, write 'targets, factors' instead"
            )
