"""What chapters 4 and 5 derive and save, against independent calculations."""

import ast
import csv
from types import SimpleNamespace

import exercises
import jupytext
import naive
import numpy as np
import pytest

import rbnlib
from rbnlib import theory
from rbnlib._study.results_folder import bundled_notebooks


def code_cells(chapter):
    cells = jupytext.read(bundled_notebooks()[chapter].with_suffix(".py")).cells
    return [cell for cell in cells if cell.cell_type == "code"]


@pytest.fixture(scope="module")
def chapter5():
    """The chapter's functions, without its experiments."""
    source = "\n".join(cell.source for cell in code_cells("05_frozenness_k2"))
    definitions = [
        ast.unparse(statement)
        for statement in ast.parse(source).body
        if isinstance(statement, ast.FunctionDef) or ast.unparse(statement).startswith("TINY =")
    ]
    names, _ = exercises.run("05_frozenness_k2", *definitions)
    return SimpleNamespace(**names)


def and_leans(chapter5, p, size=20_000):
    omega = theory.frozenness_distribution(2, p, size, seed=1).omega
    return chapter5.leans_of_and_nodes(p, omega, np.random.default_rng(2))


def test_the_limiting_exponent_of_a_case_that_can_be_solved_by_hand(chapter5):
    # If all AND nodes had |m| = a, then A = c, and c (2 + c) = 4 gives c = √5 - 1.
    beta = np.log(5**0.5 - 1) / -np.log(0.6)
    assert chapter5.limiting_exponent(0.2, np.full(5, 0.6)) == pytest.approx(1 - beta / 2, abs=1e-5)


def test_the_limiting_exponent_rises_with_the_noise_from_a_half_to_one(chapter5):
    strengths = [0.0005, 0.01, 0.05, 0.2, 0.4, 0.4999]
    theta = [chapter5.limiting_exponent(p, and_leans(chapter5, p)) for p in strengths]
    assert np.all(np.diff([0.5, *theta, 1]) > 0)
    assert theta[0] < 0.6
    assert theta[-1] > 0.98


@pytest.mark.parametrize("p", [0.05, 0.2])
def test_the_sum_on_the_grid_gives_the_shares_of_real_networks(chapter5, p):
    rng = np.random.default_rng(3)
    edges = np.logspace(-8, 0, 9)
    counted = []
    for _ in range(16):
        q = chapter5.solve_on_wiring(rbnlib.random_network(10_000, 2, rng), p, rng)
        counted.append(rbnlib.stats.shares((2 * q - 1) ** 2, edges)[::-1])
    naive.assert_mean(counted, chapter5.shares_by_decade(p, and_leans(chapter5, p, 200_000), 8))


@pytest.mark.parametrize("p", [0.01, 0.05, 0.2])
def test_far_down_the_logarithm_has_the_power_of_the_heuristic(chapter5, p):
    leans = and_leans(chapter5, p)
    local = chapter5.local_exponent(chapter5.shares_by_decade(p, leans, 101))[-1]  # at Ω = 1e-100
    power = (chapter5.limiting_exponent(p, leans) - local) * 100 * np.log(10)
    assert power == pytest.approx(3 / 2, abs=0.1)  # the next term is of order 1/|ln Ω|


def test_with_three_inputs_an_endless_tree_can_lie_on_a_delta_peak(chapter5):
    # Node 3 is "B if A, else C". A reads itself, and B and C are constant.
    one, a_or_not_b, b_if_a_else_c = [1] * 8, [1, 1, 0, 0, 1, 1, 1, 1], [0, 1, 0, 1, 0, 0, 1, 1]
    net = rbnlib.Network([[0, 1, 2]] * 4, [a_or_not_b, one, one, b_if_a_else_c])
    assert chapter5.has_finite_tree(net).tolist() == [False, True, True, False]
    leans = [2 * rbnlib.measure(net, 0.2, 5000, seed=seed).q[3] - 1 for seed in range(20)]
    naive.assert_mean(leans, 0.6**2)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chapter", "figure"), [("04_frozenness_k1", "fig5"), ("05_frozenness_k2", "fig6")]
)
def test_the_densities_of_a_figure_follow_from_the_samples(chapter, figure, tmp_path):
    parameters, *cells = code_cells(chapter)
    names = {}
    exec(parameters.source, names)
    names |= dict(n=200, steps=300, burn_in=50, realizations=3, p=[0.3, 0.05], out=tmp_path)
    for cell in cells:
        draws_it = f'"{figure}"' in cell.source
        if draws_it or "plot" not in cell.metadata.get("tags", []):
            exec(cell.source, names)
        if draws_it:
            break

    samples = rows_of(tmp_path / "data" / f"{chapter[3:]}_samples.csv")
    points = rows_of(tmp_path / "data" / f"{figure}.csv")
    assert len(samples) == 3 * 2
    bins = [name for name in samples[0] if name.startswith("share_")]
    low, high = np.array([name.removeprefix("share_").split("_to_") for name in bins], float).T
    for p in ("0.3", "0.05"):
        networks = [row for row in samples if row["p"] == p]
        shares = np.array([[row[name] for name in bins] for row in networks], float)
        panel = [row for row in points if row["panel"].endswith(f"p = {p}")]
        drawn = [float(row["y"]) for row in panel if row["kind"] == "simulation"]
        np.testing.assert_allclose(shares.mean(axis=0) / (high - low), drawn, rtol=1e-5)
        means = np.array([row["frozenness"] for row in networks], float)
        assert np.all((shares @ low <= means) & (means <= shares @ high))
