"""A name for an experiment that changes whenever its results might.

`joblib.Memory` looks only at the source of the cached function. This also follows the helpers,
constants and modules that the function uses, and covers the library's own simulation code.
"""

import dis
import functools
import hashlib
import importlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import joblib
import numpy as np
import scipy

# Editing these cannot change a realization. Any other file of the library might.
_PRESENTATION = {"plots.py", "_drawn.py", "_study", "_command", "notebooks"}
_INSTALLED = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())


def library_version() -> str:
    """A hash of the simulation code on disk, and of the packages that supply its numbers."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(f"{np.__version__} {scipy.__version__}".encode())
    for path in sorted(package.rglob("*.py")):
        if path.relative_to(package).parts[0] not in _PRESENTATION:
            digest.update(path.read_text(encoding="utf-8").encode())
    return digest.hexdigest()


# After an edit, a running kernel still holds the old code, so both versions count.
LOADED_VERSION = library_version()


def fingerprint(*parts: Any) -> str:
    description = _describe(parts, frozenset(), [])
    return joblib.hash((LOADED_VERSION, library_version(), description), hash_name="sha1")


def _describe(thing: Any, names: frozenset[str], open_above: list[int]) -> Any:
    """Plain data that stands for `thing`. `names` are the attributes that may be read from it."""
    if id(thing) in open_above:
        return open_above.index(id(thing))

    def inner(part: Any, used: frozenset[str] = names) -> Any:
        return _describe(part, used, [*open_above, id(thing)])

    thing = getattr(thing, "py_func", thing)  # a numba function
    if isinstance(thing, list | tuple):
        return [type(thing).__name__, *map(inner, thing)]
    if isinstance(thing, dict):
        return ["dict", *map(inner, thing.items())]
    if isinstance(thing, set | frozenset):
        return ["set", *sorted(joblib.hash(inner(member)) for member in thing)]
    if isinstance(thing, functools.partial):
        return inner((thing.func, thing.args, thing.keywords))
    if isinstance(thing, MethodType):
        return inner((thing.__func__, thing.__self__))
    if isinstance(thing, property | functools.cached_property | staticmethod | classmethod):
        return inner([getattr(thing, part, None) for part in ("fget", "func", "__func__")])
    if isinstance(thing, CodeType):
        code = thing.co_code, thing.co_exceptiontable, thing.co_names, thing.co_varnames
        return inner((code, thing.co_consts))
    if isinstance(thing, ModuleType):
        members = vars(thing)
        return _released(thing.__name__) or inner(
            {n: members[n] for n in sorted(names & {*members})}
        )
    if isinstance(thing, FunctionType | type) and (release := _released(thing.__module__)):
        return release, thing.__qualname__
    if isinstance(thing, FunctionType):
        used = frozenset(name for code in _nested(thing.__code__) for name in code.co_names)
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        defaults = thing.__defaults__, thing.__kwdefaults__
        return inner((thing.__code__, defaults, cells, list(_globals_read(thing))), used | names)
    if isinstance(thing, type):
        own = {n: v for n, v in vars(thing).items() if isinstance(v, FunctionType) or n[:2] != "__"}
        return inner((thing.__bases__, own))
    if callable(thing) and hasattr(thing, "__wrapped__"):
        return inner(thing.__wrapped__)
    if not _released(type(thing).__module__) and hasattr(thing, "__dict__"):
        return inner((type(thing), vars(thing)))
    return joblib.hash(thing, hash_name="sha1")


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _globals_read(function: FunctionType) -> Iterator[Any]:
    for code in _nested(function.__code__):
        for step in dis.get_instructions(code):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in function.__globals__:
                yield function.__globals__[step.argval]
            elif step.opname == "IMPORT_NAME":
                yield importlib.import_module(step.argval)


def _released(module: str | None) -> str:
    """The name and version of an installed module, or "" for the user's own code."""
    package = (module or "__main__").partition(".")[0]
    loaded = sys.modules.get(package)
    installed = str(getattr(loaded, "__file__", "")).startswith(_INSTALLED)
    if package != "__main__" and (installed or package in ("rbnlib", *sys.builtin_module_names)):
        return f"{module} {getattr(loaded, '__version__', '')}"
    return ""
