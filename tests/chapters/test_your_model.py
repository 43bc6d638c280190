"""What notebooks 8, 9 and 11 say of a reader's own model is true of it."""

import json
import re
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter
from processes import report, rows, run

import rbnlib
from rbnlib import _figure_data, plots

pytestmark = pytest.mark.slow

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
SMALL = {
    "08": dict(steps=1000, burn_in=100, realizations=4, starts=20, p=0.01),
    "09": dict(steps=2000, realizations=4, starts=20, p=0.01),
    "11": dict(n=10, k=1, p=0.1, steps=2, burn_in=0, realizations=2),
}
MODEL = """
given = True
overruled = True
started = False
Guard = False
Memory = True
Death* = started and not Guard
Guard* = given and not unset and not overruled
Beat* = not Beat
Memory* = Memory or Beat and unset
"""
TOGGLE = "A, !B\nB, !A\n"
# A switch and a latch that it sets: three fixed points and a cycle.
SWITCH = TOGGLE + "Latch, A | Latch & !Off\nOff, 0\nOut, Latch & !B\n"
# All on is a fixed point that hardly any start finds, and that no single flip from all off reaches.
HIDDEN = "".join(f"g{i}, all({', '.join(f'g{j}' for j in range(24))})\n" for i in range(24))
FIXED_SPECIES = """<sbml xmlns:q="http://www.sbml.org/sbml/level3/version1/qual/version1"><model>
<q:listOfQualitativeSpecies>
<q:qualitativeSpecies q:id="K" q:constant="true" q:initialLevel="1" q:maxLevel="1"/>
</q:listOfQualitativeSpecies></model></sbml>"""


def readers(count, source="A"):
    return "".join(f"reader{i}, {source}\n" for i in range(count))


def ring(size):
    return f"g0, !g{size - 1}\n" + "".join(f"g{i}, g{i - 1}\n" for i in range(1, size))


class Page:
    """What one run of a notebook saved, said and drew."""

    def __init__(self, out, figures):
        (record,) = out.glob("records/*.json")
        self.notes = " ".join(json.loads(record.read_bytes())["notes"])
        self.out, self.figures = out, figures

    def table(self, name, **wanted):
        found = rows(self.out / "data" / f"{name}.csv")
        return [row for row in found if wanted.items() <= row.items()]

    def numbers(self, name, column, **wanted):
        return np.array([float(row[column]) for row in self.table(name, **wanted)])

    def points(self, figure, panel, label):
        """The simulated x, y and error of one series."""
        (points,) = [
            series.points
            for series in _figure_data.series_of(self.figures[figure])
            if series.panel.endswith(panel) and (series.label, series.kind) == (label, "simulation")
        ]
        return points.T


@pytest.fixture
def page(tmp_path, monkeypatch):
    """Run a notebook in this process, on a model's text. Figures are kept, but not rendered."""

    def run_notebook(number, text, **parameters):
        out, figures = Path(mkdtemp(dir=tmp_path)), {}
        (out / "model.txt").write_text(text, encoding="utf-8")
        monkeypatch.setattr(rbnlib.Study, "explorer", lambda *_, **__: None)
        monkeypatch.setattr(
            rbnlib.Study, "figure", lambda _, figure, name, __: figures.update({name: figure})
        )
        (path,) = NOTEBOOKS.glob(f"{number}_*.py")
        defaults, _, rest = path.read_text(encoding="utf-8").partition('# %% tags=["setup"]')
        namespace = {"__name__": "__main__", "__file__": str(path)}
        exec(defaults, namespace)
        namespace |= SMALL[number] | {"model": out / "model.txt", "out": out, "jobs": 1}
        exec(rest, namespace | parameters)
        return Page(out, figures)

    return run_notebook


@pytest.fixture
def model(tmp_path):
    def read(text=MODEL, **settings):
        (tmp_path / "model.txt").write_text(text, encoding="utf-8")
        return rbnlib.Study("test", {}, {}, {}).model(tmp_path / "model.txt", **settings)

    return read


