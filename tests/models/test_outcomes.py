"""Outcomes, mutants, and the difference between flicker and fate."""

import re

import naive
import numpy as np
import pytest
from model_files import read
from scipy.linalg import expm
from small_models import SWITCH, TOGGLE, agree, chain, readers, reordered, ring, said, sweep_of

from rbnlib import models

UPDATES = ["synchronous", "asynchronous"]


def test_the_numbers_of_release_0_4(tmp_path):
    setting = dict(p=0.01, runs=200, sweep=sweep_of("11_clock", tmp_path))
    outcomes = models.outcome_table(read(SWITCH), ["Out"], **setting)
    assert outcomes["chance"] == pytest.approx([0.5409004, 0.5209602])
    assert outcomes["error"] == pytest.approx([0.01693206, 0.02794579])
    assert outcomes["drift"] == pytest.approx([0.001822701, 0.005981163])
    mutants = models.mutant_table(read(SWITCH), ["Out"], **setting)
    assert (mutants["gene"][0], mutants["held_at"][0]) == ("B", 1)
    first = [mutants[head][0] for head in ("change", "error", "late_change", "late_error")]
    assert first == pytest.approx([-0.515, 0.03567737, -0.5113001, 0.02965566])


def test_the_outcome_of_a_reader_is_known_at_every_noise():
    table = models.outcome_table(read(chain(2)), ["g1"], [0, 0.1, 0.5])
    assert agree(table["chance"], (1 - table["p"]) ** 2 + table["p"] ** 2, table["error"] + 1e-5)


def test_the_error_of_an_outcome_allows_for_runs_that_never_change():
    table = models.outcome_table(read(TOGGLE), ["A"], 0, runs=4000).where(update="asynchronous")
    # Twenty batches know their own scatter to one part in √38.
    assert agree(table["error"] / np.sqrt(0.25 / 4000), 1, 38**-0.5)


@pytest.mark.parametrize("size", [1, 3, 6])
@pytest.mark.parametrize("duration", [30, 35])
def test_five_more_steps_do_not_change_where_an_oscillator_ends_up(size, duration):
    """Each gene of a ring with one negation is on for half of its period, under either update."""
    setting = read(ring(size)), ["g0"], 0.01, duration, {"*": 0}, 200
    outcomes = models.outcome_table(*setting)
    assert np.all(np.abs(outcomes["chance"] - 0.5) <= outcomes["drift"] + 5 * outcomes["error"])
    assert not models.clock_table(*setting)["clear"].any()
    fates = models.fate_table(*setting)
    for stage in ("noiseless", "settled"):
        assert agree(fates[stage], 0.5, fates[f"{stage}_error"])
    assert set(fates["effect"]) == {"none clear"}
    assert fates["moving"].tolist() == [1, 1]
    assert "They are on a cycle" in said(fates)


def test_an_effect_of_the_clock_that_is_only_a_delay_is_gone_in_the_longer_course():
    """A signal needs just 12 steps with the clock. Without it, some cells are late."""
    table = models.clock_table(read(chain(12)), ["g11"], 0, 24, {"*": 0})
    assert table["change"][0] < -0.05
    assert table["change"][1] == 0
    assert "not final, since a duration of 96 changes them" in said(table)


def test_the_advice_for_outputs_that_keep_their_random_start_ends_the_warning():
    net = read("Death, Death | Cue\nGrowth, Growth | Cue\nCue, 0\n")
    setting = dict(outputs=["Death", "Growth"], p=0.01, runs=20)
    (advice,) = re.findall(r"set start=(\S+)\.$", said(models.outcome_table(net, **setting)))
    start = {name: float(value) for name, value in re.findall(r"([^,]+)=([^,]+)", advice)}
    assert start == {"Death": 0, "Growth": 0, "*": 0.5}
    assert not models.outcome_table(net, state=start, **setting).warnings


def test_reordering_the_nodes_changes_no_mutant():
    tables = [models.mutant_table(read(one), ["Out"], 0.01) for one in (SWITCH, reordered(SWITCH))]
    one, other = (t.rows(np.lexsort([t["gene"], t["held_at"], t["update"]])) for t in tables)
    error = np.hypot(one["late_error"], other["late_error"])
    assert agree(one["late_change"], other["late_change"], error)


def test_mutants_without_an_effect_are_hardly_ever_clear():
    net, wrong = read(TOGGLE + readers(5)), 0
    for seed in range(3):
        table = models.mutant_table(net, ["A"], 0.01, runs=400, seed=seed)
        wrong += table.rows(table["gene"] != "B")["clear"].sum()
        assert table.where(gene="B")["clear"].all()
    assert wrong == 0  # of 60


def test_a_chain_of_copies_is_direct_up_to_its_source_and_no_further():
    net = read("Out, Copy\nCopy, Source\nSource, Left & Right\nLeft, 1\nRight, 1\n")
    table = models.mutant_table(net, ["Out"], 0, runs=20)
    assert set(table.where(direct=True)["gene"]) == {"Copy", "Source"}
    assert set(table.where(direct=False)["gene"]) == {"Left", "Right"}


