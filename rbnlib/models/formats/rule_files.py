"""Files with one rule on each line: BoolNet, BooleanNet, Cell Collective, mpbn and bioLQM."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from .formulas import compile_formula
from .gates import ParsedModel, Rule, Warn, copy_of
from .header import BOOLNETS_HEADER, without_header
from .likely_mistakes import likely_mistakes
from .lines import UPDATE, Line, content, separator_of, split
from .node_names import NAME_WITH_LEVEL, Vocabulary, declared_name
from .tables import refuse_text_above_header, rules_of_table
from .unsupported import multi_valued, refuse_other_formats

_START_VALUES = {"true": 1, "1": 1, "false": 0, "0": 0, "random": 0.5}


def read_rules(text: str, warn: Warn) -> ParsedModel:
    """Rules in their order, followed by the inputs. Errors and warnings begin with the line."""
    table = rules_of_table(text, warn)
    if table is not None:
        return _parse_lines(table, "\t", warn)
    lines = content(text)
    try:
        rule_lines = without_header(lines)
        return _parse_lines(rule_lines, separator_of(rule_lines), warn)
    except ValueError:
        refuse_text_above_header(lines)
        refuse_other_formats(text, lines)
        raise


def _parse_lines(lines: list[Line], separator: str, warn: Warn) -> ParsedModel:
    formulas: dict[str, Line] = {}
    started: dict[str, float] = {}
    for number, line in lines:
        with _on_line(number):
            if BOOLNETS_HEADER.fullmatch(line):
                raise ValueError("a header after the first rule: are these two files joined?")
            if separator == "<-":
                line = NAME_WITH_LEVEL.sub(_boolean_node, line)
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
            rules[target], warnings = compile_formula(vocabulary.tokens(formula))
            for name in rules[target][0]:
                if name not in formulas:
                    inputs.setdefault(name, number)
            if "=" in separator and "Random" in inputs:
                raise ValueError("Random can be a start value, but cannot be part of a rule")
        for warning in warnings:
            warn(f"line {number}: {warning}")
    for warning in likely_mistakes(rules, inputs, started):
        warn(warning)
    rules |= {name: copy_of(name) for name in [*inputs, *started] if name not in rules}
    return ParsedModel(rules, started)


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
