"""What notebooks 8, 9 and 11 say of a reader's own model is true of it."""

import re

import numpy as np
import pytest
from processes import report, rows, run

import rbnlib
from rbnlib import _drawn, plots

MODEL = """
given = True
overruled = True
started = False
Death* = started and not Guard
Guard* = given and not unset and not overruled
Beat* = not Beat
Memory* = Memory or Beat and unset
"""


@pytest.fixture
def net(tmp_path):
    (tmp_path / "model.txt").write_text(MODEL)
    return rbnlib.read_model(tmp_path / "model.txt")


def test_an_input_takes_its_value_from_pin_or_start_or_the_file_or_is_0(net):
    study = rbnlib.Study("test", {}, {}, {})
    pin, start = {"overruled": 0, "Beat": 1}, {"started": 1, "overruled": 1, "Guard": 1}
    assert study.environment(net, pin, start) == pin | {"started": 1, "given": 1, "unset": 0}
    assert study.environment(net, pin, start, "free") == pin
    with pytest.raises(ValueError, match="inputs must be 'held' or 'free', not 'noisy'"):
        study.environment(net, inputs="noisy")
    with pytest.raises(ValueError, match="given = 0.5.*set inputs='free'"):
        study.environment(net, start={"given": 0.5})
    with pytest.raises(ValueError, match="'startet'; the nearest match is 'started'"):
        study.environment(net, start={"startet": 1})
    with pytest.raises(ValueError, match="nothing is left to simulate"):
        study.environment(net, dict.fromkeys(["Death", "Guard", "Beat", "Memory"], 0))


@pytest.mark.parametrize("idle_nodes", [0, 25])
def test_a_run_is_located_in_its_basin_or_at_the_attractor_that_it_touched_last(idle_nodes):
    majority = [0, 0, 0, 1, 0, 1, 1, 1]
    net = rbnlib.Network([[0, 1, 2]] * 3 + [[]] * idle_nodes, [majority] * 3 + [[0]] * idle_nodes)
    found = rbnlib.landscape(net, seed=1)
    off, on = np.argsort([attractor.state.sum() for attractor in found.attractors])
    states = np.pad([[1, 1, 0], [1, 1, 1], [0, 0, 1], [0, 0, 0]], [(0, 0), (0, idle_nodes)])
    assert found.locate(states).tolist() == (
        [-1, on, on, off] if idle_nodes else [on, on, off, off]
    )


def test_every_rate_is_written_once_and_clear_of_the_others():
    rates = np.arange(36).reshape(6, 6) * (1 - np.eye(6))
    figure, (ax,) = plots.panels()
    plots.transitions(ax, rates, list("abcdef"))
    assert sorted(int(text.get_text()) for text in ax.texts[6:]) == sorted(rates[rates > 0])
    places = np.array([text.xy for text in ax.texts])
    distances = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(len(places))
    assert distances.min() > 0.1  # the height of a number
    assert "rates" in _drawn.checksums(figure)


@pytest.mark.slow
def test_the_pages_describe_the_model_at_hand(net, tmp_path):
    settings = "model=model.txt pin=overruled=0 start=started=1 outputs=Death steps=2000 n=50 k=2"
    done = run(tmp_path, "reproduce", "08", "09", "11", "--set", *settings.split())
    assert done.returncode == 0, done.stderr
    out = tmp_path / "results"
    for name, outcome in report(out).items():
        assert (
            "Pinned: overruled = 0. Inputs held as start says: started = 1. Inputs held as the "
            "file says: given = 1. Inputs held at 0 by default, which pin can change: unset = 0."
        ) in outcome["notes"]
        page = (out / "notebooks" / f"{name}.html").read_text(encoding="utf-8")
        assert not re.search("<p>This is the (cell cycle|fission yeast)", page)
    for table in ("your_attractors", "lifetimes_attractors"):
        assert {
            (row["always on"], row["oscillating"]) for row in rows(out / f"data/{table}.csv")
        } == {
            ("Guard started given", "Beat"),
            ("Guard Memory started given", "Beat"),
        }
    harm = {row["gene"]: float(row["harm"]) for row in rows(out / "data/lifetimes_genes.csv")}
    assert {gene for gene in harm if harm[gene]} == {"Memory"}
    strongest = rows(out / "data/clock_screen.csv")[0]
    assert (strongest["gene"], strongest["held_at"]) == ("Guard", "0")
    assert abs(float(strongest["change"]) - (0.99 - 0.0198)) < 5 * float(strongest["error"])


@pytest.mark.slow
def test_a_search_that_finds_nothing_still_gives_its_pages(tmp_path):
    ring = "".join(f"g{i}, {'!' * (i == 0)}g{(i + 1) % 25}\n" for i in range(25))
    (tmp_path / "ring.bnet").write_text(ring)
    settings = ["model=ring.bnet", "max_steps=5", "steps=200", "starts=3"]
    done = run(tmp_path, "reproduce", "08", "09", "--set", *settings)
    assert done.returncode == 0, done.stderr
    assert "RuntimeWarning" not in done.stderr and "invalid value" not in done.stderr
    assert rows(tmp_path / "results/data/lifetimes_attractors.csv") == []
