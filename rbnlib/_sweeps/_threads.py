"""Run realizations on this machine, as many at once as cores and memory allow.

Threads suffice, since the kernels release the GIL, and a kill leaves none of them behind.
"""

import os
import queue
import threading
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from pathlib import Path

from .. import _files, _memory
from .._stopping import should_stop
from ._task import Realization, Task

# Names a file in which the command keeps saying how many workers each of its notebooks may use.
SHARE_VARIABLE = "RBNLIB_SHARE"


def on_threads(task: Task, numbers: list[int], jobs: int) -> Generator[Realization, None, None]:
    stop, waiting, running = threading.Event(), deque(numbers), 0
    finished: queue.SimpleQueue[tuple[int, int, Realization | BaseException]] = queue.SimpleQueue()

    def work(number: int, workers: int, notebooks: int) -> None:
        should_stop.set(stop.is_set)
        _memory.side_by_side.set(workers * notebooks)
        try:
            finished.put((number, workers, task.run(number)))
        except BaseException as error:
            finished.put((number, workers, error))

    try:
        while waiting or running:
            share = _files.read_json(Path(path)) if (path := os.getenv(SHARE_VARIABLE)) else {}
            workers = min(jobs, share.get("workers", jobs), len(waiting) + running)
            while waiting and running < workers and finished.empty():
                job = partial(work, waiting.popleft(), workers, share.get("notebooks", 1))
                running += 1
                if workers == 1:
                    copy_context().run(job)
                else:
                    threading.Thread(target=copy_context().run, args=[job], daemon=True).start()
            with suppress(queue.Empty):
                number, started_among, outcome = finished.get(timeout=0.2)
                running -= 1
                if isinstance(outcome, MemoryError) and started_among > 1:
                    jobs = min(jobs, started_among * 3 // 4)
                    waiting.appendleft(number)
                elif isinstance(outcome, BaseException):
                    raise outcome
                else:
                    yield outcome
    finally:
        stop.set()
