"""The Hamming distance: the annealed map (Eq. 5) and the single loop (Eq. 6)."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .. import _arguments
from .numerics import find_root, for_each_p


def hamming(k: int, p: ArrayLike, lam: float | None = None) -> Any:
    """Return the long-time Hamming distance: the fixed point of the annealed map, Eq. 5.

    That map is h' = (1 - 2p) (lam/k) (1 - (1 - h)^k) + p.

    Parameters
    ----------
    k : int
        The in-degree.
    p : float or array_like
        The noise strength, in [0, 1]. At 0, the result is the limit from above.
    lam : float, optional
        The mean number of nodes that one flip reaches in one step, from 0 to k. The default, k/2,
        is that of the paper's rules.

    Returns
    -------
    float or ndarray
        h, in the shape of `p`.

    Examples
    --------
    Only in the chaotic phase does the weakest noise leave a distance.

    >>> print(f"{theory.hamming(2, 0):.3f} {theory.hamming(3, 0):.3f}")
    0.000 0.382
    """
    k, sensitivity = _k_and_sensitivity(k, lam)

    def fixed_point(p: float) -> float:
        def growth(h: float) -> float:
            # (1 - (1 - h)^k)/h as a sum, which loses no digits near h = 0.
            return sensitivity * (1 - 2 * p) * sum((1 - h) ** j for j in range(k))

        if p == 0:  # dividing by h removes the root at 0, which noise leaves if it is unstable
            return find_root(lambda h: 1 - growth(h), 0.0, 1.0)
        return find_root(lambda h: h * (1 - growth(h)) - p, 0.0, 1.0)

    return for_each_p(fixed_point, p)


def hamming_in_time(k: int, p: float, t: ArrayLike, lam: float | None = None) -> Any:
    """Return the Hamming distance after `t` steps: Eq. 5, iterated from h = 0.

    Parameters
    ----------
    k : int
        The in-degree.
    p : float
        One noise strength, in [0, 1].
    t : int or array_like of int
        The numbers of steps.
    lam : float, optional
        The mean number of nodes that one flip reaches in one step, from 0 to k. The default, k/2,
        is that of the paper's rules.

    Returns
    -------
    float or ndarray
        h, in the shape of `t`.

    Examples
    --------
    >>> theory.hamming_in_time(2, 0.1, [0, 1, 2])
    array([0.   , 0.1  , 0.176])
    """
    k, sensitivity = _k_and_sensitivity(k, lam)
    p, times = _arguments.probability("p", p), _checked_times(t)
    history = [0.0]
    for _ in range(times.max(initial=0)):
        history.append(sensitivity * (1 - 2 * p) * (1 - (1 - history[-1]) ** k) + p)
        if abs(history[-1] - history[-2]) <= 1e-15 * history[-1]:
            break
    return np.array(history)[np.minimum(times, len(history) - 1)]


def fit_lambda(k: int, p: ArrayLike, h: ArrayLike, t: ArrayLike | None = None) -> float:
    """Fit Eq. 5 to measured distances by least squares, as in Figs. 2 and 3.

    Parameters
    ----------
    k : int
        The in-degree.
    p : float or array_like
        The noise strength of each distance. With `t`, one for all of them.
    h : array_like
        Long-time distances, in the shape of `p`. With `t`, distances at those times.
    t : array_like of int, optional
        The time of each distance, in steps.

    Returns
    -------
    float
        The effective lambda, from 0 to k. It is NaN if `h` is empty or holds a NaN.

    Examples
    --------
    >>> p = [0.01, 0.1]
    >>> theory.fit_lambda(3, p, theory.hamming(3, p, lam=1.2))
    1.2
    """
    measured = _arguments.numbers("h", h)
    if measured.shape != np.shape(p if t is None else t):
        raise ValueError(f"h must have the shape of {'p' if t is None else 't'}")
    if measured.size == 0 or np.isnan(measured).any():
        return float("nan")

    def misfit(lam: float) -> float:
        if t is None:
            return np.sum((hamming(k, p, lam) - measured) ** 2)
        return np.sum((hamming_in_time(k, _arguments.probability("p", p), t, lam) - measured) ** 2)

    best = optimize.minimize_scalar(misfit, bounds=(0, k), options={"xatol": 1e-9})
    return round(float(best.x), 6)  # later digits depend on rounding, and so on the processor


def loop_hamming(p: ArrayLike, t: ArrayLike, exact: bool = True) -> Any:
    """Return the Hamming distance on a single loop: the chance of an odd number of flips (Eq. 6).

    Parameters
    ----------
    p : float or array_like
        The noise strength, in [0, 1].
    t : int or array_like of int
        The numbers of steps.
    exact : bool
        True gives (1 - (1 - 2p)^t)/2, and False its approximation (1 - exp(-2pt))/2.

    Returns
    -------
    float or ndarray
        h, in the shape to which `p` and `t` broadcast.

    Examples
    --------
    >>> theory.loop_hamming(0.1, [1, 2, 1000])
    array([0.1 , 0.18, 0.5 ])
    """
    strengths, times = _arguments.probabilities("p", p), _checked_times(t)
    memory = (1 - 2 * strengths) ** times if exact else np.exp(-2 * strengths * times)
    return (1 - memory) / 2


def _k_and_sensitivity(k: int, lam: float | None) -> tuple[int, float]:
    """k, and lam/k: the chance that a flip of one input changes a rule's output."""
    k = _arguments.whole_number("k", k, minimum=1)
    if lam is not None and not 0 <= lam <= k:
        raise ValueError(f"lam must lie between 0 and k={k}, not {lam}")
    return k, 0.5 if lam is None else lam / k


def _checked_times(t: ArrayLike) -> np.ndarray:
    times = _arguments.numbers("t", t)
    if not np.all(np.isfinite(times) & (times >= 0) & (times == np.floor(times))):
        raise ValueError("t must hold whole numbers of steps, none of them negative")
    return times.astype(np.int64)
