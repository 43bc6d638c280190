"""Remember the numbers that `plots` draws, so that a figure can be saved with its data."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:  # the command does not wait for matplotlib
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COLUMNS = ("panel", "series", "kind", "x_label", "x", "y_label", "y", "error")


@dataclass
class Series:
    label: str
    kind: str
    points: np.ndarray  # rows of x, y, error
    panel: str = ""
    x_label: str = ""
    y_label: str = ""

    def rows(self) -> Iterator[dict[str, Any]]:
        names = {"panel": self.panel, "x_label": self.x_label, "y_label": self.y_label}
        for x, y, error in self.points.tolist():
            numbers = {"x": x, "y": y, "error": "" if np.isnan(error) else error}
            yield {"series": self.label, "kind": self.kind, **names, **numbers}

    def summary(self) -> str:
        points = _rounded(self.points)
        if self.kind == "picture":
            mean = np.nan_to_num(self.points[:, 1]).mean()
            values = f"{len(points)} values with the mean {mean:.4g}"
        elif points:
            shown = [points[i] for i in sorted({0, len(points) // 2, len(points) - 1})]
            values = " ".join(f"({x:.3g}, {y:.3g})" for x, y, _ in shown)
        else:
            values = ""
        letter = self.panel[:4] if self.panel.startswith("(") else ""
        title = f"{letter}{self.label}, {self.kind}"
        return f"{title:<36} {values:<54} {_checksum(self.points)}"


_series: WeakKeyDictionary[object, list[Series]] = WeakKeyDictionary()


def remember(
    ax: Axes, label: str, kind: str, x: ArrayLike, y: ArrayLike, error: ArrayLike = np.nan
) -> None:
    points = np.column_stack(np.broadcast_arrays(x, y, error)).astype(float)
    _series.setdefault(ax, []).append(Series(label, kind, points))


def series_of(figure: Figure) -> list[Series]:
    found = []
    for panel in figure.axes:
        for ax in [panel, *panel.child_axes]:
            for series in _series.get(ax, []):
                series.panel = panel.get_title(loc="left")
                if ax is not panel:
                    series.panel += " (inset)"
                series.x_label = panel.get_xlabel()
                series.y_label = panel.get_ylabel()
                found.append(series)
    return found


def checksums(figure: Figure) -> str:
    """A few points and a checksum of each series, and one more for all lines, however drawn."""
    axes = [ax for panel in figure.axes for ax in [panel, *panel.child_axes]]
    points = [line.get_xydata() for ax in axes for line in ax.lines]
    points += [dots.get_offsets() for ax in axes for dots in ax.collections]
    bars = [bar for ax in axes for row in ax.containers for bar in getattr(row, "patches", [])]
    points += [bar.get_bbox().get_points() for bar in bars]
    summaries = dict.fromkeys(series.summary() for series in series_of(figure))
    together = np.vstack([np.zeros((0, 2)), *map(np.asarray, points)])
    return "\n".join([*summaries, f"all lines, dots and bars {_checksum(together)}"])


def _rounded(points: np.ndarray) -> list[list[float]]:
    # Single precision drops the last digits, in which processors may differ.
    return (np.round(points, 11) + 0.0).astype(np.float32).tolist()


def _checksum(points: np.ndarray) -> str:
    text = " ".join(f"{value:.4g}" for point in _rounded(points) for value in point)
    return f"{zlib.crc32(text.encode()):08x}"
