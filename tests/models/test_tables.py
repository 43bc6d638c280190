"""Spreadsheets with further columns, or with their columns in another order."""

import csv
import io
from itertools import permutations

import pytest
from model_files import read, rules

pytestmark = pytest.mark.filterwarnings("error")
PLAIN = "A, maj(A, B, C)\nB, !A\n"
COLUMNS = {
    "Target": ["A", "B"],
    "Rule": ["maj(A, B, C)", "!A"],
    "Remarks": ['see #3; "x, y"\n# (and\tz', ""],
}


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("titles", [*permutations(COLUMNS), ("Rule", "Target")])
def test_the_two_titled_columns_are_read_in_any_order(titles, delimiter):
    text = io.StringIO()
    rows = zip(*(COLUMNS[title] for title in titles), strict=True)
    csv.writer(text, delimiter=delimiter).writerows([titles, *rows])
    assert rules(read(text.getvalue())) == rules(read(PLAIN))


@pytest.mark.parametrize(
    "content",
    [
        "Target, Rule, Remarks\nA, maj(A, B, C), a vote\nB, !A",
        '# a "model\nsep=;\nGene;Boolean rule;PMID;;\n;;;;\nA;maj(A,B,C);1;;\nB;!A # off;2;;',
        ',Target,Rule\n0,A,"maj(A,B,C)"\n1,B,!A',
        "ID,Name,Function,Rule\n1,A,kinase,maj(A,B,C)\n2,B,ligand,!A",
        "Name,Symbol,Rule,Rule description\nAlpha,A,maj(A,B,C),\nBeta,B,!A,",
        "Node,Function,Notes\nA,maj(A,B,C),\nB,not A,",
        "targets,factors,probe\nA,maj(A,B,C),0.5\n,,more on A\nB,!A,",
    ],
)
def test_tables_as_people_type_them(content):
    assert rules(read(content)) == rules(read(PLAIN))


def test_the_title_target_wins_where_the_rules_use_neither_column():
    assert read("Gene ID,Target,Rule\nG1,A,Signal").names == ["A", "Signal"]


@pytest.mark.parametrize("name", ["`TAP1,2`", '"""TAP1,2"""'])
def test_a_marked_name_may_hold_the_delimiter(name):
    net = read(f"Target,Rule,Notes\n{name},X,\nX,{name},")
    assert rules(net) == {"TAP1,2": "X", "X": "`TAP1,2`"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Target,Rule,Probability\nA,B,1", "line 1: .*probabilities"),
        ("p;Gene;Notes;Rule\n0,5;A;;B", "line 1: .*probabilities"),
        ("Target,Rule,Notes,rule_prob\nA,B,,0.5", "line 1: .*probabilities"),
        ("Target,Rule,Notes\nA,B,x,0.5", "line 2: '0.5' stands in a column without a title"),
        ("Target,Rule,Notes\nX,TAP1,2,a note", "line 2: .*backticks"),
        ("Target\t\tRule\tNotes\nLong name\tB\tnote", "line 2: 'B' stands in a column without"),
        ("Target,Old rule,New rule\nA,B,C", "'Old rule' and 'New rule' could each hold the rules"),
        ("Gene,Protein,Rule\na,A,S", "'Gene' and 'Protein' could each hold the nodes"),
        ('Target,Rule,Notes\nA,B,"two\nlines"\nB,,input', "line 4: the rule is empty"),
        ("My model,,\n\nTarget,Rule,Notes\nA,B,x", "line 3: .*'#' before each line above it"),
        ("Regulator,Target,Sign\na,b,+\nb,a,-", "this is a graph"),
        ("Source,Target,Function\na,b,activates", "this is a graph"),
        ("Source,Target,Regulation\na,b,activates", "this is a graph"),
    ],
)
def test_what_a_table_leaves_open_is_refused(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_a_column_that_would_change_the_dynamics_is_not_dropped_silently():
    with pytest.warns(UserWarning, match="the column 'Delay' is ignored"):
        read("Target,Rule,Delay\nA,!A,2")


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("output, all(a, rule, b)", ["output", "a", "rule", "b"]),
        ("rule, gene\ngene, !rule", ["rule", "gene"]),
        ("Target\t\tRule\nA\t!A", ["A"]),
        ("Target, Rule # one, two\nA, !A", ["A"]),
    ],
)
def test_a_plain_rule_file_is_not_taken_for_a_table(content, names):
    assert read(content).names == names
