"""How long a run stays in a basin, and on its attractor, when the noise need not be weak."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _arguments, stats
from .._engine.network_arrays import State
from ..network import Network, arrays_of
from ..simulation import trajectory
from .all_states import numbers_of
from .attractor_tables import AttractorTable, checked_numbers
from .exact_chain import NotConverged, stationary
from .landscape import Landscape
from .run_helpers import Sweep, is_noisy, sweep_or_loop
from .table import Table

_MOST_EXACT_NODES = 16


def residence_table(
    attractors: AttractorTable,
    watched: Sequence[int],
    p: ArrayLike,
    steps: int = 100_000,
    state: State = None,
    realizations: int = 8,
    seed: int = 1,
    *,
    sweep: Sweep | None = None,
) -> Table:
    """Simulate synchronous runs, and measure their stays in some attractors' basins.

    Parameters
    ----------
    attractors : AttractorTable
        The result of `attractor_table`.
    watched : list of int
        The numbers of the attractors.
    p : float or list
        The noise strengths.
    steps, state, realizations : int, dict or None, int
        The length of a run, its start, and the number of runs. A tenth of `steps` comes before
        them, and is not counted.
    seed : int
        The source of all random draws.
    sweep : callable, optional
        In a notebook, `study.sweep`, which brings its own seed, workers and store.

    Returns
    -------
    Table
        A row for each `p` and `attractor`. `lifetime` is the mean number of steps in a row in the
        basin, and NaN if fewer than two runs left it. `in_basin` and `on_attractor` are shares of
        the time. Each has an `_error`.

    Examples
    --------
    A gene that stores a bit loses it after 1/p steps.

    >>> from rbnlib import models
    >>> attractors = models.attractor_table(rbnlib.Network([[0]], [[0, 1]]))
    >>> table = models.residence_table(attractors, [0], p=0.1, steps=10_000)
    >>> table["lifetime"].round().tolist()
    [10.0]
    """
    net, found = attractors.net, attractors.landscape
    watched = checked_numbers(found, watched)
    ps = np.atleast_1d(_arguments.noise_strengths(p))
    steps = _arguments.whole_number("steps", steps, minimum=2)
    repeat = sweep_or_loop(sweep, seed)
    setting = {"net": net, "found": found, "watched": watched, "steps": steps, "state": state}
    runs = [repeat(residence, realizations, p=one, **setting) for one in ps.tolist()]
    measured = {name: np.stack([run[name] for run in runs], axis=1) for name in runs[0]}

    columns: dict[str, ArrayLike] = {"p": ps[:, None], "attractor": watched}
    samples = {
        "lifetime": stats.jackknife(_lifetime, measured["inside"], measured["exits"]),
        "in_basin": measured["inside"],
        "on_attractor": measured["on"],
    }
    for name, values in samples.items():
        columns[name], columns[f"{name}_error"] = stats.mean_and_error(values)

    warnings = []
    is_stuck = np.median(measured["hops"], axis=0) < 10
    if len(found.attractors) > 1 and is_stuck.any():
        stuck = ", ".join(f"{one:g}" for one in ps[is_stuck])
        warnings.append(
            f"Warning: at p = {stuck} a run seldom changes its basin in {steps} steps, so the "
            "simulated shares of the time may depend on the start."
        )
    elsewhere = measured["lost"].mean(axis=0)
    if found.attractors and elsewhere.any():
        warnings.append(
            f"Warning: there are more attractors than we list. At p = {ps[elsewhere.argmax()]:g}, "
            f"the runs spent {100 * elsewhere.max():.3g}% of their time in the basins of others."
        )
    return Table(columns, warnings)


def residence(
    rng: Generator,
    net: Network,
    found: Landscape,
    watched: list[int],
    p: float,
    steps: int,
    state: State,
) -> dict[str, ArrayLike]:
    """What one run does in the watched basins."""
    states = trajectory(net, steps + steps // 10, p, state, rng)[-steps:]
    basin = found.locate(states)
    is_inside = basin[:, None] == watched
    has_left = is_inside[:-1] & ~is_inside[1:]

    glimpses = [one.tobytes() for one in states[::50]]  # enough for a share
    on_attractor = []
    for a in watched:
        cycle = {one.tobytes() for one in found.attractors[a].states}
        on_attractor.append(np.mean([one in cycle for one in glimpses]))
    return {
        "inside": is_inside.mean(axis=0),
        "exits": has_left.sum(axis=0) / steps,
        "on": on_attractor,
        "hops": np.sum(basin[:-1] != basin[1:]),
        "lost": np.mean(basin < 0),
    }


def _lifetime(inside: np.ndarray, exits: np.ndarray) -> np.ndarray:
    return inside.sum(axis=0) / exits.sum(axis=0)


def exact_residence_table(
    attractors: AttractorTable, watched: Sequence[int], p: ArrayLike
) -> Table:
    """What `residence_table` would give for an endless run, from the exact chain.

    Parameters
    ----------
    attractors, watched, p
        As in `residence_table`, with 0 < p < 1.

    Returns
    -------
    Table
        The same rows and columns, without errors. The values are NaN beyond 16 unpinned nodes,
        and also, with a warning, if the chain does not converge.

    Examples
    --------
    >>> from rbnlib import models
    >>> attractors = models.attractor_table(rbnlib.Network([[0]], [[0, 1]]))
    >>> models.exact_residence_table(attractors, [0], p=0.1)["lifetime"].round(6).tolist()
    [10.0]
    """
    net, found = attractors.net, attractors.landscape
    watched = checked_numbers(found, watched)
    ps = np.atleast_1d(_arguments.noise_strengths(p))
    lifetime, in_basin, on_attractor = np.full((3, len(ps), len(watched)), np.nan)
    warnings = []
    if is_noisy(net).sum() <= _MOST_EXACT_NODES:
        try:
            chain = stationary(net, ps)
        except NotConverged as reason:
            warnings.append(f"No exact answer: {reason}.")
        else:
            for i, a in enumerate(watched):
                cycle = numbers_of(arrays_of(net), found.attractors[a].states.T)
                lifetime[:, i] = chain.lifetime(found.basin_of == a)
                in_basin[:, i] = chain.distribution[:, found.basin_of == a].sum(axis=1)
                on_attractor[:, i] = chain.distribution[:, cycle].sum(axis=1)
    values = {"lifetime": lifetime, "in_basin": in_basin, "on_attractor": on_attractor}
    return Table({"p": ps[:, None], "attractor": watched, **values}, warnings)
