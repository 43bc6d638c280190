"""What the analyses share: repeating an experiment, waiting for rest, and judging a difference."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from .. import _arguments
from .._engine.network_arrays import State
from .._engine.rules import FREE
from ..network import Network, arrays_of
from ..simulation import evolve

# Called as `Study.sweep` is. Its seed depends on the experiment's name and on its scalar
# arguments, so renaming an experiment, or one of those, changes released numbers.
Sweep = Callable[..., Any]

UPDATES = ["synchronous", "asynchronous"]
PATIENCE = 500  # steps that a run without the clock gets to reach a fixed point
_LONG_WAIT = 180  # seconds


def sweep_or_loop(sweep: Sweep | None, seed: int) -> Sweep:
    """The caller's sweep, or else a plain loop that draws from `seed`."""
    rng = _arguments.generator(seed)

    def loop(experiment: Callable[..., Any], count: int, /, **arguments: Any) -> Any:
        count = _arguments.whole_number("realizations", count, minimum=1)
        results = [experiment(child, **arguments) for child in rng.spawn(count)]
        if isinstance(results[0], dict):
            return {key: np.array([result[key] for result in results]) for key in results[0]}
        return np.array(results)

    return sweep or loop


def is_noisy(net: Network) -> np.ndarray:
    """Mask of the nodes that are not pinned."""
    return arrays_of(net).pins == FREE


def is_gene(net: Network) -> np.ndarray:
    """Mask of the nodes that are neither pinned nor external inputs."""
    return is_noisy(net) & ~net.is_input


def is_random_start(net: Network, state: State) -> bool:
    """Whether every node that is not pinned starts by the toss of a fair coin."""
    return bool(np.all(arrays_of(net).start_chances(state)[is_noisy(net)] == 0.5))


def is_fixed_point(net: Network, states: np.ndarray) -> np.ndarray:
    """For each row, whether no rule changes it."""
    return np.all(evolve(net, 1, state=states, seed=0) == states, axis=1)


def settle_without_clock(net: Network, states: np.ndarray, rng: Generator) -> np.ndarray:
    """Each row after `PATIENCE` noiseless asynchronous steps. Runs that are at rest stop early."""
    states = states.copy()
    moving = np.arange(len(states))
    time = 0
    while len(moving) and time < PATIENCE:
        steps = min(max(4, time), PATIENCE - time)
        states[moving] = evolve(net, steps, state=states[moving], seed=rng, update="asynchronous")
        moving = moving[~is_fixed_point(net, states[moving])]
        time += steps
    return states


def fading_weights(count: int) -> np.ndarray:
    """Weights that rise and fall as sin², so that an average hardly depends on a swing's phase."""
    place = (np.arange(count) + 0.5) / count
    return np.sin(np.pi * place) ** 2


def share_error(share: np.ndarray, runs: int) -> np.ndarray:
    """The binomial error, but at least one run's weight."""
    return np.sqrt(np.maximum(share * (1 - share), 1 / runs) / runs)


def is_clear(change: np.ndarray, error: np.ndarray, drift: Any, runs: int) -> np.ndarray:
    """Whether a change exceeds its drift by five errors. No error is below one run's weight."""
    return np.abs(change) > drift + 5 * np.maximum(error, 1 / runs)


def warn_if_long(what: str, net: Network, steps: float, advice: str) -> None:
    """Warn before work that costs as much as `steps` steps of `measure`, if that is minutes."""
    seconds = steps * (7e-9 * net.n + 2e-9 * len(arrays_of(net).rules.gates))  # roughly
    if seconds > _LONG_WAIT:
        minutes = float(f"{seconds / 60:.1g}")
        warnings.warn(
            f"{what} takes roughly {minutes:.0f} minutes on one core. To shorten it, {advice}.",
            stacklevel=3,
        )
