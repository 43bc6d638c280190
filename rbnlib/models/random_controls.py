"""A model's response to noise, beside that of random networks with the same in-degrees."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _arguments, stats
from .._engine.network_arrays import State
from ..ensembles import randomized
from ..network import Network
from ..simulation import evolve, measure
from .exact_chain import NotConverged, stationary
from .run_helpers import Sweep, is_gene, is_noisy, is_random_start, sweep_or_loop
from .table import Table, stacked

CONTROLS = ["random wiring", "random wiring and rules"]
_RUNS_PER_CONTROL = 5
_EPISODE_RUNS = 4096
_EPISODE_STEPS = 100  # in each stage of an episode
_TOLERATED_UNSETTLED = 0.01  # the share of a network's episodes

Samples = dict[str, np.ndarray]  # each with a row for each realization


def control_tables(
    net: Network,
    p: ArrayLike,
    steps: int = 20_000,
    burn_in: int = 2000,
    state: State = None,
    realizations: int = 20,
    seed: int = 1,
    *,
    sweep: Sweep | None = None,
) -> tuple[Table, Table, Table]:
    """Measure a model and its random controls under noise, with synchronous update.

    Averages leave out pinned nodes and external inputs. The controls come from `randomized`, with
    `keep_environment`: one kind keeps the rules, and the other draws them anew.

    Parameters
    ----------
    net : Network
        The model, with its inputs pinned.
    p, steps, burn_in, state
        As in `measure`.
    realizations : int
        The number of the model's runs, and of controls of each kind. A control gets five runs.
    seed : int
        The source of all random draws.
    sweep : callable, optional
        In a notebook, `study.sweep`, which brings its own seed, workers and store.

    Returns
    -------
    response : Table
        A row for each kind of `network` and `p`, with the mean `h` (Eq. 4), `frozenness` (Eq. 9)
        and `shift`, each with an `_error`. The shift is the mean of abs(q(p) - q(0)).
        `exact_frozenness` is the model's, up to 16 unpinned nodes.
    ranks : Table
        A row for each `control`, `measure` and `p`, with the `model`'s value and its
        `model_error`, the controls' `median`, and the `rank` with its `error`: the share of the
        controls that have a smaller value. The measures are "h" and "shift", and at the weakest
        noise also "flicker" and "switching". For those, a settled run gets 100 noisy steps, and
        settles again. Switching is the share of runs that end on another attractor. Flicker is a
        run's distance, when the noise stops, from the attractor on which it ends. Controls whose
        runs do not settle are left out of these two ranks, which are NaN if none remains.
    genes : Table
        A row for each `p` and `gene`, the most frozen first: `role`, `q`, `frozenness`, `error`,
        `stays_frozen` (at 80% of (1 - 2p)²), `mixed` (the runs forgot their start) and `exact_q`.

    Examples
    --------
    A gene that inverts itself loses its phase, and keeps its average.

    >>> from rbnlib import models
    >>> blinker = rbnlib.Network([[0]], [[1, 0]])
    >>> response, ranks, genes = models.control_tables(blinker, 0.1, steps=5000, realizations=2)
    >>> model = response.where(network="model")
    >>> model["h"].round(1).tolist(), model["shift"].round(1).tolist()
    ([0.5], [0.0])
    """
    ps = np.atleast_1d(_arguments.noise_strengths(p))
    weakest = int(np.argmin(np.where(ps > 0, ps, np.inf)))
    repeat = sweep_or_loop(sweep, seed)
    setting = {"net": net, "p": ps.tolist(), "steps": steps, "burn_in": burn_in}
    runs, episodes = {}, {}
    for kind in ["model", *CONTROLS]:
        runs[kind] = repeat(response, realizations, control=kind, state=state, **setting)
        episodes[kind] = repeat(
            episode, realizations, net=net, control=kind, p=float(ps[weakest]), state=state
        )
    scattered = repeat(response, max(8, realizations), control="model", state=None, **setting)

    warnings: list[str] = []
    exact = np.array([exact_q(net, one, 16, warnings) for one in ps])
    spread = np.concatenate([scattered["q"], runs["model"]["q"]]).std(axis=0, ddof=1)
    has_had_flips = ps * steps >= 10
    is_mixed = (spread.max(axis=1) <= 0.1) & has_had_flips
    if not is_mixed.all():
        unmixed = ", ".join(f"{one:g}" for one in ps[~is_mixed])
        warnings.append(
            f"Warning: {steps} steps are too short to have mixed at p = {unmixed}. Simulated "
            "results there hold for this start and length, not for an endless run."
        )

    parts = [_ranks(runs, kind, name, ps) for kind in CONTROLS for name in ("h", "shift")]
    left_out = []
    for kind in CONTROLS:
        settles = episodes[kind]["unsettled"] < _TOLERATED_UNSETTLED
        episodes[kind] = {name: values[settles] for name, values in episodes[kind].items()}
        parts += [_ranks(episodes, kind, name, ps[weakest]) for name in ("flicker", "switching")]
        if not settles.all():
            left_out.append(f"{np.sum(~settles)} of {len(settles)} with {kind}")
    ranks = stacked(parts)
    if left_out:
        ranks.warnings.append(
            f"Warning: the ranks by flicker and switching leave out the controls that do not "
            f"settle within {_EPISODE_STEPS} steps: {', and '.join(left_out)}. So they compare the "
            "model with the more orderly controls only."
        )
    distance = runs["model"]["h"][:, weakest].mean()
    flicker, switching = (episodes["model"][name].mean() for name in ("flicker", "switching"))
    if distance > 0.01 + 3 * flicker:
        ranks.warnings.append(
            f"Warning: at p = {ps[weakest]:g} the model has h = {distance:.2g}, but a flicker of "
            f"only {flicker:.2g}. So h and its rank mostly measure slips of phase, or how far "
            "apart its attractors lie, and not how steady each of them is. Within "
            f"{_EPISODE_STEPS} steps, {switching:.0%} of the runs switch to another attractor."
        )
    if (unsettled := episodes["model"]["unsettled"].mean()) >= _TOLERATED_UNSETTLED:
        ranks.warnings.append(
            f"Warning: {unsettled:.0%} of the model's runs repeat no state within "
            f"{_EPISODE_STEPS} steps, so its flicker and its switching can be too large."
        )
    if not is_random_start(net, state):
        anywhere = scattered["h"][:, weakest]
        its_rank = _rank(anywhere.mean(), runs[CONTROLS[0]]["h"][:, weakest])
        ranks.warnings.append(
            "Warning: the ranks belong to your start, which for a control is a state like any "
            f"other. From random starts the model has h = {stats.describe(anywhere)} at p = "
            f"{ps[weakest]:g}, and about {its_rank:.0%} of the controls with random wiring have "
            "less. Long noisy runs may leave the attractor to which your start leads."
        )
    genes = _gene_table(net, ps, runs["model"], is_mixed, exact)
    return _response_table(net, ps, runs, exact, warnings), ranks, genes


def exact_q(net: Network, p: float, most_nodes: int, warnings: list[str]) -> np.ndarray:
    """Each node's q from the exact chain, or NaN. A failure adds to the `warnings`."""
    if is_noisy(net).sum() <= most_nodes and 0 < p < 1:
        try:
            return stationary(net, p).q
        except NotConverged as reason:
            warnings.append(f"No exact answer: {reason}.")
    return np.full(net.n, np.nan)


