"""What a student is told about an answer."""

import numpy as np
import pytest

import rbnlib


@pytest.mark.parametrize(
    ("given", "expected", "within", "told"),
    [
        (None, 4, 0, "No answer yet."),
        ([None, None], [1, 2], 0, "No answer yet."),
        (4, 4, 0, "✓ Right: the answer is 4, and we expect 4."),
        ([True, False], [1, 0], 0, "✓ Right"),
        (0.52, 0.5, 0.03, "✓ Right: the answer is 0.52, and we expect 0.5, within 0.03."),
        ([0.5, 0.54], [0.5, 0.5], 0.03, "✗ Not yet: the answer is [0.5, 0.54]"),
        (np.nan, 0.5, 1, "✗ Not yet"),
        (0.5, [0.5, 0.5], 0, "✗ Not yet: the answer has the shape (), and should have (2,)."),
        ([], [1], 0, "✗ Not yet: the answer has the shape (0,)"),
        ("four", 4, 0, "✗ Not yet: the answer must be a number"),
        ([1, None], [1, 2], 0, "✗ Not yet: the answer must be a number"),
    ],
)
def test_an_answer_is_judged_and_never_raises(given, expected, within, told, capsys):
    rbnlib.Study("test", {}, {}, {}).answer(given, expected, within)
    assert capsys.readouterr().out.splitlines()[-1].startswith(told)
