"""The chapters can be read without the paper, and set as coursework."""

import ast
import re
import symtable

import exercises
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
def test_each_task_is_left_open_and_its_solution_passes_its_check(name):
    tasks = code(name, "task")
    assert tasks
    assert [said[:13] for said in answers(tasks)] == ["No answer yet"] * len(tasks)
    for task in tasks:
        function = re.search(r'function="(\w+)"', task.source)[1]
        solution = exercises.solution_of(name, function)
        assert exercises.verdict_on(name, function, solution).startswith("✓ Right")


@each_notebook
def test_a_function_that_returns_nothing_or_the_wrong_shape_is_told_so(name):
    for task in code(name, "task"):
        function = re.search(r'function="(\w+)"', task.source)[1]
        for body, told in [("pass", "returns nothing"), ("return np.ones((7, 3))", "shape (7, 3)")]:
            program = f"def {function}(*arguments, **keywords):\n    {body}\n"
            verdict = exercises.verdict_on(name, function, program)
            assert function in verdict
            assert told in verdict


@each_notebook
def test_run_all_cannot_unfold_a_solution(name):
    for cell in exercises.cells(name, "solution"):
        assert cell.cell_type == "markdown"
        assert cell.source.startswith("<details>")
        assert cell.source.endswith("</details>")


@each_notebook
def test_the_checks_are_tagged_and_wait_for_their_parameter(name):
    for cell in cells(name):
        if cell.cell_type == "code" and "study.claim(" in cell.source:
            assert "check" in cell.metadata.get("tags", [])
    for cell in code(name, "check"):
        assert "study.finish" not in cell.source
        for statement in ast.parse(cell.source).body:
            is_guarded = isinstance(statement, ast.If) and ast.unparse(statement.test) == "CHECKS"
            assert is_guarded or isinstance(statement, ast.FunctionDef), ast.unparse(statement)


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
@pytest.mark.parametrize("tag", ["task", "check"])  # a student may skip one, and lack the other
def test_no_other_cell_reads_what_a_task_or_a_check_has_left(name, tag):
    left = set()
    for cell in cells(name):
        if cell.cell_type != "code":
            continue
        defined, read = globals_of(cell.source)
        tags = set(cell.metadata.get("tags", []))
        if tag in tags:
            left |= defined
        else:
            left -= defined
            assert read & left == set(), cell.source


@pytest.mark.parametrize(("k", "share"), [(2, 1 / 5), (3, 0.008008)])
def test_the_share_of_finite_trees_is_the_root_that_the_book_derives(k, share):
    (cell,) = (one for one in cells("05_frozenness_k2") if "def has_finite_tree" in one.source)
    functions = [one for one in ast.parse(cell.source).body if isinstance(one, ast.FunctionDef)]
    namespace = {"np": np, "rbnlib": rbnlib, "Array": np.ndarray}
    exec(ast.unparse(ast.Module(functions, [])), namespace)
    nets = [rbnlib.random_network(20_000, k, seed) for seed in range(30)]
    naive.assert_mean([namespace["has_finite_tree"](net).mean() for net in nets], share)