def agree(one, other, error):
    return np.all(np.abs(one - other) <= 5 * error + 1e-9)


# Changes that must not matter


@pytest.mark.parametrize("inputs", ["held", "free"])
def test_inputs_that_no_rule_reads_change_no_comparison_with_the_controls(page, inputs):
    text = "".join(f"g{i}, g{(i + 1) % 6} & !g{(i + 3) % 6} | g{(i + 4) % 6}\n" for i in range(6))
    unread = "".join(f"unused{i}, unused{i}\n" for i in range(30))
    pages = [page("08", one, realizations=40, inputs=inputs) for one in (text, text + unread)]
    for control in ("random wiring", "random wiring and rules"):
        for panel in ("Distance", "Shift"):
            (_, one, error), (_, other, its_error) = (
                each.points("your_response", panel, control) for each in pages
            )
            assert agree(one, other, np.hypot(error, its_error))
    errors = [each.numbers("your_ranks", "error") for each in pages]
    assert agree(*(each.numbers("your_ranks", "rank") for each in pages), np.hypot(*errors))


@pytest.mark.parametrize("count", [0, 13, 22])
def test_nodes_that_only_read_change_no_attractor_and_no_lifetime(page, model, count):
    core, p = model(SWITCH).net, 0.03
    exact, chain = rbnlib.landscape(core), rbnlib.stationary(core, p)
    result = page("09", SWITCH + readers(count), p=p, steps=5000, realizations=12, starts=200)

    def name(on):
        return frozenset(on) & set(core.names)

    listed = {name(row["always on"].split()): row for row in result.table("lifetimes_attractors")}
    assert len(listed) == len(exact.attractors) == 4
    for a, attractor in enumerate(exact.attractors):
        row = listed[name(np.compress(attractor.states.all(axis=0), core.names))]
        assert int(row["period"]) == attractor.period
        assert float(row["rate_of_leaving"]) == pytest.approx(exact.rates[a].sum())
        if attractor.period == 1:
            label, basin = f"attractor {row['attractor']}", exact.basin_of == a
            _, lifetime, error = result.points("lifetimes_noise", "Lifetime", label)
            assert agree(lifetime, chain.lifetime(basin), error)
            _, share, error = result.points("lifetimes_noise", "Time in the basin", label)
            assert agree(share, chain.distribution[basin].sum(), error)


def test_reordering_and_renaming_the_nodes_changes_nothing(page):
    new_name = {"A": "z", "B": "y", "Latch": "x", "Off": "w", "Out": "v"}
    reordered = "\n".join(reversed(SWITCH.splitlines()))
    other = re.sub(r"\w+", lambda word: new_name.get(word[0], word[0]), reordered)

    def by_gene(result, table, key, column, **wanted):
        found = result.table(table, **wanted)
        values = {new_name.get(row[key], row[key]): float(row[column]) for row in found}
        return np.array([values[gene] for gene in sorted(values)])

    pages = [page("08", text) for text in (SWITCH, other)]
    for place in ("your_genes", "gene", "exact_q"), ("your_knockouts", "knocked_out", "shift"):
        assert agree(*(by_gene(each, *place) for each in pages), 1e-6)

    pages = [page("09", text) for text in (SWITCH, other)]
    assert agree(*(by_gene(each, "lifetimes_genes", "gene", "harm") for each in pages), 0)
    for column in ("rate_of_leaving", "share_of_time"):
        assert agree(*(np.sort(each.numbers("lifetimes_attractors", column)) for each in pages), 0)

    pages = [page("11", text) for text in (SWITCH, other)]
    wanted = {"held_at": "0", "update": "asynchronous"}
    changes, errors = (
        [by_gene(each, "clock_screen", "gene", column, **wanted) for each in pages]
        for column in ("late_change", "late_error")
    )
    assert agree(*changes, np.hypot(*errors))


