"""Which nodes of a model the notebooks hold."""

import pickle

import pytest
from model_files import read, sbml, transition

import rbnlib

GENE = transition("gene", "<ci>k</ci>")


@pytest.fixture
def study():
    return rbnlib.Study("environment", {}, {}, {})


def with_species(attributes, transitions=""):
    return sbml([f'id="k" {attributes}', 'id="gene"'], GENE + transitions)


@pytest.mark.filterwarnings("ignore:.*declared constant")
@pytest.mark.parametrize(
    ("attributes", "transitions", "value"),
    [
        ('constant="true" initialLevel="1" maxLevel="1"', "", 1),
        ('constant="true" initialLevel="0" maxLevel="1"', "", 0),
        ('constant="true" initialLevel="0" maxLevel="0"', "", 0),
        ('constant="true" initialLevel="1"', "", 1),
        ('maxLevel="0"', "", 0),
        ('constant="true"', transition("k", default=1), 1),
    ],
)
def test_a_constant_species_is_held_at_either_level(
    study, tmp_path, attributes, transitions, value
):
    path = tmp_path / "model.sbml"
    path.write_text(with_species(attributes, transitions))
    cell = study.model(path)
    assert (cell.held, cell.noisy) == ({"k": value}, ["gene"])
    assert (rbnlib.trajectory(cell.net, 50, 0.5, seed=1)[:, 0] == value).all()
    assert study.environment(pickle.loads(pickle.dumps(cell.as_read))) == {"k": value}
    assert study.environment(cell.as_read, pin={"k": 1 - value}) == {"k": 1 - value}
    assert study.environment(cell.as_read, inputs="free") == {}
    assert "noise can flip" not in cell.sources


@pytest.mark.parametrize(
    "content",
    [
        "k, 1\ngene, k",
        "k = True\nk* = True\ngene* = k",
        with_species('constant="false" initialLevel="1"', transition("k", default=1)),
    ],
)
def test_a_constant_rule_stays_noisy(study, content):
    assert study.environment(read(content)) == {}
