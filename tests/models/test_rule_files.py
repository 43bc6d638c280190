"""Files with one rule on each line: what loads, what is refused, and which slips are named."""

import pickle

import numpy as np
import pytest
from model_files import STATES, read, rules, successors

import rbnlib

PLAIN = "targets, factors\nA, B & !Cé | 0\nB, A | Cé & 1\n"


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
        PLAIN.replace(",", "* ="),
        "A:(B)\t&\t!Cé\nB:A|Cé",
        PLAIN.replace(" ", "\t"),
        PLAIN.replace("\n", " # a comment, with ( and |\n"),
        "# Fauré\n\n" + PLAIN.replace("targets, factors", "TARGETS,Functions,"),
        PLAIN.partition("\n")[2],
        PLAIN + "Cé, Cé",
        "A, B and not Cé or false\nB, A OR Cé AND True",
        "A, B && !Cé || 0\nB, A || Cé && 1",
    ],
)
def test_files_as_people_save_them(content):
    net = read(content)
    assert net.names == ["A", "B", "Cé"]
    assert net.is_input.tolist() == [False, False, True]
    assert successors(net) == [[b & (1 - c), a | c, c] for a, b, c in STATES]


def test_a_guessed_code_page_is_announced_and_can_be_set():
    with pytest.warns(UserWarning, match="Windows-1252"):
        read("ген, 1".encode("cp1251"))
    assert read("ген, 1".encode("cp1251"), encoding="cp1251").names == ["ген"]


def test_read_bnet_takes_an_encoding_too(tmp_path):
    (tmp_path / "model.bnet").write_bytes("ген, 1".encode("cp1251"))
    assert rbnlib.read_bnet(tmp_path / "model.bnet", encoding="cp1251").names == ["ген"]


@pytest.mark.filterwarnings("ignore:.*Letter case")
def test_names_keep_their_case_and_may_start_with_a_digit():
    assert read("p53, P53\n4EBP1, !p53").names == ["p53", "4EBP1", "P53"]


@pytest.mark.filterwarnings("error")
def test_awkward_names_start_values_and_inputs():
    net = read("Cell cycle, IL-2 & !ERK1/2\np53:1, Cell cycle | Ca2+\nS, S | S")
    assert net.names == ["Cell cycle", "p53:1", "S", "IL-2", "ERK1/2", "Ca2+"]
    assert net.is_input.tolist() == [False, False, True, True, True, True]
    net = read("A = Ca2+c = True\nB = Random\nA* = Ca2+c and not A")
    assert (net.names, net.is_input.tolist()) == (["A", "Ca2+c", "B"], [False, True, True])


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
        ("A & B, C", 1, "cannot be a target"),
        ("A, maj(Cell cycle,B)", 1, "a name with spaces"),
        ("A := B", 1, "cannot be a target"),
        ("A* = B ^ C", 1, "backticks"),
        ("A, B\nB, !A\nA -> C", 3, "expected 'target, rule'"),
        ("a -> b\nb -| a\n$a: !b", 3, "an .aeon file"),
        ("a -? b", 1, "an .aeon file"),
        ("a <- b\na:2 <- b & a\nb <- !a:2", 2, "multi-valued: 'a' has the level 2"),
        ("b <- a\nc<-!a:3", 2, "multi-valued: 'a' has the level 3"),
        ("a : 2 <- b", 1, "multi-valued"),
        ("b <- a:0", 1, "the level 0"),
        ("true, A", 1, "cannot be a target"),
        (PLAIN + PLAIN, 4, "header after the first rule"),
        (b"PK\x03\x04", 1, "zginml.*GINsim"),
        ("Node A {\n logic = B;\n}", 1, "MaBoSS.*dropping them changes the answer"),
        ("A, B, a note", 1, "third column, 'a note'"),
        ("A* = Random", 1, "start value"),
        ("A* = B\nB = A", 2, "expected 'target\\* = rule'"),
        ("A, sumgt(B, C)", 1, "whole number"),
        ("A, B + C", 1, "arithmetic"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(content, line, cause):
    with pytest.raises(ValueError, match=rf"model\.txt, line {line}: .*{cause}"):
        read(content)


def test_a_file_past_the_limit_is_refused():
    with pytest.raises(ValueError, match="limit of 32 MiB"):
        read(b" " * (32 * 2**20 + 1))


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        ("Rb, 1\nE2F, !RB", "line 2: 'RB' has no rule.*'Rb'"),
        ("Gene, Regel\nA, !A", "If this is a header"),
        ("x(t+1) = y & x", "'x' has no rule.*not the same node as"),
        ("a, b\nb, !a:1", "line 2: 'a:1' has no rule.*a level of 'a' only"),
        ("A, B+C", "'B\\+C' has no rule.*meant as a formula"),
        ("A, B-C\nB, C", "'B-C' has no rule"),
    ],
)
def test_slips_are_not_silent(content, hint):
    with pytest.warns(UserWarning, match=hint):
        read(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sign", ["\t", ",", "; ", " = ", ": ", " <- "])
@pytest.mark.parametrize(
    "titles",
    ["Gene|Rule", "node|function", "Species name|Update rule (Boolean)", "GeneName|boolean_rule"],
)
def test_a_header_makes_no_nodes(titles, sign):
    net = read(f"{titles}\nGene A|!B\nB|Gene A".replace("|", sign))
    assert rules(net) == {"Gene A": "!B", "B": "`Gene A`"}


@pytest.mark.filterwarnings("ignore:.*If this is a header")
@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("gene, rule\nA, !gene", ["gene", "A", "rule"]),
        ("source, target\nA, target", ["source", "A", "target"]),
        ("target, !factor", ["target", "factor"]),
    ],
)
def test_a_rule_is_not_taken_for_a_header(content, names):
    assert read(content).names == names


