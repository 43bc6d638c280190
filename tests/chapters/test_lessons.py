"""The chapters can be read without the paper, and set as coursework."""

import ast
import re
import symtable

import jupytext
import naive
import numpy as np
import pytest

import rbnlib
from rbnlib._study.results_folder import bundled_notebooks

each_notebook = pytest.mark.parametrize("name", bundled_notebooks())
CITATION = re.compile(r"Eqs?\.\s+(\d+(?:(?:,\s+|\s+and\s+|\s+to\s+)\d+(?!\.\d))*)")


def cells(name):
    return jupytext.read(bundled_notebooks()[name]).cells


def code(name, *tags):
    """The code cells that have one of the tags."""
    return [
        cell
        for cell in cells(name)
        if cell.cell_type == "code" and set(tags) & set(cell.metadata.get("tags", []))
    ]


def cited(text):
    numbers = set()
    for listed in CITATION.findall(text):
        numbers.update(map(int, re.findall(r"\d+", listed)))
        for first, last in re.findall(r"(\d+)\s+to\s+(\d+)", listed):
            numbers.update(range(int(first), int(last)))
    return numbers


def test_every_form_of_citation_is_found():
    assert cited("Eq. 5, Eqs. 15 and\n21, Eqs. 1 to 3; Eq. 9, 0.5") == {1, 2, 3, 5, 9, 15, 21}


@each_notebook
def test_every_equation_that_is_cited_is_written_out_once(name):
    text = "\n".join(cell.source for cell in cells(name))
    written = [int(number) for number in re.findall(r"\\tag\{(\d+)\}", text)]
    assert cited(text) <= set(written)
    assert len(written) == len(set(written))


def answers(some_cells):
    outputs = [output.data for cell in some_cells for output in cell.outputs]
    return [data["text/plain"] for data in outputs if "rbnlib-answer" in data.get("text/html", "")]


@each_notebook
def test_each_task_is_left_open_and_its_solution_passes_the_same_check(name):
    tasks, solutions = code(name, "task"), code(name, "solution")
    assert tasks
    assert set(answers(tasks)) == {"No answer yet."}
    assert [said[:7] for said in answers(solutions)] == ["✓ Right"] * len(answers(tasks))
    last_lines = {ast.unparse(ast.parse(cell.source).body[-1]) for cell in solutions}
    assert {ast.unparse(ast.parse(cell.source).body[-1]) for cell in tasks} <= last_lines


def globals_of(source):
    """The global names that a cell defines, and those that it reads."""
    top = symtable.symtable(source, "cell", "exec")
    defined = {one.get_name() for one in top.get_symbols() if one.is_local()}
    read, tables = set(), [top]
    while tables:
        table = tables.pop()
        tables += table.get_children()
        symbols = [one for one in table.get_symbols() if one.is_global()]
        read |= {one.get_name() for one in symbols if one.is_referenced()}
    return defined, read


@each_notebook
def test_no_other_cell_reads_what_a_task_or_a_solution_has_left(name):
    left_by_exercises = set()
    for cell in cells(name):
        if cell.cell_type != "code":
            continue
        defined, read = globals_of(cell.source)
        if {"task", "solution"} & set(cell.metadata.get("tags", [])):
            left_by_exercises |= defined
        else:
            left_by_exercises -= defined
            assert read & left_by_exercises == set(), cell.source


@pytest.mark.parametrize(("k", "share"), [(2, 1 / 5), (3, 0.008008)])
def test_the_share_of_finite_trees_is_the_root_that_the_book_derives(k, share):
    (cell,) = (one for one in cells("05_frozenness_k2") if "def has_finite_tree" in one.source)
    functions = [one for one in ast.parse(cell.source).body if isinstance(one, ast.FunctionDef)]
    namespace = {"np": np, "rbnlib": rbnlib, "Array": np.ndarray}
    exec(ast.unparse(ast.Module(functions, [])), namespace)
    nets = [rbnlib.random_network(20_000, k, seed) for seed in range(30)]
    naive.assert_mean([namespace["has_finite_tree"](net).mean() for net in nets], share)
