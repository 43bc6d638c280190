"""An SBML document as a tree whose elements know their lines."""

from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from .unsupported import FROM_GINSIM


def parse(text: str) -> Element:
    """The document without its namespaces, and with the line of each element."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(tag: str, attributes: dict[str, str]) -> None:
        plain = {key.rpartition(":")[2]: value.strip() for key, value in attributes.items()}
        plain["#"] = str(skipped + parser.CurrentLineNumber)
        builder.start(tag.rpartition(":")[2], plain)

    def refuse_doctype(name: str, *_: Any) -> None:
        cause = "a DOCTYPE is refused, so that no XML entity is expanded or fetched: delete it"
        if name == "gxl":
            cause = f"this is a GINML file: {FROM_GINSIM}"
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
        raise error_at(root, f"this XML file holds <{root.tag[:40]}>, not SBML: {hint}")
    return root


def number(element: Element, text: str | None) -> float:
    try:
        return float(text or "")
    except ValueError:
        raise error_at(element, f"<{element.tag}> needs a level, as a plain number") from None


def located(element: Element, cause: str) -> str:
    return f"line {element.get('#')}: {cause}"


def error_at(element: Element, cause: str) -> ValueError:
    return ValueError(located(element, cause))
