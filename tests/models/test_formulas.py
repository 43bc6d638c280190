"""Formulas mean what they say, in every format and under the engine."""

from collections import Counter
from importlib.resources import files
from itertools import product

import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from model_files import ABC, STATES, read, sbml, successors, transition

import rbnlib

# Python's not, and, or bind in the same order, so it serves as the plain evaluator.
formulas = st.recursive(
    st.sampled_from(["a", "b", "c", "0", "1", "True", "False"]),
    lambda inner: st.one_of(
        inner.map("not {}".format),
        inner.map("({})".format),
        st.tuples(inner, st.sampled_from(["and", "or"]), inner).map(" ".join),
    ),
    max_leaves=12,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.tuples(formulas, formulas, formulas), st.sampled_from(["! & |", "NOT && ||"]))
def test_rules_equal_a_plain_evaluator(rules, spelling):
    text = "a, {}\nb, {}\nc, {}".format(*rules)
    for word, symbol in zip(["not", "and", "or"], spelling.split(), strict=True):
        text = text.replace(word, symbol)
    net, inputs = read(text), [[0, 1, 2]] * 3
    tables = [[int(eval(rule, dict(a=a, b=b, c=c))) for a, b, c in STATES] for rule in rules]
    assert successors(net) == np.transpose(tables).tolist()
    assert successors(rbnlib.Network(net.inputs, net.tables)) == successors(net)
    assert rbnlib.frozen_core(net).tolist() == naive.frozen_core(inputs, tables)
    found, states = rbnlib.find_attractor(net, [1, 0, 1]), naive.cycle(inputs, tables, [1, 0, 1])
    assert found.period == len(states)
    np.testing.assert_array_equal(found.relevant, naive.relevant(inputs, tables, states))


trees = st.recursive(
    st.sampled_from(["a", "b", "c", 0, 1]),
    lambda inner: (
        st.tuples(st.just("not"), inner) | st.tuples(st.sampled_from(["and", "or"]), inner, inner)
    ),
    max_leaves=10,
)


def as_text(tree, words=("not", "and", "or")):
    if not isinstance(tree, tuple):
        return str(tree)
    word = dict(zip(("not", "and", "or"), words, strict=True))[tree[0]]
    parts = [f"( {as_text(part, words)} )" for part in tree[1:]]
    return f"{word} {parts[0]}" if tree[0] == "not" else f" {word} ".join(parts)


def as_mathml(tree):
    if isinstance(tree, tuple):
        return f"<apply><{tree[0]}/>{''.join(map(as_mathml, tree[1:]))}</apply>"
    return {
        "a": "<apply><eq/><ci> a </ci><cn>1</cn></apply>",
        "b": "<apply><geq/><ci>b</ci><ci>theta</ci></apply>",
        "c": "<apply><lt/><cn>0</cn><ci>c</ci></apply>",
        0: "<false/>",
        1: "<true/>",
    }[tree]


@pytest.mark.filterwarnings("error")
@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(st.tuples(trees, trees, trees))
def test_every_format_equals_a_plain_evaluator(tmp_path_factory, rules):
    named = list(zip("abc", rules, strict=True))
    expected = [
        [int(eval(as_text(rule), dict(a=a, b=b, c=c))) for rule in rules] for a, b, c in STATES
    ]
    contents = [
        "\n".join(line.format(name, as_text(rule, words.split())) for name, rule in named)
        for line, words in [
            ("{}* = {}", "not and or"),
            ("1: {} *= {}", "not and or"),
            ("{} = {}", "NOT AND OR"),
            *((f"{{}}{sign}{{}}", "! & |") for sign in (" <- ", ": ", ":", ";", "\t", ",\t")),
        ]
    ]
    theta = '<q:input q:id="theta" q:qualitativeSpecies="b" q:thresholdLevel="1"/>'
    contents.append(
        sbml(ABC, "".join(transition(x, as_mathml(rule), 0, theta) for x, rule in named))
    )
    for content in contents:
        assert successors(read(content)) == expected, content
    path = tmp_path_factory.getbasetemp() / "written.bnet"
    rbnlib.write_bnet(read(contents[-1]), path)
    assert successors(rbnlib.read_model(path)) == expected