@pytest.mark.parametrize("size", [1, 3, 6])
def test_five_more_steps_do_not_change_where_an_oscillator_ends_up(page, size):
    """Each gene of a ring with one negation is on for half of its period, under either update."""
    for duration in (30, 35):
        result = page("11", ring(size), start={"*": 0}, outputs="g0", duration=duration)
        chance, error, drift = (
            result.numbers("clock_outcomes", column) for column in ("chance", "error", "drift")
        )
        assert np.all(np.abs(chance - 0.5) <= drift + 5 * error + 1e-9)
        assert size > 3 or drift.max() < 0.05
        assert "Take the clock away" in result.notes
        assert "it clearly changes" not in result.notes


def test_an_effect_of_the_clock_that_is_only_a_delay_is_gone_in_the_longer_course(page):
    """A signal needs just 12 steps with the clock. Without it, some cells are late."""
    chain = "g0, 1\n" + "".join(f"g{i}, g{i - 1}\n" for i in range(1, 12))
    result = page("11", chain, start={"*": 0}, duration=24, model_p=0, runs=4000)
    assert "t = 12 to 24, it may change g11" in result.notes
    assert "t = 48 to 96, it has no clear effect" in result.notes


def test_a_gene_does_harm_even_if_its_error_leads_to_no_listed_attractor(page):
    """Each of these genes stores a bit, so every error ends every attractor."""
    memories = "".join(f"g{i}, g{i} & on\n" for i in range(22)) + "on, on\n"
    with pytest.warns(UserWarning, match="there are more"):
        result = page("09", memories, pin={"on": 1}, max_attractors=3, steps=100)
    assert result.numbers("lifetimes_genes", "harm").tolist() == [1] * 22 + [0]


def test_knock_outs_from_runs_that_have_not_mixed_are_not_called_clear(page):
    """No gene affects the vote of three, which keeps whichever side it starts on."""
    vote = "".join(f"{gene}, A & B | B & C | A & C\n" for gene in "ABC")
    result = page("08", vote + readers(12))
    assert "the runs of the knock-outs have not mixed" in result.notes
    idle = [row for row in result.table("your_knockouts") if row["knocked_out"] not in list("ABC")]
    assert max(float(row["shift"]) for row in idle) > 0.1
    assert {row["clear"] for row in idle} == {"False"}


def test_an_output_that_may_just_keep_its_random_start_gets_a_warning(page):
    text = "Death, Death | Caspase\nCaspase, 0\n"
    assert "read themselves: Death" in page("11", text, outputs="Death").notes
    assert "read themselves" not in page("11", text, outputs="Death", start="Death=0,*=0.5").notes


def test_the_advice_for_such_outputs_ends_the_warning_for_all_of_them(page):
    text = "Death, Death | Cue\nGrowth, Growth | Cue\nCue, 0\n"
    notes = page("11", text, outputs="Death,Growth").notes
    (advice,) = re.findall(r"To avoid that, set start=(\S+)\.", notes)
    assert "read themselves" not in page("11", text, outputs="Death,Growth", start=advice).notes


def test_a_knock_out_that_is_not_listed_lies_within_the_stated_bound(page):
    """Out is on for a quarter of the time, and never without Left. Few runs cannot make it sure."""
    text = "Left, Left & on\nRight, Right & on\non, on\nOut, Left & Right\n"
    notes = page("11", text, pin={"on": 1}, model_p=0, runs=20).notes
    assert "clearly lower it: none" in notes
    (bound,) = re.findall(r"Others could change it by up to (\d\.\d\d)", notes)
    assert float(bound) >= 0.25


@pytest.mark.parametrize("realizations, is_rough", [(4, True), (100, False)])
def test_a_rank_from_few_controls_is_called_too_rough(page, realizations, is_rough):
    """Pure noise at p = 1/2 makes every network alike, so none can stand out by its distance."""
    notes = page("08", ring(5), p=0.5, steps=200, realizations=realizations).notes
    assert ("too rough to tell whether the model stands out by its h" in notes) == is_rough


