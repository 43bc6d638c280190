"""Repeat an experiment on independent networks: in parallel, resumably, or on a cluster."""

import os
import re
import threading
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import joblib
import numpy as np
from tqdm import tqdm

from .. import _checks
from .._dynamics import stop_signal
from . import _fingerprint, _store
from ._store import Result

_CONNECT_SECONDS = 5
_ONLY = "__only__"  # the key of a result that is a bare array

Task = Callable[[int], tuple[int, Result]]
Results = Generator[tuple[int, Result], None, None]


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
        arguments and code. Files that the experiment itself reads are not watched.
    scheduler
        The address of a Dask scheduler, whose workers then do the work.
    """
    count = _checks.whole_number("realizations", realizations, minimum=1)
    jobs = joblib.cpu_count() if jobs is None else _checks.whole_number("jobs", jobs, minimum=1)
    if isinstance(seed, np.random.Generator):
        seed = seed.integers(2**32, size=4).tolist()
    parts = seed if isinstance(seed, Sequence) else [seed]
    entropy = [_checks.whole_number("seed", part, maximum=2**128) for part in parts]
    name = re.sub(r"\W", "", getattr(experiment, "__name__", "experiment"))

    folder, results = None, {}
    if store is not None:
        try:
            key = _fingerprint.fingerprint(experiment, entropy, sorted(arguments.items()))
        except Exception as error:
            raise ValueError(
                f"cannot store the results of {name}, because it uses an object that cannot be "
                f"compared between runs: {error}"
            ) from error
        folder = Path(store) / f"{name}-{key}"
        results = {i: found for i in range(count) if (found := _store.load(folder, i))}

    if missing := [i for i in range(count) if i not in results]:
        task = partial(_realize, experiment, arguments, entropy, _fingerprint.LOADED_VERSION)
        work = _on_cluster(task, missing, scheduler) if scheduler else _here(task, missing, jobs)
        title = name + "".join(f" {x}={arguments[x]}" for x in ("k", "n") if x in arguments)
        bar = tqdm(
            desc=title, total=count, initial=len(results), unit="run", leave=False, delay=0.5
        )
        with closing(work), bar:
            for index, result in work:
                if folder is not None:
                    _store.save(folder, index, result)
                results[index] = result
                bar.update()
    return _stack(name, [results[i] for i in range(count)])


def _realize(
    experiment: Callable[..., Any],
    arguments: dict[str, Any],
    entropy: list[int],
    version: str,
    index: int,
) -> tuple[int, Result]:
    if version != _fingerprint.LOADED_VERSION:
        raise RuntimeError("a worker has another version of rbnlib, NumPy or SciPy than this run")
    rng = np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(index,)))
    returned = experiment(rng, **arguments)
    named = returned if isinstance(returned, Mapping) else {_ONLY: returned}
    return index, {key: _checks.numbers("an experiment's result", v) for key, v in named.items()}


def _here(task: Task, indices: list[int], jobs: int) -> Results:
    # Threads suffice, since the kernels release the GIL, and a kill leaves none of them behind.
    stop = threading.Event()

    def until_stopped(index: int) -> tuple[int, Result]:
        token = stop_signal.set(stop)
        try:
            return task(index)
        finally:
            stop_signal.reset(token)

    pool = joblib.Parallel(jobs, backend="threading", return_as="generator_unordered")
    try:
        yield from pool(joblib.delayed(until_stopped)(index) for index in indices)
    finally:
        stop.set()


def connect(scheduler: str) -> Any:
    """A Dask client, or a clear error within seconds."""
    try:
        import distributed
    except ImportError:
        raise ValueError("a scheduler needs Dask: pip install distributed") from None
    try:
        return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None


def _on_cluster(task: Task, indices: list[int], scheduler: str) -> Results:
    with connect(scheduler) as client:
        from distributed import as_completed

        if not client.nthreads():
            tqdm.write(f"The scheduler at {scheduler} has no workers yet; waiting for one.")
        for future in as_completed(client.map(task, indices, pure=False), loop=client.loop):
            yield future.result()


def _stack(name: str, results: list[Result]) -> Any:
    shapes = [{key: value.shape for key, value in result.items()} for result in results]
    if other := next((shape for shape in shapes if shape != shapes[0]), None):
        raise ValueError(f"{name} must always return the same shapes, not {shapes[0]} and {other}")
    stacked = {key: np.stack([result[key] for result in results]) for key in results[0]}
    return stacked.get(_ONLY, stacked)
