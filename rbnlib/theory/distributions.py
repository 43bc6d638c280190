"""The distribution of the frozenness: Eqs. 13 to 27."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _arguments
from .frozenness import frozenness_variance, mean_frozenness

_POOLED_GENERATIONS = 5
_MAX_GENERATIONS = 20_000


@dataclass(frozen=True, eq=False)
class Distribution:
    """A distribution of the frozenness, as a sum of delta peaks.

    Attributes
    ----------
    omega : ndarray, shape (peaks,)
        The frozenness Ω at each peak.
    weights : ndarray, shape (peaks,)
        The share of the nodes in each peak. They add up to 1.
    """

    omega: np.ndarray
    weights: np.ndarray

    @property
    def mean(self) -> float:
        """The mean frozenness."""
        return float(np.sum(self.weights * self.omega))

    @property
    def variance(self) -> float:
        """The variance of the frozenness over the nodes."""
        return float(np.sum(self.weights * (self.omega - self.mean) ** 2))

    def shares(self, edges: ArrayLike, steps: int | None = None) -> np.ndarray:
        """Return the share of the nodes in each bin, as a run of finite length would measure it.

        A node's count of ones is binomial, with variance q(1 - q)/T for q: this replaces Eq. 18,
        and is exact on the lattice of measured values.

        Parameters
        ----------
        edges : array_like, shape (bins + 1,)
            Rising bin edges, none of them negative, as from `stats.frozenness_bins`.
        steps : int, optional
            The length T of the run. None stands for an endless one.

        Returns
        -------
        ndarray, shape (bins,)
            The shares.
        """
        bounds = _arguments.numbers("edges", edges)
        if bounds.ndim != 1 or len(bounds) < 2 or bounds[0] < 0 or not np.all(np.diff(bounds) > 0):
            raise ValueError("edges must be two or more rising values, none of them negative")
        if steps is None:
            return np.histogram(self.omega, bounds, weights=self.weights)[0]
        steps = _arguments.whole_number("steps", steps, minimum=1)
        below = self._measured_below(bounds, steps)
        if bounds[-1] >= 1:  # the last bin includes its upper edge
            below[-1] = 1
        shares = np.abs(np.diff(below))
        # Drop the rounding errors, which differ among processors. Keep ten decimals, or for a
        # tiny share ten digits of the cumulative share from which it was subtracted.
        magnitude = np.where(shares > 1e-6, 1, 2.0 ** np.frexp(below[1:].clip(min=1e-200))[1])
        return np.round(shares / magnitude, 10) * magnitude

    def density(self, edges: ArrayLike, steps: int | None = None) -> np.ndarray:
        """Return the probability density of the frozenness (Eqs. 20 and 27), averaged over bins.

        Parameters
        ----------
        edges : array_like, shape (bins + 1,)
            Rising bin edges, none of them negative, as from `stats.frozenness_bins`.
        steps : int, optional
            The length T of the run. None stands for an endless one.

        Returns
        -------
        ndarray, shape (bins,)
            Each bin's share, divided by its width.
        """
        return self.shares(edges, steps) / np.diff(np.asarray(edges))

    def _measured_below(self, edges: np.ndarray, steps: int) -> np.ndarray:
        """The share of the nodes whose measured frozenness lies below each edge."""
        # In the angle arcsin|2q - 1| every peak has the width 1/sqrt(T). Peaks within a
        # fiftieth of that are merged, and only those near an edge need the binomial.
        width = steps**-0.5
        angles = np.arcsin(np.sqrt(self.omega))
        cell = np.rint(angles * 50 / width).astype(np.int64)
        if cell.max() > len(cell):  # most cells would be empty
            cell = np.unique(cell, return_inverse=True)[1]
        weights = np.bincount(cell, self.weights)
        is_used = weights > 0
        weights = weights[is_used]
        angles = np.bincount(cell, self.weights * angles)[is_used] / weights
        q, before = (1 + np.sin(angles)) / 2, np.concatenate([[0], np.cumsum(weights)])
        below = np.zeros(len(edges))
        for e, size in enumerate(np.sqrt(edges)):
            most = min(steps, int(np.ceil(steps * (1 + size) / 2)) - 1)  # ones, within the edge
            if 2 * most >= steps:
                low, high = angles.searchsorted(np.arcsin(min(size, 1)) + width * np.array([-8, 8]))
                inside = _binomial_cdf(most, steps, q[low:high])
                if size < 16 * width:  # near Ω = 0, the count of ones may also be too low
                    inside -= _binomial_cdf(steps - most - 1, steps, q[low:high])
                below[e] = before[low] + np.sum(weights[low:high] * inside)
        return below


def _binomial_cdf(ones: int, steps: int, q: np.ndarray) -> np.ndarray:
    if not 0 <= ones < steps:
        return np.full(len(q), 0.0 if ones < 0 else 1.0)
    return special.betainc(steps - ones, ones + 1, 1 - q)


def output_probability(table: ArrayLike, q: ArrayLike) -> Any:
    """Return the chance that a rule gives 1, if its inputs are independent: Table I for any k.

    Parameters
    ----------
    table : array_like, shape (2^k, ...)
        The truth table. The first input is the most significant bit of the row number.
    q : array_like, shape (k, ...)
        Each input's chance of being 1.

    Returns
    -------
    float or ndarray
        The chance, without noise, in the shape of the further axes.

    Examples
    --------
    >>> print(theory.output_probability([0, 0, 0, 1], [0.5, 0.2]))  # AND
    0.1
    """
    values, chances = (
        _arguments.bits("table", table).astype(float),
        _arguments.probabilities("q", q),
    )
    if values.ndim == 0 or chances.ndim == 0 or len(values) != 2 ** len(chances):
        raise ValueError("a table of 2^k entries needs the probabilities of k inputs")
    values = values.reshape(values.shape + (1,) * (chances.ndim - values.ndim))
    return _average_over_inputs(values, chances)


def _average_over_inputs(values: np.ndarray, chances: np.ndarray) -> Any:
    """Each input in turn mixes the two halves of what is left of the tables."""
    for chance in chances:
        off, on = values[: len(values) // 2], values[len(values) // 2 :]
        values = chance * (on - off)
        values += off
    return values[0]


def frozenness_distribution(
    k: int, p: float, size: int = 200_000, seed: _arguments.Seed = 0
) -> Distribution:
    """Return the distribution of the frozenness over the nodes, by solving Eq. 21.

    For k = 1 the result is exact: the peaks of Eqs. 13 and 14, in order of depth. Otherwise a
    population of values of q is renewed until the recursion of its first two moments has
    converged, and five more generations are pooled. At k = 2 the time grows as 1/sqrt(p).

    Parameters
    ----------
    k : int
        The in-degree, up to 12.
    p : float
        One noise strength, in [0, 1].
    size : int
        The size of the population. Sampling errors are of order 1/sqrt(size).
    seed : int, numpy.random.Generator or None
        The source of the population. By default, each call gives the same result.

    Returns
    -------
    Distribution
        The distribution in an endless run.

    Raises
    ------
    ValueError
        If k = 2 and the noise is so weak that the population would not converge.

    Examples
    --------
    >>> peaks = theory.frozenness_distribution(1, 0.1)
    >>> peaks.omega[:2], peaks.weights[:2]
    (array([0.64  , 0.4096]), array([0.5 , 0.25]))
    """
    k, p = _arguments.whole_number("k", k, 1, maximum=12), _arguments.probability("p", p)
    size, rng = _arguments.whole_number("size", size, minimum=1), _arguments.generator(seed)
    if k == 1:
        depth = np.arange(1, 61)
        return Distribution((1 - 2 * p) ** (2 * depth), 0.5**depth)
    if k == 2 and p in (0, 1):
        return Distribution(np.ones(1), np.ones(1))

    def new_values(q: np.ndarray, count: int) -> np.ndarray:
        tables = rng.integers(2, size=(2**k, count), dtype=np.uint8)
        inputs = q.take(rng.integers(size, size=(k, count)))
        return p + (1 - 2 * p) * _average_over_inputs(tables.view(np.int8), inputs)

    # The paper's start, q = p or 1 - p, is an unstable fixed point at p = 0. This one is not.
    generations, batch = [np.full(size, 0.5)], 2**17 >> k
    for _ in range(_generations_needed(k, p) + _POOLED_GENERATIONS):
        q = generations[-1]
        renewed = [new_values(q, min(batch, size - low)) for low in range(0, size, batch)]
        generations.append(np.concatenate(renewed).clip(0, 1))
        del generations[:-_POOLED_GENERATIONS]
    omega = (2 * np.concatenate(generations) - 1) ** 2
    return Distribution(omega, np.full(len(omega), 1 / len(omega)))


def _generations_needed(k: int, p: float) -> int:
    """How long the exact recursion of <Ω> and <Ω²> takes to converge, from q = 1/2."""
    first, second, a2 = 0.0, 0.0, (1 - 2 * p) ** 2
    mean, variance = mean_frozenness(k, p), frozenness_variance(k, p)
    for generation in range(_MAX_GENERATIONS):
        if generation >= 8 and abs(first - mean) + abs(second - first**2 - variance) < 1e-6:
            return generation
        pairs, alike = (1 + 2 * first + second) / 4, (1 + 6 * first + second) / 8
        first, second = a2 * ((1 + first) / 2) ** k, a2**2 * (3 * pairs**k - 2 * alike**k)
    raise ValueError(
        f"p={p} is too close to the critical point: Eq. 21 would need more than "
        f"{_MAX_GENERATIONS} generations. mean_frozenness and frozenness_variance still work"
    )


def large_k_distribution(k: int, p: float) -> Distribution:
    """Return the paper's approximation to the distribution for large `k` (Eqs. 24 to 26).

    Inputs count as fair coins, so q is the share of ones in the table, moved by the noise.
    As in Eq. 25, the binomial distribution of that share is read as a smooth density.

    Parameters
    ----------
    k : int
        The in-degree, up to 20.
    p : float
        One noise strength, in [0, 1].

    Returns
    -------
    Distribution
        The distribution in an endless run.

    Examples
    --------
    >>> round(theory.large_k_distribution(5, 0.1).mean, 4)  # (1 - 2p)^2 / 2^k
    0.02
    """
    rows, p = 2 ** _arguments.whole_number("k", k, 1, maximum=20), _arguments.probability("p", p)
    bias = (np.arange(20_000) + 0.5) / 20_000 * min(1, 10 / rows**0.5)  # |2q - 1| without noise
    ones = rows * (1 + bias) / 2
    weights = special.softmax(-special.gammaln(ones + 1) - special.gammaln(rows - ones + 1))
    return Distribution(((1 - 2 * p) * bias) ** 2, weights)