def test_a_rank_from_a_fragile_start_is_given_beside_that_from_random_ones(page):
    result = page("08", HIDDEN, start={"*": 1})
    assert result.numbers("your_ranks", "model", measure="h").min() > 0.9
    (from_random,) = re.findall(r"From random starts the model has h = ([\d.]+)", result.notes)
    assert float(from_random) == pytest.approx(0.01, abs=5 * (0.01 / (24 * 8000)) ** 0.5)


def test_ten_times_the_realizations_only_sharpen_a_rank(page):
    few, many = (page("08", SWITCH, realizations=count, steps=500) for count in (10, 100))
    errors = few.numbers("your_ranks", "error"), many.numbers("your_ranks", "error")
    ranks = few.numbers("your_ranks", "rank"), many.numbers("your_ranks", "rank")
    assert agree(*ranks, np.hypot(*errors))
    assert np.all(errors[1] < errors[0])
    assert not re.search("(more|less) robust", many.notes)


@pytest.mark.parametrize("seed", [1, 2])
def test_every_seed_lists_every_fixed_point(page, seed):
    for number, table in ("08", "your_attractors"), ("09", "lifetimes_attractors"):
        result = page(number, HIDDEN, seed=seed, steps=100)
        assert [len(row["always on"].split()) for row in result.table(table)] == [0, 24]
    assert result.numbers(table, "rate_of_leaving").tolist() == [0, 24]


# Numbers mean what their names say


def test_a_slip_of_phase_counts_in_the_distance_and_not_in_the_shift(page):
    result = page("08", ring(1), steps=20_000, realizations=10)
    _, distance, error = result.points("your_response", "Distance", "model")
    assert agree(distance, 0.5, error)
    assert result.numbers("your_ranks", "model", measure="shift").max() < 0.002


def test_time_in_a_basin_is_not_time_on_the_attractor(page):
    """Constant genes are all right with the chance (1 - p)^n, and always on their way back."""
    result = page("09", "".join(f"g{i}, 1\n" for i in range(8)), p=0.1, realizations=12)
    _, share, error = result.points("lifetimes_noise", "Time on the attractor", "attractor 0")
    assert agree(share, 0.9**8, error)
    assert "nowhere else to go" in result.notes
    assert list(result.figures) == ["lifetimes_noise"]
    assert len(result.figures["lifetimes_noise"].axes) == 1


def test_a_cycle_that_needs_the_clock_is_examined_only_on_request(page):
    result = page("09", TOGGLE)
    assert result.numbers("lifetimes_attractors", "period").tolist() == [2, 1, 1]
    assert result.numbers("lifetimes_attractors", "falls_without_clock").tolist() == [1, 0, 0]
    assert "attractor 1, a fixed point" in result.notes
    assert "0, a cycle of 2 states that needs the clock" in page("09", TOGGLE, attractor="0").notes
    lasting = page("09", ring(3))
    assert lasting.numbers("lifetimes_attractors", "falls_without_clock").tolist() == [0, 0]


def test_a_start_leads_to_a_cycle_that_no_search_finds(page):
    text = HIDDEN.replace("all(", "all(!Low, ") + "Low, 0\nBeat, g0 & !Beat\n"
    start = {"Low": 0, "*": 1}
    assert "1, a cycle of 2 states, lives" in page("09", text, start=start, steps=100).notes
    result = page("08", text, start=start, steps=100)
    assert result.numbers("your_attractors", "period").tolist() == [1, 2]


def test_the_error_of_an_outcome_allows_for_runs_that_never_change(page):
    result = page("11", TOGGLE, model_p=0, outputs="A", runs=4000)
    (error,) = result.numbers("clock_outcomes", "error", update="asynchronous", p="0.0")
    # Twenty batches know their own scatter to one part in √38.
    assert agree(error / np.sqrt(0.25 / 4000), 1, 38**-0.5)


