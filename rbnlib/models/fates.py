"""Flicker and fate: what noise does to an output while it lasts, and what remains when it stops."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import _arguments, stats
from .._engine.network_arrays import State
from ..network import Network
from ..simulation import evolve
from .environment import some_of
from .phenotypes import readout
from .run_helpers import UPDATES, fading_weights, is_clear, is_fixed_point, share_error
from .table import Table, stacked

_WORTH_A_WARNING = 0.02  # a change of an output's chance
_CLOCK = {"synchronous": "with the clock", "asynchronous": "without the clock"}


class _Runs(NamedTuple):
    """Each run's outputs at three times, shape (runs, outputs), and where it ends."""

    at_end_of_noise: np.ndarray
    nearly_settled: np.ndarray
    settled: np.ndarray
    is_moving: np.ndarray
    last_state: np.ndarray


def fate_table(
    net: Network,
    outputs: Sequence[str],
    p: float,
    duration: int = 30,
    state: State = None,
    runs: int = 2000,
    seed: int = 1,
    *,
    phenotypes: Mapping[str, str] | None = None,
) -> Table:
    """Give each output's chance without noise, under noise, and after the noise has stopped.

    Runs get `duration` steps of noise. Then they settle without it, for eight times as long, and
    at least 240 steps. Values are averages over a stretch of time, so that a cycle's phase hardly
    matters: `noisy` over half a duration, centred on its end, and the others over the last quarter
    of the settling.

    Parameters
    ----------
    net : Network
        The model, with its inputs pinned.
    outputs : list of str
        The nodes to watch.
    p : float
        The noise strength.
    duration, state, runs, seed
        The steps of noise, and as in `evolve`.
    phenotypes : dict, optional
        Formulas by name, such as ``{"invasive": "EMT & !Metastasis"}``. Each gets rows as an
        output does.

    Returns
    -------
    Table
        A row for each `update` and `output`. These columns each have an `_error`:

        - `noiseless`, `noisy`, `settled`: the chance to be on.
        - `flicker` is noisy - settled, and `fate` is settled - noiseless. That is only the net
          change, in which opposite switches cancel.
        - `switched`: runs that came to rest without noise get the noise, and settle again. Among
          those that rest again, this is the share whose output differs. NaN if there are none.

        `effect` says what is clear: "flicker", "net change", "both" or "none clear". That takes
        five errors, beyond what the runs' own motion could explain. `drift` is how much the settled
        values still changed in the last quarter. `moving` is the share of the runs that end on no
        fixed point, without noise or after it, whichever is larger. The `warnings` tell of those.

    Raises
    ------
    ValueError
        If an output is unknown, or a phenotype cannot be read.

    Examples
    --------
    A constant gene only flickers. A gene that stores a bit changes its fate.

    >>> from rbnlib import models
    >>> net = rbnlib.Network([[], [1]], [[1], [0, 1]], ["Constant", "Memory"])
    >>> table = models.fate_table(net, net.names, p=0.05, state={"*": 1})
    >>> table.where(update="asynchronous")["effect"].tolist()
    ['flicker', 'net change']
    """
    read = readout(net, outputs, phenotypes)
    names = np.array([*outputs, *(phenotypes or {})])
    p = _arguments.probability("p", p)
    duration = _arguments.whole_number("duration", duration, minimum=1)
    rng = _arguments.generator(seed)
    start = evolve(net, 0, 0, state, runs, rng)

    parts, moving, too_early, drifting = [], [], [], []
    for update in UPDATES:
        shared = int(rng.integers(2**63))  # with the same ticks, the two differ by the noise alone
        clean, noisy = (
            _follow(net, start, strength, duration, read, update, np.random.default_rng(shared))
            for strength in (0, p)
        )
        columns = _columns(clean, noisy)
        columns["moving"] = share = max(clean.is_moving.mean(), noisy.is_moving.mean())
        columns["switched"], columns["switched_error"] = _switched(
            net, clean, p, duration, read, update, np.random.default_rng([shared, 1])
        )
        parts.append(Table({"update": update, "output": names, **columns}))

        where = _CLOCK[update]
        if share:
            moving.append(f"{100 * share:.3g}% {where}")
        if late := names[_differ(clean.at_end_of_noise, clean.settled)].tolist():
            too_early.append(f"{some_of(late, 4)} {where}")
        is_drifting = _differ(clean.nearly_settled, clean.settled)
        is_drifting |= _differ(noisy.nearly_settled, noisy.settled)
        if is_drifting.any():
            drifting.append(f"{some_of(names[is_drifting].tolist(), 4)} {where}")

    warnings = []
    if moving:
        warnings.append(
            f"Warning: some runs reach no fixed point in {4 * _quarter(duration)} steps without "
            f"noise: up to {', and '.join(moving)}. They are on a cycle, or have not settled yet, "
            "so their settled values are shares of the time, and not fates."
        )
    if drifting:
        warnings.append(
            f"Warning: these outputs have not settled, or swing too slowly to be averaged: "
            f"{'; '.join(drifting)}. Raise duration."
        )
    if too_early:
        warnings.append(
            f"Warning: even without noise, these outputs are not at their settled values by t = "
            f"{duration}: {'; '.join(too_early)}. So the gap between noisy and settled is not all "
            "flicker. Raise duration."
        )
    return stacked(parts, warnings)


