"""Turn measurements into a verdict on one of the paper's statements."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..stats import mean_and_error, with_error

CONFIDENCE = 0.99
KINDS = ("main result", "result", "background", "misprint")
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
    "notebook",
    "scale",
    "kind",
)


class Finding(NamedTuple):
    verdict: str
    measured: float = math.nan
    error: float = math.nan
    case: str = ""
    interval: str = ""


def judge(cases: Mapping[str, ArrayLike], low: float, high: float, allowance: float) -> Finding:
    """Decide whether the true mean of every case lies between `low` and `high`.

    Each mean gets a 99% Student interval, widened by `allowance` for systematic errors. The verdict
    is "reproduced" if all intervals lie inside the range, so a small run cannot confirm a claim by
    having large error bars. One case is enough for "differs", so for that the intervals are
    widened until they hold jointly. The least favourable case is reported.
    """
    columns = []
    for label, samples in cases.items():
        values = np.asarray(samples, float)
        if values.size:
            columns += [(label, column) for column in values.reshape(len(values), -1).T]
    ranked = []
    for label, column in columns:
        mean, error = (float(x) for x in mean_and_error(column))
        tails = (1 - CONFIDENCE) / 2 / np.array([1, len(columns)])
        reach, joint_reach = special.stdtrit(len(column) - 1, 1 - tails) * error + allowance
        inside = min(mean - low, high - mean)
        if inside + joint_reach < 0:
            rank, reach = (0, inside + joint_reach, "differs"), joint_reach
        elif inside - reach >= 0:
            rank = 2, inside - reach, "reproduced"
        else:  # NaN ends here too
            rank = 1, math.inf if math.isnan(reach) else inside - reach, "inconclusive"
        finding = Finding(rank[2], mean, error, label, _interval(mean, reach))
        ranked.append((rank[0], round(rank[1], 12), finding))
    if not ranked:
        return Finding("inconclusive", case="not covered by this run")
    return min(ranked, key=lambda entry: entry[:2])[2]


def scorecard(claims: Sequence[Mapping[str, Any]]) -> str:
    """The sum of the verdicts in plain words. A statement that was tested twice counts once."""
    once = {claim["claim"]: (claim["kind"], claim["verdict"]) for claim in claims}
    kinds, verdicts = ([pair[i] for pair in once.values()] for i in (0, 1))
    main = kinds.count("main result")
    main_held = list(once.values()).count(("main result", "reproduced"))
    misprints = list(once.values()).count(("misprint", "differs"))
    corrections = verdicts.count("differs") - misprints
    further = "further " if main else ""
    counts = [
        (verdicts.count("reproduced") - main_held, f"{further}statement", " holds", "s hold"),
        (corrections, "statement", " needs correcting", "s need correcting"),
        (misprints, "misprint", " is found", "s are found"),
        (verdicts.count("inconclusive"), "check", " stays open", "s stay open"),
    ]
    parts = [f"{n} {noun}{one if n == 1 else many}" for n, noun, one, many in counts if n]
    sentences = ["; ".join(parts) + "."] if parts else []
    all_hold = {1: "The main result holds.", 2: "Both main results hold."}
    if main_held < main:
        sentences.insert(0, f"{main_held} of {main} main results hold.")
    elif main:
        sentences.insert(0, all_hold.get(main, f"All {main} main results hold."))
    return " ".join(sentences)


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