@pytest.mark.parametrize("count", range(1, 8))
def test_boolnets_functions_count(tmp_path, count):
    listed = ", ".join(f"g{i}" for i in range(count))
    limits = range(count + 2)
    rules = [f"{f}({listed})" for f in ("all", "any", "maj")]
    rules += [f"{f}({listed}, {limit})" for f in ("sumgt", "sumlt", "sumis") for limit in limits]
    net = read("".join(f"r{i}, {rule}\n" for i, rule in enumerate(rules)))
    rbnlib.write_bnet(net, tmp_path / "plain.bnet")
    for model, bits in product(
        [net, rbnlib.read_model(tmp_path / "plain.bnet")], product((0, 1), repeat=count)
    ):
        on = sum(bits)
        expected = [on == count, on > 0, on > count / 2, *(on > x for x in limits)]
        expected += [*(on < x for x in limits), *(on == x for x in limits)]
        following = rbnlib.trajectory(model, 1, state=[0] * len(rules) + list(bits))[1]
        assert following[: len(rules)].tolist() == expected


def test_deep_nesting_and_a_line_of_a_million_characters():
    depth = 150_001
    net = read("a, " + "!(b & " * depth + "c" + ")" * depth)
    assert successors(net) == [[1 - (b & c), b, c] for _, b, c in STATES]


@pytest.mark.parametrize("count", [2, 12, 40])
def test_a_rule_of_80_inputs_under_noise(count):
    names, p = [f"g{i}" for i in range(80)], np.linspace(0.01, 0.02, count)
    net = read(f"all, {' & '.join(names)}\n" + "".join(f"{name}, 1\n" for name in names))
    ones = rbnlib.measure(net, p, 20_000, seed=1).q[:, 0] * 20_000
    naive.assert_count(ones, 20_000, p + (1 - 2 * p) * (1 - p) ** 80)
    assert rbnlib.find_attractor(net, seed=1).state.all()


@pytest.mark.parametrize("padding", [0, 3000])  # a long formula is tabulated in blocks
def test_tables_hold_formulas_of_up_to_20_inputs(padding):
    rest = " | ".join(f"g{i}" for i in range(2, 20))
    net = read(f"fits, g0 & !g1 & ({rest}){' & g0' * padding}\nwide, g0 | g1 | g20 | {rest}")
    assert np.flatnonzero(net.tables[0]).tolist() == list(range(2**19 + 1, 2**19 + 2**18))
    assert (len(net.tables[1]), net.tables[2].tolist()) == (0, [0, 1])
    assert not net.tables[0].flags.writeable
    with pytest.raises(ValueError, match="node 1 .* at most 20"):
        rbnlib.Network(net.inputs, net.tables)


def test_wide_rules_err_on_the_documented_side():
    wide = " | ".join(f"g{i}" for i in range(20))
    net = read(f"on, one | {wide}\ncancels, !g0 | {wide}\nnarrow, g0 | !g0\none, 1")
    assert rbnlib.frozen_core(net)[:4].tolist() == [True, False, True, True]


def test_the_cell_cycle_has_a_fixed_point_and_a_cycle_of_seven():
    net = rbnlib.read_bnet(files("rbnlib") / "models/cell_cycle.bnet")
    found = [rbnlib.find_attractor(net, state) for state in product((0, 1), repeat=10)]
    basins = Counter((attractor.period, attractor.state.tobytes()) for attractor in found)
    assert sorted((period, size) for (period, _), size in basins.items()) == [(1, 512), (7, 512)]
    rest = rbnlib.find_attractor(net.pin({"CycD": 0}), seed=1).state
    assert set(np.compress(rest, net.names)) == {"Rb", "p27", "Cdh1"}
