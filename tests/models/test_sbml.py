"""SBML-qual: what loads, and what is refused."""

import pytest
from model_files import ABC, STATES, read, rules, sbml, successors, transition

import rbnlib

TALL_B = ['q:id="a"', 'q:id="b" q:maxLevel="2"']


def compare(relation, key, level):
    return f"<apply><{relation}/><ci>{key}</ci><cn>{level}</cn></apply>"


def threshold(level):
    return f'<q:input q:id="t" q:qualitativeSpecies="b" q:thresholdLevel="{level}"/>'


def test_sbml_names_inputs_and_constants():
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


def test_deep_sbml_in_utf16(tmp_path):
    math = "<apply><not/>" * 50_001 + "<ci>b</ci>" + "</apply>" * 50_001
    net = read(sbml(ABC, transition("a", math)).encode("utf-16"))
    assert successors(net) == [[1 - b, b, c] for _, b, c in STATES]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (sbml(ABC, transition("a", default=2)), "multi-valued.*of 'a' is 2.*booleanize"),
        (sbml(['q:id="a" q:initialLevel="2"']), "multi-valued"),
        (sbml(TALL_B, transition("a", compare("geq", "b", 2))), "'b' has the level 2"),
        (sbml(TALL_B, transition("a", compare("gt", "b", 1))), "'b' has the level 2"),
        (sbml(ABC, transition("a", "<ci>t</ci>", 0, threshold(2))), "'b' has the level 2"),
        (sbml(ABC, transition("a", compare("eq", "t", 1), 0, threshold(1))), "its threshold"),
        (sbml(ABC, transition("a", "<apply><not/><apply/></apply>")), "<apply> is not"),
        (sbml(ABC, transition("a", "<apply><eq/><ci>b</ci><cn>2</cn></apply>")), "multi-valued"),
        (sbml([]), "no qualitative species.*CaSQ"),
        (sbml(ABC, transition("a", "<ci>z</ci>")), "'z' is neither"),
        (sbml(ABC, transition("a") * 2), "two transitions"),
        (sbml(ABC, transition("a", "<apply><plus/><ci>b</ci></apply>")), "<plus>"),
        (sbml(ABC)[:-3], "not valid XML"),
        ('<!DOCTYPE sbml [<!ENTITY x "y">]><sbml>&x;</sbml>', "no XML entity is expanded"),
    ],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(ValueError, match=rf"model\.txt, line \d+: .*{cause}"):
        read(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("attributes", "rule", "initial"),
    [
        ('constant="true" initialLevel="0" maxLevel="0"', "0", {"A": 0}),
        ('constant="true" initialLevel="1" maxLevel="1"', "1", {"A": 1}),
        ('maxLevel="0"', "0", {"A": 0}),
        ('constant="true" initialLevel="0" maxLevel="1"', "A", {"A": 0}),
        ('constant="true" initialLevel="1"', "A", {"A": 1}),
        ('constant="false" initialLevel="1" maxLevel="1"', "A", {"A": 1}),
        ('constant="true" maxLevel="1"', "A", {}),
    ],
)
def test_fixed_genes_inputs_and_start_values(attributes, rule, initial):
    net = read(sbml([f'id="a" name="A" {attributes}']))
    assert (net.rule("A"), net.initial) == (rule, initial)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("math", "level", "rule"),
    [
        ("<ci>t</ci>", 1, "b"),
        ("<ci>t</ci>", 0, "1"),
        ("<apply><and/><ci>c</ci><apply><not/><ci>t</ci></apply></apply>", 1, "c & !b"),
        (f"<apply>{compare('lt', 'b', 1)}</apply>", 1, "!b"),
        ("<apply><apply><ci>t</ci></apply></apply>", 1, "b"),
    ],
)
def test_an_inputs_id_as_a_condition_and_spare_brackets(math, level, rule):
    net = read(sbml(ABC, transition("a", math, 0, threshold(level))))
    assert successors(net) == successors(read(f"a, {rule}\nb, b\nc, c"))


@pytest.mark.filterwarnings("error")
def test_an_empty_formula_is_no_rule():
    blanks = transition("a", "<apply/>") + transition("b", "<apply>\n</apply>")
    net = read(sbml(ABC, blanks + transition("b", "<ci>a</ci>")))
    assert rules(net) == {"a": "a", "b": "a", "c": "c"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("blank", ["<math/>", "<math>\n<!-- an input -->\n</math>", ""])
def test_a_term_without_a_formula_marks_an_input(blank):
    content = sbml(ABC, transition("a", "?")).replace("<math>?</math>", blank)
    assert read(content).is_input.all()


@pytest.mark.filterwarnings("error")
def test_terms_that_clash_are_announced():
    def with_first(math):
        first = f'<q:functionTerm q:resultLevel="0"><math>{math}</math></q:functionTerm>'
        return read(sbml(ABC, transition("a", "<ci>b</ci>", 0, first)))

    with pytest.warns(UserWarning, match="line 2: .*hold at once; the first term that holds"):
        net = with_first("<ci>c</ci>")
    assert successors(net) == [[b & (1 - c), b, c] for _, b, c in STATES]
    assert successors(with_first(compare("eq", "b", 0))) == [[b, b, c] for _, b, c in STATES]


def test_a_constant_species_follows_its_transition_with_a_warning():
    with pytest.warns(UserWarning, match="'a' is declared constant.*follows the transition"):
        net = read(sbml(['id="a" constant="true"', 'id="b"'], transition("a", "<ci>b</ci>")))
    assert net.rule("a") == "b"


@pytest.mark.parametrize(
    ("transitions", "rule"),
    [
        (transition("a", compare("geq", "b", 1)), "b"),
        (transition("a", compare("geq", "b", 2)) + transition("b", "<ci>a</ci>"), "0"),
    ],
)
def test_a_level_that_is_never_reached_gives_a_warning(transitions, rule):
    with pytest.warns(UserWarning, match="maxLevel of 'b' is 2.*read as Boolean"):
        assert read(sbml(TALL_B, transitions)).rule("a") == rule
