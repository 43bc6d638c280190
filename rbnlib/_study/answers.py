"""Compare a student's answer with the expected one."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments

_SHOWN_VALUES = 8


def comment(given: Any, expected: ArrayLike, within: float) -> str:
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
    if within > 1e-9:
        comparison += f", within {within:.2g}"
    if np.isclose(found, wanted, rtol=0, atol=within).all():
        return f"✓ Right: {comparison}."
    return f"✗ Not yet: {comparison}."


def _written(values: np.ndarray) -> str:
    words = [f"{round(value, 12) + 0.0:.4g}" for value in values.ravel()[:_SHOWN_VALUES]]
    if values.size > _SHOWN_VALUES:
        words.append("…")
    if values.ndim == 0:
        return words[0]
    return f"[{', '.join(words)}]"
