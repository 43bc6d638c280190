"""Checks of arguments. Kernels trust their arrays, so all input passes through here first."""

import difflib
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

Seed = int | np.random.Generator | None
MAX_TABLE_INPUTS = 20


def whole_number(name: str, value: Any, minimum: int = 0, maximum: int = 2**53) -> int:
    """Return `value` as an int. A float such as 1e5 passes if it is whole."""
    if type(value) is int and minimum <= value <= maximum:  # the usual case, quickly
        return value
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if isinstance(value, bool) or not whole:
        raise ValueError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    if value < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {value}")
    if value > maximum:
        raise ValueError(f"{name} must be at most {maximum}, not {value}")
    return int(value)


def numbers(name: str, value: Any) -> np.ndarray:
    """Return `value` as a numeric array, refusing text and ragged lists."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biuf":
            return array
    except ValueError:
        pass
    raise ValueError(f"{name} must be a number or a list of numbers, not {reprlib.repr(value)}")


def probabilities(name: str, value: Any) -> np.ndarray:
    array = numbers(name, value).astype(float)
    outside = ~((array >= 0) & (array <= 1))
    if outside.any():
        raise ValueError(f"{name} must lie in [0, 1], not {array[outside][0]}")
    return array


def noise_strengths(p: Any) -> np.ndarray:
    strengths = probabilities("p", p)
    if strengths.ndim > 1 or strengths.size == 0:
        raise ValueError(
            f"p must be a number or a flat, non-empty list; its shape is {np.shape(p)}"
        )
    return strengths


def probability(name: str, value: Any) -> float:
    if type(value) is float and 0 <= value <= 1:  # the usual case, quickly
        return value
    array = probabilities(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be a single number here, not {reprlib.repr(value)}")
    return float(array)


def bits(name: str, value: Any) -> np.ndarray:
    array = numbers(name, value)
    other = (array != 0) & (array != 1)
    if other.any():
        raise ValueError(f"{name} must hold only 0 and 1, not {array[other][0]}")
    return array.astype(np.uint8)


def by_label(values: Any) -> dict[Any, Any] | None:
    """Anything with labels, such as a pandas Series, as a dict. None if it goes by position."""
    if isinstance(values, Mapping):
        return dict(values)
    if hasattr(values, "_asdict"):  # a named tuple
        return values._asdict()
    if hasattr(values, "to_series"):  # an array of xarray
        values = values.to_series()
    if not hasattr(values, "keys"):
        return None
    labels = list(values.keys())
    if labels and all(isinstance(label, Real) for label in labels):  # mere row numbers
        return None
    for label, uses in Counter(labels).items():
        if uses > 1:
            raise ValueError(f"the label {label!r} is used {uses} times")
    return {label: values[label] for label in labels}


def is_asynchronous(update: Any) -> bool:
    if not isinstance(update, str) or update not in ("synchronous", "asynchronous"):
        raise ValueError(
            f"update must be 'synchronous' or 'asynchronous', not {reprlib.repr(update)}"
        )
    return update == "asynchronous"


def generator(seed: Seed) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a non-negative integer or a NumPy Generator, not {seed!r}"
        ) from None


def unknown(kind: str, name: object, known: Iterable[str]) -> ValueError:
    """The error for a name that is not among the `known` ones, with the nearest match."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0)
    hint = f"; the nearest match is {by_lower_case[nearest[0]]!r}" if nearest else ""
    return ValueError(f"unknown {kind} {name!r}{hint}")