@pytest.mark.parametrize("update", UPDATES)
def test_fates_and_phenotypes_agree_with_the_exact_chain(update):
    net, p, duration = read(SWITCH), 0.02, 8

    def step(p):
        if update == "synchronous":
            return naive.markov_chain(net.inputs, net.tables, p)[1]
        return expm(naive.tick_rates(net.inputs, net.tables, p)[1])

    def after(p, steps):
        return np.linalg.matrix_power(step(p), steps)[0b01000]  # only B is on

    states, _ = naive.markov_chain(net.inputs, net.tables, p)
    _, b, latch, _, out = states.T
    values = np.column_stack([out, latch & ~out & 1, b | out])
    rest = np.linalg.matrix_power(step(0), 100) @ (np.eye(32) + step(0)) / 2  # the period is 2
    weights = np.sin(np.pi * (np.arange(5) + 0.5) / 5) ** 2
    expected = {
        "noiseless": after(0, duration) @ rest,
        "noisy": np.average([after(p, t) for t in range(6, 11)], axis=0, weights=weights),
        "settled": after(p, duration) @ rest,
    }
    phenotypes = {"primed": "Latch & !Out", "either": "any(B, Out)"}
    table = models.fate_table(net, ["Out"], p, duration, {"B": 1}, 10_000, phenotypes=phenotypes)
    table = table.where(update=update)
    assert table["output"].tolist() == ["Out", "primed", "either"]
    for stage, distribution in expected.items():
        assert agree(table[stage], distribution @ values, table[f"{stage}_error"])


def test_a_chain_or_a_wide_and_of_copies_flickers_more_and_has_the_same_fate():
    wide = f"Wide, all({', '.join(f'reader{i}' for i in range(15))})\n"
    net = read("A, A\n" + chain(10, first="A") + readers(15) + wide)
    table = models.fate_table(net, ["A", "g9", "Wide"], 0.01, state={"*": 1})
    for update in UPDATES:
        rows = table.where(update=update)
        assert len(set(rows["settled"])) == 1
        assert rows["noiseless"].tolist() == [1, 1, 1]
        assert rows["effect"][[0, 2]].tolist() == ["net change", "both"]
    assert not table.warnings


def test_switches_that_cancel_are_counted():
    table = models.fate_table(read("A, A\nSteady, 1\n"), ["A", "Steady"], 0.01)
    memory = table.where(output="A")
    assert agree(memory["fate"], 0, memory["fate_error"])
    odd_flips = (1 - np.array([0.98**30, np.exp(-0.02 * 30)])) / 2
    assert agree(memory["switched"], odd_flips, memory["switched_error"])
    assert table.where(output="Steady")["switched"].tolist() == [0, 0]


def test_runs_on_a_cycle_count_as_moving_and_not_as_switched():
    def with_clock(start):
        return models.fate_table(read(TOGGLE), ["A"], 0.5, state=start).where(update="synchronous")

    from_rest = with_clock({"A": 1, "B": 0})  # this noise ends in each of four states alike
    assert agree(from_rest["switched"], 0.5, from_rest["switched_error"])
    assert agree(from_rest["switched_error"], (0.25 / 1000) ** 0.5, 0.0002)
    from_cycle = with_clock({"*": 0})
    assert from_cycle["moving"] == 1
    assert np.isnan(from_cycle["switched"])


def test_the_only_attractor_is_no_less_a_fate_for_flicker():
    table = models.fate_table(read(chain(10)), ["g9"], 0.02, state={"*": 1})
    assert table["settled"].tolist() == [1, 1]
    assert agree(table["noisy"], (1 + 0.96**10) / 2, table["noisy_error"])
    assert table["effect"].tolist() == ["flicker", "flicker"]


def test_a_signal_that_is_still_on_its_way_is_not_called_flicker():
    late = models.fate_table(read(chain(60)), ["g59"], 0.0001, state={"*": 0}, runs=50)
    assert set(late["effect"]) == {"none clear"}
    assert "not at their settled values by t = 30: g59 with the clock" in said(late)
    later = models.fate_table(read(chain(250)), ["g199"], 0, state={"*": 0}, runs=50)
    assert "these outputs have not settled" in said(later)


def test_a_phenotype_is_read_as_a_rule_would_be():
    net = read("`Cell cycle`, 1\nPI(4,5)P2, 1\nIL-2, 1\n")
    formulas = {"a": "Cell cycle and not `PI(4,5)P2`", "b": "maj(IL-2, PI(4,5)P2, 0)", "c": "1"}
    states = [[1, 0, 1], [1, 1, 1]]
    assert models.readout(net, [], formulas)(states).tolist() == [[1, 0, 1], [0, 1, 1]]


@pytest.mark.parametrize(
    ("outputs", "phenotypes", "message"),
    [
        (["a"], None, "unknown node 'a'; the nearest match is 'A'"),
        ("AB", None, "must be a list of names"),
        ([], None, "at least one output"),
        ([], {"x": "A & !b"}, "phenotype 'x': unknown node 'b'"),
        ([], {"x": "A &"}, "phenotype 'x': the rule ends after"),
        ([], {"A": "A & B"}, "a node has that name"),
    ],
)
def test_a_wrong_output_or_phenotype_is_refused(outputs, phenotypes, message):
    with pytest.raises(ValueError, match=message):
        models.fate_table(read(TOGGLE), outputs, 0.01, phenotypes=phenotypes)