@pytest.mark.parametrize(
    "content",
    [
        "egf\t1\tras\nras\t-1\terk",
        "egf 1 and1\nand1 1 ras",
        "EGF receptor\tbinds to\tRas\tSos\nlonely",
        "a activates b c\nCHEBI:15 in-complex-with a",
        "source,interaction,target\na,+,b",
        "Source\tTarget\na\tb\nb\tc",
        "a -> c",
        "a-|c\nc --> b",
        '"a" -> "b" [arrowhead=tee];',
        "digraph G {\n node [shape=box];\n a -> b\n}",
        "a -- b",
    ],
)
def test_a_graph_is_named_as_such(content):
    with pytest.raises(ValueError, match="line 1: this is a graph, with no rules"):
        read(content)


@pytest.mark.filterwarnings("error")
def test_level_one_is_the_boolean_node_only_in_biolqm():
    assert rules(read("a:1 <- b\nb <- !a:1 | GO:0006915")) == {
        "a": "b",
        "b": "!a | GO:0006915",
        "GO:0006915": "GO:0006915",
    }
    assert read("a_b1 <- b | a_b2\na_b2 <- b & a_b1").names == ["a_b1", "a_b2", "b"]
    assert read("p53, p53:2\np53:1, p53\np53:2, p53:1").names == ["p53", "p53:1", "p53:2"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("line", ["{}* = {}", "{}, {}", "{}\t{}", "{} <- {}"])
@pytest.mark.parametrize(
    "name", ["CYCB1;1", "Spo0A~P", "PI(4,5)P2", "Ca2+ (cyt)", "[Ca2+]", "Rb*", "p53^wt"]
)
def test_a_name_with_a_rule_may_hold_punctuation(line, name):
    net = read(line.format(name, "not B") + "\n" + line.format("B", f"({name}) and {name}"))
    assert net.names == [name, "B"]
    assert successors(net) == [[1, 0], [0, 0], [1, 1], [0, 1]]


def test_a_semicolon_separates_only_if_nothing_else_does():
    assert rules(read("A* = not CYCB1;1")) == {"A": "!CYCB1;1", "CYCB1;1": "CYCB1;1"}
    assert rules(read("A;1\nB;4EBP1")) == {"A": "1", "B": "4EBP1", "4EBP1": "4EBP1"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("call", ["maj({})", "sumgt({}, 1)", "sumlt({}, 2)", "sumis({}, 2)"])
def test_a_repeated_argument_counts_each_time_with_a_warning(call):
    with pytest.warns(UserWarning, match="line 2: .* counts each time here; BoolNet drops"):
        net = read("A, A\nx, " + call.format("A, A, B"))
    assert net.tables[1][2] == ("sumlt" not in call)  # A without B
    assert read("x, any(A, A) & " + call.format("A, !A, B")).n == 3


def test_start_values_are_kept_and_change_no_run():
    starts = "A = B = C = True\nB = Random\nC = false\nD = 1\n"
    net = read(starts + "A* = B and not C or D")
    net.initial.clear()
    copies = net, net.pin({"A": 0}), rbnlib.randomized(net, 1), pickle.loads(pickle.dumps(net))
    assert [copy.initial for copy in copies] == [{"A": 1, "C": 0, "D": 1}] * 4
    plain = read("A* = B and not C or D")
    assert plain.initial == rbnlib.random_network(3, 1).initial == {}
    np.testing.assert_array_equal(*(rbnlib.trajectory(x, 9, 0.1, seed=1) for x in (net, plain)))


@pytest.mark.parametrize(
    "spelling",
    [
        "{}'",
        "{}′",
        "{}_next",
        "next_{}",
        "{}.new",
        "{}_{{t+1}}",
        "next({})",
        "f{}",
        "{}+",
        "{}_neu",
    ],
)
def test_a_next_state_under_another_name_is_not_silent(spelling):
    a, b = spelling.format("A"), spelling.format("B")
    with pytest.warns(UserWarning, match="has no rule.*not the same node as") as caught:
        read(f"{a} = !B & Signal\n{b} = !A")
    assert len(caught) == 2


@pytest.mark.parametrize(
    "content",
    [
        "A1, !B0\nB1, !A0",
        "A_new, !B_old & S\nB_new, !A_old",
        "Anext, !B\nB, !A",
        "A_next, !B\nB, !A",
        "A = True\nA_next* = not A",
    ],
)
def test_marks_of_time_on_both_sides_or_on_one_line(content):
    with pytest.warns(UserWarning, match="not the same node as"):
        read(content)


@pytest.mark.parametrize(
    "formula", ["1-B", "1.0-B", "1-4EBP1", "C & (1-B)", "1-B-C", "2-A", "A-1", "A/2"]
)
def test_arithmetic_that_passes_for_a_name_is_not_silent(formula):
    with pytest.warns(UserWarning, match="has no rule.*instead of arithmetic"):
        read(f"A, {formula}")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        "A, 5-HT & IL-1 | 14-3-3 | 4-1BB | ERK1/2",
        "MYC, MYC_T | MYC_prev\nMYC_prev, MYC\nAkt_T, Akt",
        "pERK, ERK\nOut, pERK",
        "Sum, A & !B | !A & B\nCarry, A & B",
    ],
)
def test_ordinary_names_give_no_warning(content):
    read(content)


