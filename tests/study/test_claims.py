"""Verdicts, and the statistics behind them."""

import naive
import numpy as np
import pytest

import rbnlib
from rbnlib import _figure_data, plots, stats
from rbnlib._study import claims

INFINITY = float("inf")


def samples(mean, error, count=100):
    return mean + error * np.sqrt(count - 1) * np.resize([1, -1], count)


@pytest.mark.parametrize(
    ("cases", "allowance", "verdict"),
    [
        ([samples(0.5, 0.01)], 0, "reproduced"),
        ([samples(1.5, 0.01)], 0, "differs"),
        ([samples(0.99, 0.01)], 0, "inconclusive"),
        ([samples(1.01, 0.01)], 0, "inconclusive"),
        ([samples(0.5, 1)], 0, "inconclusive"),
        ([samples(0.5, 0.01)], 0.5, "inconclusive"),
        ([samples(1.5, 0.01)], 0.5, "inconclusive"),
        ([samples(0.5, 0.01), samples(-1, 0.01), samples(0.5, 1)], 0, "differs"),
        ([samples(0.5, 0.01), samples(0.5, 1)], 0, "inconclusive"),
        ([[0.5]], 0, "inconclusive"),
        ([[0.5, np.nan]], 0, "inconclusive"),
        ([], 0, "inconclusive"),
    ],
)
def test_verdict(cases, allowance, verdict):
    labelled = {str(i): case for i, case in enumerate(cases)}
    assert claims.judge(labelled, 0, 1, allowance).verdict == verdict


def test_a_true_claim_at_the_edge_of_its_range_seldom_differs():
    rng, trials = np.random.default_rng(1), 3000
    runs = [claims.judge({"": rng.normal(size=(4, 5))}, 0, INFINITY, 0) for _ in range(trials)]
    wrong = sum(run.verdict == "differs" for run in runs)
    assert wrong < 0.005 * trials + 5 * np.sqrt(0.005 * trials)


def test_many_cases_make_differs_harder_but_not_reproduced():
    inside, outside = samples(0.97, 0.01), samples(1.03, 0.01)
    assert claims.judge({str(i): inside for i in range(50)}, 0, 1, 0).verdict == "reproduced"
    assert claims.judge({"": outside}, 0, 1, 0).verdict == "differs"
    assert claims.judge({str(i): outside for i in range(50)}, 0, 1, 0).verdict == "inconclusive"


def test_the_scorecard_counts_each_statement_once_and_by_its_kind():
    found = [
        ("a", "main result", "reproduced"),
        ("b", "main result", "inconclusive"),
        ("c", "result", "differs"),
        *[("d", "misprint", "differs")] * 2,
    ]
    tested = [dict(zip(("claim", "kind", "verdict"), one, strict=True)) for one in found]
    assert claims.scorecard(tested) == (
        "Of 2 main results, 1 holds, and for 1 this run is too small to tell. "
        "1 statement differs; 1 misprint is found."
    )


@pytest.mark.parametrize(
    ("verdicts", "sentence"),
    [
        (["inconclusive"], "This run is too small to decide the main result."),
        (["inconclusive"] * 3, "This run is too small to decide the main results."),
        (["differs"], "Of 1 main result, 1 differs."),
        (["reproduced"] * 2 + ["differs"], "Of 3 main results, 2 hold, and 1 differs."),
        (["reproduced"] * 3, "All 3 main results hold."),
    ],
)
def test_an_open_main_result_does_not_read_as_refuted(verdicts, sentence):
    tested = [{"claim": i, "kind": "main result", "verdict": v} for i, v in enumerate(verdicts)]
    assert claims.scorecard(tested).startswith(sentence)


def test_a_scorecard_that_lacks_a_chapter_does_not_say_all():
    tested = [{"claim": i, "kind": "main result", "verdict": "reproduced"} for i in range(7)]
    card = claims.scorecard(tested, missing=["02 failed"])
    assert card == "Incomplete: 02 failed. Of 7 main results tested, 7 hold."


@pytest.mark.parametrize(
    ("ks", "mean", "verdict"),
    [([1, 2], 0.5, "reproduced"), ([1], 0.5, "inconclusive"), ([1], 1.5, "differs")],
)
def test_a_run_that_lacks_a_case_can_refute_a_claim_but_not_confirm_it(capsys, ks, mean, verdict):
    study = rbnlib.Study("x", {"k": ks}, {"k": [1, 2]}, {})
    study.claim("c", "", "", "h", samples(mean, 0.01), below=1, needs=dict(k=[1, 2]))
    assert capsys.readouterr().out.splitlines()[-1].startswith(verdict)


def test_any_drawn_number_changes_the_checksums():
    def checksums(y=1.0, line=1.0, dot=1.0):
        figure, (ax,) = plots.panels()
        plots.theory(ax, range(9), [0, y, *range(7)], "curve")
        ax.axhline(line)
        ax.scatter([0], [dot])
        return _figure_data.checksums(figure)

    assert len({checksums(), checksums(y=1.01), checksums(line=1.01), checksums(dot=1.01)}) == 4


def test_jackknife_of_a_mean_gives_its_standard_error():
    values = np.random.default_rng(1).normal(size=30)
    expected = values.mean(), values.std(ddof=1) / 30**0.5
    assert stats.mean_and_error(stats.jackknife(np.mean, values)) == pytest.approx(expected)


def test_jackknife_in_groups_of_unequal_size_keeps_the_variance():
    runs = np.random.default_rng(1).normal(size=(200, 150))
    errors = [stats.mean_and_error(stats.jackknife(np.mean, values))[1] for values in runs]
    naive.assert_mean(np.square(errors), 1 / 150)


def test_slope():
    assert stats.slope([1, 8, 27], [5, 20, 45]) == pytest.approx(2 / 3)
    assert np.isnan(stats.slope([1, 2], [0, 1]))
    assert np.isnan(stats.slope([], []))


@pytest.mark.parametrize("steps", [1, 2, 101, 10_000])
def test_no_bin_is_empty_on_the_lattice_of_measured_values(steps):
    lattice = (2 * np.arange(steps + 1) / steps - 1) ** 2
    shares = stats.shares(lattice, stats.frozenness_bins(steps))
    assert shares.all()
    assert shares.sum() == pytest.approx(1)


def test_values_are_written_to_the_second_digit_of_their_error():
    assert stats.with_error(0.123456, 0.00123) == "0.1235 ± 0.0012"
    assert stats.with_error(-1e-9, 0.01) == "0.000 ± 0.010"
