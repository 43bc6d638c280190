"""Noise in random Boolean networks, after Peixoto and Drossel, Phys. Rev. E 79, 036108 (2009)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.4.0"

if TYPE_CHECKING:
    from . import theory as theory
    from ._dynamics import Attractor as Attractor
    from ._dynamics import AttractorNotFound as AttractorNotFound
    from ._dynamics import Landscape as Landscape
    from ._dynamics import Measurement as Measurement
    from ._dynamics import NotConverged as NotConverged
    from ._dynamics import Stationary as Stationary
    from ._dynamics import find_attractor as find_attractor
    from ._dynamics import fixed_points as fixed_points
    from ._dynamics import frozen_core as frozen_core
    from ._dynamics import landscape as landscape
    from ._dynamics import measure as measure
    from ._dynamics import stationary as stationary
    from ._dynamics import time_course as time_course
    from ._dynamics import trajectory as trajectory
    from ._formats import read_bnet as read_bnet
    from ._formats import read_model as read_model
    from ._formats import write_bnet as write_bnet
    from ._network import Network as Network
    from ._network import random_network as random_network
    from ._network import randomized as randomized
    from ._study import Study as Study
    from ._sweeps import sweep as sweep

# Names load on first use, so that `rbnlib --help` does not wait for numba.
_NAMES = {
    "_network": "Network random_network randomized",
    "_formats": "read_model read_bnet write_bnet",
    "_dynamics": "trajectory measure Measurement find_attractor Attractor AttractorNotFound "
    "fixed_points frozen_core stationary Stationary NotConverged landscape Landscape time_course",
    "_sweeps": "sweep",
    "_study": "Study",
}
_HOMES = {name: home for home, names in _NAMES.items() for name in names.split()}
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
