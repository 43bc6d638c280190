"""Boolean models in SBML-qual: species and transitions."""

from collections import Counter
from xml.etree.ElementTree import Element

from ..._arguments import MAX_TABLE_INPUTS
from ..._engine.circuits import as_table
from .gates import Circuit, ConstantLevel, ParsedModel, Rule, Warn, copy_of
from .mathml import Conditions, highest_level
from .unsupported import multi_valued
from .xml_tree import error_at, located, number, parse


def read_sbml(text: str, warn: Warn) -> ParsedModel:
    """Rules in the order of the species. Errors and warnings begin with the line."""
    root = parse(text)
    species = _species(root)
    outputs = {transition: _outputs(transition, species) for transition in root.iter("transition")}
    ruled: set[str] = set()
    for transition, targets in outputs.items():
        if _has_rule(transition):
            ruled.update(targets)
    rules: dict[str, Rule] = {}
    gates = 0
    for transition, targets in outputs.items():
        if not _has_rule(transition):
            read = {element.get("qualitativeSpecies") for element in transition.iter("input")}
            if not read.issubset(targets) and not ruled.issuperset(targets):
                message = "this transition has inputs but no rule; its output keeps its value"
                warn(located(transition, message))
            continue
        rule = _rule(transition, ", ".join(targets), Conditions(transition, species, ruled), warn)
        for target in targets:
            if target in rules:
                raise error_at(transition, f"{target!r} is the output of two transitions")
            rules[target] = rule
            gates += len(rule[1])
        if gates > len(text):
            raise error_at(transition, "too many outputs share one large rule")

    name_of = _names(species)
    model = ParsedModel({}, {})
    for key, element in species.items():
        inputs, circuit = _final_rule(element, rules.get(key), warn)
        model.rules[name_of[key]] = [name_of[source] for source in inputs], circuit
        if "initialLevel" in element.attrib:
            model.initial[name_of[key]] = _level(element, "initialLevel", key)
        if _is_declared_constant(element) and not inputs:
            level = int(as_table(0, circuit)[0])
            if model.initial.get(name_of[key], level) == level:
                model.initial[name_of[key]] = ConstantLevel(level)
    return model


def _species(root: Element) -> dict[str, Element]:
    species: dict[str, Element] = {}
    for element in root.iter("qualitativeSpecies"):
        key = element.get("id", "")
        if not key or key in species:
            raise error_at(element, f"each species needs an id of its own, not {key!r}")
        species[key] = element
    if not species:
        raise error_at(
            root,
            "this SBML file has no qualitative species (the package qual), so it holds no logical "
            "model. CaSQ can derive one from a CellDesigner map",
        )
    return species


def _names(species: dict[str, Element]) -> dict[str, str]:
    given = {key: " ".join(element.get("name", "").split()) for key, element in species.items()}
    uses = Counter(given.values())
    names = {key: name if name and uses[name] == 1 else key for key, name in given.items()}
    if len(set(names.values())) < len(names):  # one's name is another's id
        names = {key: key if name in species else name for key, name in names.items()}
    return names


def _is_declared_constant(species: Element) -> bool:
    return species.get("constant", "").lower() in ("true", "1") or highest_level(species) == 0


def _final_rule(species: Element, rule: Rule | None, warn: Warn) -> Rule:
    """A species' final rule, given its attributes and the rule of its transition, if any."""
    key, highest = species.attrib["id"], highest_level(species)
    is_constant = _is_declared_constant(species)
    if highest is not None and highest > 1:
        message = f"maxLevel of {key!r} is {highest:g}, but no term takes it above 1"
        warn(located(species, f"{message}, so it is read as Boolean"))
    if rule and is_constant:
        message = f"{key!r} is declared constant, but has a transition; it follows the transition"
        warn(located(species, message))
    if rule:
        return rule
    # Most tools call their inputs constant too. BoolNet marks a fixed gene by these equal levels.
    level = _level(species, "initialLevel", key, default="0")
    return Circuit().finished(level) if is_constant and level == highest else copy_of(key)


def _outputs(transition: Element, species: dict[str, Element]) -> list[str]:
    effects = {element.get("transitionEffect") for element in transition.iter()}
    if effects & {"production", "consumption"}:
        raise error_at(transition, "this is a Petri net, not a logical model")
    targets = []
    for output in transition.iter("output"):
        target = output.get("qualitativeSpecies", "")
        if target not in species:
            raise error_at(output, f"the output {target!r} is not among the species")
        targets.append(target)
    return targets


def _has_rule(transition: Element) -> bool:
    """An input's transition has no terms, or only blank ones."""
    terms = list(transition.iter("functionTerm"))
    if not terms:
        return transition.find(".//defaultTerm") is not None
    return not all(_is_blank(term) for term in terms)


def _is_blank(term: Element) -> bool:
    """Whether a term's formula holds nothing, as `<math/>` or CellNOptR's `<apply/>`."""
    math = term.find("math")
    formula = term if math is None else math
    is_only_brackets = all(part.tag in (formula.tag, "apply") for part in formula.iter())
    return is_only_brackets and not "".join(formula.itertext()).strip()


def _rule(transition: Element, key: str, conditions: Conditions, warn: Warn) -> Rule:
    default = transition.find(".//defaultTerm")
    if default is None:
        raise error_at(transition, "this transition has terms, but no defaultTerm")
    circuit = conditions.circuit
    terms = [
        (_level(term, "resultLevel", key), conditions.of(term))
        for term in transition.iter("functionTerm")
    ]
    result = _level(default, "resultLevel", key)
    for level, condition in reversed(terms):  # the first term that holds decides
        if result == 1 - level:
            result = condition ^ result
        elif level:
            result = circuit.either(condition, result)
        else:
            result = circuit.both(condition ^ 1, result)
    rule = circuit.finished(result)  # before the check adds gates of its own
    if overlap := _overlap_warning(terms, circuit):
        warn(located(transition, f"{overlap}; the first term that holds decides"))
    return rule


def _overlap_warning(terms: list[tuple[int, int]], circuit: Circuit) -> str | None:
    """A sentence, unless terms with different results are known to exclude each other."""
    off = [condition for level, condition in terms if level == 0]
    on = [condition for level, condition in terms if level == 1]
    if not off or not on:
        return None
    inputs, gates = circuit.finished(circuit.both(circuit.any_of(off), circuit.any_of(on)))
    if len(inputs) > MAX_TABLE_INPUTS:
        return "terms with different results may hold at once (too many inputs to check)"
    if as_table(len(inputs), gates).any():
        return "two terms with different results can hold at once"
    return None


def _level(element: Element, attribute: str, key: str, default: str | None = None) -> int:
    level = number(element, element.get(attribute, default))
    if level not in (0, 1):
        raise error_at(element, multi_valued(f"{attribute} of {key!r} is {level:g}"))
    return int(level)
