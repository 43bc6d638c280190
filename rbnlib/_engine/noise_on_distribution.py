"""Noise acting on a distribution over all states. No other kernel rounds its results."""

from numpy import ndarray as Array

from .compiler import kernel


@kernel
def flip_at_least_once(weights: Array, p: float, out: Array) -> None:
    """Add to the zeros in `out` the weight that reaches each state through one or more flips.

    Nothing is subtracted, so even the weight of twenty flips keeps all its digits.
    """
    bit, spared = 1, 1.0
    while bit < len(weights):
        for pair in range(len(weights) // 2):
            off = pair + (pair & -bit)
            on = off + bit
            from_off, from_on = out[off] + spared * weights[off], out[on] + spared * weights[on]
            out[off] = (1 - p) * out[off] + p * from_on
            out[on] = (1 - p) * out[on] + p * from_off
        bit, spared = 2 * bit, spared * (1 - p)
