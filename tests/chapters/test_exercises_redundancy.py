"""The task of chapter 10 catches the likely mistakes, and its solutions are right."""

import exercises
import pytest
from scipy.optimize import minimize_scalar

CHAPTER, FUNCTION = "10_redundancy", "error_of_vote"
MISTAKES = {
    "always asks for two votes": ("> copies / 2", ">= 2"),
    "lets the larger minority win": ("> copies / 2", ">= copies // 2"),
    "compares the row's number": ("row.bit_count()", "row"),
    "leaves the signal in the noise": ('.pin({"x0": 1})', ""),
    "returns the share of ones": ("1 - rbnlib", "rbnlib"),
    "reads a gene and not the reader": ("q[-1]", "q[1]"),
    "ignores the given noise": ("(net, p)", "(net, 0.1)"),
}


@pytest.mark.parametrize(("right", "wrong"), MISTAKES.values(), ids=MISTAKES)
def test_a_likely_mistake_is_caught(right, wrong):
    program = exercises.solution_of(CHAPTER, FUNCTION).replace(right, wrong)
    assert exercises.verdict_on(CHAPTER, FUNCTION, program).startswith("✗ Not yet")


def test_and_rules_collapse_where_the_solution_says():
    def smallest_growth(p):
        def growth(e):
            worker = p + (1 - 2 * p) * (1 - (1 - e) ** 2)
            return p + (1 - 2 * p) * (3 * worker**2 - 2 * worker**3) - e

        return minimize_scalar(growth, bounds=(0, 0.2)).fun

    assert "p=0.01694" in exercises.cells(CHAPTER, "solution")[0].source
    assert smallest_growth(0.016935) < 0 < smallest_growth(0.016945)
