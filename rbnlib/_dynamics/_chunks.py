"""Cut a long run into short kernel calls, because nothing can interrupt a kernel."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextvars import ContextVar

from .._network import Inside

_WORK_PER_CALL = 2**24  # table entries, links and gates: some tens of milliseconds

# Ctrl-C reaches only the main thread. A sweep passes it on to its workers through this test.
should_stop: ContextVar[Callable[[], bool]] = ContextVar("should_stop", default=lambda: False)


def check_for_stop() -> None:
    if should_stop.get()():
        raise CancelledError


def chunks(net: Inside, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Yield (time, steps) pairs that lead from time `start` to time `stop`."""
    rules = net.rules
    work = 100 + len(rules.sources) + len(rules.tables) + len(rules.gates)
    size = max(1, _WORK_PER_CALL // work)
    for time in range(start, stop, size):
        check_for_stop()
        yield time, min(size, stop - time)
