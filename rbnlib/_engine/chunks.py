"""Cut a long run into short kernel calls, because nothing can interrupt a kernel."""

from collections.abc import Iterator

from .._interrupts import check_for_stop
from .network_arrays import NetworkArrays

_WORK_PER_CALL = 2**24  # table entries, links and gates: some tens of milliseconds


def chunks(
    net: NetworkArrays, start: int, stop: int, most: int = 2**53
) -> Iterator[tuple[int, int]]:
    """Yield (time, steps) pairs that lead from time `start` to time `stop`, `most` at once."""
    rules = net.rules
    work = 100 + len(rules.sources) + len(rules.tables) + len(rules.gates)
    size = min(most, max(1, _WORK_PER_CALL // work))
    for time in range(start, stop, size):
        check_for_stop()
        yield time, min(size, stop - time)
