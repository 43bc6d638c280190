"""An output's chance late in a time course, against the noise, the clock and each mutation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _arguments, stats
from .._engine.network_arrays import State
from ..network import Network, arrays_of
from ..simulation import time_course
from .environment import some_of
from .phenotypes import nodes_named
from .run_helpers import (
    UPDATES,
    Sweep,
    fading_weights,
    is_clear,
    is_noisy,
    is_random_start,
    sweep_or_loop,
    warn_if_long,
)
from .table import Table, stacked

_BATCHES = 20


def outcome_table(
    net: Network,
    outputs: Sequence[str],
    p: ArrayLike,
    duration: int = 30,
    state: State = None,
    runs: int = 2000,
    seed: int = 1,
    *,
    sweep: Sweep | None = None,
) -> Table:
    """Give each output's outcome: its chance to be on, averaged over the later half of a course.

    The weights of that average fade in and out as sin². The noise lasts to the end, so an outcome
    includes flicker; `fate_table` sets that apart.

    Parameters
    ----------
    net : Network
        The model, with its inputs pinned.
    outputs : list of str
        The nodes to watch.
    p : float or list
        The noise strengths.
    duration, state, runs
        The steps, the start and the runs of `time_course`. The runs are rounded up to fill 20
        batches, whose scatter gives the errors.
    seed : int
        The source of all random draws.
    sweep : callable, optional
        In a notebook, `study.sweep`, which brings its own seed, workers and store.

    Returns
    -------
    Table
        A row for each `p`, `update` and `output`, with its `chance` and `error`. `drift` is the
        most that the chance changes if the course stops sooner, by up to a quarter.

    Raises
    ------
    ValueError
        If an output is unknown.

    Examples
    --------
    >>> from rbnlib import models
    >>> blinker = rbnlib.Network([[0]], [[1, 0]], ["A"])
    >>> models.outcome_table(blinker, ["A"], p=0, state={"A": 1})["chance"].round(1).tolist()
    [0.5, 0.5]
    """
    repeat = sweep_or_loop(sweep, seed)
    parts = []
    for one in np.atleast_1d(_arguments.noise_strengths(p)).tolist():
        batches = _batches([net], outputs, one, duration, state, runs, repeat)[:, :, 0]
        chance, error, drift = _outcome(batches)
        keys = {"output": outputs, "update": np.vstack(UPDATES), "p": one}
        parts.append(Table({**keys, "chance": chance, "error": error, "drift": drift}))
    return stacked(parts, _warnings_on_the_start(net, outputs, state))


def clock_table(
    net: Network,
    outputs: Sequence[str],
    p: float,
    duration: int = 30,
    state: State = None,
    runs: int = 2000,
    seed: int = 1,
    *,
    sweep: Sweep | None = None,
) -> Table:
    """Compare the outcomes with and without the clock, in a course and in one four times as long.

    Parameters
    ----------
    net, outputs, p, duration, state, runs, seed, sweep
        As in `outcome_table`, with a single p.

    Returns
    -------
    Table
        A row for each `duration` and `output`, with the `synchronous` and the `asynchronous`
        outcome, and the `change` from the first to the second. That has an `error` and a `drift`,
        and is `clear` if it exceeds its drift by five errors. A warning names the outcomes that
        differ between the two durations.

    Examples
    --------
    From 00, only the clock lets both genes of a toggle switch be on together.

    >>> from rbnlib import models
    >>> inputs, tables = [[1], [0], [0, 1]], [[1, 0], [1, 0], [0, 0, 0, 1]]
    >>> net = rbnlib.Network(inputs, tables, ["A", "B", "Both"])
    >>> models.clock_table(net, ["Both"], p=0, state={"*": 0})["change"].round(1).tolist()
    [-0.5, -0.5]
    """
    repeat = sweep_or_loop(sweep, seed)
    p = _arguments.probability("p", p)
    parts, courses = [], []
    for steps in (duration, 4 * duration):
        batches = _batches([net], outputs, p, steps, state, runs, repeat)[:, :, 0]
        change, error, drift = _outcome(batches[:, :, 1] - batches[:, :, 0])
        columns = {
            "duration": steps,
            "output": outputs,
            **dict(zip(UPDATES, _outcome(batches)[0], strict=True)),
            "change": change,
            "error": error,
            "drift": drift,
            "clear": is_clear(change, error, drift, runs),
        }
        parts.append(Table(columns))
        courses.append(batches[:, 0])

    change, error = stats.mean_and_error(courses[1] - courses[0])
    is_moving = is_clear(change, error, 0, runs) & (np.abs(change) >= 0.02)
    warnings = []
    if moving := np.compress(is_moving.any(axis=0), outputs).tolist():
        warnings.append(
            f"Warning: at p = {p:g} these outcomes are not final, since a duration of "
            f"{4 * duration} changes them under at least one update: {some_of(moving, 6)}."
        )
    return stacked(parts, warnings)


def mutant_table(
    net: Network,
    outputs: Sequence[str],
    p: float,
    duration: int = 30,
    state: State = None,
    runs: int = 2000,
    seed: int = 1,
    *,
    sweep: Sweep | None = None,
    progress: Callable[[list[Network]], Iterable[Network]] = iter,
) -> Table:
    """Pin each node at 0 and at 1 in turn, and measure how far each outcome moves.

    Before a screen of several minutes it gives a `UserWarning`.

    Parameters
    ----------
    net, outputs, p, duration, state, runs, seed, sweep
        As in `outcome_table`, with a single p.
    progress : callable, optional
        Wraps the loop over the mutants' last steps, as `study.progress` or `tqdm` does.

    Returns
    -------
    Table
        A row for each `gene`, `held_at`, `output` and `update`, but none for a gene's effect on
        itself. The asynchronous rows come first, and among them the largest change.

        - `late_wild_type`, `late_mutant`, `late_change`, `late_error`, `late_drift`: outcomes.
        - `clear`: whether that change exceeds its drift by five errors.
        - `direct`: whether the output's rule reads the gene, or a chain of copies leads from it.
        - `wild_type`, `mutant`, `change`, `error`: the last step alone, which depends on the phase.

    Examples
    --------
    >>> from rbnlib import models
    >>> pair = rbnlib.Network([[], [0]], [[1], [0, 1]], ["Source", "Out"])
    >>> table = models.mutant_table(pair, ["Out"], p=0)
    >>> knock_out = table.where(held_at=0, update="asynchronous")
    >>> knock_out["gene"].tolist(), knock_out["late_change"].round(2).tolist()
    (['Source'], [-1.0])
    """
    repeat = sweep_or_loop(sweep, seed)
    p = _arguments.probability("p", p)
    nodes = nodes_named(net, outputs)
    wild_type = _batches([net], outputs, p, duration, state, runs, repeat)

    gene_of = np.repeat(np.flatnonzero(is_noisy(net)), 2)
    value_of = np.arange(len(gene_of)) % 2
    work = 4 * len(gene_of) * runs * duration  # two passes, and twice the cost without the clock
    warn_if_long(f"The screen of {len(gene_of)} mutants", net, work, "lower runs or duration")
    names = np.array(net.names)
    mutants = [net.pin({gene: value}) for gene in names[is_noisy(net)] for value in (0, 1)]
    screen = _batches(mutants, outputs, p, duration, state, runs, repeat)
    change, error, drift = _outcome(screen - wild_type)  # with the axes mutant, update and output

    before = _course(np.random.default_rng(seed), net, nodes, p, duration, state, runs)[-1]
    rng = np.random.default_rng([seed, 1])
    after = np.array(
        [_course(rng, one, nodes, p, duration, state, runs)[-1] for one in progress(mutants)]
    )
    mutant, update, output = np.indices(change.shape)
    is_direct = np.array([_is_direct_regulator(net, node) for node in nodes])
    columns = {
        "gene": names[gene_of[mutant]],
        "held_at": value_of[mutant],
        "output": np.take(outputs, output),
        "update": np.take(UPDATES, update),
        "wild_type": before,
        "mutant": after,
        "change": after - before,
        "error": np.sqrt((before * (1 - before) + after * (1 - after)) / runs),
        "late_wild_type": _outcome(wild_type)[0],
        "late_mutant": _outcome(screen)[0],
        "late_change": change,
        "late_error": error,
        "late_drift": drift,
        "clear": is_clear(change, error, drift, runs),
        "direct": is_direct[output, gene_of[mutant]],
    }
    table = Table(columns).rows(np.lexsort([-np.abs(change).round(9).ravel(), -update.ravel()]))
    return table.rows(table["gene"] != table["output"])


def _is_direct_regulator(net: Network, output: int) -> np.ndarray:
    """Mask of the nodes that an output reads, or copies through a chain of copies."""
    mask = np.zeros(net.n, bool)
    sources = net.inputs[output]
    while len(sources) == 1 and not mask[sources[0]]:
        mask[sources] = True
        sources = net.inputs[sources[0]]
    mask[net.inputs[output]] = True
    return mask


def _batches(
    networks: list[Network],
    outputs: Sequence[str],
    p: float,
    duration: int,
    state: State,
    runs: int,
    repeat: Sweep,
) -> np.ndarray:
    """Late means, with the axes batch, length of the course, network, update and output."""
    nodes = nodes_named(networks[0], outputs)
    steps = _arguments.whole_number("duration", duration, minimum=1)
    runs = _arguments.whole_number("runs", runs, minimum=1)
    count = min(_BATCHES, runs)
    setting = {"p": p, "steps": steps, "state": state, "runs": math.ceil(runs / count)}
    return repeat(outcomes, count, networks=networks, nodes=nodes, **setting)


def outcomes(
    rng: Generator,
    networks: list[Network],
    nodes: list[int],
    p: float,
    steps: int,
    state: State,
    runs: int,
) -> np.ndarray:
    """One batch: the late mean of each course, and of five shorter ones, down to three quarters."""
    courses = np.stack([_course(rng, one, nodes, p, steps, state, runs) for one in networks], 1)
    means = []
    for length in np.linspace(len(courses), 0.75 * len(courses), 6).astype(int):
        later = courses[length // 2 : length]
        means.append(np.average(later, axis=0, weights=fading_weights(len(later))))
    return np.round(means, 12)


def _course(
    rng: Generator, net: Network, nodes: list[int], p: float, steps: int, state: State, runs: int
) -> np.ndarray:
    """The nodes' chances, with the axes time, update and node."""
    both = [time_course(net, steps, p, state, runs, rng, update=update) for update in UPDATES]
    return np.stack(both, axis=1)[:, :, nodes]


def _outcome(batches: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The value, its error and its drift, from the late means of each batch."""
    values, errors = stats.mean_and_error(batches)
    return values[0], errors[0], np.abs(values - values[0]).max(axis=0)


def _warnings_on_the_start(net: Network, outputs: Sequence[str], state: State) -> list[str]:
    chances = arrays_of(net).start_chances(state)
    keep_their_start = [
        net.names[node]
        for node in nodes_named(net, outputs)
        if 0 < chances[node] < 1 and node in net.inputs[node]
    ]
    if not keep_their_start:
        return []
    all_off = ",".join(f"{name}=0" for name in keep_their_start)
    remedy = f"put {all_off} into your start"
    if is_random_start(net, state):
        remedy = f"set start={all_off},*=0.5"
    return [
        f"Warning: some outputs start at random and read themselves: "
        f"{some_of(keep_their_start, 4)}. Cells that begin with such a fate may just keep it, in "
        f"every mutant too. To avoid that, {remedy}."
    ]
