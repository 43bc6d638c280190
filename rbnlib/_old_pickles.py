"""A pickle names the module of each class and function. These are the names of 0.1 to 0.4."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_OLD_MODULES = """
    _attractors _kernels _kernels._rules _network _network._network _network._ensembles
    _dynamics _dynamics._attractors _dynamics._chain _dynamics._course _dynamics._fixed_points
    _dynamics._landscape _dynamics._noisy _formats._reading _formats._writing _sweeps._sweep
    _study._folder _study._model _study._study
    theory._any_rules theory._distributions theory._frozenness theory._hamming
""".split()  # noqa: SIM905
_PRIVATE_CLASSES = {
    "Rules": "rbnlib._engine.rules",
    "Folder": "rbnlib._study.results_folder",
    "Model": "rbnlib.models.model",
}


def register_old_modules() -> None:
    """Put stand-ins into `sys.modules`. They import nothing until a pickle asks for a name."""
    for name in _OLD_MODULES:
        stand_in = ModuleType(f"rbnlib.{name}")
        vars(stand_in)["__getattr__"] = _find
        sys.modules[stand_in.__name__] = stand_in


def _find(name: str) -> Any:
    if name.startswith("_"):  # tools ask every module for __file__ and the like
        raise AttributeError(name)
    if name in _PRIVATE_CLASSES:
        return getattr(import_module(_PRIVATE_CLASSES[name]), name)
    package = sys.modules["rbnlib"]
    return getattr(package if name in package.__all__ else package.theory, name)