def _counted(net: Network) -> np.ndarray:
    """The nodes in an average: the genes, or the free inputs if there is nothing else."""
    genes = is_gene(net)
    return genes if genes.any() else is_noisy(net)


def _drawn(rng: Generator, net: Network, control: str) -> Network:
    if control == "model":
        return net
    return randomized(net, rng, keep_rules=control == "random wiring", keep_environment=True)


def response(
    rng: Generator,
    net: Network,
    control: str,
    p: list[float],
    steps: int,
    burn_in: int,
    state: State,
) -> Samples:
    """One run of the model, or the mean of five runs of one control."""
    genes, network = _counted(net), _drawn(rng, net, control)
    results = []
    for _ in range(1 if control == "model" else _RUNS_PER_CONTROL):
        run = measure(network, [0, *p], steps, burn_in, state=state, seed=rng)
        distance = run.hamming[1:, genes].mean(axis=1)
        shift = np.abs(run.q[1:] - run.q[0])[:, genes].mean(axis=1)
        results.append({"h": distance, "shift": shift, "q": run.q[1:], "Ω": run.frozenness[1:]})
    return {name: np.mean([one[name] for one in results], axis=0) for name in results[0]}


def episode(rng: Generator, net: Network, control: str, p: float, state: State) -> dict[str, Any]:
    """Let many runs settle, give them a spell of noise, and let them settle again."""
    genes, network = _counted(net), _drawn(rng, net, control)
    before = evolve(network, _EPISODE_STEPS, 0, state, _EPISODE_RUNS, rng)
    noisy = evolve(network, _EPISODE_STEPS, p, before, seed=rng)
    after = evolve(network, _EPISODE_STEPS, 0, noisy, seed=rng)

    # Walk once around each run's attractor, so that a slip of phase counts for nothing.
    wrong_genes = np.full(_EPISODE_RUNS, genes.sum())
    is_back = np.zeros(_EPISODE_RUNS, bool)
    walking, states = np.arange(_EPISODE_RUNS), after
    for _ in range(_EPISODE_STEPS):
        differences = np.count_nonzero((states != noisy[walking]) & genes, axis=1)
        wrong_genes[walking] = np.minimum(wrong_genes[walking], differences)
        is_back[walking] |= ~np.any((states != before[walking]) & genes, axis=1)
        states = evolve(network, 1, 0, states, seed=0)
        goes_on = np.any(states != after[walking], axis=1)
        walking, states = walking[goes_on], states[goes_on]
        if not len(walking):
            break
    is_unsettled = ~_recurs(network, before)  # such a run would "switch" even without noise
    is_unsettled[walking] = True
    return {
        "flicker": wrong_genes.mean() / genes.sum(),
        "switching": 1 - is_back.mean(),
        "unsettled": is_unsettled.mean(),
    }


