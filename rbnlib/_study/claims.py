"""Turn measurements into a verdict on one of the paper's statements."""

import math
from collections import Counter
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
    "expect",
)
NOT_RUN = "not run: "  # begins the `case` of a claim that lacks some of its cases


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

    A case without samples was not run. The other cases can then refute the claim, but not confirm
    it.
    """
    columns, not_run = [], []
    for label, samples in cases.items():
        values = np.asarray(samples, float)
        if values.size:
            columns += [(label, column) for column in values.reshape(len(values), -1).T]
        else:
            not_run.append(label)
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
    worst = min(ranked, key=lambda entry: entry[:2])[2] if ranked else None
    if worst and (worst.verdict == "differs" or not not_run):
        return worst
    return Finding("inconclusive", case=NOT_RUN + (", ".join(not_run) or "its cases"))


def lacks_precision(claim: Mapping[str, Any]) -> bool:
    """Whether a claim is open although all its cases were run."""
    return claim["verdict"] == "inconclusive" and not claim["case"].startswith(NOT_RUN)


def is_surprise(claim: Mapping[str, Any]) -> bool:
    """Whether the verdict is the opposite of the expected one. An open one never is."""
    return claim["verdict"] not in (claim["expect"], "inconclusive")


def scorecard(claims: Sequence[Mapping[str, Any]], missing: Sequence[str] = ()) -> str:
    """The sum of the verdicts in plain words. A statement that was tested twice counts once.

    `missing` names what should have been tested as well, and was not.
    """
    once = {claim["claim"]: (claim["kind"], claim["verdict"]) for claim in claims}
    main = Counter(verdict for kind, verdict in once.values() if kind == "main result")
    others = Counter(verdict for kind, verdict in once.values() if kind != "main result")
    misprints = list(once.values()).count(("misprint", "differs"))
    corrections = others["differs"] - misprints
    statement = "further statement" if main else "statement"
    counts = [
        (others["reproduced"], f"{statement} holds", f"{statement}s hold"),
        (corrections, "statement differs", "statements differ"),
        (misprints, "misprint is found", "misprints are found"),
        (others["inconclusive"], "check stays open", "checks stay open"),
    ]
    parts = [f"{n} {one if n == 1 else many}" for n, one, many in counts if n]
    sentences = []
    if missing:
        sentences.append(f"Incomplete: {'; '.join(missing)}.")
    if main:
        sentences.append(_of_main_results(main, is_complete=not missing))
    if parts:
        sentences.append("; ".join(parts) + ".")
    return " ".join(sentences)


def _of_main_results(verdicts: Counter[str], is_complete: bool) -> str:
    """An open verdict must not read as a refutation, nor a part as the whole."""
    total, held, undecided = verdicts.total(), verdicts["reproduced"], verdicts["inconclusive"]
    if is_complete and held == total:
        short_forms = {1: "The main result holds.", 2: "Both main results hold."}
        return short_forms.get(total, f"All {total} main results hold.")
    tested = "main result" if total == 1 else "main results"
    if not is_complete:
        tested += " tested"
    if undecided == total:
        return f"This run is too small to decide the {tested}."
    parts = []
    if held:
        parts.append(f"{held} {'holds' if held == 1 else 'hold'}")
    if failed := verdicts["differs"]:
        parts.append(f"{failed} {'differs' if failed == 1 else 'differ'}")
    if undecided:
        parts.append(f"for {undecided} this run is too small to tell")
    return f"Of {total} {tested}, {', and '.join(parts)}."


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
