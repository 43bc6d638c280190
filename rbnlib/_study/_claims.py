"""Turn measurements into a verdict on one of the paper's statements."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..stats import mean_and_error

CONFIDENCE = 0.99
COLUMNS = (
    "claim",
    "where",
    "stated",
    "quantity",
    "measured",
    "error",
    "interval",
    "case",
    "criterion",
    "verdict",
)


class Finding(NamedTuple):
    verdict: str
    measured: float = math.nan
    error: float = math.nan
    case: str = ""
    interval: str = ""


def judge(cases: Mapping[str, ArrayLike], low: float, high: float, allowance: float) -> Finding:
    """Decide whether the true mean of every case lies between `low` and `high`.

    Each mean gets a Student interval, and the intervals hold jointly with 99% confidence. They are
    widened by `allowance` for systematic errors. The verdict is "reproduced" if all intervals lie
    inside the range, "differs" if one lies outside it, and "inconclusive" otherwise. So a small
    run cannot confirm a claim by having large error bars. The least favourable case is reported.
    """
    columns = []
    for label, samples in cases.items():
        values = np.asarray(samples, float)
        if values.size:
            columns += [(label, column) for column in values.reshape(len(values), -1).T]
    ranked = []
    for label, column in columns:
        mean, error = (float(x) for x in mean_and_error(column))
        quantile = special.stdtrit(len(column) - 1, 1 - (1 - CONFIDENCE) / (2 * len(columns)))
        reach, inside = quantile * error + allowance, min(mean - low, high - mean)
        if inside + reach < 0:
            rank = 0, inside + reach, "differs"
        elif inside - reach >= 0:
            rank = 2, inside - reach, "reproduced"
        else:  # NaN ends here too
            rank = 1, math.inf if math.isnan(reach) else inside - reach, "inconclusive"
        finding = Finding(rank[2], mean, error, label, _interval(mean, reach))
        ranked.append((rank[0], round(rank[1], 12), finding))
    if not ranked:
        return Finding("inconclusive", case="not covered by this run")
    return min(ranked, key=lambda entry: entry[:2])[2]


def criterion(low: float, high: float, allowance: float, why: str) -> str:
    if math.isinf(high):
        text = f"above {low:.4g}"
    elif math.isinf(low):
        text = f"below {high:.4g}"
    else:
        text = f"within {(high - low) / 2:.4g} of {round((low + high) / 2, 12):.4g}"
    if allowance:
        text += f"; interval widened by {allowance:.2g}"
    return f"{text} ({why})" if why else text


def _interval(mean: float, reach: float) -> str:
    if not math.isfinite(reach):
        return ""
    low, high = (with_error(mean + side * reach, reach).split()[0] for side in (-1, 1))
    return f"[{low}, {high}]"


def with_error(value: float, error: float) -> str:
    """Write a value to the second digit of its error."""
    if math.isnan(value):
        return "no value"
    if not error > 1e-12:
        return f"{round(value, 12) + 0.0:.4g} ± {'?' if math.isnan(error) else 0}"
    digits = max(0, 1 - math.floor(math.log10(error) + 1e-9))
    return f"{round(value, digits) + 0.0:.{digits}f} ± {error:.{digits}f}"
