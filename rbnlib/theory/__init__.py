"""Formulas for infinite networks. Nothing here runs a network.

Hamming distance      hamming, hamming_in_time, fit_lambda, loop_hamming
Frozenness            mean_frozenness, frozenness_variance, frozen_core_size
Its distribution      frozenness_distribution, large_k_distribution, output_probability
Other rules           order_parameters, majority_alignment, majority_critical_noise

Equation numbers are the paper's. An argument that is out of range raises ValueError. The mean and
the variance of the frozenness, and the size of the core, are accurate to 1e-8 or better.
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
