"""A digest of an experiment and of all that it can reach, as this process holds it in memory.

It takes objects apart as pickle does, so it needs no list of their kinds. What pickle would only
name (functions, classes and modules) is taken apart too, unless it comes from a published package.
"""

import copyreg
import dis
import functools
import hashlib
import importlib.metadata
import os
import random
import sys
import sysconfig
import threading
import types
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy

# An edit to these parts of the library leaves the store valid. `_study/sweeps` is an exception.
_CHANGES_NO_RESULT = (
    "plots.py",
    "_figure_data.py",
    "_graph_drawing.py",
    "_study",
    "_book",
    "notebooks",
)
_PLAIN = (type(None), bool, int, float, complex, str, bytes)
_WITHOUT_VALUE = (
    type(threading.Lock()),
    type(threading.RLock()),
    weakref.WeakKeyDictionary,  # the cache of singledispatch
    types.GetSetDescriptorType,
)
_ACCESSORS = (property, functools.cached_property, staticmethod, classmethod)


class Fingerprint(NamedTuple):
    code: str | None  # a digest, or None if some part could not be taken apart
    files: dict[str, str]  # a digest of each file that a text or a path on the way names
    own_modules: list[str]  # those met on the way that belong to no published package
    obstacle: str = ""
    foreign: tuple[str, ...] = ()  # the classes of the objects from other packages
    outline: str | None = None  # a digest like `code`, without the content of those objects


def library_version() -> str:
    """A hash of the simulation code on disk, and of the packages that supply its numbers."""
    package = Path(__file__).parents[2]
    digest = hashlib.sha256(f"{np.__version__} {scipy.__version__}".encode())
    for path in sorted(package.rglob("*.py")):
        parts = path.relative_to(package).parts
        if parts[0] not in _CHANGES_NO_RESULT or "sweeps" in parts:
            digest.update(path.read_text(encoding="utf-8").encode())
    return digest.hexdigest()


LOADED_VERSION = library_version()


def fingerprint(*parts: Any) -> Fingerprint:
    hasher = _Hasher(opens_foreign=True)
    try:
        code = hasher.digest(parts).hex()
        outline = code
        if hasher.foreign:  # a function that such an object wraps belongs to the outline too
            outline = _Hasher(opens_foreign=False).digest((parts, hasher.code_met())).hex()
    except Exception as error:  # an object may object to being taken apart in any way
        return Fingerprint(None, {}, [], str(error))
    foreign = tuple(sorted(hasher.foreign))
    return Fingerprint(code, hasher.files, sorted(hasher.own_modules), "", foreign, outline)


