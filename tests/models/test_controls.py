"""A model beside its controls, and its knock-outs."""

import re
from itertools import cycle

import numpy as np
import pytest
from model_files import read
from small_models import (
    HIDDEN,
    SWITCH,
    TOGGLE,
    agree,
    chain,
    readers,
    reordered,
    ring,
    said,
    sweep_of,
)

import rbnlib
from rbnlib import models
from rbnlib.models import random_controls, run_helpers

VOTE = "".join(f"{gene}, A & B | B & C | A & C\n" for gene in "ABC")


@pytest.fixture(autouse=True)
def fewer_episodes(monkeypatch):
    monkeypatch.setattr(random_controls, "_EPISODE_RUNS", 256)


def compared(text, p=0.01, steps=1000, **settings):
    return models.control_tables(read(text), p, steps, 100, **{"realizations": 4} | settings)


def test_the_numbers_of_release_0_4(tmp_path):
    sweep = sweep_of("08_your_network", tmp_path)
    _, ranks, genes = compared(SWITCH, state={"*": 0.5}, sweep=sweep)
    assert ranks["model"][:2] == pytest.approx([0.314, 0.238])
    assert ranks["median"][:4] == pytest.approx([0.32556, 0.10814, 0.15894, 0.10394])
    assert ranks["rank"][:4].tolist() == [0.5, 1, 1, 1]
    assert ranks["error"][:2] == pytest.approx([0.4506939, 0.3118048])
    assert genes["gene"].tolist() == ["Off", "Latch", "A", "B", "Out"]
    assert genes["frozenness"][:2] == pytest.approx([0.961383, 0.580046])
    knockouts = models.knockout_table(read(chain(14)), 10_000, {"*": 0.5}, sweep=sweep)
    first = [knockouts[head][0] for head in ("shift", "error", "by_chance", "runs")]
    assert first == [0.8607962, 0.001525, 0.0013095, 6]


@pytest.mark.parametrize("held", [True, False])
def test_inputs_that_no_rule_reads_change_no_comparison_with_the_controls(held):
    text = "".join(f"g{i}, g{(i + 1) % 6} & !g{(i + 3) % 6} | g{(i + 4) % 6}\n" for i in range(6))
    unread = [f"unused{i}" for i in range(30)]
    padded = read(text + "".join(f"{name}, {name}\n" for name in unread))
    nets = read(text), padded.pin(dict.fromkeys(unread, 0) if held else {})
    (one, ranks, _), (other, its_ranks, _) = (
        models.control_tables(net, 0.01, 1000, 100, realizations=20) for net in nets
    )
    for name in ("h", "shift"):
        assert agree(one[name], other[name], np.hypot(one[f"{name}_error"], other[f"{name}_error"]))
    for value, error in ("rank", "error"), ("model", "model_error"):
        assert agree(ranks[value], its_ranks[value], np.hypot(ranks[error], its_ranks[error]))


def test_ten_times_the_realizations_only_sharpen_a_rank():
    few, many = (compared(SWITCH, steps=500, realizations=count)[1] for count in (6, 60))
    assert agree(few["rank"], many["rank"], np.hypot(few["error"], many["error"]))
    assert np.all(many["error"] < few["error"])


def test_a_slip_of_phase_counts_in_the_distance_and_in_nothing_else():
    response, ranks, _ = compared(ring(1), steps=20_000, realizations=10)
    model = response.where(network="model")
    assert agree(model["h"], 0.5, model["h_error"])
    assert model["shift"] < 0.002
    for name in ("flicker", "switching"):
        assert ranks.where(measure=name)["model"].tolist() == [0, 0]


def test_switching_between_fates_is_told_from_flicker():
    """A stored bit is lost by an odd number of flips. Only its three readers can flicker."""
    p, keeps = 0.005, 1 - 2 * 0.005
    text = "A, A | Never\nNever, Never\n" + readers(3)
    tables = models.control_tables(read(text).pin({"Never": 0}), p, 5000, realizations=10)
    ranks = tables[1].where(control="random wiring")
    expected = {"switching": (1 - keeps**100) / 2, "flicker": 3 / 4 * (1 - keeps**2) / 2}
    for name, value in expected.items():
        row = ranks.where(measure=name)
        assert agree(row["model"], value, row["model_error"])
    assert "how far apart its attractors lie" in said(ranks)
    assert "flicker of only" not in said(compared(chain(5))[1])


def test_a_period_too_long_to_walk_around_gets_a_warning():
    assert "repeat no state within 100 steps" in said(compared(ring(61), realizations=1)[1])


