"""Two tools that the formulas share: a loop over noise strengths, and a root finder."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from .. import _arguments


def for_each_p(function: Callable[[float], float], p: ArrayLike) -> Any:
    """Apply `function` to each noise strength: a float for a number, an array for an array."""
    strengths = _arguments.probabilities("p", p)
    results = [function(strength) for strength in strengths.ravel().tolist()]
    return np.reshape(results, strengths.shape)[()]


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where `function` rises through zero, or the end of the interval that is nearest to that."""
    if function(low) >= 0:
        return low
    if function(high) <= 0:
        return high
    return optimize.brentq(function, low, high, xtol=1e-17, maxiter=1000)