def test_the_outcome_is_drawn_against_the_noise_from_zero_on(page):
    result = page("11", "Source, 1\nOut, Source\n")
    for update in ("synchronous", "asynchronous"):
        p, chance, error = result.points("clock_noise", "Out", update)
        assert (p[0], p[-1]) == (0, 0.5)
        assert agree(chance, (1 - p) ** 2 + p**2, error + 1e-5)


def test_no_output_crowds_out_the_effects_on_another(page):
    chain = "g0, 1\n" + "".join(f"g{i}, g{i - 1}\n" for i in range(1, 8))
    text = chain + "Loud, g7\nHelp, 1\nCoin, !Coin\nQuiet, Help & Coin\n"
    result = page("11", text, model_p=0, start={"*": 1})
    assert "10 of the 12 single knock-outs" in result.notes
    assert re.search(r"Loud has .*? and 5 more, from -", result.notes)
    assert re.search(r"Quiet has .*Help \(-0\.\d\d\)", result.notes)
    labels = [
        label.get_text() for label in result.figures["clock_mutants"].axes[0].get_yticklabels()
    ]
    assert "Help off → Quiet" in labels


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


# No value that a user gives is ignored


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


def test_both_pages_give_a_fixed_point_the_lifetime_of_its_two_exits(page):
    for number, table in [("08", "your_attractors"), ("09", "lifetimes_attractors")]:
        lifetimes = page(number, TOGGLE).numbers(table, "lifetime_at_0.001", period="1")
        assert lifetimes.tolist() == [500, 500]


def test_a_star_stands_for_all_other_nodes(model):
    cell = model(start={"Guard": 1, "*": 0.5})
    assert cell.start == {"Guard": 1, "Memory": 0.5, "Death": 0.5, "Beat": 0.5}
    assert cell.held == {"given": 1, "overruled": 1, "started": 0, "unset": 0}
    assert "* = 0.5 is not for inputs" in cell.sources
    assert model(start={"given": 0, "*": 1}).held == dict.fromkeys(cell.held, 1) | {"given": 0}
    assert model(start={"*": 0.5}, inputs="free").start["given"] == 0.5


def test_all_three_notebooks_take_the_files_start(page):
    text = "A = True\nB = False\nA* = not B\nB* = not A\n"
    result = page("11", text, model_p=0, outputs="A")
    assert result.numbers("clock_outcomes", "chance", p="0.0").tolist() == [1, 1]
    assert page("08", text, p=0).numbers("your_genes", "q", gene="A").tolist() == [1]
    result = page("09", text)
    (number,) = result.numbers("lifetimes_attractors", "attractor", **{"always on": "A"})
    assert f"attractor {number:g}, a fixed point" in result.notes
    assert "Genes start as the file says: A on; B off." in result.notes


def test_a_start_and_random_others_reach_the_time_course(page):
    result = page("11", TOGGLE + "C, A\n", start="A=1,*=0.5", outputs="A,B", runs=4000)
    assert result.points("clock_course", "A", "synchronous")[1, 0] == 1
    assert agree(result.points("clock_course", "B", "synchronous")[1, 0], 0.5, 0.5 / 4000**0.5)


def test_constants_are_listed_and_a_start_against_one_points_to_pin(page, model):
    assert "Constant rules, which noise can flip for a moment: K = 1" in model("K, 1").sources
    for number in SMALL:
        with pytest.raises(ValueError, match="the file fixes it at 1.*use pin=K=0"):
            page(number, FIXED_SPECIES, start="K=0")
    pulse = model("Signal, 0\nOut, Signal\n", start={"Signal": 1})
    assert pulse.start["Signal"] == 1
    assert "only until its rule makes it 0. To hold it at 1, use pin=Signal=1" in pulse.sources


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


