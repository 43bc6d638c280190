"""Every format means what it says, slips are named, and what is written reads back."""

import warnings
from itertools import product

import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rbnlib

STATES = list(product((0, 1), repeat=3))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "model.txt"

    def read_content(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return rbnlib.read_model(path)

    return read_content


def successors(net):
    states = product((0, 1), repeat=net.n)
    return [rbnlib.trajectory(net, 1, state=state)[1].tolist() for state in states]


def sbml(species, transitions=""):
    listed = "".join(f"<q:qualitativeSpecies {attributes}/>" for attributes in species)
    return f'<?xml version="1.0"?>\n<sbml xmlns:q="q"><model>{listed}{transitions}</model></sbml>'


def transition(target, math=None, default=0, inputs=""):
    term = f'<q:functionTerm q:resultLevel="{1 - default}"><math>{math}</math></q:functionTerm>'
    return (
        f'<q:transition>{inputs}<q:output q:qualitativeSpecies="{target}"/>'
        f'<q:defaultTerm q:resultLevel="{default}"/>{term if math else ""}</q:transition>'
    )


ABC = [f'q:id="{name}"' for name in "abc"]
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
def test_every_format_equals_a_plain_evaluator(read, tmp_path_factory, rules):
    named = list(zip("abc", rules, strict=True))
    expected = [
        [int(eval(as_text(rule), dict(a=a, b=b, c=c))) for rule in rules] for a, b, c in STATES
    ]
    files = [
        "\n".join(line.format(name, as_text(rule, words.split())) for name, rule in named)
        for line, words in [
            ("{}* = {}", "not and or"),
            ("1: {} *= {}", "not and or"),
            ("{} = {}", "NOT AND OR"),
            *((f"{{}}{sign}{{}}", "! & |") for sign in (" <- ", ": ", ":", ";", "\t", ",\t")),
        ]
    ]
    theta = '<q:input q:id="theta" q:qualitativeSpecies="b" q:thresholdLevel="1"/>'
    files.append(sbml(ABC, "".join(transition(x, as_mathml(rule), 0, theta) for x, rule in named)))
    for content in files:
        assert successors(read(content)) == expected, content
    path = tmp_path_factory.getbasetemp() / "written.bnet"
    rbnlib.write_bnet(read(files[-1]), path)
    assert successors(rbnlib.read_model(path)) == expected


@pytest.mark.parametrize("count", range(1, 8))
def test_boolnets_functions_count(read, tmp_path, count):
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


@pytest.mark.filterwarnings("error")
def test_awkward_names_start_values_and_inputs(read):
    net = read("Cell cycle, IL-2 & !ERK1/2\np53:1, Cell cycle | Ca2+\nS, S | S")
    assert net.names == ["Cell cycle", "p53:1", "S", "IL-2", "ERK1/2", "Ca2+"]
    assert net.is_input.tolist() == [False, False, True, True, True, True]
    net = read("A = Ca2+c = True\nB = Random\nA* = Ca2+c and not A")
    assert (net.names, net.is_input.tolist()) == (["A", "Ca2+c", "B"], [False, True, True])


def test_sbml_names_inputs_and_constants(read):
    names = ["Twin", "Twin", "E3 ligase", ""]
    species = [f'q:id="s{i}" q:name="{name}"' for i, name in enumerate(names)]
    no_terms = '<q:transition><q:output q:qualitativeSpecies="s1"/></q:transition>'
    net = read(
        sbml(species, no_terms + transition("s2", default=1) + transition("s3", "<ci>s2</ci>", 1))
    )
    assert net.names == ["s0", "s1", "E3 ligase", "s3"]
    assert net.is_input.tolist() == [True, True, False, False]
    assert rbnlib.trajectory(net, 2, state=[1, 0, 0, 0]).tolist()[1:] == [
        [1, 0, 1, 1],
        [1, 0, 1, 0],
    ]


def test_deep_sbml_in_utf16(read, tmp_path):
    math = "<apply><not/>" * 50_001 + "<ci>b</ci>" + "</apply>" * 50_001
    net = read(sbml(ABC, transition("a", math)).encode("utf-16"))
    assert successors(net) == [[1 - b, b, c] for _, b, c in STATES]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (sbml(['q:id="a" q:maxLevel="2"']), "multi-valued.*booleanize"),
        (sbml(ABC, transition("a", "<apply><eq/><ci>b</ci><cn>2</cn></apply>")), "multi-valued"),
        (sbml([]), "no qualitative species.*CaSQ"),
        (sbml(ABC, transition("a", "<ci>z</ci>")), "'z' is neither"),
        (sbml(ABC, transition("a") * 2), "two transitions"),
        (sbml(ABC, transition("a", "<apply><plus/><ci>b</ci></apply>")), "<plus>"),
        (sbml(ABC)[:-3], "not valid XML"),
        ('<!DOCTYPE sbml [<!ENTITY x "y">]><sbml>&x;</sbml>', "no XML entity is expanded"),
        (b"PK\x03\x04", "zginml.*GINsim"),
        ("Node A {\n logic = B;\n}", "MaBoSS"),
        ("A, B, a note", "third column, 'a note'"),
        ("A* = Random", "start value"),
        ("A* = B\nB = A", "expected 'target\\* = rule'"),
        ("A, sumgt(B, C)", "whole number"),
        ("A, B + C", "not '\\+'"),
    ],
)
def test_refusals_name_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=rf"model\.txt, line \d+: .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        ("Rb, 1\nE2F, !RB", "line 2: 'RB' has no rule.*'Rb'"),
        ("Gene, Rule\nA, !A", "If this is a header"),
        ("A, B+C", "'B\\+C' has no rule.*meant as a formula"),
        ("A, B-C\nB, C", "'B-C' has no rule"),
    ],
)
def test_slips_are_not_silent(read, content, hint):
    with pytest.warns(UserWarning, match=hint):
        read(content)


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
