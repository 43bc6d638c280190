"""Chapters 1 to 3: their own functions, their samples, and verdicts that need all their cases."""

import ast
import csv
import json

import jupytext
import naive
import numpy as np
import pytest

import rbnlib
from rbnlib._study.results_folder import bundled_notebooks


def function_of(chapter, name):
    script = bundled_notebooks()[chapter].with_suffix(".py").read_text(encoding="utf-8")
    definitions = [
        statement
        for statement in ast.parse(script).body
        if isinstance(statement, ast.Import | ast.ImportFrom | ast.FunctionDef)
    ]
    names = {}
    exec(ast.unparse(ast.Module(definitions, [])), names)
    return names[name]


def run(chapter, out, figures, **parameters):
    """Run a chapter without its tasks, and draw only the named figures."""
    names = {}
    for cell in jupytext.read(bundled_notebooks()[chapter].with_suffix(".py")).cells:
        tags = cell.metadata.get("tags", [])
        is_wanted = "plot" not in tags or any(f'"{name}"' in cell.source for name in figures)
        if cell.cell_type == "code" and "task" not in tags and is_wanted:
            exec(cell.source, names)
        if "parameters" in tags:
            names |= parameters | {"out": out, "jobs": 1}


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def symbols(out, figure):
    """K, x and y of each simulated point."""
    points = [row for row in rows(out / "data" / f"{figure}.csv") if row["kind"] == "simulation"]
    assert points
    return [(int(row["series"][4]), float(row["x"]), float(row["y"])) for row in points]


def samples(out, name):
    return np.genfromtxt(out / "data" / f"{name}_samples.csv", delimiter=",", names=True)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_drawn_core_grows_from_the_constants_to_the_librarys_core(k):
    core_by_round = function_of("01_model", "core_by_round")
    net = rbnlib.random_network(200, k, seed=1)
    frozen = core_by_round(net, rounds=200)
    assert np.array_equal(frozen[1], np.ptp(net.tables, axis=1) == 0)
    assert np.array_equal(frozen[-1], rbnlib.frozen_core(net))


def test_the_way_back_of_the_ring_is_what_the_chapter_derives(monkeypatch):
    ring = rbnlib.Network([[2], [0], [1]], [[1, 0], [0, 1], [0, 1]])
    monkeypatch.setattr(rbnlib, "random_network", lambda n, k, seed: ring)
    way_back = function_of("03_attractor_escape", "way_back")
    runs = rbnlib.sweep(way_back, 800, seed=1, jobs=1, n=3, k=1, p=0.02, max_steps=100)
    on_long_cycle = runs["period"] == 6
    h = (1 - 0.96**6) / 2
    naive.assert_mean(runs["after noise"][on_long_cycle].astype(float), 1 - h * (1 - h))
    naive.assert_mean(runs["from a random start"][on_long_cycle].astype(float), 6 / 8)


@pytest.fixture(scope="module")
def without_two_inputs(tmp_path_factory):
    """At K = 3 cores are rare in so small a network, so Fig. 2 uses more networks than Fig. 1."""
    out = tmp_path_factory.mktemp("hamming")
    sizes = dict(n=300, steps=200, burn_in=20, check_realizations=4)
    run("02_hamming", out, ["fig1", "fig2"], k=[1, 3], p=[0.2], **sizes)
    return out


@pytest.mark.slow
def test_no_verdict_of_chapter_2_stands_without_all_its_cases(without_two_inputs):
    record = json.loads((without_two_inputs / "records" / "02_hamming.json").read_bytes())
    cases = {claim["claim"]: claim["case"] for claim in record["claims"]}
    assert cases["For K ≤ 2, h does not jump"] == "not run: k = 2"
    del cases["For K ≤ 2 the core behaves like the whole network"]  # it runs K = 2 by itself
    assert all(case.startswith("not run") for case in cases.values())


@pytest.mark.slow
def test_figs_1_and_2_follow_from_the_samples(without_two_inputs):
    table = samples(without_two_inputs, "hamming")
    assert not table["in_fig1"].all()
    for k, p, mean in symbols(without_two_inputs, "fig1"):
        chosen = table[(table["k"] == k) & (table["p"] == p) & (table["in_fig1"] == 1)]
        assert chosen["h"].mean() == pytest.approx(mean)
    for k, p, mean in symbols(without_two_inputs, "fig2"):
        chosen = table[(table["k"] == k) & (table["p"] == p) & (table["core_size"] > 0)]
        assert np.average(chosen["h_on_core"], weights=chosen["core_size"]) == pytest.approx(mean)


@pytest.mark.slow
def test_fig_3_follows_from_the_samples_of_a_run_without_checks(tmp_path):
    run("03_attractor_escape", tmp_path, ["fig3"], k=2, n=20, realizations=100, p=0.1, checks=False)
    table = samples(tmp_path, "escape")
    table = table[table["p"] == 0.1]
    assert len(table) == 100
    bins = np.floor(2 * np.log2(table["period"]))  # two for each doubling
    for _, period, mean in symbols(tmp_path, "fig3"):
        chosen = table[bins == np.floor(2 * np.log2(period))]
        assert (chosen["period"].mean(), chosen["h"].mean()) == pytest.approx((period, mean))
