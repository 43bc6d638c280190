"""Files with one rule on each line: what loads, what is refused, and which slips are named."""

import pytest
from model_files import STATES, read, successors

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
        ("true, A", 1, "cannot be a target"),
        (PLAIN + PLAIN, 4, "header after the first rule"),
        (b"PK\x03\x04", 1, "zginml.*GINsim"),
        ("Node A {\n logic = B;\n}", 1, "MaBoSS"),
        ("A, B, a note", 1, "third column, 'a note'"),
        ("A* = Random", 1, "start value"),
        ("A* = B\nB = A", 2, "expected 'target\\* = rule'"),
        ("A, sumgt(B, C)", 1, "whole number"),
        ("A, B + C", 1, "not '\\+'"),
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
        ("Gene, Rule\nA, !A", "If this is a header"),
        ("A, B+C", "'B\\+C' has no rule.*meant as a formula"),
        ("A, B-C\nB, C", "'B-C' has no rule"),
    ],
)
def test_slips_are_not_silent(content, hint):
    with pytest.warns(UserWarning, match=hint):
        read(content)
