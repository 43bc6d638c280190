"""Helpers for the tests that start other processes."""

import sys
import time

PATIENCE = 300  # seconds; this only keeps a broken test from hanging
RBNLIB = [sys.executable, "-m", "rbnlib"]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
