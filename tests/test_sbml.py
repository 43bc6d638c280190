"""SBML-qual: what loads, and what is refused."""

import pytest
from model_files import ABC, STATES, read, sbml, successors, transition

import rbnlib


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
        (sbml(['q:id="a" q:maxLevel="2"']), "multi-valued.*booleanize"),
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
