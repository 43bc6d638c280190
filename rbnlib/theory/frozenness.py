"""Exact moments of the frozenness, the frozen core, and the ordered phase of majority rules."""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import ArrayLike

from .. import _arguments
from .hamming_distance import hamming
from .numerics import find_root, for_each_p


def mean_frozenness(k: int, p: ArrayLike) -> Any:
    """Return the mean frozenness of the nodes: the mean of Eq. 21, and Eq. 15 at k = 1.

    It is the smallest root of w = (1 - 2p)^2 ((1 + w)/2)^k. With w = 1 - 2h this is Eq. 5 at the
    noise strength 2p(1 - p), and is solved as such.

    Parameters
    ----------
    k : int
        The in-degree.
    p : float or array_like
        The noise strength, in [0, 1]. At 0, the result is the limit from above.

    Returns
    -------
    float or ndarray
        <Ω>, in the shape of `p`.

    Examples
    --------
    >>> theory.mean_frozenness(3, [0, 0.1, 0.5]).round(3)
    array([0.236, 0.109, 0.   ])
    """
    strengths = _arguments.probabilities("p", p)
    return 1 - 2 * hamming(k, 2 * strengths * (1 - strengths))


def frozenness_variance(k: int, p: ArrayLike) -> Any:
    """Return the variance of the frozenness over the nodes, from the first two moments of Eq. 21.

    Parameters
    ----------
    k : int
        The in-degree.
    p : float or array_like
        The noise strength, in [0, 1].

    Returns
    -------
    float or ndarray
        <Ω²> - <Ω>², in the shape of `p`.

    Examples
    --------
    >>> print(f"{theory.frozenness_variance(1, 0.1):.4f}")
    0.0361
    """
    k = _arguments.whole_number("k", k, minimum=1)

    def at_least_one(x: float) -> float:
        return -math.expm1(k * math.log1p(-x))  # 1 - (1 - x)^k

    def variance(p: float) -> float:
        # The unknowns are u = 1 - <Ω> and v = 1 - <Ω²>: at k = 2 and small p the moments
        # themselves are too close to 1 to keep their digits.
        relative_p = 2 * p * (1 - p)  # the chance that just one of two copies is flipped
        u, noise = (
            2 * float(hamming(k, relative_p)),
            4 * relative_p * (1 - relative_p),
        )  # noise is 1 - (1 - 2p)^4

        def excess(v: float) -> float:
            return (
                v
                - noise
                - (1 - noise)
                * (3 * at_least_one((2 * u + v) / 4) - 2 * at_least_one((6 * u + v) / 8))
            )

        largest_v = u * (2 - u)  # <Ω²> lies between <Ω>² and <Ω>
        return largest_v - find_root(excess, u, largest_v)

    return for_each_p(variance, p)


def frozen_core_size(k: int) -> float:
    """Return the share of the nodes that the constant rules freeze (Sec. II).

    Parameters
    ----------
    k : int
        The in-degree.

    Returns
    -------
    float
        The share, which is 1 up to k = 2.

    Examples
    --------
    >>> round(theory.frozen_core_size(3), 6)
    0.012226
    """
    k = _arguments.whole_number("k", k, minimum=1)
    if k <= 2:  # 1 is the only root, and at k = 2 iteration would only creep towards it
        return 1.0
    share, previous = 0.0, -1.0
    while share > previous:
        # With j free inputs, 2 of 2^(2^j) functions are constant; that underflows past j = 10.
        terms = (
            math.comb(k, j) * share ** (k - j) * (1 - share) ** j * 2.0 ** (1 - 2**j)
            for j in range(min(k, 10) + 1)
        )
        share, previous = sum(terms), share
    return share


def majority_critical_noise(k: int) -> float:
    """Return the noise strength at which a network of majority rules loses its order.

    Parameters
    ----------
    k : int
        The in-degree: odd, and at least 3.

    Returns
    -------
    float
        The critical p.

    Examples
    --------
    >>> round(theory.majority_critical_noise(3), 4)
    0.1667
    """
    k = _checked_odd(k)
    return (1 - 2 ** (k - 1) / (k * math.comb(k - 1, k // 2))) / 2


def majority_alignment(k: int, p: ArrayLike) -> Any:
    """Return the order that a network of majority rules keeps, from an ordered start.

    Parameters
    ----------
    k : int
        The in-degree: odd, and at least 3.
    p : float or array_like
        The noise strength, in [0, 1].

    Returns
    -------
    float or ndarray
        The alignment s = |<1 - 2σ>| of the states σ, in the shape of `p`.

    Examples
    --------
    >>> theory.majority_alignment(3, [0, 0.1, 0.2]).round(3)
    array([1.   , 0.707, 0.   ])
    """
    k = _checked_odd(k)

    def gain(s: float) -> float:
        """The mean output divided by the mean input s."""
        ones = (1 + s) / 2
        votes = range(k // 2 + 1, k + 1)
        return (2 * sum(math.comb(k, j) * ones**j * (1 - ones) ** (k - j) for j in votes) - 1) / s

    def alignment(p: float) -> float:
        smallest = 1e-6
        s = find_root(lambda s: 1 - abs(1 - 2 * p) * gain(s), smallest, 1.0)
        return s if s > smallest else 0.0

    return for_each_p(alignment, p)


def _checked_odd(k: int) -> int:
    k = _arguments.whole_number("k", k, minimum=3)
    if k % 2 == 0:
        raise ValueError(f"k must be odd for the theory of majority rules, not {k}")
    return k
