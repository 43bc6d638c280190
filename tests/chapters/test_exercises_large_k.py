"""Chapter 6: its task catches the likely mistakes, and its samples give its figures."""

import csv

import exercises
import jupytext
import numpy as np
import pytest

from rbnlib._study.results_folder import bundled_notebooks

CHAPTER, FUNCTION = "06_frozenness_large_k", "frozenness_from_two_runs"
MISTAKES = {
    "returns the distance": ("1 - 2 * distance", "distance"),
    "forgets the factor 2": ("1 - 2 * distance", "1 - distance"),
    "squares the overlap": ("1 - 2 * distance", "(1 - 2 * distance) ** 2"),
    "counts agreement": ("one != two", "one == two"),
    "gives both runs one seed": ("seed=rng", "seed=1"),
    "leaves one run without noise": (
        "two = rbnlib.trajectory(net, 300, p",
        "two = rbnlib.trajectory(net, 300, 0",
    ),
    "forgets the noise": ("300, p,", "300,"),
    "ignores the given noise": ("300, p,", "300, 0.1,"),
    "keeps only the first steps": ("[100:]", "[:3]"),
}


@pytest.mark.parametrize(("right", "wrong"), MISTAKES.values(), ids=MISTAKES)
def test_a_likely_mistake_is_caught(right, wrong):
    program = exercises.solution_of(CHAPTER, FUNCTION).replace(right, wrong)
    assert exercises.verdict_on(CHAPTER, FUNCTION, program).startswith("✗ Not yet")


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_the_samples_give_the_means_of_the_figures(tmp_path):
    small = dict(n=200, steps=100, burn_in=20, realizations=3, k=[1, 4], p=[0.1], out=tmp_path)
    names = {}
    exec(exercises.cells(CHAPTER, "parameters")[0].source, names)
    names |= small
    needed = ("rbnlib.Study(", "def gathered(", "study.samples(", '"fig4"', '"large_k_error"')
    for cell in jupytext.read(bundled_notebooks()[CHAPTER]).cells:
        if any(text in cell.source for text in needed):
            exec(cell.source, names)
    samples = rows(tmp_path / "data/frozenness_samples.csv")

    def mean(column, k):
        chosen = [row for row in samples if (row["k"], row["p"]) == (str(k), "0.1")]
        assert len(chosen) == 3
        return np.mean([float(row[column]) for row in chosen])

    def drawn(figure, series):
        for row in rows(tmp_path / f"data/{figure}.csv"):
            if (row["series"], row["kind"], row["x"]) == (series, "simulation", "0.1"):
                return pytest.approx(float(row["y"]))

    assert mean("frozenness", 1) == drawn("fig4", "K = 1")
    assert mean("frozenness", 4) == drawn("fig4", "K = 4")
    shortfall = 1 - 0.8**2 * mean("imbalance", 4) / mean("frozenness", 4)
    assert shortfall == drawn("large_k_error", "K = 4, own tables")
    lowest_bin = next(column for column in samples[0] if column.startswith("share_0_to_"))
    assert mean(lowest_bin, 4) == pytest.approx(names["runs"][4]["shares", 0.1][:, 0].mean())
