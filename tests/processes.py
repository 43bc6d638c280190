"""Helpers for the tests that start other processes."""

import csv
import json
import subprocess
import sys
import time
from pathlib import Path

import nbformat

from rbnlib import _files

PATIENCE = 300  # seconds; this only keeps a broken test from hanging
READER = Path(__file__).parent / "release/reader.ipynb"  # a small notebook
CHAPTER = Path(__file__).parent / "release/0.2.0/chapter.py"  # one that reuses names
RBNLIB = [sys.executable, "-m", "rbnlib"]


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def run(folder, *arguments):
    command = [*RBNLIB, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def report(out):
    return json.loads((out / "provenance.json").read_bytes())["notebooks"]


def write_notebook(path, parameters, *cells):
    first = nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]})
    notebook = nbformat.v4.new_notebook(cells=[first, *map(nbformat.v4.new_code_cell, cells)])
    notebook.metadata.kernelspec = {"name": "python3", "language": "python", "display_name": ""}
    _files.write(path, nbformat.writes(notebook))
    return path


def saving(study, value):
    """A cell that saves `value` as the table x."""
    return (
        f"import rbnlib\nstudy = rbnlib.Study({study!r}, globals(), {{}}, {{}})\n"
        f"study.table('x', '', dict(value=[{value}]))\nstudy.finish()"
    )


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
