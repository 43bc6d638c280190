"""A published model: its file, its fixed points, its exact chain, and the tables of its analysis.

Each function here returns columns, as a `Table`. Chapter 8 uses `attractor_table`,
`control_tables` and `knockout_table`. Chapter 9 uses `lifetime_table`, `residence_table`,
`exact_residence_table` and `harm_table`. Chapter 11 uses `outcome_table`, `clock_table`,
`fate_table` and `mutant_table`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .attractor_tables import AttractorTable as AttractorTable
    from .attractor_tables import attractor_table as attractor_table
    from .attractor_tables import harm_table as harm_table
    from .attractor_tables import lifetime_table as lifetime_table
    from .fates import fate_table as fate_table
    from .knockouts import knockout_table as knockout_table
    from .model import Model as Model
    from .output_probabilities import clock_table as clock_table
    from .output_probabilities import mutant_table as mutant_table
    from .output_probabilities import outcome_table as outcome_table
    from .phenotypes import readout as readout
    from .random_controls import control_tables as control_tables
    from .residence_times import exact_residence_table as exact_residence_table
    from .residence_times import residence_table as residence_table
    from .table import Table as Table

# Names load on first use, so that the command does not wait for numba.
_NAMES = {
    "model": "Model",
    "table": "Table",
    "attractor_tables": "AttractorTable attractor_table lifetime_table harm_table",
    "residence_times": "residence_table exact_residence_table",
    "random_controls": "control_tables",
    "knockouts": "knockout_table",
    "output_probabilities": "outcome_table clock_table mutant_table",
    "fates": "fate_table",
    "phenotypes": "readout",
}
_HOMES = {name: home for home, names in _NAMES.items() for name in names.split()}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    raise AttributeError(f"module 'rbnlib.models' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
