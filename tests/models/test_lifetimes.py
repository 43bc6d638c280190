"""The tables of attractors, lifetimes and harm."""

import naive
import numpy as np
import pytest
from model_files import read
from scipy.linalg import expm
from small_models import HIDDEN, SWITCH, TOGGLE, agree, readers, reordered, ring, said, sweep_of

import rbnlib
from rbnlib import models
from rbnlib.models import attractor_tables


def table_of(text, state=None, **settings):
    return models.lifetime_table(models.attractor_table(read(text), state, **settings))


def test_the_numbers_of_release_0_4(tmp_path):
    sweep = sweep_of("09_attractor_lifetimes", tmp_path)
    table = models.lifetime_table(models.attractor_table(read(SWITCH)), sweep=sweep)
    assert table["share"].tolist() == [0.45, 0.295, 0.18, 0.075]
    assert table["rate_of_leaving"].tolist() == [2, 2, 3, 4]
    assert table["share_of_time"].tolist() == [0.5, 0.25, 0.1, 0.15]
    assert table["falls_without_clock"].tolist() == [1, 0, 0, 0]
    stays = models.residence_table(table, [1], 0.01, 2000, {"*": 0.5}, 4, sweep=sweep)
    found = [stays[head][0] for head in ("lifetime", "lifetime_error", "in_basin", "on_attractor")]
    assert found == pytest.approx([58.432432, 3.724639, 0.27025, 0.26875])


@pytest.mark.parametrize("count", [0, 13, 22])
def test_nodes_that_only_read_change_no_attractor_and_no_lifetime(count):
    """The core's exact chains say what to expect, past the limits of 16 and 20 nodes."""
    core, p = read(SWITCH), 0.03
    exact, chain = rbnlib.landscape(core), rbnlib.stationary(core, p)
    states, rates = naive.tick_rates(core.inputs, core.tables, 0)
    ends = expm(200 * rates)  # from each state to each, without the clock
    table = table_of(SWITCH + readers(count))
    found = table.landscape.attractors
    stays = models.residence_table(table, range(4), p, steps=5000, realizations=12)
    assert len(found) == 4
    for a, attractor in enumerate(found):
        (b,) = exact.locate(attractor.state[None, :5])
        assert attractor.period == exact.attractors[b].period
        assert table["rate_of_leaving"][a] == pytest.approx(exact.rates[b].sum())
        basin = exact.basin_of == b
        assert agree(stays["lifetime"][a], chain.lifetime(basin), stays["lifetime_error"][a])
        assert agree(
            stays["in_basin"][a], chain.distribution[basin].sum(), stays["in_basin_error"][a]
        )
        if attractor.period == 1:
            flips = np.sum(states != attractor.state[:5], axis=1)
            for head, expected in [
                ("rate_without_clock", np.sum(1 - ends[flips == 1][:, flips == 0])),
                ("from_start_without_clock", ends[:, flips == 0].mean()),
            ]:
                assert agree(table[head][a], expected, table[f"{head}_error"][a])


def test_the_exact_stays_are_those_of_a_plain_chain():
    net, p = read(SWITCH), 0.05
    table = models.attractor_table(net)
    states, chances = naive.markov_chain(net.inputs, net.tables, p)
    weights = naive.stationary(chances)
    exact = models.exact_residence_table(table, [0, 2], p)
    for row, a in enumerate([0, 2]):
        inside = table.landscape.locate(states) == a
        on = [state in table.landscape.attractors[a].states.tolist() for state in states.tolist()]
        exits = weights[inside] @ chances[inside][:, ~inside].sum(axis=1)
        found = [exact[head][row] for head in ("lifetime", "in_basin", "on_attractor")]
        time = weights[inside].sum()
        assert found == pytest.approx([time / exits, time, weights[on].sum()])


def test_the_toggle_is_left_at_the_rate_2_with_the_clock_and_1_without():
    table = table_of(TOGGLE)
    fixed = table.where(period=1)
    assert fixed["lifetime_at_0.001"].tolist() == [500, 500]
    assert agree(fixed["rate_without_clock"], 1, fixed["rate_without_clock_error"])
    assert np.isnan(table["rate_without_clock"][0])
    assert "the cycles that need the clock take 50% of the time" in said(table)
    assert table_of(ring(3))["falls_without_clock"].tolist() == [0, 0]


