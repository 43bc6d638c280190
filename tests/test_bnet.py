"""The .bnet reader: what it accepts, what it refuses, and that rules mean what they say."""

from collections import Counter
from importlib.resources import files
from itertools import product

import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rbnlib

PLAIN = "targets, factors\nA, B & !Cé | 0\nB, A | Cé & 1\n"
STATES = list(product((0, 1), repeat=3))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "model.bnet"

    def read_content(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return rbnlib.read_bnet(path, **options)

    return read_content


def successors(net):
    return [rbnlib.trajectory(net, 1, state=state)[1].tolist() for state in STATES]


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("é", "e\u0301"),
        PLAIN.rstrip(),
        PLAIN.replace(" ", "\t"),
        PLAIN.replace("\n", " # a comment, with ( and |\n"),
        "# Fauré\n\n" + PLAIN.replace("targets, factors", "TARGETS,Functions,"),
        PLAIN.partition("\n")[2],
        PLAIN + "Cé, Cé",
        "A, B and not Cé or false\nB, A OR Cé AND True",
        "A, B && !Cé || 0\nB, A || Cé && 1",
    ],
)
def test_files_as_people_save_them(read, content):
    net = read(content)
    assert net.names == ["A", "B", "Cé"]
    assert net.is_input.tolist() == [False, False, True]
    assert successors(net) == [[b & (1 - c), a | c, c] for a, b, c in STATES]


def test_a_guessed_code_page_is_announced_and_can_be_set(read):
    with pytest.warns(UserWarning, match="Windows-1252"):
        read("ген, 1".encode("cp1251"))
    assert read("ген, 1".encode("cp1251"), encoding="cp1251").names == ["ген"]


@pytest.mark.filterwarnings("ignore:.*Letter case")
def test_names_keep_their_case_and_may_start_with_a_digit(read):
    assert read("p53, P53\n4EBP1, !p53").names == ["p53", "4EBP1", "P53"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("A, B\n\nA, C", 3, "duplicate target 'A', first seen on line 1"),
        ("A, (B & C", 1, "unbalanced parenthesis"),
        ("A, 1\nB, A)", 2, "unbalanced parenthesis"),
        ("", 1, "empty"),
        ("targets, factors\n# nothing", 1, "no rule"),
        ("targets, factors, probabilities\nA, B, 0.5", 1, "probabilities"),
        ("A, B, 0.5", 1, "probabilities"),
        ("A & B", 1, "expected 'target, rule'"),
        ("A, B C", 1, "expected '&'"),
        ("A, B ^ C", 1, "not '\\^'"),
        ("A, B &", 1, "ends after"),
        ("A, 2", 1, "only constants"),
        ("A, xor(B, C)", 1, "the function xor"),
        ("A, B[-2]", 1, "time delays"),
        ("A, __import__('os')", 1, "the function __import__"),
        ("true, A", 1, "cannot be a target"),
        (PLAIN + PLAIN, 4, "header after the first rule"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(read, content, line, cause):
    with pytest.raises(ValueError, match=rf"model\.bnet, line {line}: .*{cause}"):
        read(content)


def test_a_file_past_the_limit_is_refused(read):
    with pytest.raises(ValueError, match="limit of 32 MiB"):
        read(b" " * (32 * 2**20 + 1))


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
def test_rules_equal_a_plain_evaluator(read, rules, spelling):
    text = "a, {}\nb, {}\nc, {}".format(*rules)
    for word, symbol in zip(["not", "and", "or"], spelling.split(), strict=True):
        text = text.replace(word, symbol)
    net, inputs = read(text), [[0, 1, 2]] * 3
    tables = [[int(eval(rule, dict(a=a, b=b, c=c))) for a, b, c in STATES] for rule in rules]
    assert successors(net) == np.transpose(tables).tolist()
    assert rbnlib.frozen_core(net).tolist() == naive.frozen_core(inputs, tables)
    found, states = rbnlib.find_attractor(net, [1, 0, 1]), naive.cycle(inputs, tables, [1, 0, 1])
    assert found.period == len(states)
    np.testing.assert_array_equal(found.relevant, naive.relevant(inputs, tables, states))


def test_deep_nesting_and_a_line_of_a_million_characters(read):
    depth = 150_001
    net = read("a, " + "!(b & " * depth + "c" + ")" * depth)
    assert successors(net) == [[1 - (b & c), b, c] for _, b, c in STATES]


@pytest.mark.parametrize("count", [2, 12, 40])
def test_a_rule_of_80_inputs_under_noise(read, count):
    names, p = [f"g{i}" for i in range(80)], np.linspace(0.01, 0.02, count)
    net = read(f"all, {' & '.join(names)}\n" + "".join(f"{name}, 1\n" for name in names))
    ones = rbnlib.measure(net, p, 20_000, seed=1).q[:, 0] * 20_000
    naive.assert_count(ones, 20_000, p + (1 - 2 * p) * (1 - p) ** 80)
    assert rbnlib.find_attractor(net, seed=1).state.all()


def test_wide_rules_err_on_the_documented_side(read):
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
