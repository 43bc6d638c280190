"""The tasks of chapters 1 to 3: each likely mistake, made in the solution, is caught."""

import exercises
import pytest

RULES_OF_NOISY = "noisy = tables[nodes, noisy[wiring] @ place_values]"
NOISE = "noisy ^= rng.random(n) < p"
NEXT_LINE = "\n        "
MISTAKES = {
    ("01_model", "period_of"): {
        "the transient is counted": ("time - first_seen[tuple(state)]", "time"),
        "the transient alone": ("time - first_seen", "first_seen"),
        "one too many": ("return time", "return 1 + time"),
        "one too few": ("return time", "return -1 + time"),
        "the start is taken for the next state": ("state=state)[1]", "state=state)[0]"),
        "two steps at once": ("1, state=state)[1]", "2, state=state)[2]"),
        "states are told apart by their sum": ("tuple(state)", "sum(state)"),
    },
    ("02_hamming", "annealed_distance"): {
        "the copies start apart": ("clean.copy()", "rng.integers(2, size=n)"),
        "noise on both copies": (NOISE, NOISE + NEXT_LINE + NOISE.replace("noisy", "clean")),
        "no noise": (NOISE, "pass"),
        "noise only switches on": ("noisy ^=", "noisy |="),
        "noise draws a fresh state": ("< p", "< p / 2"),
        "one draw for all nodes": ("rng.random(n)", "rng.random()"),
        "noise only at the end": (NEXT_LINE + NOISE, "\n    " + NOISE),
        "noise before the rules": (
            RULES_OF_NOISY + NEXT_LINE + NOISE,
            NOISE + NEXT_LINE + RULES_OF_NOISY,
        ),
        "each copy has its own wiring": ("noisy[wiring]", "noisy[rng.integers(n, size=(n, k))]"),
        "the noisy copy reads the clean one": ("noisy[wiring]", "clean[wiring]"),
        "one table for all nodes": ("tables[nodes,", "tables[0,"),
        "the inputs are only added up": ("2 ** np.arange(k)", "np.ones(k, int)"),
        "one step too few": ("range(steps)", "range(1, steps)"),
        "one step too many": ("range(steps)", "range(steps + 1)"),
        "a count, not a share": ("np.mean", "np.sum"),
    },
    ("03_attractor_escape", "chance_of_return"): {
        "the ring's length is taken for its period": ("ring, 6,", "ring, 3,"),
        "one step too few": ("ring, 6,", "ring, 5,"),
        "two periods": ("ring, 6,", "ring, 12,"),
        "no noise": ("6, p,", "6,"),
        "the first state, not the last": ("[-1]", "[0]"),
        "a random start": ("state=[0, 0, 0], ", ""),
        "the same noise in every try": ("seed=rng", "seed=1"),
        "one right node is enough": ("end.any()", "end.all()"),
        "only one node is looked at": ("end.any()", "end[0]"),
        "any phase counts": ("not end.any()", "end.tolist() not in ([0, 1, 0], [1, 0, 1])"),
        "a count, not a share": (" / tries", ""),
    },
}


@pytest.mark.parametrize(
    ("chapter", "function", "right", "wrong"),
    [
        pytest.param(*task, *change, id=f"{task[1]}: {mistake}")
        for task, changes in MISTAKES.items()
        for mistake, change in changes.items()
    ],
)
def test_a_likely_mistake_is_caught(chapter, function, right, wrong):
    solution = exercises.solution_of(chapter, function)
    assert right in solution
    verdict = exercises.verdict_on(chapter, function, solution.replace(right, wrong))
    assert verdict.startswith("✗ Not yet")


def test_fixed_wiring_passes_as_the_task_promises():
    solution = exercises.solution_of("02_hamming", "annealed_distance")
    loop, wiring = "for _ in range(steps):", "wiring = rng.integers(n, size=(n, k))"
    quenched = solution.replace(loop + NEXT_LINE + wiring, f"{wiring}\n    {loop}")
    assert quenched != solution
    assert exercises.verdict_on("02_hamming", "annealed_distance", quenched).startswith("✓ Right")
