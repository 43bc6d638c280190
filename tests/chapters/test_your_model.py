"""Notebooks 8, 9 and 11 pass a reader's model on. tests/models checks the analyses themselves."""

import json
import re
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
import pytest
from processes import report, rows, run
from small_models import MODEL, SWITCH, TOGGLE, agree, chain, readers, ring

import rbnlib
from rbnlib import _figure_data

pytestmark = pytest.mark.slow

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
SMALL = {
    "08": dict(steps=1000, burn_in=100, realizations=2, starts=20, p=0.01),
    "09": dict(steps=2000, realizations=4, starts=20, p=0.01),
    "11": dict(n=10, k=1, p=0.1, steps=2, burn_in=0, realizations=2, runs=200),
}


class Page:
    """What one run of a notebook saved, said and drew."""

    def __init__(self, out, figures):
        (record,) = out.glob("records/*.json")
        self.record = json.loads(record.read_bytes())
        self.notes = " ".join(self.record["notes"])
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


def test_both_pages_number_the_attractors_alike(page):
    heads = ["attractor", "period", "always on", "lifetime_at_0.001"]
    listed = []
    for number, table in ("08", "your_attractors"), ("09", "lifetimes_attractors"):
        found = page(number, SWITCH + readers(20), steps=100).table(table)
        listed.append([[row[head] for head in heads] for row in found])
    assert len(listed[0]) == 4
    assert listed[0] == listed[1]


def test_a_cycle_that_needs_the_clock_is_examined_only_on_request(page):
    for chosen, examined in (None, 1), ("0", 0):
        result = page("09", TOGGLE, attractor=chosen)
        assert result.record["tables"]["lifetimes_genes"].endswith(f"attractor {examined}.")
    assert agree(result.numbers("lifetimes_attractors", "rate_without_clock", period="1"), 1, 0.023)


def test_all_three_notebooks_take_the_files_start(page):
    text = "A = True\nB = False\nA* = not B\nB* = not A\n"
    result = page("11", text, model_p=0, outputs="A")
    assert result.numbers("clock_outcomes", "chance", p="0.0").tolist() == [1, 1]
    assert result.numbers("clock_fates", "settled").tolist() == [1, 1]
    assert result.points("clock_course", "A", "synchronous")[1].min() == 1
    assert page("08", text, p=0).numbers("your_genes", "q", gene="A").tolist() == [1]
    result = page("09", text)
    (number,) = result.numbers("lifetimes_attractors", "attractor", **{"always on": "A"})
    assert result.record["tables"]["lifetimes_genes"].endswith(f"attractor {number:g}.")
    assert "Genes start as the file says: A on; B off." in result.notes


def test_neither_an_output_nor_its_direct_regulators_crowd_out_other_effects(page):
    inputs = [f"reader{i}" for i in range(8)]
    text = chain(1) + readers(8, "g0") + f"Loud, all({', '.join(inputs)})\n"
    text += "Help, 1\nCoin, !Coin\nQuiet, Help & Coin\n"
    text += "c2, c1\nc1, Both\nBoth, Help & g0\nLate, c2\n"
    result = page("11", text, model_p=0, start={"*": 1}, runs=1000)
    ticks = result.figures["clock_mutants"].axes[0].get_yticklabels()
    labels = [tick.get_text() for tick in ticks]
    assert {"g0 off → Loud", "Coin on → Quiet", "Both off → Late"} <= set(labels)
    assert "c2 off → Late" not in labels
    assert sum(label.startswith("reader") for label in labels) == 1


def test_numbers_names_and_phenotypes_may_come_as_text(page):
    text = "PI(4,5)P2* = not Other\nOther* = 0\n"
    typed = dict(outputs="PI(4,5)P2", model_p="1e-3", runs="1e2", duration="1e1")
    result = page("11", text, phenotypes="alone=PI(4,5)P2 & !Other", **typed)
    assert {row["output"] for row in result.table("clock_screen")} == {"PI(4,5)P2"}
    assert result.numbers("clock_fates", "settled", output="alone").tolist() == [1, 1]
    assert result.numbers("clock_effect", "duration").tolist() == [10, 40]


@pytest.mark.parametrize(
    ("number", "name", "value", "message"),
    [
        ("11", "duration", 3.8, "duration must be a whole number"),
        ("11", "model_p", "0.01,0.1", "model_p must be"),
        ("11", "phenotypes", "x=A & C", "phenotype 'x': unknown node 'C'"),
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


@pytest.mark.filterwarnings("ignore:3 of 3 searches")
def test_a_search_that_finds_nothing_still_gives_its_pages(page):
    for number, table in ("08", "your_attractors"), ("09", "lifetimes_attractors"):
        result = page(number, ring(25), max_steps=5, steps=200, starts=3)
        assert result.table(table) == []
        assert "Raise max_steps" in result.notes


def test_the_pages_describe_the_model_at_hand(tmp_path):
    (tmp_path / "model.txt").write_text(MODEL)
    settings = "model=model.txt pin=overruled=0 start=started=1 outputs=Death steps=200 n=50 k=2"
    settings += " realizations=2"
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
