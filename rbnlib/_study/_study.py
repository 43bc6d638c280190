"""One run of one notebook: its parameters, its sweeps, its figures and its claims."""

import io
import math
import os
import textwrap
import zlib
from collections import Counter
from collections.abc import Callable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from IPython.display import Image, display
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .. import _checks, _drawn, _files
from .._sweeps import sweep
from . import _claims, _parameters

_COMMON = {"scale": "quick", "seed": 1, "out": None, "jobs": None, "scheduler": None}


class Study:
    """Check a notebook's parameters, and collect what it finds.

    Parameters
    ----------
    name
        The notebook's name, without its extension.
    namespace
        The notebook's `globals()`. A parameter that is None there takes the scale's value.
    quick, paper
        The parameters at each scale. `paper` lists only those that differ.
    """

    def __init__(
        self,
        name: str,
        namespace: Mapping[str, Any],
        quick: Mapping[str, Any],
        paper: Mapping[str, Any],
    ) -> None:
        # IPython's history shows what papermill injected; papermill itself only warns of a typo.
        known = {**_COMMON, **quick}
        cells = [cell for cell in namespace.get("In", []) if cell.startswith(_parameters.HEADING)]
        for given in _parameters.assigned_names(cells[-1:]):
            if given not in known:
                raise _checks.unknown("parameter", given, known)
        chosen = {key: namespace[key] for key in known if namespace.get(key) is not None}
        values = {**known, **(paper if chosen.get("scale") == "paper" else {}), **chosen}
        self._values = {key: _parameters.parse(key, value) for key, value in values.items()}
        n, k = self._values.get("n"), self._values.get("k")
        if n and k and max(k) > n:
            raise ValueError(f"k={max(k)} distinct inputs need at least as many nodes, but n={n}")

        self._name, self._seed = name, self._values["seed"]
        self._out = Path(self._values["out"] or os.environ.get("RBNLIB_OUT", "results"))
        self._figures: dict[str, str] = {}
        self._tables: dict[str, str] = {}
        self._claims: dict[str, dict[str, Any]] = {}
        shown = [key for key in ("scale", "seed", *quick) if self._values[key] is not None]
        print(_wrap(", ".join(f"{key} = {_brief(self._values[key])}" for key in shown)))

    def values(self, names: str) -> list[Any]:
        """The checked values of the parameters in `names`, which spaces separate."""
        return [self._values[name] for name in names.split()]

    def sweep(self, experiment: Callable[..., Any], realizations: int, /, **arguments: Any) -> Any:
        """Run `rbnlib.sweep` with this notebook's seed, workers and folder.

        Sweeps are independent if they differ in the experiment's name or in a scalar argument.
        """
        scalars = [(key, str(v)) for key, v in arguments.items() if isinstance(v, Real | str)]
        stream = zlib.crc32(repr((self._name, experiment.__name__, sorted(scalars))).encode())
        where = {key: self._values[key] for key in ("jobs", "scheduler")}
        seed, store = [self._seed, stream], self._out / "store"
        return sweep(experiment, realizations, seed=seed, store=store, **where, **arguments)

    def figure(self, figure: Figure, name: str, caption: str) -> None:
        """Show a figure, save it with its data, and print the numbers that `plots` drew on it."""
        folder = self._out / "figures"
        _files.write(folder / f"{name}.png", _render(figure, "png", dpi=160))
        figure.set_layout_engine(None)  # keep this layout: finding it takes longer than drawing
        _files.write(
            folder / f"{name}.pdf", _render(figure, "pdf", metadata={"CreationDate": None})
        )
        series = _drawn.series_of(figure)
        rows = [row for one in series for row in one.rows()]
        _files.write_csv(self._out / "data" / f"{name}.csv", _drawn.COLUMNS, rows)
        display(Image(_render(figure, "png", dpi=100), alt=caption))
        print(_wrap(caption), end="\n\n")
        print("For the regression tests, a few points and a checksum of each series:")
        print(*dict.fromkeys(one.summary() for one in series), sep="\n")
        self._figures[name] = caption

    def table(self, name: str, caption: str, columns: Mapping[str, ArrayLike]) -> None:
        """Save columns of equal length as `data/NAME.csv`, and print the first rows."""
        cells = [np.asarray(column).tolist() for column in columns.values()]
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]
        _files.write_csv(self._out / "data" / f"{name}.csv", list(columns), rows)
        lines = [list(columns), *([_brief(cell) for cell in row.values()] for row in rows[:20])]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        print(_wrap(caption))
        for line in lines:
            print("  ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True)))
        if len(rows) > 20:
            print(f"... and {len(rows) - 20} more rows in data/{name}.csv")
        self._tables[name] = caption

    def claim(
        self,
        claim: str,
        where: str,
        stated: str,
        quantity: str,
        samples: ArrayLike | Mapping[str, ArrayLike],
        *,
        near: tuple[float, float] | None = None,
        above: float = -math.inf,
        below: float = math.inf,
        allowance: float = 0.0,
        why: str = "",
    ) -> None:
        """Test a statement of the paper, print the verdict and record it.

        `samples` measure `quantity`, with one row for each independent network; a dict holds
        several labelled cases. The statement holds if every mean is `near` (value, margin),
        `above` or `below` a bound. `allowance` is a possible systematic error from finite N or T:
        it makes both "reproduced" and "differs" harder to reach. `why` explains the choice.
        """
        low, high = (near[0] - near[1], near[0] + near[1]) if near else (above, below)
        if math.isinf(low) and math.isinf(high):
            raise ValueError("a claim needs a criterion: near, above or below")
        cases = samples if isinstance(samples, Mapping) else {"": samples}
        found = _claims.judge(cases, low, high, allowance)
        criterion = _claims.criterion(low, high, allowance, why)
        text = {"claim": claim, "where": where, "stated": stated, "quantity": quantity}
        self._claims[claim] = {**text, **found._asdict(), "criterion": criterion}
        value = _claims.with_error(found.measured, found.error)
        print(_wrap(f"{found.verdict.upper()}: {claim} [{where}]"))
        print(_wrap(f"  stated:    {stated}"))
        print(_wrap(f"  measured:  {quantity}: {value}" + f" ({found.case})" * bool(found.case)))
        if found.interval:
            print(f"  interval:  {found.interval}")
        print(_wrap(f"  criterion: {criterion}"))

    def finish(self) -> None:
        """Write the record from which `rbnlib reproduce` builds its report."""
        claims = [
            {key: None if value != value else value for key, value in claim.items()}  # NaN
            for claim in self._claims.values()
        ]
        record = {"figures": self._figures, "tables": self._tables, "claims": claims}
        path = self._out / "records" / f"{self._name}.json"
        _files.write_json(path, {"format": 1, "parameters": self._values, **record})
        verdicts = Counter(claim["verdict"] for claim in claims)
        for verdict, count in sorted(verdicts.items(), reverse=True):
            print(f"{verdict}: {count} of {len(claims)} claims")
        if verdicts["inconclusive"] and self._values["scale"] == "quick":
            print('A larger run, such as scale = "paper", may decide the inconclusive ones.')


def _render(figure: Figure, kind: str, **options: Any) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind, **options)
    return content.getvalue()


def _wrap(text: str) -> str:
    return textwrap.fill(text, 100, subsequent_indent=" " * (13 if text[:1] == " " else 0))


def _brief(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_brief, value))}]"
    return f"{round(value, 12) + 0.0:.4g}" if isinstance(value, float) else str(value)
