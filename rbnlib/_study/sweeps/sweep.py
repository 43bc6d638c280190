"""Repeat an experiment on independent networks: in parallel, resumably, or on a cluster."""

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
from .task import ONLY, Realization, Result, Task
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
    jobs
        The number of threads; all cores by default.
    store
        A folder that keeps finished realizations. They are used again only for the same seed,
        arguments, code and files, and only if realization 0, which is always computed, agrees.
    scheduler
        The address of a Dask scheduler, whose workers then do the work.
    """
    count = _arguments.whole_number("realizations", realizations, minimum=1)
    jobs = joblib.cpu_count() if jobs is None else _arguments.whole_number("jobs", jobs, minimum=1)
    if isinstance(seed, np.random.Generator):
        seed = seed.integers(2**32, size=4).tolist()
    parts = seed if isinstance(seed, Sequence) else [seed]
    entropy = [_arguments.whole_number("seed", part, maximum=2**128) for part in parts]
    task = Task(experiment, dict(sorted(arguments.items())), entropy)
    name = re.sub(r"\W", "", _name_of(experiment))
    reach = fingerprint(task if store is not None or scheduler else None)
    kept = None if store is None else _store_for(_files.expanded(store), name, reach)

    results: dict[int, Result] = {}
    title = name + "".join(f" {x}={arguments[x]}" for x in ("k", "n") if x in arguments)
    bar = progress(None, title, total=count, unit="run")

    def compute(numbers: list[int]) -> None:
        with closing(_realize(task, numbers, jobs, scheduler, reach)) as work:
            for realization in work:
                number, result, _ = realization
                if results:
                    _check_shapes(name, result, next(iter(results.values())))
                results[number] = result
                if kept and number == 0:
                    results.update(kept.open(result) | results)
                elif kept:
                    kept.add(realization)
                bar.update(min(count, len(results)) - bar.n)

    try:
        if kept and kept.may_hold_results():
            compute([0])
        if missing := [i for i in range(count) if i not in results]:
            compute(missing)
    finally:
        bar.close()
        if kept:
            kept.flush()
    stacked = {key: np.stack([results[i][key] for i in range(count)]) for key in results[0]}
    return stacked.get(ONLY, stacked)


def _name_of(experiment: Callable[..., Any]) -> str:
    while isinstance(experiment, functools.partial) and not hasattr(experiment, "__name__"):
        experiment = experiment.func
    return getattr(experiment, "__name__", type(experiment).__name__)


def _store_for(root: Path, name: str, reach: Fingerprint) -> Store | None:
    if reach.code is None:
        warnings.warn(
            f"the results of {name} are not stored, because it uses an object that cannot be "
            f"compared between runs: {reach.obstacle}",
            stacklevel=3,
        )
        return None
    return Store(root, name, reach)


def _realize(
    task: Task, numbers: list[int], jobs: int, scheduler: str | None, reach: Fingerprint
) -> Generator[Realization, None, None]:
    left = dict.fromkeys(numbers)
    if scheduler:
        try:
            with closing(on_cluster(task, numbers, scheduler, reach)) as work:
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
