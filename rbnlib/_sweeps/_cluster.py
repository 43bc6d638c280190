"""Run realizations on Dask workers, after making sure that they hold the same code."""

import functools
import importlib
import pickle
import sys
import threading
import time
import uuid
from collections.abc import Generator
from contextlib import suppress
from contextvars import copy_context
from typing import Any

from .._stopping import should_stop
from ._fingerprint import LOADED_VERSION, Fingerprint, fingerprint
from ._task import Realization, Task

_CONNECT_SECONDS = 5
_unpacking = threading.Lock()


class OtherCode(RuntimeError):
    """A worker's copy of the user's modules differs from ours."""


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
    task: Task, numbers: list[int], scheduler: str, code: Fingerprint
) -> Generator[Realization, None, None]:
    # Closing the client, for whatever reason, makes the scheduler cancel what is left.
    with connect(scheduler) as client:
        import cloudpickle
        from distributed import as_completed

        parcel = uuid.uuid4().hex, cloudpickle.dumps(task), code.digest, tuple(code.own_modules)
        remote = functools.partial(_run_on_worker, LOADED_VERSION, parcel)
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


def _run_on_worker(version: str, parcel: tuple[Any, ...], number: int) -> Realization:
    from distributed import get_worker

    if version != LOADED_VERSION:
        raise RuntimeError("a worker has another version of rbnlib, NumPy or SciPy than this run")
    with _unpacking:
        task = _unpack(*parcel)
    # Dask cannot interrupt a running task. It only marks it, so the engine has to look.
    worker = get_worker()
    record = worker.state.tasks.get(worker.get_current_task())
    context = copy_context()
    context.run(should_stop.set, lambda: getattr(record, "state", None) == "cancelled")
    return context.run(task.run, number)


@functools.lru_cache(maxsize=4)
def _unpack(sweep_id: str, pickled: bytes, digest: str | None, modules: tuple[str, ...]) -> Task:
    """The task, with the user's modules imported afresh if this worker holds other versions."""
    for afresh in (False, True):
        if afresh:
            importlib.invalidate_caches()
            packages = {name.partition(".")[0] for name in modules}
            for name in [name for name in sys.modules if name.partition(".")[0] in packages]:
                del sys.modules[name]
        for name in modules:
            with suppress(Exception):  # it may have come along inside the pickle
                importlib.import_module(name)
        with suppress(ImportError, AttributeError):
            task = pickle.loads(pickled)
            # Without a digest nothing can be compared, and a fresh import is all that we can do.
            if fingerprint(task).digest == digest if digest else afresh:
                return task
    raise OtherCode(", ".join(modules) or "the experiment")
