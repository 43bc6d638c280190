"""Run realizations on Dask workers. The user's own modules travel with the experiment."""

import functools
import pickle
import sys
import time
from collections.abc import Generator
from contextlib import ExitStack
from contextvars import copy_context
from typing import Any

from ..._interrupts import should_stop
from .fingerprint import LOADED_VERSION, Fingerprint, fingerprint
from .task import Realization, Task

_CONNECT_SECONDS = 5
_VERSION = f"{sys.implementation.cache_tag} {LOADED_VERSION}"  # compiled code suits one Python


class CannotSend(RuntimeError):
    """The experiment cannot be sent, or a worker has other code or files than we have."""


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


def on_cluster(
    task: Task, numbers: list[int], scheduler: str, ours: Fingerprint
) -> Generator[Realization, None, None]:
    # Closing the client, for whatever reason, makes the scheduler cancel what is left.
    with connect(scheduler) as client:
        from distributed import as_completed

        remote = functools.partial(_run_on_worker, _VERSION, _pack(task, ours), pickle.dumps(ours))
        pending = as_completed(client.map(remote, numbers, pure=False), loop=client.loop)
        had_workers = True
        while not pending.is_empty():
            if pending.has_ready():
                yield next(pending).result()
                continue
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                message = f"The scheduler at {scheduler} has no workers; waiting for one."
                print(message, file=sys.stderr, flush=True)
            had_workers = has_workers
            time.sleep(0.05)


def _pack(task: Task, ours: Fingerprint) -> bytes:
    import cloudpickle

    if ours.code is None:
        raise CannotSend(ours.obstacle)
    with ExitStack() as registered:
        for name in set(ours.own_modules) - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            registered.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        try:
            return cloudpickle.dumps(task)
        except Exception as error:  # an object may object to being pickled in any way
            raise CannotSend(error) from None


def _run_on_worker(version: str, packed: bytes, expected: bytes, number: int) -> Realization:
    """Nothing is unpacked before the versions are known to agree."""
    from distributed import get_worker

    if version != _VERSION:
        raise CannotSend("a worker has another version of Python, rbnlib, NumPy or SciPy")
    ours = pickle.loads(expected)
    try:
        task = pickle.loads(packed)
    except (ImportError, AttributeError) as error:
        raise CannotSend(error) from None
    theirs = fingerprint(task)
    has_our_files = all(theirs.files.get(path) == ours.files[path] for path in ours.files)
    if theirs.code != ours.code or not has_our_files:
        parts = ", ".join([*ours.own_modules, *ours.files]) or "the experiment"
        raise CannotSend(f"a worker lacks our version of {parts}")
    # Dask cannot interrupt a running task. It only marks it, so the engine has to look.
    worker = get_worker()
    record = worker.state.tasks.get(worker.get_current_task())
    context = copy_context()
    context.run(should_stop.set, lambda: getattr(record, "state", None) == "cancelled")
    return context.run(task.run, number)
