"""The task of chapter 7 catches the likely mistakes."""

import exercises
import pytest

CHAPTER, FUNCTION = "07_other_ensembles", "diluted_alignment"
PARITY = "[0, 1, 1, 0, 1, 0, 0, 1]"
MISTAKES = {
    "measures the plain network": ("measure(net", "measure(plain"),
    "replaces nine tenths": ("[:n // 10]", "[n // 10:]"),
    "replaces ten nodes": ("[:n // 10]", "[:10]"),
    "takes even parity": (PARITY, "[1, 0, 0, 1, 0, 1, 1, 0]"),
    "takes a constant": (PARITY, "0"),
    "alternates the entries": (PARITY, "[0, 1, 0, 1, 0, 1, 0, 1]"),
    "returns the share of ones": ("abs(1 - 2 * run.q.mean())", "run.q.mean()"),
    "returns the frozenness": ("abs(1 - 2 * run.q.mean())", "run.frozenness.mean()"),
    "averages the sizes of the leans": ("abs(1 - 2 * run.q.mean())", "abs(1 - 2 * run.q).mean()"),
}


@pytest.mark.parametrize(("right", "wrong"), MISTAKES.values(), ids=MISTAKES)
def test_a_likely_mistake_is_caught(right, wrong):
    program = exercises.solution_of(CHAPTER, FUNCTION).replace(right, wrong)
    assert exercises.verdict_on(CHAPTER, FUNCTION, program).startswith("✗ Not yet")
