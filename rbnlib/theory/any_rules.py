"""Both order parameters of an infinite network with any rules.

Follow two copies. All that matters is each copy's share of ones, and the share of nodes that are 1
in both. A node's inputs are independent, so these three numbers obey a closed map.
"""

from __future__ import annotations

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments
from .numerics import find_root

_MAX_INPUTS = 12
_START = 0.501  # a random state, with a slight excess of ones to break a symmetry
_MAX_PERIOD = 64
_MAX_STEPS = 2**14
_NO_TABLES = "tables must be a list of one or more truth tables"


def order_parameters(tables: Iterable[ArrayLike], p: ArrayLike) -> tuple[Any, Any]:
    """Return the Hamming distance and the mean frozenness of a network with any rules.

    Parameters
    ----------
    tables : iterable of array_like
        The truth tables from which each node draws its rule, such as `net.tables`. They may
        differ in width, up to 12 inputs.
    p : float or array_like
        The noise strength, in [0, 1]. At 0, the result is the limit from above.

    Returns
    -------
    h, frozenness : float or ndarray
        Each in the shape of `p`.

    Notes
    -----
    Both copies start from one random state, so where a symmetry breaks they choose the same side.
    Where the share of ones oscillates, both results are averages over time, with the copies in
    step. If it has no period of up to 64 steps, they are NaN, with a warning. Exactly at a
    transition, h is good to about 1e-3.

    Examples
    --------
    The four rules of one input are the paper's ensemble for K = 1.

    >>> h, frozenness = theory.order_parameters([[0, 0], [0, 1], [1, 0], [1, 1]], 0.1)
    >>> print(f"{h:.4f} {theory.hamming(1, 0.1):.4f}")
    0.1667 0.1667
    """
    rules, strengths = _MeanFieldMap(tables), _arguments.probabilities("p", p)
    clean = rules.orbit(0.0)
    results = []
    for strength in strengths.ravel().tolist():
        noisy = rules.orbit(strength)
        if not clean or not noisy:
            message = f"the share of ones never repeats, at p = {strength if clean else 0:g}"
            warnings.warn(message, stacklevel=2)
        h = rules.distance(clean, noisy, 0.0, strength)
        # A node's q averages over all phases, and so compares the copies at every lag.
        lags = [noisy[lag:] + noisy[:lag] for lag in range(len(noisy))]
        apart = [rules.distance(noisy, lagged, strength, strength) for lagged in lags]
        mean_frozenness = max(1 - 2 * np.mean(apart), 0.0) if apart else math.nan
        results.append((h, mean_frozenness))
    h, frozenness = np.reshape(results, (-1, 2)).T.reshape(2, *strengths.shape)
    return h[()], frozenness[()]