@pytest.mark.parametrize(
    "formula",
    ["A * (1 - B)", "(1 - B)", "A*B", "A + B", "A+ B", "-A", "2*A", "(A+B) % 2", "A > B", "1 − A"]
    + ["max(A, B)"],
)
def test_arithmetic_is_named_as_such(formula):
    with pytest.raises(ValueError, match="line 1: this is arithmetic.*as_polynomial=False"):
        read(f"B,\t{formula}")


@pytest.mark.parametrize("header", ["", "targets, factors\n"])
@pytest.mark.parametrize(
    "line",
    ["X, TAP1,2", "X, TAP1,2_complex", "X, A&(TAP1,2|B)", "X, PI3,4,5P3", "TAP1,2, X", "X, a,b"],
)
def test_a_comma_in_a_name_points_to_backticks(header, line):
    with pytest.raises(ValueError, match="backticks.*SBML") as caught:
        read(header + line)
    assert "probabilities" not in str(caught.value)


def test_a_last_digit_may_be_a_probability_or_the_end_of_a_name():
    with pytest.raises(ValueError, match="probabilities.*backticks"):
        read("X, SMAD2,1")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("A&^B -> C", "line 1: this is a boolSim file.*-if boolsim"),
        ("# mine\nA -> B\n^A->C\nC -> A", "line 3: this is a boolSim file"),
        ("A & B -| C", "boolSim file.*-if boolsim"),
        ("A -> B\nB -| A", "a graph.*Or is it a boolSim file"),
        ("# mine\n.v 2\n\n.n 1 1 2\n0 1\n1 0", "line 2: this is a CNET file.*-if cnet"),
        (".n\t1\t2\t1\t2\n1- 1", "CNET file"),
    ],
)
def test_boolsim_and_cnet_are_named_with_a_way_to_convert(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)
