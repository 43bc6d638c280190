"""`help()` is the manual: its examples run, and it explains every public argument."""

import doctest
import inspect
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import FunctionType

import numpy as np
import pytest

import rbnlib
from rbnlib import models, plots, stats, theory

PACKAGE = Path(rbnlib.__file__).parent
# What `help(rbnlib)` tells a reader to import. An example has nothing else.
IMPORTS = {"np": np, "rbnlib": rbnlib, "plots": plots, "stats": stats, "theory": theory}


def examples():
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        if ">>> " in path.read_text(encoding="utf-8"):
            name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            module = import_module(name.removesuffix(".__init__"))
            found += doctest.DocTestFinder().find(module, globs=IMPORTS)
    return [test for test in found if test.examples]


def public_names():
    found = {}
    for module in rbnlib, theory, stats, plots, models:
        for name in getattr(module, "__all__", []):
            if callable(getattr(module, name)):
                found[f"{module.__name__}.{name}"] = getattr(module, name)
    return found


def members(kinds):
    return {
        f"{owner}.{name}": member
        for owner, cls in CLASSES.items()
        for name, member in vars(cls).items()
        if not name.startswith("_") and isinstance(member, kinds)
    }


FUNCTIONS = {name: one for name, one in public_names().items() if not inspect.isclass(one)}
CLASSES = {name: one for name, one in public_names().items() if inspect.isclass(one)}
METHODS = members(FunctionType)
PROPERTIES = members(property | cached_property)
ERRORS = {name for name, cls in CLASSES.items() if issubclass(cls, Exception)}
CALLABLES = {
    name: one for name, one in (FUNCTIONS | CLASSES | METHODS).items() if name not in ERRORS
}


def entries(thing, *titles):
    """The names that these sections of a NumPy-style docstring list, each with some text."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    text = "\n".join(sections.get(title, "") for title in titles)
    lines = re.findall(r"^(\S.*)\n +\S", text, re.MULTILINE)
    return [name.strip("* ") for line in lines for name in line.split(":")[0].split(",")]


@pytest.mark.parametrize("test", examples(), ids=lambda test: test.name)
def test_an_example_prints_what_it_says(test, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert runner.run(test, out=report.append).failed == 0, "".join(report)


@pytest.mark.parametrize("name", CALLABLES)
def test_each_parameter_is_documented(name):
    thing = CALLABLES[name]
    parameters = [one for one in inspect.signature(thing).parameters if not one.startswith("_")]
    listed = entries(thing, "Parameters")
    assert set(listed) <= set(parameters), "a documented parameter does not exist"
    listed += entries(thing, "Attributes")
    summary = inspect.getdoc(thing) or ""
    if name in METHODS and "\n" not in summary:  # one line will do if it names them all
        listed += re.findall(r"`\**(\w+)`", summary)
    assert [one for one in parameters if one not in [*listed, "self"]] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_an_example_and_describes_its_result(name):
    function = FUNCTIONS[name]
    lines = doctest.DocTestParser().get_examples(function.__doc__ or "")
    assert any(f"{function.__name__}(" in line.source for line in lines)
    if inspect.signature(function).return_annotation not in (None, "None"):
        assert entries(function, "Returns", "Yields")


@pytest.mark.parametrize("name", CALLABLES)
def test_a_signature_prints_as_it_is_written(name):
    signature = inspect.signature(CALLABLES[name])
    for parameter in signature.parameters.values():
        is_text = isinstance(parameter.annotation, str) or parameter.annotation is parameter.empty
        assert is_text, "its file needs `from __future__ import annotations`"
    assert len(str(signature)) <= 40 + 50 * len(signature.parameters)


def test_every_class_method_and_property_has_a_docstring():
    assert [name for name, one in (CLASSES | METHODS | PROPERTIES).items() if not one.__doc__] == []


def test_completion_offers_the_public_names():
    assert {"plots", "stats", "theory", "models", *rbnlib.__all__} <= set(dir(rbnlib))
    for module in stats, plots:
        functions = dict(inspect.getmembers(module, inspect.isfunction))
        own = [name for name, one in functions.items() if one.__module__ == module.__name__]
        assert {name for name in own if not name.startswith("_")} <= set(module.__all__)
