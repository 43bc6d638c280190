"""The tasks of chapters 4 and 5 reject the programs that a student is likely to get wrong."""

import exercises
import pytest

PREDICTED_Q = {
    "a table read backwards": ("if_off, if_on =", "if_on, if_off ="),
    "no noise": ("p + (1 - 2 * p) * without_noise", "without_noise"),
    "noise that only switches on": ("(1 - 2 * p)", "(1 - p)"),
    "noise that draws a new state": ("p + (1 - 2 * p)", "p / 2 + (1 - p)"),
    "a fixed noise strength": ("p + (1 - 2 * p)", "0.1 + 0.8"),
    "too few updates": ("range(50)", "range(4)"),
    "each node reads itself": ("q[net.inputs[:, 0]]", "q"),
    "the frozenness": ("return q", "return (2 * q - 1) ** 2"),
    "the share of zeros": ("return q", "return 1 - q"),
}
FINITE_TREES = {
    "the larger root": ("x = 0.0", "x = 1.0"),
    "too few generations": ("range(200)", "range(3)"),
    "all inputs are essential": ("np.diff(cube, axis=i).any()", "np.ptp(cube)"),
    "an input must always matter": (".any()", ".all()"),
    "one finite branch is enough": ("x ** np.array(essentials)", "1 - (1 - x) ** essentials[-2]"),
    "the mean number of inputs": ("x ** np.array(essentials)", "x ** np.mean(essentials)"),
    "the endless trees": ("return x", "return 1 - x"),
}


def verdict_with(mistake, chapter, function):
    right, wrong = mistake
    solution = exercises.solution_of(chapter, function)
    assert right in solution
    return exercises.verdict_on(chapter, function, solution.replace(right, wrong))


@pytest.mark.parametrize("mistake", PREDICTED_Q.values(), ids=PREDICTED_Q)
def test_a_wrong_prediction_of_q_is_caught(mistake):
    verdict = verdict_with(mistake, "04_frozenness_k1", "predicted_q")
    assert verdict.startswith("✗ Not yet: the answer is")


@pytest.mark.parametrize("mistake", FINITE_TREES.values(), ids=FINITE_TREES)
def test_a_wrong_share_of_finite_trees_is_caught(mistake):
    verdict = verdict_with(mistake, "05_frozenness_k2", "share_of_finite_trees")
    assert verdict.startswith("✗ Not yet: the answer is")
