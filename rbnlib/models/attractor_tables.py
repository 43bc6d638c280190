"""A model's attractors as a table: where a start leads, how long each lives, and what ends it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from warnings import warn

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _arguments
from .._engine.network_arrays import State
from ..network import Network
from ..simulation import evolve, trajectory
from .environment import some_of
from .fixed_points import SearchTooLong, fixed_points
from .landscape import Landscape, landscape
from .run_helpers import (
    PATIENCE,
    Sweep,
    is_fixed_point,
    is_gene,
    is_noisy,
    is_random_start,
    settle_without_clock,
    share_error,
    sweep_or_loop,
)
from .table import Table

_RUNS_WITHOUT_CLOCK = 1000  # from the start, and at most after each flip
_TICKS_PER_STEP = 10**7  # in the runs after all flips together: some seconds' work
_MANY_CYCLES = 100


class AttractorTable(Table):
    """A `Table` with a row for each attractor, as `attractor_table` and `lifetime_table` return it.

    Parameters
    ----------
    columns, warnings
        As for `Table`.

    Attributes
    ----------
    net : Network
        The network.
    landscape : Landscape
        The attractors themselves, in the order of the rows, and the rates between them.
    """

    def __init__(
        self,
        columns: Mapping[str, ArrayLike],
        warnings: Iterable[str],
        net: Network,
        landscape: Landscape,
    ) -> None:
        super().__init__(columns, warnings)
        self.net = net
        self.landscape = landscape

    def lumped_rates(self, attractors: Sequence[int]) -> np.ndarray:
        """The rates between some attractors, and in a last row and column, all others as one.

        The others count by their `share_of_time`, so this needs the table of `lifetime_table`.

        Parameters
        ----------
        attractors : list of int
            The numbers of those to keep apart.

        Returns
        -------
        ndarray, shape (len(attractors) + 1, len(attractors) + 1)
            The rate from each row to each column. Exits to unlisted attractors go to the last.
        """
        found = self.landscape
        kept = checked_numbers(found, attractors)
        group = np.full(len(found.attractors), len(kept))
        group[kept] = np.arange(len(kept))
        members = group == np.arange(len(kept) + 1)[:, None]
        weights = members * (self["share_of_time"] + 1e-15)  # alike, if none has a share
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-15)
        rates = weights @ found.rates @ members.T
        rates[:-1, -1] += found.lost[kept]
        np.fill_diagonal(rates, 0)
        return rates.round(9)


def checked_numbers(found: Landscape, attractors: Sequence[int]) -> list[int]:
    last = len(found.attractors) - 1
    return [_arguments.whole_number("attractor", a, maximum=last) for a in attractors]


def attractor_table(
    net: Network,
    state: State = None,
    starts: int = 200,
    seed: int = 1,
    *,
    max_attractors: int = 500,
    max_steps: int = 5000,
    max_fixed_points: int = 10_000,
) -> AttractorTable:
    """List the synchronous attractors, and where a start leads with the clock and without.

    Parameters
    ----------
    net : Network
        The model, with its inputs pinned.
    state : dict or None
        Each node's chance to start on, as in `trajectory`. None is a random start.
    starts, seed, max_attractors, max_steps : int
        As in `landscape`, which gets all fixed points and `starts` draws from `state` to include.
    max_fixed_points : int
        Beyond this number, only those fixed points are listed that the landscape finds.

    Returns
    -------
    AttractorTable
        A row for each `attractor`, the largest basin first, with its `period` and:

        - `basin`, `basin_error`: its share of all states. Exact up to 20 unpinned nodes.
        - `share`: the share of `starts` random starts that lead to it.
        - `rate_of_leaving`, `lifetime_at_0.001`: r, and 1/(r p) for that p.
        - `from_start`, `from_start_without_clock`, each with an `_error`: the share of the
          noiseless runs from `state` that end on it. The second is NaN for a cycle.
        - `outputs_on`: up to three outputs that are always on in it: genes that no other reads.

    Examples
    --------
    From 00, the clock keeps a toggle switch on its cycle. Without the clock it decides.

    >>> from rbnlib import models
    >>> toggle = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]], ["A", "B"])
    >>> table = models.attractor_table(toggle, {"A": 0, "B": 0})
    >>> table["period"].tolist(), table["from_start"].tolist()
    ([2, 1, 1], [1.0, 0.0, 0.0])
    >>> table["from_start_without_clock"].round(1).tolist()
    [nan, 0.5, 0.5]
    """
    starts = _arguments.whole_number("starts", starts, minimum=1)
    fixed, warnings = _all_fixed_points(net, max_fixed_points)
    own_starts = []
    if not is_random_start(net, state):
        rng = _arguments.generator(seed)
        own_starts = [trajectory(net, 0, state=state, seed=rng)[0] for _ in range(starts)]
    limits = {"max_attractors": max_attractors, "max_steps": max_steps}
    found = landscape(net, starts, seed, include=[*fixed, *own_starts], **limits)
    warnings += [f"Warning: the list is incomplete. {limit}" for limit in found.limits]

    rng = _arguments.generator(seed)
    periods = np.array([one.period for one in found.attractors], int)
    share, basin_error = found.basins, share_error(found.basins, starts)
    if found.basin_of is not None:  # the basins are exact
        share = _shares(found, rng.random((starts, net.n)) < 0.5)
        basin_error = np.zeros(len(periods))

    with_clock, its_error = found.basins, basin_error
    if own_starts:
        with_clock = _shares(found, np.array(own_starts))
        its_error = share_error(with_clock, starts)
    ends = settle_without_clock(net, evolve(net, 0, 0, state, _RUNS_WITHOUT_CLOCK, rng), rng)
    at_rest = is_fixed_point(net, ends)
    without_clock = np.where(periods == 1, _shares(found, ends[at_rest]) * at_rest.mean(), np.nan)

    leaving = found.rates.sum(axis=1) + found.lost
    with np.errstate(divide="ignore"):
        lifetimes = 1 / (leaving * 0.001)
    columns = {
        "attractor": np.arange(len(periods)),
        "period": periods,
        "basin": found.basins,
        "basin_error": basin_error,
        "share": share,
        "rate_of_leaving": leaving,
        "lifetime_at_0.001": lifetimes,
        "from_start": with_clock,
        "from_start_error": its_error,
        "from_start_without_clock": without_clock,
        "from_start_without_clock_error": share_error(without_clock, _RUNS_WITHOUT_CLOCK),
        "outputs_on": _outputs_on(net, found),
    }
    table = AttractorTable(columns, warnings, net, found)
    table.warnings += _warnings_on_the_start(table, moving=1 - at_rest.mean())
    return table


def _all_fixed_points(net: Network, max_count: int) -> tuple[list[np.ndarray], list[str]]:
    """All fixed points, or else none and a warning."""
    max_count = _arguments.whole_number("max_fixed_points", max_count)
    try:
        return list(fixed_points(net, max_count=max_count)), []
    except SearchTooLong:
        cause = "the search for all fixed points took too long"
    except ValueError:
        cause = f"there are more than {max_count} fixed points"
    return [], [f"Warning: {cause}, so their list may be incomplete. Pinning nodes can help."]


def _is_output(net: Network) -> np.ndarray:
    """Mask of the genes that no other node reads."""
    is_output = is_gene(net)
    for node, sources in enumerate(net.inputs):
        is_output[[source for source in sources if source != node]] = False
    return is_output


def _outputs_on(net: Network, found: Landscape) -> np.ndarray:
    """For each attractor, a few names by which a reader can recognise it as a fate."""
    is_output = _is_output(net)
    names = np.array(net.names)
    on = [names[is_output & one.frozen & (one.state == 1)].tolist() for one in found.attractors]
    return np.array([some_of(some, 3) if some else "" for some in on], str)


def _shares(found: Landscape, states: np.ndarray) -> np.ndarray:
    """The share of the rows that lie in each attractor's basin."""
    if not len(states):
        return np.zeros(len(found.attractors))
    basins = found.locate(states)
    return np.bincount(basins[basins >= 0], minlength=len(found.attractors)) / len(states)


