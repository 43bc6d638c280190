"""Averages, errors and histograms. `samples` has one row for each independent network."""

from __future__ import annotations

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
    "with_error",
]


def mean_and_error(samples: ArrayLike) -> tuple[Any, Any]:
    """Return the mean of independent samples, and its standard error.

    Parameters
    ----------
    samples : array_like, shape (networks, ...)
        One row for each independent network or run.

    Returns
    -------
    mean, error : float or ndarray
        Each has the shape of a row. The error of a single sample is NaN.

    Examples
    --------
    >>> stats.mean_and_error([[1, 10], [3, 10]])
    (array([ 2., 10.]), array([1., 0.]))
    """
    values = np.asarray(samples, float)
    mean = values.mean(axis=0)
    if len(values) < 2:
        return mean, mean * np.nan
    return mean, values.std(axis=0, ddof=1) / np.sqrt(len(values))


def describe(samples: ArrayLike) -> str:
    """Write the mean of independent samples with its standard error.

    Parameters
    ----------
    samples : array_like, shape (networks,)
        One value for each independent network or run.

    Returns
    -------
    str
        The text, as `with_error` writes it.

    Examples
    --------
    >>> stats.describe([0.30, 0.32, 0.34])
    '0.320 ± 0.012'
    """
    return with_error(*map(float, mean_and_error(samples)))


def with_error(value: float, error: float) -> str:
    """Write a value to the second digit of its error.

    Parameters
    ----------
    value, error : float
        A result and its standard error.

    Returns
    -------
    str
        The text. An error of NaN is written "?", and a value of NaN gives "no value".

    Examples
    --------
    >>> stats.with_error(0.123456, 0.00123)
    '0.1235 ± 0.0012'
    """
    if math.isnan(value):
        return "no value"
    if not error > 1e-12:
        return f"{round(value, 12) + 0.0:.4g} ± {'?' if math.isnan(error) else 0}"
    digits = max(0, 1 - math.floor(math.log10(error) + 1e-9))
    return f"{round(value, digits) + 0.0:.{digits}f} ± {error:.{digits}f}"


def jackknife(statistic: Callable[..., ArrayLike], *samples: ArrayLike) -> np.ndarray:
    """Turn a function of pooled samples, such as a ratio or a fit, into samples of its own.

    It leaves out one row at a time, or one of 100 groups of rows if there are more.

    Parameters
    ----------
    statistic : callable
        Takes the `samples`, with some rows left out, and returns a number or an array.
    *samples : array_like, shape (networks, ...)
        One row for each independent network, in the same order in all of them.

    Returns
    -------
    ndarray, shape (min(networks, 100), ...)
        Their mean is `statistic(*samples)`, and their standard error is the jackknife's. They are
        NaN where the statistic is undefined.

    Examples
    --------
    >>> ratio = stats.jackknife(lambda a, b: a.sum() / b.sum(), [1, 2, 3], [2, 5, 5])
    >>> stats.describe(ratio)
    '0.500 ± 0.082'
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
    """Fit the exponent of a power law: the least-squares slope of log y against log x.

    Parameters
    ----------
    x, y : array_like, shape (points,)
        The points.

    Returns
    -------
    float
        The slope. It is NaN unless all values are positive, and two of the `x` differ.

    Examples
    --------
    >>> round(stats.slope([1, 10, 100], [3, 300, 30_000]), 6)
    2.0
    """
    if not (np.all(np.greater(x, 0)) and np.all(np.greater(y, 0)) and len(np.unique(x)) > 1):
        return float("nan")
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def unbiased(frozenness: ArrayLike, steps: int) -> Any:
    """Remove the bias (1 - Ω)/T from a frozenness that was measured over T independent states.

    Parameters
    ----------
    frozenness : float or array_like
        The measured values of Ω (Eq. 9).
    steps : int
        T, at least 2.

    Returns
    -------
    float or ndarray
        (TΩ - 1)/(T - 1), in the shape of `frozenness`. A single value may be negative.

    Examples
    --------
    >>> stats.unbiased([0.01, 1], steps=100)
    array([0., 1.])
    """
    steps = _arguments.whole_number("steps", steps, minimum=2)
    return (steps * np.asarray(frozenness) - 1) / (steps - 1)


def frozenness_bins(steps: int, count: int = 60) -> np.ndarray:
    """Return bin edges for the frozenness Ω that suit a run of T steps.

    Over T steps, |2q - 1| is a multiple of 1/T. Edges lie half-way between its possible values,
    so that no bin is empty or overfull only because of where the lattice falls.

    Parameters
    ----------
    steps : int
        T, the number of states that were averaged.
    count : int
        The largest number of edges, at least 3.

    Returns
    -------
    ndarray
        Rising edges, from 0 to just above 1, and closer together near 0.

    Examples
    --------
    >>> stats.frozenness_bins(4)  # Ω can be 0, 1/4 or 1
    array([0.    , 0.0625, 0.5625, 1.5625])
    """
    steps = _arguments.whole_number("steps", steps, minimum=1)
    count = _arguments.whole_number("count", count, minimum=3)
    # Even steps in |2q - 1|^(1/3): logarithmic bins would be too coarse for the peaks near 1.
    index = np.floor(np.linspace(1e-4 ** (1 / 6), 1, count - 1) ** 3 * (steps // 2) + 1e-6)
    return np.concatenate([[0], ((2 * np.unique(index) + 1 + steps % 2) / steps) ** 2])


def shares(values: ArrayLike, edges: ArrayLike) -> np.ndarray:
    """Return the share of the values that falls into each bin.

    Parameters
    ----------
    values : array_like, shape (..., nodes)
        The values. Each row is counted on its own.
    edges : array_like, shape (bins + 1,)
        Rising edges. A bin includes its lower edge, and the last one its upper edge too.

    Returns
    -------
    ndarray, shape (..., bins)
        The shares. They add up to less than 1 if a value lies in no bin.

    Examples
    --------
    >>> stats.shares([0.1, 0.2, 0.3, 0.9], edges=[0, 0.5, 1])
    array([0.75, 0.25])
    """
    array, bounds = np.asarray(values), np.asarray(edges)
    counts = np.apply_along_axis(lambda row: np.histogram(row, bounds)[0], -1, array)
    return counts / array.shape[-1]
