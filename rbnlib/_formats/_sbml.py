"""Boolean models in SBML-qual."""

import operator
from collections import Counter
from collections.abc import Callable
from itertools import pairwise, product
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ._circuit import FALSE, TRUE, Circuit, Rule, copy_of

FROM_GINSIM = "open it in GINsim, and export it as SBML-qual"
_BOOLEANIZE = "Booleanize it first, for instance with bioLQM: bioLQM in.sbml -m booleanize out.sbml"
_RELATIONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "geq": operator.ge,
    "gt": operator.gt,
    "leq": operator.le,
    "lt": operator.lt,
}


class _Value(NamedTuple):
    """A number that is `on` if the literal is true, and 0 otherwise."""

    literal: int
    on: float = 1
    unbounded: str = ""  # the species, if it declares no highest level


def read_sbml(text: str, warn: Callable[[str], None]) -> dict[str, Rule]:
    """Rules by name, in the order of the species. Errors and warnings begin with the line."""
    root = _tree(text)
    species = _species(root)
    rules: dict[str, Rule] = {}
    gates = 0
    for transition in root.iter("transition"):
        rule = _rule(transition, species, warn)
        for output in transition.iter("output"):
            target = output.get("qualitativeSpecies", "")
            if target not in species:
                raise _error(output, f"the output {target!r} is not among the species")
            if target in rules:
                raise _error(output, f"{target!r} is the output of two transitions")
            if output.get("transitionEffect") == "production":
                raise _error(output, "this is a Petri net, not a logical model")
            rules[target] = rule or copy_of(target)
            if (gates := gates + len(rules[target][1])) > len(text):
                raise _error(output, "too many outputs share one large rule")
    name_of = _names(species)
    in_order = {key: rules.get(key) or copy_of(key) for key in species}
    return {
        name_of[key]: ([name_of[x] for x in rule[0]], rule[1]) for key, rule in in_order.items()
    }


