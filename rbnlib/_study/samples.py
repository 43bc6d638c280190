"""Arrange what was measured on single networks as a table, with a row for each network and p."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def sample_columns(
    measured: Mapping[int, Mapping[str, ArrayLike]],
    n: int | Mapping[int, int],
    p: ArrayLike,
    seed: int,
) -> dict[str, list[Any]]:
    """The columns of `Study.samples`, which describes the arguments."""
    strengths = np.ravel(p).tolist()
    if len({tuple(named) for named in measured.values()}) > 1:
        raise ValueError("a table of samples needs the same columns for every K")
    columns: dict[str, list[Any]] = defaultdict(list, n=[], k=[], p=[], seed=[], realization=[])
    for k, named in measured.items():
        networks = max((len(np.asarray(values)) for values in named.values()), default=0)
        rows = networks * len(strengths)
        columns["n"] += [n[k] if isinstance(n, Mapping) else n] * rows
        columns["k"] += [k] * rows
        columns["p"] += strengths * networks
        columns["seed"] += [seed] * rows
        columns["realization"] += np.repeat(np.arange(networks), len(strengths)).tolist()
        for name, values in named.items():
            columns[name] += _by_row(name, np.asarray(values), networks, len(strengths))
    return dict(columns)


def _by_row(name: str, values: np.ndarray, networks: int, strengths: int) -> list[Any]:
    if values.shape == (networks,):
        return np.repeat(values, strengths).tolist()
    if values.shape == (networks, strengths):
        return values.ravel().tolist()
    raise ValueError(
        f"the column {name!r} must have the shape {(networks, strengths)} or {(networks,)}, "
        f"not {values.shape}"
    )
