"""Noise in random Boolean networks, after Peixoto and Drossel, Phys. Rev. E 79, 036108 (2009)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from . import theory as theory
    from ._dynamics import Attractor as Attractor
    from ._dynamics import AttractorNotFound as AttractorNotFound
    from ._dynamics import Measurement as Measurement
    from ._dynamics import find_attractor as find_attractor
    from ._dynamics import frozen_core as frozen_core
    from ._dynamics import measure as measure
    from ._dynamics import trajectory as trajectory
    from ._formats import read_bnet as read_bnet
    from ._network import Network as Network
    from ._network import random_network as random_network
    from ._network import randomized as randomized
    from ._study import Study as Study
    from ._sweeps import sweep as sweep

# Names load on first use, so that `rbnlib --help` does not wait for numba.
_HOMES = {
    "Attractor": "_dynamics",
    "AttractorNotFound": "_dynamics",
    "find_attractor": "_dynamics",
    "frozen_core": "_dynamics",
    "read_bnet": "_formats",
    "Measurement": "_dynamics",
    "measure": "_dynamics",
    "trajectory": "_dynamics",
    "random_network": "_network",
    "randomized": "_network",
    "Network": "_network",
    "Study": "_study",
    "sweep": "_sweeps",
}
__all__ = [*_HOMES, "theory"]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        home = import_module(f".{_HOMES[name]}", __name__)
        return globals().setdefault(name, getattr(home, name))
    if name in ("plots", "stats", "theory"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'rbnlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
