"""Ctrl-C reaches only the main thread. A sweep tells its workers through `should_stop`."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextvars import ContextVar

should_stop: ContextVar[Callable[[], bool]] = ContextVar("should_stop", default=lambda: False)


def check_for_stop() -> None:
    if should_stop.get()():
        raise CancelledError
