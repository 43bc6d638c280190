"""The formulas against closed forms, 60-digit arithmetic and simulation."""

from decimal import Decimal, localcontext
from itertools import product
from math import comb

import naive
import numpy as np
import pytest
from scipy import stats

import rbnlib
from rbnlib import theory

STRENGTHS = [0, 1e-300, 1e-16, 1e-12, 1e-9, 1e-6, 1e-3, 0.1, 0.499, 0.5, 0.8, 1 - 1e-12, 1]


def smallest_root(function, high):
    """Bisection for x = function(x), where the function starts above the diagonal."""
    low = Decimal(0)
    for _ in range(150):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) > middle else (low, middle)
    return low


def precise_moments(k, p):
    with localcontext(prec=60):
        a2 = (1 - 2 * Decimal(p)) ** 2
        w = smallest_root(lambda w: a2 * ((1 + w) / 2) ** k, Decimal(1))
        second = smallest_root(
            lambda v: a2**2 * (3 * ((1 + 2 * w + v) / 4) ** k - 2 * ((1 + 6 * w + v) / 8) ** k), w
        )
        return float(w), float(second - w**2)


@pytest.mark.parametrize("k", [1, 2, 3, 4, 6, 10, 30])
def test_moments_are_accurate_everywhere(k):
    mean, variance = np.transpose([precise_moments(k, p) for p in STRENGTHS])
    np.testing.assert_allclose(theory.mean_frozenness(k, STRENGTHS), mean, rtol=0, atol=1e-10)
    np.testing.assert_allclose(theory.frozenness_variance(k, STRENGTHS), variance, 0, 1e-10)


def test_closed_forms():
    p = np.array(STRENGTHS[:9])
    a = 1 - 2 * p
    np.testing.assert_allclose(theory.hamming(1, p), p / (1 - a / 2), atol=1e-14)
    np.testing.assert_allclose(theory.hamming(2, p), (np.sqrt(2 * p) - 2 * p) / a, atol=1e-10)
    np.testing.assert_allclose(theory.mean_frozenness(1, p), a**2 / (2 - a**2), atol=1e-14)
    assert theory.hamming(3, 0) == pytest.approx((3 - 5**0.5) / 2, abs=1e-14)
    assert theory.mean_frozenness(3, 0) == pytest.approx(5**0.5 - 2, abs=1e-14)
    assert isinstance(theory.hamming(2, 0.1), float)


def test_frozen_core_size():
    assert theory.frozen_core_size(1) == theory.frozen_core_size(2) == 1
    for k in (3, 4, 5):
        s = np.polynomial.Polynomial([0, 1])
        terms = [comb(k, j) * s ** (k - j) * (1 - s) ** j / 2 ** (2**j - 1) for j in range(k + 1)]
        smallest = min(x.real for x in (sum(terms) - s).roots() if x.imag == 0 and x.real > 0)
        assert theory.frozen_core_size(k) == pytest.approx(smallest, abs=1e-13)


def test_the_map_in_time_reaches_its_fixed_point_and_gives_lambda_back():
    assert theory.hamming_in_time(3, 0.1, [0, 1, 2]) == pytest.approx([0, 0.1, 0.2084])
    assert theory.hamming_in_time(3, 0.1, 10**9) == pytest.approx(theory.hamming(3, 0.1))
    p, t = [0.01, 0.1, 0.3], np.arange(2, 30)
    assert theory.fit_lambda(3, p, theory.hamming(3, p, 0.7)) == pytest.approx(0.7, abs=1e-5)
    h = theory.hamming_in_time(2, 0.01, t, 1.2)
    assert theory.fit_lambda(2, 0.01, h, t) == pytest.approx(1.2, abs=1e-5)


def test_loop_formula_is_the_sum_over_odd_numbers_of_flips():
    for t in (1, 2, 50):
        odd = stats.binom.pmf(range(1, t + 1, 2), t, 0.01).sum()
        assert theory.loop_hamming(0.01, t) == pytest.approx(odd)
    assert theory.loop_hamming(0.01, 50, exact=False) == pytest.approx((1 - 1 / np.e) / 2)


def test_output_probability_is_the_sum_over_rows():
    q = np.array([0.2, 0.7, 0.9])
    rows = [np.prod(np.where(bits, q, 1 - q)) for bits in product((0, 1), repeat=3)]
    for table in product((0, 1), repeat=8):
        assert theory.output_probability(table, q) == pytest.approx(np.dot(table, rows))


@pytest.mark.parametrize("k", range(1, 7))
@pytest.mark.parametrize("p", [0.01, 0.2])
def test_the_distribution_has_the_exact_moments(k, p):
    runs = [theory.frozenness_distribution(k, p, size=4000, seed=seed) for seed in range(20)]
    naive.assert_mean([(run.mean, run.variance) for run in runs], precise_moments(k, p))


@pytest.mark.parametrize("steps", [None, 1, 7, 10_000])
@pytest.mark.parametrize("p", [0, 0.1, 0.5])
def test_every_density_integrates_to_one(p, steps):
    edges = np.linspace(0, 1, 41) ** 2
    distributions = [theory.frozenness_distribution(k, p, size=2000) for k in (1, 2, 3)]
    for distribution in [*distributions, theory.large_k_distribution(5, p)]:
        assert distribution.density(edges, steps) @ np.diff(edges) == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize("steps", [50, 1001])