@pytest.mark.parametrize("unsettled", [ring(61), chain(150)], ids=["long cycle", "long transient"])
@pytest.mark.parametrize("count", [1, 2])
def test_controls_that_do_not_settle_are_left_out_of_a_rank(monkeypatch, unsettled, count):
    size = read(unsettled).n
    calm = "".join(f"g{i}, 1\n" for i in range(size))
    controls = [read(unsettled)] * count + [read(calm)] * (2 - count)
    drawn = {True: cycle(controls), False: cycle(controls)}
    monkeypatch.setattr(
        random_controls, "randomized", lambda *_, keep_rules, **__: next(drawn[keep_rules])
    )
    ranks = compared(calm, steps=10, realizations=2)[1]
    assert f"{count} of 2 with random wiring and rules" in said(ranks)
    expected = 0.5 if count == 1 else np.nan  # the calm control ties with the model
    np.testing.assert_equal(ranks.where(measure="switching")["rank"], [expected] * 2)


def test_a_rank_from_a_fragile_start_is_given_beside_that_from_random_ones():
    _, ranks, _ = compared(HIDDEN, state={"*": 1})
    assert ranks.where(measure="h")["model"].min() > 0.9
    (from_random,) = re.findall(r"From random starts the model has h = ([\d.]+)", said(ranks))
    assert agree(float(from_random), 0.01, (0.01 / (24 * 8000)) ** 0.5)


def test_runs_that_remember_their_start_are_not_called_mixed():
    response, _, genes = compared(VOTE, p=[0.01, 0.3])
    assert genes.where(gene="A")["mixed"].tolist() == [False, True]
    assert "too short to have mixed at p = 0.01." in said(response)


def test_reordering_the_nodes_changes_no_knock_out():
    tables = [models.knockout_table(read(text)) for text in (SWITCH, reordered(SWITCH))]
    one, other = (dict(zip(each["knocked_out"], each["shift"], strict=True)) for each in tables)
    assert one == pytest.approx(other, abs=1e-6)


def test_simulated_knock_outs_agree_with_the_exact_chain_where_runs_switch_fates():
    net = read(SWITCH + readers(8))
    table = models.knockout_table(net, steps=2000)
    assert set(table["runs"]) == {384}
    intact = rbnlib.stationary(net, 0.01).q
    for gene in ("A", "Latch", "Out"):
        gaps = np.abs(rbnlib.stationary(net.pin({gene: 0}), 0.01).q - intact)
        exact = np.delete(gaps, net.names.index(gene)).mean()
        row = table.where(knocked_out=gene)
        assert agree(row["shift"], exact, row["by_chance"])
        assert row["clear"] == (gene != "Out")


def test_knock_outs_without_an_effect_are_hardly_ever_clear():
    """No reader affects the vote of three, which keeps whichever side it starts on."""
    net = read(VOTE + readers(10))
    tables = [models.knockout_table(net, steps=20, seed=seed) for seed in range(8)]
    idle = [table.rows(~np.isin(table["knocked_out"], list("ABC"))) for table in tables]
    assert sum(table["clear"].sum() for table in idle) <= 1  # of 88
    assert all(table.where(knocked_out="A")["clear"] for table in tables)
    assert "the runs of the knock-outs have not mixed" in said(tables[0])


@pytest.mark.filterwarnings("error")
def test_a_screen_of_many_minutes_is_announced_before_it_begins():
    large = rbnlib.random_network(1000, 2, seed=1)
    with pytest.raises(UserWarning, match=r"screen of \d+ knock-outs takes roughly \d+ minutes"):
        models.knockout_table(large)
    with pytest.raises(UserWarning, match=r"screen of 2000 mutants takes roughly \d+ minutes"):
        models.mutant_table(large, ["x0"], 0.01)
    run_helpers.warn_if_long("A small screen", read(TOGGLE), 10**6, "wait")


def test_a_table_selects_rows_and_keeps_its_errors():
    table = models.Table({"a": [1, 2], "b": [0.5, np.nan], "b_error": [0.01, np.nan]}, ["Mind."])
    assert table.with_errors("b") == ["0.500 ± 0.010", "–"]
    assert table.where(a=1).warnings == ["Mind."]
    mean, error = rbnlib.stats.mean_and_error(table.where(a=1).samples("b"))
    assert [*mean, *error] == pytest.approx([0.5, 0.01])
    with pytest.raises(KeyError, match="the nearest match is 'b_error'"):
        table.where(b_eror=1)