def _warnings_on_the_start(table: Table, moving: float) -> list[str]:
    """Warn if a fixed point's share of the runs depends much on the clock."""
    gap = np.abs(table["from_start"] - table["from_start_without_clock"])
    error = np.hypot(table["from_start_error"], table["from_start_without_clock_error"])
    if not np.any(gap > np.maximum(0.1, 4 * error)):
        return []

    def ends(head: str) -> str:
        texts = []
        for a in np.argsort(-table[head], kind="stable"):
            share, outputs = table[head][a], table["outputs_on"][a]
            if share > 0:
                name = f"cycle no. {a}" if table["period"][a] > 1 else f"fixed point no. {a}"
                details = f"{share:.0%}: {outputs}" if outputs else f"{share:.0%}"
                texts.append(f"{name} ({details})")
        return some_of(texts, 4)

    text = (
        f"Warning: where the start leads depends on the clock. With it: {ends('from_start')}. "
        f"Without it: {ends('from_start_without_clock')}."
    )
    if moving:
        text += f" {100 * moving:.3g}% of those runs reach no fixed point within {PATIENCE} steps."
    return [text]


def lifetime_table(
    attractors: AttractorTable, seed: int = 1, *, sweep: Sweep | None = None
) -> AttractorTable:
    """Add to a table of attractors their shares of the time, and what they do without the clock.

    Before it tests more than 100 cycles it gives a `UserWarning`.

    Parameters
    ----------
    attractors : AttractorTable
        The result of `attractor_table`.
    seed : int
        The source of the asynchronous runs.
    sweep : callable, optional
        In a notebook, `study.sweep`, which brings its own seed, workers and store.

    Returns
    -------
    AttractorTable
        The same rows and warnings, and these further columns:

        - `share_of_time`: under weak noise and the clock, in the long run.
        - `falls_without_clock`: for a cycle, the share of 20 noiseless asynchronous runs of 500
          steps that fall from it to a fixed point.
        - `rate_without_clock` and its `_error`: for a fixed point, `rate_of_leaving` under
          asynchronous update. That is the sum, over all genes, of the chance that a run is not
          back within 500 steps after the gene's flip. NaN for a cycle.
        - `output_rate_without_clock` and its `_error`: the same, for those runs in which an output
          then differs. Outputs are the genes that no other reads. NaN if there are none.

    Examples
    --------
    Without the clock, a flipped gene of a toggle switch is put right half of the time.

    >>> from rbnlib import models
    >>> toggle = rbnlib.Network([[1], [0]], [[1, 0], [1, 0]])
    >>> fixed = models.lifetime_table(models.attractor_table(toggle)).where(period=1)
    >>> fixed["rate_of_leaving"].tolist(), fixed["rate_without_clock"].round(1).tolist()
    ([2.0, 2.0], [1.0, 1.0])
    """
    net, found = attractors.net, attractors.landscape
    is_cycle = attractors["period"] > 1
    fallen = np.zeros(len(is_cycle))
    if on_cycles := [one.state for one in found.attractors if one.period > 1]:
        if len(on_cycles) > _MANY_CYCLES:
            warn(f"The test of {len(on_cycles)} cycles may take minutes.", stacklevel=2)
        runs = sweep_or_loop(sweep, seed)(falls, 20, net=net, states=on_cycles, steps=PATIENCE)
        fallen[is_cycle] = runs.mean(axis=0)

    rate, error = np.full((2, len(is_cycle), 2), np.nan)  # of all exits, and of an output's
    rng = _arguments.generator(seed)
    ticks_per_round = max(1, np.sum(~is_cycle) * is_noisy(net).sum() * net.n)
    runs_per_flip = int(np.clip(_TICKS_PER_STEP // ticks_per_round, 4, _RUNS_WITHOUT_CLOCK))
    for a in np.flatnonzero(~is_cycle):
        rate[a], error[a] = _rate_without_clock(net, found.attractors[a].state, runs_per_flip, rng)

    shares, depends_on_start = _shares_of_time(found)
    warnings = list(attractors.warnings)
    if (clocked := shares[fallen > 0].sum()) >= 0.1:
        warnings.append(
            f"Warning: under weak noise the cycles that need the clock take {clocked:.0%} of the "
            "time. Without the clock, the shares of the time are different."
        )
    if found.lost.any():
        lost = found.lost.sum() / attractors["rate_of_leaving"].sum()
        warnings.append(
            f"Warning: {lost:.0%} of the exits could not be followed to a listed attractor. The "
            "weak-noise shares of the time ignore them, and can be too large by any factor."
        )
    elif depends_on_start:
        warnings.append(
            "Warning: some attractors cannot reach each other by single flips. The weak-noise "
            "shares of the time then hold for random starts and times well below 1/p². Later, "
            "double flips change them."
        )
    added = {
        "share_of_time": shares,
        "falls_without_clock": fallen,
        "rate_without_clock": rate[:, 0],
        "rate_without_clock_error": error[:, 0],
        "output_rate_without_clock": rate[:, 1],
        "output_rate_without_clock_error": error[:, 1],
    }
    return AttractorTable(attractors | added, warnings, net, found)


def falls(rng: Generator, net: Network, states: list[np.ndarray], steps: int) -> list[bool]:
    """For each state, whether one asynchronous run from it ends on a fixed point."""
    result = []
    for state in states:
        last = trajectory(net, steps, 0, state, rng, update="asynchronous")[-1]
        following = trajectory(net, 1, 0, last)[-1]
        result.append(np.array_equal(following, last))
    return result


def _rate_without_clock(
    net: Network, fixed_point: np.ndarray, runs: int, rng: Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The rates of all exits and of those that change an output, and their errors."""
    # Each gene ticks once per step, so its errors come at the rate p, as with the clock.
    genes = np.repeat(np.flatnonzero(is_noisy(net)), runs)
    flipped = np.tile(fixed_point, (len(genes), 1))
    flipped[np.arange(len(genes)), genes] ^= 1
    differs = settle_without_clock(net, flipped, rng) != fixed_point
    is_output = _is_output(net)
    has_left = np.array([differs.any(axis=1), differs[:, is_output].any(axis=1)])
    harm = has_left.reshape(2, -1, runs).mean(axis=2)
    if not is_output.any():
        harm[1] = np.nan
    variance = np.sum(harm * (1 - harm), axis=1) / (runs - 1)
    return harm.sum(axis=1), np.maximum(np.sqrt(variance), 1 / runs)


def _shares_of_time(found: Landscape) -> tuple[np.ndarray, bool]:
    """Run the chain of hops from random starts for very long. Also: does the start still matter?"""
    leaving = found.rates.sum(axis=1) + found.lost
    moves = found.rates / (2 * leaving.max(initial=1))  # the chances to hop, in some short moment
    chances = moves + np.diag(1 - moves.sum(axis=1))  # with the chances to stay
    for _ in range(40):  # each squaring doubles the time
        chances = chances @ chances
        chances /= chances.sum(axis=1, keepdims=True)  # against rounding errors
    shares = (found.basins / (found.basins.sum() or 1) @ chances).round(9)
    return shares, bool(np.any(np.abs(chances - shares) > 1e-6))


def harm_table(attractors: AttractorTable, examined: int | None, also: Sequence[int] = ()) -> Table:
    """Split an attractor's rate of leaving by the gene that errs, under synchronous update.

    Parameters
    ----------
    attractors : AttractorTable
        The result of `attractor_table`.
    examined : int or None
        The number of an attractor. None, for a table without any, gives no harm.
    also : list of int
        Attractors that each get a column `from_NUMBER`, with the genes' harm to them.

    Returns
    -------
    Table
        A row for each `gene`, the most harmful first. `harm` is the share of its errors that lead
        out of the basin. `leads_to` lists the attractors where they end, with spaces between them;
        "unlisted" stands for any that the table lacks.

    Raises
    ------
    ValueError
        If the table has no attractor of such a number.

    Examples
    --------
    >>> from rbnlib import models
    >>> memory = rbnlib.Network([[0], [0]], [[0, 1], [0, 1]], ["Memory", "Reader"])
    >>> models.harm_table(models.attractor_table(memory), 0)["harm"].tolist()
    [1.0, 0.0]
    """
    names = attractors.net.names
    harm = np.zeros(len(names))
    leads_to: list[list[str]] = [[] for _ in names]
    if examined is not None:
        for target, by_gene in _exits(attractors, examined).items():
            harm += by_gene
            for gene in np.flatnonzero(by_gene):
                leads_to[gene].append(target)
    columns: dict[str, ArrayLike] = {"gene": names, "harm": harm.round(7)}
    for a in also:
        columns[f"from_{a}"] = sum(_exits(attractors, a).values())
    columns["leads_to"] = [" ".join(targets) for targets in leads_to]
    return Table(columns).rows(np.argsort(-harm.round(7), kind="stable"))


def _exits(attractors: AttractorTable, number: int) -> dict[str, np.ndarray]:
    """For each place to which errors lead, the share of each gene's errors that go there."""
    net, found = attractors.net, attractors.landscape
    (origin,) = checked_numbers(found, [number])
    exits = {str(b): found.causes[a, b] for a, b in sorted(found.causes) if a == origin}
    exits["unlisted"] = np.zeros(net.n)
    if found.lost[origin]:
        for gene in np.flatnonzero(is_noisy(net)):
            flipped = found.attractors[origin].states.copy()
            flipped[:, gene] ^= 1
            exits["unlisted"][gene] = np.mean(found.locate(flipped) < 0)
    return exits
