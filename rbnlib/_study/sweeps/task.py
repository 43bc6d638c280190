"""One realization of an experiment: the unit of work that threads and clusters run."""

import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ... import _arguments

BARE_ARRAY = "__only__"  # the key of a result that is a bare array
Result = dict[Any, np.ndarray]


class Realization(NamedTuple):
    number: int
    result: Result
    seconds: float


class Task(NamedTuple):
    experiment: Callable[..., Any]
    arguments: dict[str, Any]
    entropy: list[int]

    def run(self, number: int) -> Realization:
        clock = time.perf_counter()
        rng = np.random.default_rng(np.random.SeedSequence(self.entropy, spawn_key=(number,)))
        returned = self.experiment(rng, **self.arguments)
        named = returned if isinstance(returned, Mapping) else {BARE_ARRAY: returned}
        # A copy, since an experiment may return an array that it fills again next time.
        result = {
            key: _arguments.numbers("an experiment's result", named[key]).copy() for key in named
        }
        return Realization(number, result, time.perf_counter() - clock)
