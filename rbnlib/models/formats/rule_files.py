"""Files with one rule on each line: BoolNet, BooleanNet, Cell Collective, mpbn and bioLQM."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from .formulas import compile_formula
from .gates import Model, Rule, Warn, copy_of
from .header import BOOLNETS_HEADER, may_be_title, without_header
from .lines import UPDATE, Line, content, separator_of, split
from .node_names import Vocabulary, declared_name, stem
from .unsupported import multi_valued, refuse_other_formats

_START_VALUES = {"true": 1, "1": 1, "false": 0, "0": 0, "random": 0.5}
_LEVEL = re.compile(r"(?<![\w.+/'-])([\w.+/'-]++)\s?:\s?(\d\d?)(?![\w.+/:'-])")


def read_rules(text: str, warn: Warn) -> Model:
    """Rules in their order, followed by the inputs. Errors and warnings begin with the line."""
    lines = content(text)
    try:
        return _model(without_header(lines), warn)
    except ValueError:
        refuse_other_formats(text, lines)
        raise


def _model(lines: list[Line], warn: Warn) -> Model:
    separator = separator_of(lines)
    formulas: dict[str, Line] = {}
    started: dict[str, float] = {}
    for number, line in lines:
        with _on_line(number):
            if BOOLNETS_HEADER.fullmatch(line):
                raise ValueError("a header after the first rule: are these two files joined?")
            if separator == "<-":
                line = _LEVEL.sub(_boolean_node, line)
            if separator == "*=":
                line = line.replace("\t", " ")
                if not UPDATE.search(line):
                    started |= _start_values(line)
                    continue
            spelling, formula = split(line, separator)
            if not formulas and spelling.lower() == "targets":
                raise ValueError(f"expected the header 'targets, factors', not {line[:60]!r}")
            target = declared_name(spelling)
            if target in formulas:
                first = formulas[target][0]
                raise ValueError(f"duplicate target {target!r}, first seen on line {first}")
            formulas[target] = number, formula
    if not formulas:
        raise ValueError("line 1: the file is empty, or holds no rule")

    vocabulary = Vocabulary([*formulas, *started])
    rules: dict[str, Rule] = {}
    inputs: dict[str, int] = {}  # with the line of first use
    for target, (number, formula) in formulas.items():
        with _on_line(number):
            rules[target], doubts = compile_formula(vocabulary.tokens(formula))
            for name in rules[target][0]:
                if name not in formulas:
                    inputs.setdefault(name, number)
            if "=" in separator and "Random" in inputs:
                raise ValueError("Random can be a start value, but cannot be part of a rule")
        for doubt in doubts:
            warn(f"line {number}: {doubt}")
    for slip in _slips(rules, inputs, started):
        warn(slip)
    rules |= {name: copy_of(name) for name in [*inputs, *started] if name not in rules}
    return Model(rules, started)


@contextmanager
def _on_line(number: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"line {number}: {error}") from None


def _boolean_node(found: re.Match[str]) -> str:
    """In bioLQM, a:1 is the node a at level 1."""
    name, level = found[1], int(found[2])
    if level == 0:
        raise ValueError(f"the level 0 in {found[0]!r} is not supported: write {name} or !{name}")
    if level > 1:
        raise ValueError(multi_valued(f"{name!r} has the level {level}"))
    return name


def _start_values(line: str) -> dict[str, float]:
    *names, value = (part.strip() for part in line.split("="))
    if not names or value.lower() not in _START_VALUES:
        raise ValueError(f"expected 'target* = rule' or 'target = True', not {line[:60]!r}")
    return dict.fromkeys(map(declared_name, names), _START_VALUES[value.lower()])


def _slips(
    rules: dict[str, Rule], inputs: dict[str, int], started: dict[str, float]
) -> Iterator[str]:
    """Any unknown name is an input, so a slip of the pen makes a node without an error."""
    known = set(rules).union(inputs, started)
    spellings = {name.casefold(): name for name in [*reversed(inputs), *started, *rules]}
    by_stem = {stem(name): name for name in rules}
    for name, line in inputs.items():
        if name in started:
            continue
        prefix = f"line {line}: {name!r} has no rule, so it becomes an input of its own"
        if (other := spellings[name.casefold()]) != name:
            yield f"{prefix}. Did you mean {other!r}? Letter case matters"
        if name in by_stem:
            yield f"{prefix}. It is not the same node as {by_stem[name]!r}"
        if (level := _LEVEL.fullmatch(name)) and level[1] in known:
            yield f"{prefix}. It is a level of {level[1]!r} only in a file of 'target <- rule'"
        pieces = re.split(r"[+/~-]", name)
        if re.search(r"\+\w", name) or (len(pieces) > 1 and known.issuperset(pieces)):
            yield f"{prefix}. If it is meant as a formula, write '|' for or and '&' for and"
    target, (names, gates) = next(iter(rules.items()))
    uses = Counter(name for read, _ in rules.values() for name in read)
    copies_an_input = len(gates) == len(names) == 1 and names[0] in inputs
    if copies_an_input and uses[target] == 0 and uses[names[0]] == 1:
        reads_like_one = may_be_title(target) or may_be_title(names[0])
        if reads_like_one or len(rules) > 3:
            yield (
                f"line {inputs[names[0]]}: {target!r} and {names[0]!r} become two nodes that touch "
                "no other. If this is a header, write 'targets, factors' instead"
            )