def test_numbers_and_names_may_come_as_text(page):
    text = "PI(4,5)P2* = not Other\nOther* = 0\n"
    result = page("11", text, outputs="PI(4,5)P2", model_p="1e-3", runs="1e3", duration="1e1")
    assert {row["output"] for row in result.table("clock_screen")} == {"PI(4,5)P2"}
    assert "at p = 0.001. Over t = 5 to 10," in result.notes


@pytest.mark.parametrize(
    ("number", "name", "value", "message"),
    [
        ("11", "duration", 3.8, "duration must be a whole number"),
        ("11", "model_p", "0.01,0.1", "model_p must be"),
        ("11", "runs", 0, "runs must be at least 1"),
        ("11", "outputs", "C", "unknown node 'C'"),
        ("11", "start", "C=1", "unknown node 'C'"),
        ("09", "attractor", 1.5, "attractor must be a whole number"),
        ("09", "max_attractors", "many", "max_attractors must be a whole number"),
        ("08", "inputs", "noisy", "inputs must be"),
    ],
)
def test_a_mistake_stops_a_notebook_before_it_computes(
    page, tmp_path, number, name, value, message
):
    with pytest.raises(ValueError, match=message):
        page(number, TOGGLE, **{name: value})
    assert not any(tmp_path.glob("*/store"))


def test_too_many_fixed_points_are_not_passed_off_as_all(page):
    text = "".join(f"a{i}, !b{i}\nb{i}, !a{i}\n" for i in range(11))
    with pytest.warns(UserWarning, match="there are more"):
        result = page("09", text, max_attractors=3, steps=100)
    assert "more than 3 fixed points" in result.notes
    assert "There may be more of both" in result.notes


@pytest.mark.filterwarnings("ignore:3 of 3 searches")
def test_a_search_that_finds_nothing_still_gives_its_pages(page):
    for number, table in ("08", "your_attractors"), ("09", "lifetimes_attractors"):
        result = page(number, ring(25), max_steps=5, steps=200, starts=3)
        assert result.table(table) == []
        assert "Raise max_steps" in result.notes


# Figures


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


def test_the_pages_describe_the_model_at_hand(tmp_path):
    (tmp_path / "model.txt").write_text(MODEL)
    settings = "model=model.txt pin=overruled=0 start=started=1 outputs=Death steps=2000 n=50 k=2"
    done = run(tmp_path, "reproduce", "08", "09", "11", "--set", *settings.split())
    assert done.returncode == 0, done.stderr
    assert "RuntimeWarning" not in done.stderr
    out = tmp_path / "results"
    for name, outcome in report(out).items():
        assert (
            "Pinned: overruled = 0. Inputs held as start says: started = 1. Inputs held as the "
            "file says: given = 1. Inputs held at 0 by default, which pin can change: unset = 0."
        ) in outcome["notes"][0]
        page = (out / "notebooks" / f"{name}.html").read_text(encoding="utf-8")
        assert not re.search(
            "<p>(In the resting cell|Attractor 0 is the|Without the clock, the cells)", page
        )
        assert "<th>on in one of its states" not in page
    for table in ("your_attractors", "lifetimes_attractors"):
        assert {
            (row["always on"], row["oscillating"]) for row in rows(out / f"data/{table}.csv")
        } == {
            ("Guard started given", "Beat"),
            ("Guard Memory started given", "Beat"),
        }
    harm = {row["gene"]: float(row["harm"]) for row in rows(out / "data/lifetimes_genes.csv")}
    assert {gene for gene in harm if harm[gene]} == {"Memory"}
    strongest = rows(out / "data/clock_screen.csv")[0]
    assert (strongest["gene"], strongest["held_at"]) == ("Guard", "0")
    for change, error in ("change", "error"), ("late_change", "late_error"):
        assert agree(float(strongest[change]), 0.99 - 0.0198, float(strongest[error]))
