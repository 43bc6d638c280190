"""Averages, errors and histograms. `samples` has one row for each independent network."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments

__all__ = [
    "describe",
    "frozenness_bins",
    "jackknife",
    "mean_and_error",
    "shares",
    "slope",
    "unbiased",
]


def mean_and_error(samples: ArrayLike) -> tuple[Any, Any]:
    """The mean over the first axis and its standard error, which is NaN for a single sample."""
    values = np.asarray(samples, float)
    mean = values.mean(axis=0)
    if len(values) < 2:
        return mean, mean * np.nan
    return mean, values.std(axis=0, ddof=1) / np.sqrt(len(values))


def describe(samples: ArrayLike) -> str:
    """The mean of one value for each network and its standard error, as in "0.1235 ± 0.0012"."""
    return with_error(*map(float, mean_and_error(samples)))


def with_error(value: float, error: float) -> str:
    """Write a value to the second digit of its error."""
    if math.isnan(value):
        return "no value"
    if not error > 1e-12:
        return f"{round(value, 12) + 0.0:.4g} ± {'?' if math.isnan(error) else 0}"
    digits = max(0, 1 - math.floor(math.log10(error) + 1e-9))
    return f"{round(value, digits) + 0.0:.{digits}f} ± {error:.{digits}f}"


def jackknife(statistic: Callable[..., ArrayLike], *samples: ArrayLike) -> np.ndarray:
    """Turn a function of pooled samples, such as a ratio or a fit, into samples of its own.

    Their mean is `statistic(*samples)`, and their standard error is the jackknife's, from leaving
    out one row at a time, or one of 100 groups if there are more. They are NaN where the
    statistic is undefined.
    """
    arrays = [np.asarray(values) for values in samples]
    count = min(len(arrays[0]), 100)
    with np.errstate(divide="ignore", invalid="ignore"):
        whole = np.asarray(statistic(*arrays), float)
        if count < 2:
            return whole[None]
        group = np.arange(len(arrays[0])) % count
        without = np.array(
            [statistic(*(values[group != i] for values in arrays)) for i in range(count)]
        )
        result = whole + (count - 1) * (without.mean(axis=0) - without)
    return np.where(np.isfinite(result), result, np.nan)


def slope(x: ArrayLike, y: ArrayLike) -> float:
    """The least-squares slope of log y against log x; NaN unless all values are positive."""
    if not (np.all(np.greater(x, 0)) and np.all(np.greater(y, 0)) and len(np.unique(x)) > 1):
        return float("nan")
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def unbiased(frozenness: ArrayLike, steps: int) -> Any:
    """Remove the bias (1 - Ω)/T from a frozenness measured over T independent states."""
    steps = _arguments.whole_number("steps", steps, minimum=2)
    return (steps * np.asarray(frozenness) - 1) / (steps - 1)


def frozenness_bins(steps: int, count: int = 60) -> np.ndarray:
    """Up to `count` bin edges for Ω, from 0 to just above 1, and closer together near 0.

    Over T steps, |2q - 1| is a multiple of 1/T. Edges lie half-way between its possible values,
    so that no bin is empty or overfull only because of where the lattice falls.
    """
    steps = _arguments.whole_number("steps", steps, minimum=1)
    count = _arguments.whole_number("count", count, minimum=3)
    # Even steps in |2q - 1|^(1/3): logarithmic bins would be too coarse for the peaks near 1.
    index = np.floor(np.linspace(1e-4 ** (1 / 6), 1, count - 1) ** 3 * (steps // 2) + 1e-6)
    return np.concatenate([[0], ((2 * np.unique(index) + 1 + steps % 2) / steps) ** 2])


def shares(values: ArrayLike, edges: ArrayLike) -> np.ndarray:
    """The share of the values along the last axis that falls into each bin."""
    array, bounds = np.asarray(values), np.asarray(edges)
    counts = np.apply_along_axis(lambda row: np.histogram(row, bounds)[0], -1, array)
    return counts / array.shape[-1]