def test_only_exits_that_change_an_output_end_a_fate():
    """The toggle is left at the rate 1 and changes no output. The latch is an output."""
    fixed = table_of(TOGGLE + "Dead, Dead | A & B & Off\nOff, 0\n").where(period=1)
    assert sorted(fixed["outputs_on"]) == ["", "", "Dead", "Dead"]
    assert agree(fixed["rate_without_clock"], 2, fixed["rate_without_clock_error"])
    assert fixed["output_rate_without_clock"].tolist() == [1] * 4
    assert np.isnan(table_of(TOGGLE)["output_rate_without_clock"]).all()


def test_a_test_of_many_cycles_is_announced(monkeypatch):
    monkeypatch.setattr(attractor_tables, "_MANY_CYCLES", 1)
    with pytest.warns(UserWarning, match="2 cycles may take minutes"):
        table_of(ring(3))


def test_a_race_that_the_clock_always_decides_alike_is_given_both_ways():
    race = "Late, Signal\nSignal, 1\nA, A | Signal & !B\nB, B | Late & !A\nWon, A\n"
    table = table_of(race, {"*": 0})
    (a,) = np.flatnonzero(table["from_start"])
    assert table["from_start"][a] == 1
    # B wins if Late ticks before A, and then B does too.
    assert agree(
        table["from_start_without_clock"][a], 3 / 4, table["from_start_without_clock_error"][a]
    )
    assert f"on the clock. With it: fixed point no. {a} (100%: Won)." in said(table)
    assert "With it: cycle no. 0 (100%)." in said(table_of(TOGGLE, {"*": 0}))
    assert not table_of("A, 1\nB, A\n", {"*": 0}).warnings


def test_reordering_the_nodes_changes_nothing():
    tables = [table_of(text) for text in (SWITCH, reordered(SWITCH))]
    for head in ("rate_of_leaving", "share_of_time"):
        assert agree(tables[0][head], tables[1][head], 0)
    harms = [models.harm_table(table, 2) for table in tables]
    one, other = (dict(zip(harm["gene"], harm["harm"], strict=True)) for harm in harms)
    assert one == other == {"A": 1, "B": 1, "Latch": 1, "Off": 0, "Out": 0}


@pytest.mark.parametrize("seed", [1, 2])
def test_every_seed_lists_every_fixed_point(seed):
    assert table_of(HIDDEN, seed=seed)["rate_of_leaving"].tolist() == [0, 24]


def test_a_start_leads_to_a_cycle_that_no_search_finds():
    text = HIDDEN.replace("all(", "all(!Low, ") + "Low, 0\nBeat, g0 & !Beat\n"
    table = table_of(text, {"Low": 0, "*": 1})
    assert table.where(from_start=1)["period"].tolist() == [2]


def test_a_gene_does_harm_even_if_its_error_leads_to_no_listed_attractor():
    """Each of these genes stores a bit, so every error ends every attractor."""
    with pytest.warns(UserWarning, match="there are more"):
        table = table_of(
            "".join(f"g{i}, g{i}\n" for i in range(22)), max_attractors=3, max_fixed_points=3
        )
    harm = models.harm_table(table, 0)
    assert harm["harm"].tolist() == [1] * 22
    assert "unlisted" in harm["leads_to"]
    assert "more than 3 fixed points, so their list may be incomplete" in said(table)
    assert "of the exits could not be followed" in said(table)


def test_a_solver_that_gives_up_leaves_a_list_and_a_warning(monkeypatch):
    def give_up(*_, **__):
        raise rbnlib.SearchTooLong

    monkeypatch.setattr(attractor_tables, "fixed_points", give_up)
    table = table_of(HIDDEN)
    assert table["period"].tolist() == [1]
    assert "took too long, so their list may be incomplete" in said(table)


def test_time_in_a_basin_is_not_time_on_the_attractor():
    """Constant genes are all right with the chance (1 - p)^n, and always on their way back."""
    table = table_of("".join(f"g{i}, 1\n" for i in range(8)))
    stays = models.residence_table(table, [0], 0.1, steps=2000, realizations=12)
    assert stays["in_basin"].tolist() == [1]
    assert agree(stays["on_attractor"], 0.9**8, stays["on_attractor_error"])
    with pytest.raises(ValueError, match="attractor must be at most 0"):
        models.harm_table(table, 1)


def test_attractors_that_are_taken_as_one_give_back_what_flows_into_them():
    table = table_of(SWITCH)
    rates, shares = table.lumped_rates([0, 1]), table["share_of_time"]
    lumped = np.append(shares[:2], shares[2:].sum())
    assert rates[-1].sum() > 0
    assert lumped @ rates == pytest.approx(lumped * rates.sum(axis=1))
