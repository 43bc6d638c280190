"""No value that a user gives for a model is ignored, and its drawings can be read."""

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from small_models import MODEL, TOGGLE, readers

import rbnlib
from rbnlib import _figure_data, plots

FIXED_SPECIES = """<sbml xmlns:q="http://www.sbml.org/sbml/level3/version1/qual/version1"><model>
<q:listOfQualitativeSpecies>
<q:qualitativeSpecies q:id="K" q:constant="true" q:initialLevel="1" q:maxLevel="1"/>
</q:listOfQualitativeSpecies></model></sbml>"""


@pytest.fixture
def model(tmp_path):
    def read(text=MODEL, **settings):
        (tmp_path / "model.txt").write_text(text, encoding="utf-8")
        return rbnlib.Study("test", {}, {}, {}).model(tmp_path / "model.txt", **settings)

    return read


def test_attractors_are_told_apart_in_a_few_rows(model):
    cell = model(TOGGLE + readers(40) + "Same, 1\n")
    table = cell.contrast(dict(enumerate(rbnlib.landscape(cell.net, seed=1).attractors)))
    period, many, b, same = zip(*table.values(), strict=True)
    assert many[0].startswith("reader0, ") and many[0].endswith("and 21 more")
    assert set(zip(period[1:], many[1:], b[1:], same[1:], strict=True)) == {
        ("2", "0.5", "0.5", "1"),
        ("1", "1", "0", "1"),
        ("1", "0", "1", "1"),
    }
    cell = model("A, !A\nB, !B\n")
    table = cell.contrast(dict(enumerate(rbnlib.landscape(cell.net).attractors)))
    assert [column[-1] for column in table.values()] == ["(differs only in timing from)", "", "0"]


def test_an_input_takes_its_value_from_pin_or_start_or_the_file_or_is_0(model):
    study, net = rbnlib.Study("test", {}, {}, {}), model().as_read
    pin, start = {"overruled": 0, "Beat": 1}, {"started": 1, "overruled": 1, "Guard": 1}
    assert study.environment(net, pin, start) == pin | {"started": 1, "given": 1, "unset": 0}
    assert study.environment(net, pin, start, "free") == pin
    assert "A pin wins over start, which says overruled = 1" in model(pin=pin, start=start).sources
    with pytest.raises(ValueError, match="inputs must be 'held' or 'free', not 'noisy'"):
        study.environment(net, inputs="noisy")
    with pytest.raises(ValueError, match="given = 0.5.*set inputs='free'"):
        study.environment(net, start={"given": 0.5})
    with pytest.raises(ValueError, match="'startet'; the nearest match is 'started'"):
        study.environment(net, start={"startet": 1})
    with pytest.raises(ValueError, match="nothing is left to simulate"):
        study.environment(net, dict.fromkeys(["Death", "Guard", "Beat", "Memory"], 0))


def test_a_gene_takes_its_start_from_start_or_the_file_or_a_default(model):
    assert model().start == {"Guard": 0, "Memory": 1, "Death": 0.5, "Beat": 0.5}
    cell = model(start={"Guard": 1})
    assert cell.start == {"Guard": 1, "Memory": 1, "Death": 0, "Beat": 0}
    assert cell.sources.endswith(
        "Genes start as start says: Guard on. Genes start as the file says: Memory on. "
        "Genes start by default: Death, Beat off."
    )
    assert model(inputs="free").start["given"] == 1


def test_a_random_start_in_the_file_survives_a_start_for_another_gene(model):
    cell = model("A = Random\nB = True\nA* = B\nB* = C\nC* = A\n", start={"C": 1})
    assert cell.start == {"A": 0.5, "B": 1, "C": 1}
    assert cell.net.initial == {"B": 1}


def test_a_star_stands_for_all_other_nodes(model):
    cell = model(start={"Guard": 1, "*": 0.5})
    assert cell.start == {"Guard": 1, "Memory": 0.5, "Death": 0.5, "Beat": 0.5}
    assert cell.held == {"given": 1, "overruled": 1, "started": 0, "unset": 0}
    assert "* = 0.5 is not for inputs" in cell.sources
    assert model(start={"given": 0, "*": 1}).held == dict.fromkeys(cell.held, 1) | {"given": 0}
    assert model(start={"*": 0.5}, inputs="free").start["given"] == 0.5


def test_any_name_can_be_an_output_alone_and_in_a_list(model):
    names = ["PI(4,5)P2", "PI", "[Ca]", "Cell cycle", "3'UTR", "a, b", "a", '"q"', "(x)"]
    cell = model("".join(f"`{name}`, 1\n" for name in names))
    for name in names:
        assert cell.named(name) == [name]
    for given in (names, ",".join(names), f"[{', '.join(names)}]", str(names)):
        assert cell.named(given) == names
    with pytest.raises(ValueError, match="unknown node 'cell cycle'; the nearest match is 'Cell"):
        cell.named("[PI, cell cycle]")
    with pytest.raises(ValueError, match="names no node"):
        cell.named("")


def test_constants_are_listed_and_a_start_against_one_points_to_pin(model):
    assert "Constant rules, which noise can flip for a moment: K = 1" in model("K, 1").sources
    with pytest.raises(ValueError, match="the file fixes it at 1.*use pin=K=0"):
        model(FIXED_SPECIES, start={"K": 0})
    pulse = model("Signal, 0\nOut, Signal\n", start={"Signal": 1})
    assert pulse.start["Signal"] == 1
    assert "only until its rule makes it 0. To hold it at 1, use pin=Signal=1" in pulse.sources


def test_every_rate_is_written_once_and_clear_of_the_others():
    rates = np.arange(36).reshape(6, 6) * (1 - np.eye(6))
    figure, (ax,) = plots.panels()
    plots.transitions(ax, rates, list("abcdef"))
    assert sorted(int(text.get_text()) for text in ax.texts[6:]) == sorted(rates[rates > 0])
    places = np.array([text.xy for text in ax.texts])
    distances = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(len(places))
    assert distances.min() > 0.1  # the height of a number
    assert "rates" in _figure_data.checksums(figure)


def test_the_wiring_shows_each_links_sign(model):
    net = model("Out, Up & !Down & (One & !Two | !One & Two)\n").as_read
    _, (ax,) = plots.panels()
    plots.wiring(ax, net, signs=True)
    arrows = [patch for patch in ax.patches if hasattr(patch, "get_arrowstyle")]
    looks = [(type(one.get_arrowstyle()).__name__, one.get_linestyle() == ":") for one in arrows]
    assert dict(zip(np.take(net.names, net.inputs[0]), looks, strict=True)) == {
        "Up": ("CurveFilledB", False),
        "Down": ("BarAB", False),
        "One": ("CurveFilledB", True),
        "Two": ("CurveFilledB", True),
    }


def test_jupyter_shows_a_figure_that_is_a_cells_last_line():
    figure, _ = plots.panels()
    shown, _ = DisplayFormatter().format(figure)
    assert shown["image/png"].startswith(b"\x89PNG")
