"""Warnings for rule files. Any unknown name is an input, so a mistake can make a node silently."""

import os.path
import re
from collections import Counter
from collections.abc import Container, Iterator

from .formulas import NUMBER
from .gates import Rule
from .header import may_be_title
from .node_names import NAME_WITH_LEVEL

_NEXT_WORD = r"(?:(?i:next|new|prime)|t(?:\+|p|_?plus_?)?1)"
_NEXT_MARK = re.compile(
    rf"^{_NEXT_WORD}[_. ]|^next"  # next_A, nextA
    rf"|[_. ]\{{?{_NEXT_WORD}\}}?$|[Nn]ext$"  # A_new, A_{t+1}, Anext
    r"| ?[(\[*].*|['′’]{1,2}$"  # A(t+1), A[t+1], A*, A'
)
_PRESENT_MARK = re.compile(r"[_.](?:old|prev|now|t0?)$")
_ONE_MINUS = re.compile(r"1(?:\.0*)?-\d*[^\W\d]")


def likely_mistakes(
    rules: dict[str, Rule], inputs: dict[str, int], started: dict[str, float]
) -> Iterator[str]:
    """`inputs` gives the line on which each name without a rule is first used."""
    known = set(rules).union(inputs, started)
    spellings = {name.casefold(): name for name in [*reversed(inputs), *started, *rules]}
    next_states = _next_state_targets(rules, inputs)
    for name, line in inputs.items():
        prefix = f"line {line}: {name!r} has no rule, so it becomes an input of its own"
        if name in next_states:
            yield (
                f"{prefix}. It is not the same node as {next_states[name]!r}. If that means its "
                "next state, use one name on both sides"
            )
        if name in started:
            continue
        if (other := spellings[name.casefold()]) != name:
            yield f"{prefix}. Did you mean {other!r}? Letter case matters"
        if (level := NAME_WITH_LEVEL.fullmatch(name)) and level[1] in known:
            yield f"{prefix}. It is a level of {level[1]!r} only in a file of 'target <- rule'"
        if _may_be_arithmetic(name, known):
            yield (
                f"{prefix}. If it is meant as a formula, write logic instead of arithmetic: "
                "'!' for not, '|' for or and '&' for and"
            )
    yield from _unrecognised_header(rules, inputs)


def _next_state_targets(rules: dict[str, Rule], inputs: dict[str, int]) -> dict[str, str]:
    """For inputs such as A, the target that may stand for their next state, such as A_next."""
    by_stem = {_NEXT_MARK.sub("", target): target for target in rules if _NEXT_MARK.search(target)}
    found = {}
    for name in inputs:
        if target := by_stem.get(name) or by_stem.get(_PRESENT_MARK.sub("", name)):
            found[name] = target
    return found or _targets_named_after_inputs(rules, inputs)


def _targets_named_after_inputs(rules: dict[str, Rule], inputs: dict[str, int]) -> dict[str, str]:
    """Catch any other mark: no rule reads a target, and targets contain the inputs' names."""
    targets = [name for name, (read, _) in rules.items() if read != [name]]
    names_read = {name for target in targets for name in rules[target][0]}
    if not names_read.isdisjoint(targets):
        return {}
    shared_ending = ""  # such as the 0 of A0 and B0, beside the targets A1 and B1
    if len(inputs) > 1:
        shared_ending = os.path.commonprefix([name[::-1] for name in inputs])[::-1]
    listing, found = "\n".join(targets), {}
    for name in inputs:
        position = listing.find(name.removesuffix(shared_ending) or name)
        if position >= 0:
            found[name] = targets[listing.count("\n", 0, position)]
    return found if 2 * len(found) >= min(len(targets), len(inputs)) else {}


def _may_be_arithmetic(name: str, known: Container[str]) -> bool:
    """Whether a name is like B+C or 1-B, or joins only known names and numbers, like B-C."""
    if re.search(r"\+\w", name) or _ONE_MINUS.match(name):
        return True
    pieces = re.split(r"[+/~-]", name)
    names = [piece for piece in pieces if not NUMBER.fullmatch(piece)]
    return len(pieces) > 1 and bool(names) and all(piece in known for piece in names)


def _unrecognised_header(rules: dict[str, Rule], inputs: dict[str, int]) -> Iterator[str]:
    """A header with unusual titles reads as a first rule, which copies an input."""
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