def _tree(text: str) -> Element:
    """The document without its namespaces, and with the line of each element."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(tag: str, attributes: dict[str, str]) -> None:
        plain = {key.rpartition(":")[2]: value.strip() for key, value in attributes.items()}
        plain["#"] = str(skipped + parser.CurrentLineNumber)
        builder.start(tag.rpartition(":")[2], plain)

    def refuse_doctype(name: str, *_: Any) -> None:
        cause = "a DOCTYPE is refused, so that no XML entity is expanded or fetched: delete it"
        cause = f"this is a GINML file: {FROM_GINSIM}" if name == "gxl" else cause
        raise ValueError(f"line {skipped + parser.CurrentLineNumber}: {cause}")

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_doctype
    parser.EndElementHandler, parser.CharacterDataHandler = builder.end, builder.data
    try:
        parser.Parse(text.strip().rstrip("\x1a"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise ValueError(f"line {skipped + error.lineno}: this is not valid XML: {cause}") from None
    root = builder.close()
    if root.tag != "sbml":
        hint = FROM_GINSIM if root.tag == "gxl" else "save the model itself, as SBML-qual or .bnet"
        raise _error(root, f"this XML file holds <{root.tag[:40]}>, not SBML: {hint}")
    return root


def _species(root: Element) -> dict[str, Element]:
    species: dict[str, Element] = {}
    for element in root.iter("qualitativeSpecies"):
        key = element.get("id", "")
        if not key or key in species:
            raise _error(element, f"each species needs an id of its own, not {key!r}")
        for attribute in ("maxLevel", "initialLevel"):
            _level(element, attribute, default="0")
        species[key] = element
    if not species:
        raise _error(
            root,
            "this SBML file has no qualitative species (the package qual), so it holds no logical "
            "model. CaSQ can derive one from a CellDesigner map",
        )
    return species


def _names(species: dict[str, Element]) -> dict[str, str]:
    given = {key: " ".join(element.get("name", "").split()) for key, element in species.items()}
    uses = Counter(given.values())
    names = {key: name if name and uses[name] == 1 else key for key, name in given.items()}
    if len({*names.values()}) < len(names):  # one's name is another's id
        names = {key: key if name in species else name for key, name in names.items()}
    return names


def _rule(
    transition: Element, species: dict[str, Element], warn: Callable[[str], None]
) -> Rule | None:
    """None for a transition without terms, which marks an input."""
    terms = list(transition.iter("functionTerm"))
    default = next(transition.iter("defaultTerm"), None)
    inputs = list(transition.iter("input"))
    if any(element.get("transitionEffect") == "consumption" for element in inputs):
        raise _error(transition, "this is a Petri net, not a logical model")
    if default is None and terms:
        raise _error(transition, "this transition has terms, but no defaultTerm")
    if default is None:
        outputs = {element.get("qualitativeSpecies") for element in transition.iter("output")}
        if any(element.get("qualitativeSpecies") not in outputs for element in inputs):
            doubt = "this transition has inputs but no rule; its output keeps its value"
            warn(str(_error(transition, doubt)))
        return None
    circuit, thresholds = Circuit(), {element.get("id"): element for element in inputs}

    def leaf(element: Element) -> _Value:
        word = (element.text or "").strip()
        if element.tag == "ci" and word in species:
            return _Value(circuit.read(word), 1, "" if "maxLevel" in species[word].attrib else word)
        if element.tag == "ci" and word not in thresholds:
            raise _error(element, f"{word[:40]!r} is neither a species nor an input's id")
        number = thresholds[word].get("thresholdLevel") if element.tag == "ci" else word
        return _Value(TRUE, _number(element, None if len(element) else number))

    values = [(_level(term, "resultLevel"), _condition(term, circuit, leaf)) for term in terms]
    result = _level(default, "resultLevel")
    for level, condition in reversed(values):  # the first term that holds decides
        if result == 1 - level:
            result = condition ^ result
        elif level:
            result = circuit.either(condition, result)
        else:
            result = circuit.both(condition ^ 1, result)
    return circuit.finished(result)


def _condition(term: Element, circuit: Circuit, leaf: Callable[[Element], _Value]) -> int:
    math = term.find("math")
    if math is None or len(math) != 1:
        raise _error(term, "a functionTerm needs one formula")
    waiting, values = [(math[0], False)], []  # no recursion: formulas nest a thousand deep
    while waiting:
        element, operands_are_done = waiting.pop()
        if element.tag in ("ci", "cn"):
            values.append(leaf(element))
        elif element.tag in ("true", "false"):
            values.append(_Value(TRUE if element.tag == "true" else FALSE))
        elif element.tag != "apply" or not len(element):
            raise _error(element, f"<{element.tag[:40]}> is not supported in a formula")
        elif not operands_are_done:
            waiting += [(element, True), *((operand, False) for operand in element[:0:-1])]
        else:
            first = len(values) - len(element) + 1
            values[first:] = [_Value(_apply(element[0], values[first:], circuit))]
    return _truth(values[0])


def _apply(sign: Element, values: list[_Value], circuit: Circuit) -> int:
    literals = [_truth(value) for value in values]
    if sign.tag in ("and", "or"):
        return circuit.all_of(literals) if sign.tag == "and" else circuit.any_of(literals)
    if sign.tag == "xor" and literals:
        for literal in literals[1:]:
            literals[0] = circuit.differ(literals[0], literal)
        return literals[0]
    if (sign.tag, len(values)) == ("not", 1):
        return literals[0] ^ 1
    if (sign.tag, len(values)) == ("implies", 2):
        return circuit.either(literals[0] ^ 1, literals[1])
    if sign.tag in _RELATIONS and len(values) > 1:
        return circuit.all_of([_compare(sign, a, b, circuit) for a, b in pairwise(values)])
    raise _error(sign, f"<{sign.tag[:40]}> with {len(values)} operands is not supported")


def _compare(sign: Element, a: _Value, b: _Value, circuit: Circuit) -> int:
    if (species := a.unbounded or b.unbounded) and max(a.on, b.on) > 1:
        level = max(a.on, b.on)
        raise _error(
            sign, f"the model is multi-valued: {species!r} has the level {level:g}. {_BOOLEANIZE}"
        )
    cases = []
    for a_is_on, b_is_on in product((0, 1), repeat=2):
        needed = {a.literal ^ 1 ^ a_is_on, b.literal ^ 1 ^ b_is_on} - {TRUE}
        if FALSE not in needed and _RELATIONS[sign.tag](a.on * a_is_on, b.on * b_is_on):
            cases.append(circuit.all_of(sorted(needed)))
    return circuit.any_of(cases)


def _truth(value: _Value) -> int:
    return value.literal if value.on else FALSE


def _level(element: Element, attribute: str, default: str | None = None) -> int:
    level = _number(element, element.get(attribute, default))
    if level not in (0, 1):
        which = f" of {element.get('id')!r}" if element.get("id") else ""
        raise _error(
            element, f"the model is multi-valued: {attribute}{which} is {level:g}. {_BOOLEANIZE}"
        )
    return int(level)


def _number(element: Element, text: str | None) -> float:
    try:
        return float(text or "")
    except ValueError:
        raise _error(element, f"<{element.tag}> needs a level, as a plain number") from None


def _error(element: Element, cause: str) -> ValueError:
    return ValueError(f"line {element.get('#')}: {cause}")
