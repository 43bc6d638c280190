"""Run a chapter's tasks and solutions without running the chapter."""

import io
import re
import tempfile
from contextlib import redirect_stdout

import jupytext

from rbnlib._study.results_folder import bundled_notebooks


def cells(chapter, tag):
    found = jupytext.read(bundled_notebooks()[chapter].with_suffix(".py")).cells
    return [cell for cell in found if tag in cell.metadata.get("tags", [])]


def solution_code(chapter):
    """The Python blocks of the chapter's solutions."""
    text = "\n".join(cell.source for cell in cells(chapter, "solution"))
    return re.findall(r"```python\n(.*?)```", text, re.DOTALL)


def solution_of(chapter, function):
    (code,) = (code for code in solution_code(chapter) if f"def {function}(" in code)
    return code


def run(chapter, *sources):
    """Run the parameters cell, the first set-up cell and `sources`: their names and their text."""
    names, printed = {}, io.StringIO()
    with tempfile.TemporaryDirectory() as out:
        exec(cells(chapter, "parameters")[0].source, names)
        names["out"] = out
        exec(cells(chapter, "setup")[0].source, names)
        with redirect_stdout(printed):
            for source in sources:
                exec(source, names)
    return names, printed.getvalue()


def verdict_on(chapter, function, program):
    """What the task's check says when `program` takes the place of its stub, `def function`."""
    (task,) = (cell.source for cell in cells(chapter, "task") if f"def {function}(" in cell.source)
    stub = re.search(rf"^def {function}\(.*?\n(?=\n*\S)", task, re.DOTALL | re.MULTILINE)
    return run(chapter, task.replace(stub[0], program))[1].splitlines()[-1]
