"""What is written reads back."""

import warnings

import naive
import numpy as np
import pytest
from model_files import read, rules, successors

import rbnlib


@pytest.mark.parametrize("seed", range(10))
def test_tables_read_back(tmp_path, seed):
    net = rbnlib.Network(*naive.mixed_network(np.random.default_rng(seed), 6, 5))
    with warnings.catch_warnings(action="error"):
        rbnlib.write_bnet(net, tmp_path / "net.bnet")
    back = rbnlib.read_model(tmp_path / "net.bnet")
    assert (back.names, successors(back)) == (net.names, successors(net))


def test_forbidden_names_and_pins_are_announced(tmp_path):
    names = ["IL-2", "IL_2", "all", "4é"]
    net = rbnlib.Network([[1], [2], [3], [0]], [[1, 0]] * 4, names).pin({"all": 1})
    with pytest.warns(UserWarning) as said:
        rbnlib.write_bnet(net, tmp_path / "net.bnet")
    assert ["changed 3" in str(said[0].message), "pinned" in str(said[1].message)] == [True, True]
    back = rbnlib.read_model(tmp_path / "net.bnet")
    assert back.names == ["IL_2_0", "IL_2", "_all", "_4e"]
    assert successors(back.pin({"_all": 1})) == successors(net)


def test_a_rule_reads_as_it_was_written():
    net = read("CycE, E2F & !Rb\nRb, !(CycE | E2F)").pin({"E2F": 1})
    assert rules(net) == {"CycE": "E2F & !Rb", "Rb": "!CycE & !E2F", "E2F": "1"}
    with pytest.raises(ValueError, match="CycE"):
        net.rule("cycE")


@pytest.mark.parametrize("seed", range(5))
def test_rules_read_back_whatever_the_names(seed):
    names = ["E3  ligase", 'a, "b" # c', "not", "1", "x|`y`%41", "IL-2"]
    net = rbnlib.Network(*naive.mixed_network(np.random.default_rng(seed), 6, 5), names)
    lines = [f"`{name.replace('`', '``')}`, {net.rule(name)}" for name in names]
    back = read("\n".join(lines))
    assert (back.names, successors(back)) == (names, successors(net))


def test_a_rule_too_long_for_text_is_refused():
    net = read(f"x, maj({', '.join(f'g{i}' for i in range(2000))})")
    with pytest.raises(ValueError, match="'x' is too long"):
        net.rule("x")


def test_a_counting_rule_is_shown_without_the_constants_of_its_adders(tmp_path):
    (tmp_path / "vote.bnet").write_text("x, maj(a, b, c)")
    assert rbnlib.read_model(tmp_path / "vote.bnet").rule("x") == "a & (b | c) | !a & b & c"


def test_a_model_is_written_through_a_link_and_read_from_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "link.bnet").symlink_to(tmp_path / "model.bnet")
    rbnlib.write_bnet(rbnlib.random_network(5, 2, seed=1), "~/link.bnet")
    assert (tmp_path / "link.bnet").is_symlink()
    assert rbnlib.read_model("~/model.bnet").n == 5