class _Hasher:
    def __init__(self, opens_foreign: bool) -> None:
        self.opens_foreign = opens_foreign
        self.foreign: set[str] = set()
        self.own_modules: set[str] = set()
        self.files: dict[str, str] = {}
        self.met: dict[int, tuple[int, Any]] = {}  # holding an object keeps its id taken

    def digest(self, thing: Any) -> bytes:
        kind = type(thing)
        if isinstance(thing, str | bytes | os.PathLike):
            self.note_file(thing)
        if kind in _PLAIN:
            content = repr(thing).encode()
        elif kind is np.ndarray and not thing.dtype.hasobject and thing.dtype.kind != "U":
            content = f"{thing.dtype} {thing.shape}".encode() + thing.tobytes()
        elif kind is np.ndarray:
            content = self.digest((thing.shape, thing.tolist()))
        elif kind in (list, tuple):
            content = b"".join(map(self.digest, thing))
        elif kind in (dict, types.MappingProxyType):
            content = b"".join(map(self.digest, list(thing.items())))
        elif kind in (set, frozenset):
            content = b"".join(map(self.digest, sorted(thing, key=repr)))
        elif id(thing) in self.met:
            content = f"met as number {self.met[id(thing)][0]}".encode()
        else:
            self.met[id(thing)] = len(self.met), thing
            content = self.digest(self.parts(thing))
        return hashlib.sha256(kind.__name__.encode() + b":" + content).digest()

    def code_met(self) -> list[types.CodeType]:
        return [thing for _, thing in self.met.values() if isinstance(thing, types.CodeType)]

    def note_file(self, name: Any) -> None:
        with suppress(OSError, ValueError):  # most texts are no paths
            path = os.fsdecode(name)
            if path not in self.files and os.path.isfile(os.path.expanduser(path)):
                with open(os.path.expanduser(path), "rb") as file:
                    self.files[path] = hashlib.file_digest(file, "sha256").hexdigest()

    def parts(self, thing: Any) -> Any:
        if isinstance(thing, types.ModuleType):
            return self.release(thing.__name__) or _members(thing)
        if isinstance(thing, types.FunctionType | type):
            release = self.release(thing.__module__)
            name = thing.__qualname__
            if release and getattr(sys.modules.get(thing.__module__), name, None) is thing:
                return release, name
        if isinstance(thing, type):
            return type(thing), thing.__name__, thing.__bases__, _members(thing)
        if isinstance(thing, types.FunctionType):
            used = self.release(thing.__globals__.get("__name__")) or list(
                _globals_and_imports(thing)
            )
            defaults = thing.__defaults__, thing.__kwdefaults__
            return thing.__code__, defaults, thing.__closure__, used, vars(thing)
        if isinstance(thing, types.CellType):
            return thing.cell_contents
        if isinstance(thing, types.CodeType):
            names = repr((thing.co_names, thing.co_varnames))
            return thing.co_code, thing.co_exceptiontable, names, thing.co_consts
        if isinstance(thing, _ACCESSORS):
            return [getattr(thing, part, None) for part in ("fget", "fset", "func", "__func__")]
        if isinstance(thing, _WITHOUT_VALUE):
            return None
        if type(thing).__module__.startswith("numba") and hasattr(thing, "__wrapped__"):
            return thing.__wrapped__  # numba's own recipe holds a random number
        if thing is np.random.mtrand._rand:
            # Each process seeds it anew, and SciPy's distributions all hold it. If an experiment
            # really draws from it, realization 0 shows that.
            return "NumPy's global generator"
        return self.as_pickled(thing)

    def as_pickled(self, thing: Any) -> Any:
        reducer: Any = copyreg.dispatch_table.get(type(thing))
        recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
        if isinstance(recipe, str):  # known by name, like a built-in or an lru_cache
            release = self.release(getattr(thing, "__module__", None))
            return recipe, release or getattr(thing, "__wrapped__", None)
        if self.is_foreign(thing):
            self.foreign.add(type(thing).__name__)
            if not self.opens_foreign:
                return type(thing)
        maker_and_state = recipe[:3]
        items = [list(iterator or []) for iterator in recipe[3:5]]
        return maker_and_state, items

    def is_foreign(self, thing: Any) -> bool:
        """Whether it comes from a package, and so may hold more than its user has put in."""
        if isinstance(thing, random.Random):  # seeded anew in each process
            return True
        package = type(thing).__module__.partition(".")[0]
        if package == "rbnlib" or package in sys.stdlib_module_names:
            return False
        return not isinstance(thing, np.generic) and bool(self.release(package))

    def release(self, module: str | None) -> str:
        """The name and version of a published module, or "" for the user's own code."""
        package = sys.modules.get((module or "__main__").partition(".")[0])
        if package is not None and _is_published(package):
            return f"{module} {getattr(package, '__version__', '')}"
        if module in sys.modules and module != "__main__":
            self.own_modules.add(module)
        return ""


def _members(owner: Any) -> list[tuple[str, Any]]:
    """What a module or class defines, without the entries that Python keeps for itself."""
    found = []
    for name, member in sorted(vars(owner).items()):
        is_pythons = name.startswith(("__", "_abc_", "@"))
        if not is_pythons or isinstance(member, types.FunctionType | staticmethod):
            found.append((name, member))
    return found


def _globals_and_imports(function: types.FunctionType) -> Iterator[Any]:
    """The globals that a function reads, and the modules that it imports."""
    space, codes = function.__globals__, [function.__code__]
    for code in codes:
        codes += [inner for inner in code.co_consts if isinstance(inner, types.CodeType)]
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for i, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in space:
                yield step.argval, space[step.argval]
            elif step.opname == "IMPORT_NAME":
                level, names = steps[i - 2].argval, steps[i - 1].argval
                with suppress(Exception):  # an optional import, or one that is never used
                    yield __import__(step.argval, space, None, names, level)


@functools.cache
def _is_published(package: types.ModuleType) -> bool:
    """Whether it is part of Python or came from a package index, and so changes only by version."""
    name, file = package.__name__, getattr(package, "__file__", None)
    if name in ("rbnlib", "numpy", "scipy", "numba"):
        return True
    if name in sys.stdlib_module_names:
        return file is None or file.startswith((sysconfig.get_path("stdlib"), sys.base_prefix))
    if {"site-packages", "dist-packages"}.isdisjoint(Path(file or "").parts):
        return False
    sources = [importlib.metadata.distribution(found) for found in _distributions().get(name, [])]
    return bool(sources) and all(map(_is_from_an_index, sources))


def _is_from_an_index(source: importlib.metadata.Distribution) -> bool:
    """pip notes the folder or address from which it installed. conda's notes are of its builds."""
    installer = (source.read_text("INSTALLER") or "").strip()
    return installer == "conda" or not source.read_text("direct_url.json")


_distributions = functools.cache(importlib.metadata.packages_distributions)
