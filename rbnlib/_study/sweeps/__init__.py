"""Repeat an experiment on independent networks, and keep the results."""

from ._cluster import connect
from ._fingerprint import fingerprint
from ._progress import progress
from ._sweep import sweep
from ._threads import WORKERS_VARIABLE
