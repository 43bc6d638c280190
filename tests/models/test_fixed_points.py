"""`fixed_points`, against a trial of every state."""

import subprocess
import sys
from itertools import product

import naive
import numpy as np
import pytest
from model_files import read
from processes import PATIENCE

import rbnlib


def by_trial(net):
    states = product((0, 1), repeat=net.n)
    return [list(state) for state in states if naive.step(net.inputs, net.tables, state) == state]


@pytest.mark.parametrize("seed", range(30))
def test_tables_formulas_and_pins(seed):
    inputs, tables = naive.mixed_network(np.random.default_rng(seed), 8, 5)
    inputs[:2], tables[:2] = [[0], [1]], [[0, 1], [0, 1]]
    net = rbnlib.Network(inputs, tables)
    as_formulas = read("\n".join(f"{name}, {net.rule(name)}" for name in net.names))
    pins = {"x1": 1, "x5": 0}
    for model in net, as_formulas:
        assert rbnlib.fixed_points(model).tolist() == by_trial(net)
        assert rbnlib.fixed_points(model.pin(pins)).tolist() == by_trial(net.pin(pins))


def test_a_formula_too_wide_for_a_table_with_a_basin_that_no_random_start_hits():
    genes = [f"g{i}" for i in range(90)]
    net = read("\n".join([f"hub, {' & '.join(genes)}", *(f"{gene}, hub" for gene in genes)]))
    assert rbnlib.fixed_points(net).tolist() == [[0] * 91, [1] * 91]


def test_none_is_an_empty_table():
    assert rbnlib.fixed_points(read("a, !a\nb, a")).shape == (0, 2)


def test_a_part_is_never_passed_off_as_the_whole():
    inputs = rbnlib.Network(np.arange(5)[:, None], [[0, 1]] * 5)
    assert len(rbnlib.fixed_points(inputs, max_count=32)) == 32
    with pytest.raises(ValueError, match="more than max_count=31 fixed points. Raise max_count"):
        rbnlib.fixed_points(inputs, max_count=31)


def test_a_long_search_stops_and_says_how_to_go_on():
    net = rbnlib.random_network(200, 3, seed=3)
    with pytest.raises(rbnlib.SearchTooLong, match=r"fixed_points\(net, max_conflicts=5000\)"):
        rbnlib.fixed_points(net, max_conflicts=500)
    assert rbnlib.fixed_points(net, max_conflicts=5000).shape == (0, 200)


def test_callers_that_go_on_after_a_value_error_also_go_on_after_a_long_search():
    with pytest.raises(ValueError, match="gave up"):
        rbnlib.fixed_points(rbnlib.random_network(200, 3, seed=3), max_conflicts=1)


def test_many_easy_fixed_points_do_not_use_up_the_limit():
    inputs = rbnlib.Network(np.arange(10)[:, None], [[0, 1]] * 10)
    assert len(rbnlib.fixed_points(inputs, max_conflicts=10)) == 1024


INTERRUPTED_TWICE = """
import os, signal, threading
import pysat.solvers, rbnlib

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C
rbnlib.fixed_points(rbnlib.random_network(5, 3, seed=3))  # loads all that the search needs
net = rbnlib.random_network(1000, 3, seed=3)
for attempt in range(2):
    try:
        # The timer is a thread, so it fires only if the solver lets other threads run.
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        rbnlib.fixed_points(net, max_conflicts=10**9)
    except KeyboardInterrupt:
        print("interrupted")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="os.kill cannot send Ctrl-C there")
def test_ctrl_c_is_a_keyboard_interrupt_each_time():
    command = [sys.executable, "-c", INTERRUPTED_TWICE]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, done.stdout.split()) == (0, ["interrupted"] * 2), done.stderr
