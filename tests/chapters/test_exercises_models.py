"""The tasks of notebooks 8, 9 and 11 catch the likely mistakes."""

import exercises
import pytest

CHAPTERS = {
    "compare": "08_your_network",
    "rate_of_leaving": "09_attractor_lifetimes",
    "chance_of_a": "11_clock",
    "share_decided": "11_clock",
}
# Each replaces a piece of the solution.
MISTAKES = [
    ("compare", "return distance, shift", "return shift, distance"),
    ("compare", "axis=0", "axis=1"),
    ("compare", "mean(axis=0)", "mean()"),
    ("compare", "np.abs(difference.mean(axis=0))", "difference.mean(axis=0)"),
    ("compare", "np.abs(difference).mean()", "difference.mean()"),
    ("compare", "axis=0)).mean()", "axis=0)).sum()"),
    ("rate_of_leaving", "state.copy()", "state"),
    ("rate_of_leaving", "if not np", "if np"),
    ("rate_of_leaving", "^= 1", "= 1"),
    ("rate_of_leaving", "^= 1", "= 0"),
    ("rate_of_leaving", "end.state, state", "end.state, flipped"),
    ("rate_of_leaving", "range(network.n)", "range(network.n - 1)"),
    ("rate_of_leaving", "not np.array_equal(end.state, state)", "end.period > 1"),
    ("rate_of_leaving", "return rate", "return rate / network.n"),
    ("chance_of_a", "-2 * t", "-t"),
    ("chance_of_a", ") / 2", ")"),
    ("chance_of_a", "np.exp(-2 * t)", "0.25**t"),
    ("share_decided", ', update="asynchronous"', ""),
    ("share_decided", "steps, p,", "steps, 0.1,"),
    ("share_decided", "!=", "=="),
    ("share_decided", "!=", ">"),
]


@pytest.mark.parametrize(("function", "right", "wrong"), MISTAKES)
def test_a_likely_mistake_is_caught(function, right, wrong):
    solution = exercises.solution_of(CHAPTERS[function], function)
    assert right in solution
    verdict = exercises.verdict_on(CHAPTERS[function], function, solution.replace(right, wrong))
    assert verdict.startswith("✗")


def test_the_written_solutions_print_what_they_say():
    pair = exercises.solution_code("08_your_network")[-1]
    assert exercises.run("08_your_network", pair)[1] == "[0.5 0.5] [0.  0.5]\n"
    voters = exercises.solution_code("09_attractor_lifetimes")[-1]
    exact, estimate = map(float, exercises.run("09_attractor_lifetimes", voters)[1].split())
    assert exact == pytest.approx(estimate, rel=0.001)
