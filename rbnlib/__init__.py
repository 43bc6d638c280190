"""Noise in random Boolean networks, after Peixoto and Drossel, Phys. Rev. E 79, 036108 (2009).

Build a network       Network, random_network, randomized, read_model
Run it under noise    trajectory, measure, time_course, evolve
Find where it ends    find_attractor, frozen_core, fixed_points, landscape, stationary
Compare and draw      theory, stats, plots
Analyse a model       models
Repeat and report     sweep, Study

`help()` on each name is its manual. Equation numbers are the paper's. A `seed` is a whole number,
a NumPy Generator, which moves on with each call, or None for fresh randomness. There is no global
random state. The examples assume these imports:

>>> import numpy as np
>>> import rbnlib
>>> from rbnlib import plots, stats, theory
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import _old_pickles

__version__ = "0.5.0"

if TYPE_CHECKING:
    from . import theory as theory
    from ._study.study import Study as Study
    from ._study.sweeps.sweep import sweep as sweep
    from .attractors import Attractor as Attractor
    from .attractors import AttractorNotFound as AttractorNotFound
    from .attractors import find_attractor as find_attractor
    from .attractors import frozen_core as frozen_core
    from .ensembles import random_network as random_network
    from .ensembles import randomized as randomized
    from .models.exact_chain import NotConverged as NotConverged
    from .models.exact_chain import Stationary as Stationary
    from .models.exact_chain import stationary as stationary
    from .models.fixed_points import SearchTooLong as SearchTooLong
    from .models.fixed_points import fixed_points as fixed_points
    from .models.formats.reading import read_bnet as read_bnet
    from .models.formats.reading import read_model as read_model
    from .models.formats.writing import write_bnet as write_bnet
    from .models.landscape import Landscape as Landscape
    from .models.landscape import landscape as landscape
    from .network import Network as Network
    from .simulation import Measurement as Measurement
    from .simulation import evolve as evolve
    from .simulation import measure as measure
    from .simulation import time_course as time_course
    from .simulation import trajectory as trajectory

# Names load on first use, so that `rbnlib --help` does not wait for numba.
_NAMES = {
    "network": "Network",
    "ensembles": "random_network randomized",
    "simulation": "trajectory measure Measurement time_course evolve",
    "attractors": "find_attractor Attractor AttractorNotFound frozen_core",
    "models.formats.reading": "read_model read_bnet",
    "models.formats.writing": "write_bnet",
    "models.fixed_points": "fixed_points SearchTooLong",
    "models.exact_chain": "stationary Stationary NotConverged",
    "models.landscape": "landscape Landscape",
    "_study.sweeps.sweep": "sweep",
    "_study.study": "Study",
}
_MODULES = ("models", "plots", "stats", "theory")
_MODULE_OF = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = [*_MODULE_OF, "theory"]

_old_pickles.register_old_modules()


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        module = import_module(f".{_MODULE_OF[name]}", __name__)
        return globals().setdefault(name, getattr(module, name))
    if name in _MODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module 'rbnlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*_MODULE_OF, *_MODULES, "__version__"])
