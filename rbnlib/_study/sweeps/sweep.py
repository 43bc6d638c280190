"""Repeat an experiment on independent networks: in parallel, resumably, or on a cluster."""

from __future__ import annotations

import functools
import os
import re
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from ... import _arguments, _files
from .cluster import CannotSend, on_cluster
from .fingerprint import Fingerprint, fingerprint
from .progress import progress
from .store import Store
from .task import BARE_ARRAY, Realization, Result, Task
from .threads import on_threads


def sweep(
    experiment: Callable[..., Any],
    realizations: int,
    /,
    *,
    seed: int | Sequence[int] | np.random.Generator,
    jobs: int | None = None,
    store: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    **arguments: Any,
) -> Any:
    """Call `experiment(rng, **arguments)` once for each realization, and stack what it returns.

    The experiment returns numbers or arrays of a fixed shape, or a dict of them. Realization i
    gets a generator that depends only on `seed` and i, so neither the number of workers nor the
    number of realizations changes it. It becomes row i of the result.

    Parameters
    ----------
    experiment : callable
        It takes all its random numbers from `rng`, a `numpy.random.Generator`.
    realizations : int
        How often to call it.
    seed : int, sequence of int or Generator
        Fixes the random numbers of all realizations.
    jobs : int, optional
        The number of threads; all cores by default.
    store : str or path, optional
        A folder that keeps finished realizations. They are used again only for the same seed,
        arguments, code and files, and only if realization 0, which is always computed, agrees.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then do the work.
    **arguments
        Passed on to `experiment`.

    Returns
    -------
    ndarray or dict of ndarray
        The results, with the shape (realizations, ...).

    Raises
    ------
    ValueError
        If the experiment returns no numbers, or not always the same shapes.
    ConnectionError
        If the scheduler cannot be reached.

    Examples
    --------
    >>> import rbnlib
    >>> def distance(rng, k):
    ...     net = rbnlib.random_network(2000, k, seed=rng)
    ...     return rbnlib.measure(net, [0.01, 0.1], steps=200, seed=rng).hamming.mean(axis=1)
    >>> rows = rbnlib.sweep(distance, 10, seed=1, k=3)
    >>> rows.shape
    (10, 2)
    >>> rows.mean(axis=0).round(1)
    array([0.4, 0.4])
    """
    count = _arguments.whole_number("realizations", realizations, minimum=1)
    jobs = joblib.cpu_count() if jobs is None else _arguments.whole_number("jobs", jobs, minimum=1)
    if isinstance(seed, np.random.Generator):
        seed = seed.integers(2**32, size=4).tolist()
    parts = seed if isinstance(seed, Sequence) else [seed]
    entropy = [_arguments.whole_number("seed", part, maximum=2**128) for part in parts]
    task = Task(experiment, dict(sorted(arguments.items())), entropy)
    name = re.sub(r"\W", "", _name_of(experiment))
    identity = fingerprint(task if store is not None or scheduler else None)
    stored = None if store is None else _store_for(_files.expanded(store), name, identity)

    results: dict[int, Result] = {}
    title = name + "".join(f" {x}={arguments[x]}" for x in ("k", "n") if x in arguments)
    bar = progress(None, title, total=count, unit="run")

    def compute(numbers: list[int]) -> None:
        with closing(_run_realizations(task, numbers, jobs, scheduler, identity)) as work:
            for realization in work:
                number, result, _ = realization
                if results:
                    _check_shapes(name, result, next(iter(results.values())))
                results[number] = result
                if stored and number == 0:
                    results.update(stored.open(result) | results)
                elif stored:
                    stored.add(realization)
                bar.update(min(count, len(results)) - bar.n)

    try:
        if stored and stored.may_hold_results():
            compute([0])
        if missing := [i for i in range(count) if i not in results]:
            compute(missing)
    finally:
        bar.close()
        if stored:
            stored.flush()
    stacked = {key: np.stack([results[i][key] for i in range(count)]) for key in results[0]}
    return stacked.get(BARE_ARRAY, stacked)


def _name_of(experiment: Callable[..., Any]) -> str:
    while isinstance(experiment, functools.partial) and not hasattr(experiment, "__name__"):
        experiment = experiment.func
    return getattr(experiment, "__name__", type(experiment).__name__)


def _store_for(root: Path, name: str, identity: Fingerprint) -> Store | None:
    if identity.code is None:
        warnings.warn(
            f"the results of {name} are not stored, because it uses an object that cannot be "
            f"compared between runs: {identity.obstacle}",
            stacklevel=3,
        )
        return None
    return Store(root, name, identity)


def _run_realizations(
    task: Task, numbers: list[int], jobs: int, scheduler: str | None, identity: Fingerprint
) -> Generator[Realization, None, None]:
    left = dict.fromkeys(numbers)
    if scheduler:
        try:
            with closing(on_cluster(task, numbers, scheduler, identity)) as work:
                for realization in work:
                    del left[realization.number]
                    yield realization
        except CannotSend as cause:
            warnings.warn(f"this sweep runs here, not on the cluster: {cause}", stacklevel=4)
    yield from on_threads(task, list(left), jobs)


def _check_shapes(name: str, result: Result, earlier: Result) -> None:
    one = {key: value.shape for key, value in result.items()}
    other = {key: value.shape for key, value in earlier.items()}
    if one != other:
        raise ValueError(f"{name} must always return the same shapes, not {one} and {other}")