def test_broadening_is_binomial(steps):
    peaks, edges = theory.frozenness_distribution(1, 0.2), rbnlib.stats.frozenness_bins(steps)
    ones = np.arange(steps + 1)
    chances = stats.binom.pmf(ones[:, None], steps, (1 + peaks.omega**0.5) / 2) @ peaks.weights
    exact = np.histogram((2 * ones / steps - 1) ** 2, edges, weights=chances)[0]
    np.testing.assert_allclose(peaks.shares(edges, steps), exact, atol=1e-6)


def test_large_k_density_has_the_binomial_mean():
    assert theory.large_k_distribution(6, 0.1).mean == pytest.approx(0.8**2 / 64, rel=1e-6)


@pytest.mark.parametrize(("k", "bias"), [(1, 0.5), (2, 0.5), (3, 0.5), (5, 0.5), (3, 0.2)])
def test_large_networks_follow_the_theory(k, bias):
    rng, p, steps, lam = np.random.default_rng(k), [0.1, 0.3], 500, 2 * bias * (1 - bias) * k
    rule = {} if bias == 0.5 else {"rule": "biased", "bias": bias}
    nets = [rbnlib.random_network(20_000, k, rng, **rule) for _ in range(20)]
    runs = [rbnlib.measure(net, p, steps, 100, seed=rng) for net in nets]
    naive.assert_mean([run.hamming.mean(axis=1) for run in runs], theory.hamming(k, p, lam))
    omega = [rbnlib.stats.unbiased(run.frozenness.mean(axis=1), steps) for run in runs]
    from_h = 1 - 2 * theory.hamming(k, [2 * x * (1 - x) for x in p], lam)
    naive.assert_mean(omega, from_h if rule else theory.mean_frozenness(k, p))


def test_majority_rules():
    assert theory.majority_critical_noise(3) == pytest.approx(1 / 6)
    assert theory.majority_critical_noise(5) == pytest.approx(7 / 30)
    p = np.array([0, 0.05, 0.16, 0.17, 0.5])
    exact = np.sqrt(np.maximum(0, 1 - 6 * p) / np.maximum(1e-9, 1 - 2 * p))
    np.testing.assert_allclose(theory.majority_alignment(3, p), exact, atol=1e-9)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_any_rules_reduce_to_the_papers_ensemble(k):
    h, omega = theory.order_parameters(list(product((0, 1), repeat=2**k)), STRENGTHS[3:] + [0])
    np.testing.assert_allclose(h, theory.hamming(k, STRENGTHS[3:] + [0]), atol=1e-7)
    np.testing.assert_allclose(omega, theory.mean_frozenness(k, STRENGTHS[3:] + [0]), atol=1e-7)


@pytest.mark.parametrize("rule", ["canalizing", "nested_canalizing"])
def test_the_two_canalizing_kinds_obey_one_equation_at_three_inputs(rule):
    if rule == "canalizing":
        tables = [[on] * 4 + list(rest) for on, *rest in product((0, 1), repeat=5)]
    else:
        tables = [[a] * 4 + [b] * 2 + [c, 1 - c] for a, b, c in product((0, 1), repeat=3)]
    tables = [np.array(table)[np.arange(8) ^ values] for table in tables for values in range(8)]
    h = theory.order_parameters(tables, 0.05)[0]
    assert h == pytest.approx(0.05 + 0.9 * (h - 0.75 * h**2 + 0.25 * h**3), abs=1e-12)


@pytest.mark.parametrize("kind", ["threshold", "mixed widths", "majority", "nand"])
def test_any_rules_match_large_networks(kind):
    rng, n, p, steps = np.random.default_rng(1), 20_000, [0.04, 0.25], 400
    misses = []
    for _ in range(12):
        if kind == "nand":  # it oscillates at the weaker noise
            wiring = rbnlib.random_network(n, 2, rng).inputs
            net = rbnlib.Network(wiring, np.tile([1, 1, 1, 0], (n, 1)))
        else:
            options = {"in_degree": "poisson", "max_k": 6} if " " in kind else {"rule": kind}
            net = rbnlib.random_network(n, 3, rng, **options)
        run = rbnlib.measure(net, p, steps, 100, rbnlib.trajectory(net, 60, seed=rng)[-1], rng)
        h, omega = theory.order_parameters(net.tables, p)
        measured = rbnlib.stats.unbiased(run.frozenness.mean(axis=1), steps)
        # Where states are correlated in time, a finite run keeps a bias of order 1/T in Ω.
        misses.append([*(run.hamming.mean(axis=1) - h), *(measured - omega)])
    mean, error = rbnlib.stats.mean_and_error(misses)
    np.testing.assert_array_less(np.abs(mean), 5 * error + np.array([0, 0, 1, 1]) / steps + 1e-12)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([[0, 1, 1]], r"2\^k entries"),
        ([[0] * 2**13], "too wide"),
        ([[]], "formula"),
        ([], "one or more"),
    ],
)
def test_unusable_tables(tables, message):
    with pytest.raises(ValueError, match=message):
        theory.order_parameters(tables, 0.1)


def test_a_tiny_density_is_smooth_and_follows_the_average_of_the_peaks():
    edges, alpha = np.geomspace(2e-4, 2e-3, 6), np.log(1 / 2) / np.log(0.9)
    below = theory.frozenness_distribution(1, 0.05).shares([0, *edges], steps=10**6).cumsum()
    average = edges ** (alpha / 2) / np.log(2)  # the integral of alpha/(2 ln 2) Ω^(alpha/2 - 1)
    assert below[0] < 1e-10
    # The blur of the run adds a share alpha (alpha - 1) / (2 T Ω).
    np.testing.assert_allclose(below, average * (1 + alpha * (alpha - 1) / 2e6 / edges), rtol=0.05)
