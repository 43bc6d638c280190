"""Run realizations on this machine, as many at once as cores and memory allow.

Threads suffice, since the kernels release the GIL, and a kill leaves none of them behind.
"""

import os
import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed

from ... import _memory
from ..._interrupts import should_stop
from .task import Realization, Task

WORKERS_VARIABLE = "RBNLIB_WORKERS"  # the share that the command gives to each of its notebooks


def on_threads(task: Task, numbers: list[int], jobs: int) -> Generator[Realization, None, None]:
    workers = min(jobs, int(os.environ.get(WORKERS_VARIABLE, jobs)), len(numbers))
    if workers <= 1:
        yield from map(task.run, numbers)
        return
    stop = threading.Event()
    out_of_memory = []

    def prepare_thread() -> None:
        should_stop.set(stop.is_set)
        _memory.concurrent_jobs.set(workers)

    pool = ThreadPoolExecutor(workers, initializer=prepare_thread)
    try:
        number_of = {pool.submit(task.run, number): number for number in numbers}
        for future in as_completed(number_of):
            if isinstance(future.exception(), MemoryError):
                out_of_memory.append(number_of[future])
            else:
                yield future.result()
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
    # What did not fit is tried again with fewer workers.
    yield from on_threads(task, out_of_memory, workers * 3 // 4)
