"""Compare a student's answer with the expected one."""

import reprlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments

_SHOWN_VALUES = 8


def comment(given: Any, expected: ArrayLike, within: ArrayLike) -> str:
    """One sentence on whether each number in `given` lies `within` reach of the expected one."""
    wanted = _arguments.numbers("expected", expected).astype(float)
    entries = np.asarray(given, object).ravel()
    if entries.size and all(entry is None or entry is Ellipsis for entry in entries):
        return "No answer yet."
    try:
        found = _arguments.numbers("the answer", given).astype(float)
    except ValueError as reason:
        return f"✗ Not yet: {reason}."
    if found.shape != wanted.shape:
        return f"✗ Not yet: the answer has the shape {found.shape}, and should have {wanted.shape}."
    comparison = f"the answer is {_written(found)}, and we expect {_written(wanted)}"
    tolerance = np.asarray(within, float)
    if tolerance.max() > 1e-9:
        comparison += f", within {tolerance.max():.2g}"
    if np.isclose(found, wanted, rtol=0, atol=tolerance).all():
        return f"✓ Right: {comparison}."
    return f"✗ Not yet: {comparison}."


def comment_on_calls(function: str, results: Any, expected: Any, within: ArrayLike) -> str:
    """Like `comment`, for one result from each call of the student's `function`."""
    if all(result is None or result is Ellipsis for result in results):
        return f"No answer yet: {function} returns nothing. Its last step must be a `return`."
    for result, wanted in zip(results, expected, strict=True):
        try:
            shape = _arguments.numbers("the answer", result).shape
        except ValueError:
            found = "nothing" if result is None else reprlib.repr(result)
        else:
            if shape == np.shape(wanted):
                continue
            found = _described(shape)
        due = _described(np.shape(wanted))
        return f"✗ Not yet: {function} should return {due}, but it returns {found}."
    if len({np.shape(wanted) for wanted in expected}) > 1:
        results, expected = _in_one_row(results), _in_one_row(expected)
    return comment(results, expected, within)


def _in_one_row(arrays: Any) -> np.ndarray:
    return np.concatenate([np.ravel(array) for array in arrays])


def _described(shape: tuple[int, ...]) -> str:
    if len(shape) == 1:
        return f"a list or array of length {shape[0]}"
    return f"an array of shape {shape}" if shape else "one number"


def _written(values: np.ndarray) -> str:
    words = [f"{round(value, 12) + 0.0:.4g}" for value in values.ravel()[:_SHOWN_VALUES]]
    if values.size > _SHOWN_VALUES:
        words.append("…")
    if values.ndim == 0:
        return words[0]
    return f"[{', '.join(words)}]"