def _recurs(net: Network, states: np.ndarray) -> np.ndarray:
    """For each row, whether a noiseless run returns to it within one stage of an episode."""
    has_returned = np.zeros(len(states), bool)
    later = states
    for _ in range(_EPISODE_STEPS):
        later = evolve(net, 1, 0, later, seed=0)
        has_returned |= np.all(later == states, axis=1)
        if has_returned.all():
            break
    return has_returned


def _rank(value: ArrayLike, of_controls: np.ndarray) -> np.ndarray:
    """The share of the controls that have a smaller value. A tie counts half."""
    smaller = np.mean(np.less(of_controls, value), axis=0)
    return smaller + np.mean(of_controls == value, axis=0) / 2


def _ranks(runs: dict[str, Samples], control: str, name: str, p: ArrayLike) -> Table:
    ours, our_error = stats.mean_and_error(runs["model"][name])
    theirs = runs[control][name]
    median = rank = error = np.full(np.shape(ours), np.nan)
    if count := len(theirs):
        median, rank = np.median(theirs, axis=0), _rank(ours, theirs)
        cautious = (rank * count + 1) / (count + 2)  # so that a rank of 0 or 1 has an error too
        from_controls = np.sqrt(cautious * (1 - cautious) / count)
        from_model = (_rank(ours + our_error, theirs) - _rank(ours - our_error, theirs)) / 2
        error = np.hypot(from_controls, from_model)
    columns = {
        "control": control,
        "measure": name,
        "p": p,
        "model": ours,
        "median": median,
        "rank": rank,
        "error": error,
        "model_error": our_error,
    }
    return Table(columns)


def _response_table(
    net: Network, ps: np.ndarray, runs: dict[str, Samples], exact: np.ndarray, warnings: list[str]
) -> Table:
    genes = _counted(net)
    exact_frozenness = np.mean((2 * exact[:, genes] - 1) ** 2, axis=1)
    parts = []
    for kind, run in runs.items():
        columns: dict[str, ArrayLike] = {"network": kind, "p": ps}
        frozenness = run["Ω"][:, :, genes].mean(axis=2)
        for name, samples in ("h", run["h"]), ("frozenness", frozenness), ("shift", run["shift"]):
            columns[name], columns[f"{name}_error"] = stats.mean_and_error(samples)
        columns["exact_frozenness"] = exact_frozenness if kind == "model" else np.nan
        parts.append(Table(columns))
    return stacked(parts, warnings)


def _gene_table(
    net: Network, ps: np.ndarray, run: Samples, is_mixed: np.ndarray, exact: np.ndarray
) -> Table:
    omega, error = stats.mean_and_error(run["Ω"])  # a row for each p
    strength = ps[:, None]
    least_frozen = np.where(strength < 0.5, 0.8 * (1 - 2 * strength) ** 2, np.inf)
    role = np.select([is_gene(net), is_noisy(net)], ["gene", "input"], "pinned")
    order = np.lexsort([-omega.sum(axis=0).round(9), ~is_noisy(net)])  # pinned nodes come last
    columns = {
        "gene": np.take(net.names, order),
        "role": role[order],
        "p": strength,
        "q": run["q"].mean(axis=0)[:, order],
        "frozenness": omega[:, order],
        "error": error[:, order],
        "stays_frozen": omega[:, order] >= least_frozen,
        "mixed": is_mixed[:, None],
        "exact_q": exact[:, order],
    }
    return Table(columns)