def _quarter(duration: int) -> int:
    """A quarter of the steps in which runs settle."""
    return 2 * max(duration, 30)


def _follow(
    net: Network,
    start: np.ndarray,
    p: float,
    duration: int,
    read: Callable[[np.ndarray], np.ndarray],
    update: str,
    rng: Generator,
) -> _Runs:
    def averaged(states: np.ndarray, p: float, count: int) -> tuple[np.ndarray, ...]:
        """The mean outputs over `count` states from these on, the middle state, and the last."""
        weights = fading_weights(count)
        total = weights[0] * read(states)
        middle = states
        for time in range(1, count):
            states = evolve(net, 1, p, states, seed=rng, update=update)
            total += weights[time] * read(states)
            if time == count // 2:
                middle = states
        return (total / weights.sum()).round(12), middle, states

    reach, quarter = duration // 4, _quarter(duration)
    states = evolve(net, duration - reach, p, start, seed=rng, update=update)
    at_end_of_noise, states, _ = averaged(states, p, 2 * reach + 1)
    states = evolve(net, 2 * quarter, 0, states, seed=rng, update=update)

    nearly_settled = read(states).astype(float)
    settled = nearly_settled.copy()
    is_moving = ~is_fixed_point(net, states)
    if is_moving.any():
        nearly_settled[is_moving], _, later = averaged(states[is_moving], 0, quarter + 1)
        settled[is_moving], _, states[is_moving] = averaged(later, 0, quarter + 1)
    return _Runs(at_end_of_noise, nearly_settled, settled, ~is_fixed_point(net, states), states)


def _switched(
    net: Network,
    clean: _Runs,
    p: float,
    duration: int,
    read: Callable[[np.ndarray], np.ndarray],
    update: str,
    rng: Generator,
) -> tuple[ArrayLike, ArrayLike]:
    """The share of resting runs in which noise changes each output for good, and its error."""
    before = clean.last_state[~clean.is_moving]
    if not len(before):
        return np.nan, np.nan
    after = _follow(net, before, p, duration, read, update, rng)
    differs = (read(after.last_state) != read(before))[~after.is_moving]
    if not len(differs):
        return np.nan, np.nan
    share = differs.mean(axis=0)
    return share, share_error(share, len(differs))


def _columns(clean: _Runs, noisy: _Runs) -> dict[str, ArrayLike]:
    samples = {
        "noiseless": clean.settled,
        "noisy": noisy.at_end_of_noise,
        "settled": noisy.settled,
        "flicker": noisy.at_end_of_noise - noisy.settled,
        "fate": noisy.settled - clean.settled,
    }
    columns, runs = {}, len(clean.settled)
    for name, values in samples.items():
        columns[name], error = stats.mean_and_error(values)
        columns[f"{name}_error"] = np.maximum(error, 1 / runs)  # even if all runs agree

    drift = sum(np.abs(np.mean(one.settled - one.nearly_settled, axis=0)) for one in (clean, noisy))
    # What still changes after the duration without any noise cannot count as flicker.
    delay = np.abs(np.mean(clean.settled - clean.at_end_of_noise, axis=0))
    flickers = is_clear(columns["flicker"], columns["flicker_error"], drift + delay, runs)
    changes_fate = is_clear(columns["fate"], columns["fate_error"], drift, runs)
    cases = [flickers & changes_fate, flickers, changes_fate]
    effect = np.select(cases, ["both", "flicker", "net change"], "none clear")
    return columns | {"effect": effect, "drift": drift}


def _differ(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """For each output, whether it changes clearly, and by enough to matter."""
    change, error = stats.mean_and_error(later - earlier)
    return is_clear(change, error, 0, len(later)) & (np.abs(change) >= _WORTH_A_WARNING)