class _MeanFieldMap:
    """The chance that a random rule gives 1, in one copy or in both, as polynomials."""

    def __init__(self, tables: Iterable[ArrayLike]) -> None:
        output_terms: dict[tuple[int, int], float] = defaultdict(float)
        powers, weights, total = [], [], 0
        for k, (distinct, counts) in _tables_by_degree(tables).items():
            total += counts.sum()
            rows = np.arange(2**k, dtype=np.int16)
            ones = np.bitwise_count(rows).astype(np.int16)
            for j, weight in enumerate(np.bincount(ones, counts @ distinct)):
                output_terms[j, k - j] += weight
            # Pairs of rows, by the number of inputs that are 1 in the first, the second and both.
            shared = np.bitwise_count(rows[:, None] & rows)
            kind = (ones[:, None] * (k + 1) + ones) * (k + 1) + shared
            both_on = np.bincount(kind.ravel(), ((distinct.T * counts) @ distinct).ravel())
            kinds = np.flatnonzero(both_on)
            first, second, both = np.unravel_index(kinds, (k + 1,) * 3)
            powers.append(np.c_[both, first - both, second - both, k - first - second + both])
            weights.append(both_on[kinds])
        self.output_terms = [
            (float(weight / total), *key) for key, weight in output_terms.items() if weight
        ]
        self.powers, self.weights = np.vstack(powers), np.hstack(weights) / total

    def output(self, ones: float) -> float:
        """The share of rules that give 1, if a share `ones` of the inputs is 1."""
        return min(1.0, sum(w * ones**on * (1 - ones) ** off for w, on, off in self.output_terms))

    def orbit(self, p: float) -> list[float]:
        """One period of the share of ones, from a time that is a multiple of it. Empty if none."""
        shares = [_START]
        while len(shares) <= _MAX_STEPS:
            for _ in range(2 * _MAX_PERIOD):
                shares.append(p + (1 - 2 * p) * self.output(shares[-1]))
            # At a transition it converges too slowly, so the last round accepts a rougher match.
            tolerance = 1e-14 if len(shares) <= _MAX_STEPS else 1e-5
            for period in range(1, _MAX_PERIOD + 1):
                if abs(shares[-1] - shares[-1 - period]) < tolerance:
                    first = (len(shares) // period - 1) * period
                    return shares[first : first + period]
        return []

    def distance(self, first: list[float], second: list[float], p: float, q: float) -> float:
        """The mean distance of two copies with these orbits, and the noise strengths p and q."""
        if not first or not second:
            return math.nan
        period = math.lcm(len(first), len(second))
        phases = [(first[t % len(first)], second[t % len(second)]) for t in range(period)]

        def overlaps(both: float) -> list[float]:
            history = [both]
            for a, b in phases:
                x = history[-1]
                chances = np.array([x, a - x, b - x, 1 - a - b + x])
                on = self.weights @ np.prod(chances**self.powers, axis=1)
                alone = p * (1 - 2 * q) * self.output(b) + q * (1 - 2 * p) * self.output(a)
                history.append(p * q + alone + (1 - 2 * p) * (1 - 2 * q) * on)
            return history

        # The overlap, the share of nodes that are 1 in both copies, lies between these bounds.
        a, b = phases[0]
        low, high = max(0.0, a + b - 1), min(a, b)
        if p == q and p in (0, 1):
            # Equal copies stay equal without noise. Leave that root out, as any noise would.
            low = a * b
            high -= 1e-8 * (high - low)

        def loss(both: float) -> float:
            """How much overlap is lost in one period."""
            return both - overlaps(both)[-1]

        # A root at the lower bound must not be missed through a rounding error.
        both = low if loss(low) >= -1e-16 else find_root(loss, low, high)
        # The copies differ where one of them is 1, but not both.
        distances = np.sum(phases, axis=1) - 2 * np.array(overlaps(both)[:-1])
        return max(0.0, float(np.mean(distances)))


def _tables_by_degree(tables: Iterable[ArrayLike]) -> dict[int, tuple[np.ndarray, np.ndarray]]:
    """For each number of inputs, the distinct tables and how often each occurs."""
    if not isinstance(tables, Iterable):
        raise ValueError(f"tables must be a list of truth tables, not {type(tables).__name__}")
    by_length: dict[int, list[ArrayLike]] = defaultdict(list)
    for table in tables:
        if not isinstance(table, Sized):
            raise ValueError(_NO_TABLES)
        by_length[len(table)].append(table)
    if not by_length:
        raise ValueError(_NO_TABLES)
    found = {}
    for length, same in by_length.items():
        k = length.bit_length() - 1
        if length == 0 or length != 2**k:
            message = f"a table must have 2^k entries, not {length}"
            if length == 0:
                message += ". A rule read from a file is a formula, and has no table"
            raise ValueError(message)
        if k > _MAX_INPUTS:
            raise ValueError(f"a table of {k} inputs is too wide: the limit is {_MAX_INPUTS}")
        rows = _arguments.bits("tables", same)
        if rows.ndim != 2:
            raise ValueError("each table must be a flat list of 0 and 1")
        _, first, counts = np.unique(rows.view(f"V{length}"), return_index=True, return_counts=True)
        found[k] = rows[first].astype(float), counts
    return found
