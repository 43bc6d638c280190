"""How far the knock-out of each gene moves all the others, in long synchronous runs."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _arguments, stats
from .._engine.network_arrays import State
from ..network import Network
from ..simulation import measure, time_course
from .random_controls import exact_q
from .run_helpers import Sweep, is_gene, sweep_or_loop, warn_if_long
from .table import Table

_P = 0.01
_BATCHES = 6
_MOST_EXACT_NODES = 12
_TOLERATED_BY_CHANCE = 0.003  # from single runs; above it, each batch gets 64 runs
_CLEAR_FACTOR = 6  # about five errors, where all genes scatter together


def knockout_table(
    net: Network,
    steps: int = 5000,
    state: State = None,
    seed: int = 1,
    *,
    sweep: Sweep | None = None,
) -> Table:
    """Pin each gene at 0 in turn, and measure how far the other genes' q moves, at p = 0.01.

    Up to 12 unpinned nodes the exact chain gives q. Beyond that it comes from six synchronous
    runs. If those scatter, as they do when runs switch between fates, it takes 384 new ones.
    Before a screen of several minutes it gives a `UserWarning`.

    Parameters
    ----------
    net : Network
        The model, with its inputs pinned.
    steps : int
        The steps that are averaged in a run, after a fifth as many that are not.
    state : dict or None
        Each node's chance to start on. None is a random start.
    seed : int
        The source of all random draws.
    sweep : callable, optional
        In a notebook, `study.sweep`, which brings its own seed, workers and store.

    Returns
    -------
    Table
        A row for each gene `knocked_out`, the largest `shift` first; "(none)" repeats the intact
        network. The shift is the mean of abs(q - q_intact) over the other genes. `by_chance` is
        what the scatter of the runs alone would give, and a shift is `clear` if it is six times
        that. There are also its `error`, the gene's `q_when_intact`, and the number of `runs`,
        which is 0 for the exact chain.

    Examples
    --------
    >>> from rbnlib import models
    >>> pair = rbnlib.Network([[], [0]], [[1], [0, 1]], ["Source", "Reader"])
    >>> table = models.knockout_table(pair)
    >>> str(table["knocked_out"][0]), table["shift"].round(2).tolist()
    ('Source', [0.97, 0.0, 0.0])
    """
    steps = _arguments.whole_number("steps", steps, minimum=1)
    names = np.array(net.names)
    genes = is_gene(net)
    knocked_out = ["(none)", *names[genes].tolist()]
    work = _BATCHES * len(knocked_out) * 1.2 * steps
    warn_if_long(f"The screen of {genes.sum()} knock-outs", net, work, "lower steps")
    networks = [net, net, *(net.pin({gene: 0}) for gene in knocked_out[1:])]
    others = np.array([genes & (names != gene) for gene in knocked_out])

    def mean_over_others(gaps: np.ndarray) -> np.ndarray:
        return np.sum(gaps * others, axis=1) / np.maximum(others.sum(axis=1), 1)

    def shifts(screen: np.ndarray) -> np.ndarray:
        q = screen.mean(axis=0)
        return mean_over_others(np.abs(q[1:] - q[0]))

    def shifts_by_chance(screen: np.ndarray) -> np.ndarray:
        error = stats.mean_and_error(screen)[1]
        return mean_over_others(np.sqrt(2 / np.pi) * np.hypot(error[1:], error[0]))

    warnings: list[str] = []
    screen = np.array([[exact_q(one, _P, _MOST_EXACT_NODES, warnings) for one in networks]])
    if np.isfinite(screen).all():
        shift, runs = shifts(screen), 0
        error = by_chance = np.zeros(len(shift))
    else:
        repeat = sweep_or_loop(sweep, seed)
        setting = {"networks": networks, "steps": steps, "state": state}
        screen, runs = repeat(activities, _BATCHES, **setting), _BATCHES
        if shifts_by_chance(screen).max() > _TOLERATED_BY_CHANCE:
            warn_if_long("Repeating the knock-outs with more runs", net, 5 * work, "lower steps")
            screen, runs = repeat(activities_of_64_runs, _BATCHES, **setting), 64 * _BATCHES
        shift, error = stats.mean_and_error(stats.jackknife(shifts, screen))
        by_chance = shifts_by_chance(screen)
        if np.median(by_chance) > 0.01:
            warnings.append(
                "Warning: the runs of the knock-outs have not mixed, and chance alone gives shifts "
                f"of about {np.median(by_chance):.2f}. Rely only on those that are clear, and not "
                "on their order, or raise steps."
            )
    columns: dict[str, ArrayLike] = {
        "knocked_out": knocked_out,
        "shift": shift.round(7),
        "error": error.round(7),
        "q_when_intact": np.append(np.nan, screen[:, 0, genes].mean(axis=0)),
        "by_chance": by_chance.round(7),
        "clear": shift.round(7) > _CLEAR_FACTOR * by_chance,
        "runs": runs,
    }
    return Table(columns, warnings).rows(np.argsort(-shift.round(7), kind="stable"))


def activities(rng: Generator, networks: list[Network], steps: int, state: State) -> list:
    """Each network's q, from one run."""
    return [measure(one, _P, steps, steps // 5, state, rng, hamming=False).q for one in networks]


def activities_of_64_runs(
    rng: Generator, networks: list[Network], steps: int, state: State
) -> list:
    """The same from 64 runs, which `time_course` makes in the time of about five."""
    length = steps + steps // 5
    return [time_course(one, length, _P, state, 64, rng)[-steps:].mean(axis=0) for one in networks]
