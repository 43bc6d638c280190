"""What stays in a notebook that Jupyter saves, and what a script prints."""

import os
import subprocess
import sys

import nbclient
import nbformat
import pytest

from rbnlib import plots
from rbnlib._study.display import WIDGET_VIEW
from rbnlib._study.sliders import Explorer

pytestmark = pytest.mark.slow
CELLS = {
    "setup": """
import time, rbnlib
from rbnlib import plots
study = rbnlib.Study("x", globals(), {}, {})
def draw(k=1):
    figure, (ax,) = plots.panels()
    plots.theory(ax, [0, 1], [0, k], f"slope {k}")
    return figure""",
    "slider": "study.explorer(draw, 'A line.', k=[1, 2])",
    "move": "study._explorers[0]._sliders['k'].value = 2",
    "sweep": "_ = study.sweep(lambda rng: time.sleep(0.6) or 0, 2)",
    "loop": "for _ in study.progress(range(1)): time.sleep(0.6)",
    "change": "seed = 2\nstudy = rbnlib.Study('x', globals(), {}, {})",
    "finish": "study.finish()",
    "change again": "seed = 3\nstudy = rbnlib.Study('x', globals(), {}, {})",
}


@pytest.fixture(scope="module")
def outputs():
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    with_bars = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    nbclient.NotebookClient(notebook).execute(env=with_bars)
    return {name: cell.outputs for name, cell in zip(CELLS, notebook.cells, strict=True)}


def test_a_sliders_picture_follows_it_and_needs_no_widget(outputs):
    (picture,) = [output.data for output in outputs["slider"] if "image/png" in output.data]
    assert WIDGET_VIEW not in picture
    assert "slope 2" in picture["text/plain"]
    assert sum(WIDGET_VIEW in output.data for output in outputs["slider"]) == 1


@pytest.mark.parametrize("cell", ["sweep", "loop"])
def test_a_progress_bar_is_emptied_at_the_end(outputs, cell):
    assert [(one.output_type, one.get("data")) for one in outputs[cell]] == [("display_data", {})]


def test_the_note_on_a_changed_parameter_goes_when_the_notebook_has_run_to_its_end(outputs):
    assert "You have changed seed" not in str(outputs["change"])
    assert "You have changed seed" in str(outputs["change again"])


def test_no_frame_of_a_slider_cuts_off_the_y_label():
    drawn = []

    def draw(top=1):
        figure, (ax,) = plots.panels(ylabel="density")
        plots.theory(ax, [0, 1], [0, top], "line")
        drawn.append(figure)
        return figure

    Explorer(draw, "", {"top": [1, 100_000, 100_001]})._frames()
    assert all(one.axes[0].yaxis.label.get_window_extent().x0 >= 0 for one in drawn[-3:])


def test_a_script_prints_even_where_its_output_lacks_a_letter():
    code = "import rbnlib; rbnlib.Study('x', {}, {}, {}).show({'⟨Ω⟩ ± é': [1]})"
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment)
    assert r"\u27e8\u03a9\u27e9 ± é" in printed.decode("cp1252")
