"""Formulas for infinite networks. Nothing here runs a network.

Equation numbers are the paper's. `p` may be a number or an array unless a function says otherwise.
"""

from .any_rules import order_parameters
from .distributions import (
    Distribution,
    frozenness_distribution,
    large_k_distribution,
    output_probability,
)
from .frozenness import (
    frozen_core_size,
    frozenness_variance,
    majority_alignment,
    majority_critical_noise,
    mean_frozenness,
)
from .hamming_distance import fit_lambda, hamming, hamming_in_time, loop_hamming

__all__ = [
    "Distribution",
    "fit_lambda",
    "frozen_core_size",
    "frozenness_distribution",
    "frozenness_variance",
    "hamming",
    "hamming_in_time",
    "large_k_distribution",
    "loop_hamming",
    "majority_alignment",
    "majority_critical_noise",
    "mean_frozenness",
    "order_parameters",
    "output_probability",
]
