"""The look of all figures: symbols for simulation, lines for theory, one colour for each K."""

import io
import math
from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from ._figure_data import remember
from ._graph_drawing import transitions, wiring
from .stats import mean_and_error

__all__ = [
    "density",
    "k_style",
    "key",
    "panels",
    "picture",
    "simulation",
    "style",
    "theory",
    "transitions",
    "wiring",
]

# Okabe and Ito's palette for K. Other series use Tol's muted one, so no colour has two meanings.
_K_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_COLOURS = ("#332288", "#44AA99", "#999933", "#882255", "#CC6677", "#117733", "#AA4499")
_MARKERS = "os^Dv<>P"


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows this if the figure is a cell's last line. A plain one needs pyplot."""
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()


def k_style(k: int) -> dict[str, Any]:
    """The colour, symbol and label of in-degree `k`."""
    colour = _K_COLOURS[(k - 1) % len(_K_COLOURS)]
    marker = _MARKERS[(k - 1) % len(_MARKERS)]
    return {"color": colour, "marker": marker, "label": f"K = {k}"}


def style(index: int, label: str) -> dict[str, Any]:
    """A colour and a symbol for the series number `index`, where series differ in more than K."""
    colour = _COLOURS[index % len(_COLOURS)]
    marker = _MARKERS[index % len(_MARKERS)]
    return {"color": colour, "marker": marker, "label": label}


def panels(
    titles: Sequence[str] = ("",), columns: int = 2, height: float = 3.6, **settings: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with one panel for each title. `settings`, such as xlabel, apply to all of them."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    size = (6.2, 4.2 / 3.6 * height * rows) if columns == 1 else (9.6, height * rows)
    figure = _Figure(figsize=size, layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(len(titles))]
    if 1 < len(titles) <= len(ascii_lowercase):
        titles = [f"({ascii_lowercase[i]}) {title}" for i, title in enumerate(titles)]
    for ax, title in zip(axes, titles, strict=True):
        ax.set_title(title, loc="left", fontsize=10, parse_math=False)
        ax.set(**settings)
        ax.minorticks_off()
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes


def simulation(ax: Axes, x: ArrayLike, samples: ArrayLike, label: str, **look: Any) -> None:
    """Draw the mean of `samples`, shape (networks, len(x)), with its standard error."""
    mean, error = mean_and_error(samples)
    remember(ax, label, "simulation", x, mean, error)
    look = {"marker": "o", "markersize": 4, "linestyle": "none", "elinewidth": 0.9, **look}
    # On a logarithmic axis, a bar that reaches zero would run off the bottom of the panel.
    downward = np.where(_visible(ax, mean - 1.01 * error) > -np.inf, error, 0)
    ax.errorbar(x, _visible(ax, mean), np.array([downward, error]), label=label, **look)


def theory(
    ax: Axes, x: ArrayLike, y: ArrayLike, label: str, legend: bool = False, **look: Any
) -> None:
    """Draw a line. It enters the legend only on request, as it usually shares a symbol's colour."""
    remember(ax, label, "theory", x, y)
    look = {"color": "black", "linewidth": 1.2, **look, "marker": ""}
    ax.plot(x, _visible(ax, y), label=label if legend else None, **look)


def density(
    ax: Axes, edges: ArrayLike, samples: ArrayLike, predicted: ArrayLike, label: str, **look: Any
) -> None:
    """Draw measured and predicted shares of nodes as densities, at the centres of the same bins."""
    bounds = np.asarray(edges)
    centres = (bounds[1:] + bounds[:-1]) / 2
    widths = np.diff(bounds)
    simulation(ax, centres, np.asarray(samples) / widths, label, **{"markersize": 2.5, **look})
    theory(ax, centres, np.asarray(predicted) / widths, label, linewidth=0.6, zorder=3)


def key(
    figure: Figure, ax: Axes | None, lines: Mapping[Any, str] | None = None, columns: int = 5
) -> None:
    """Put the legend of `ax` under the panels, where it covers no data.

    `lines` adds a meaning for each line style, as in {"--": "approximation"}.
    """
    entries = {}
    if ax is not None:
        handles, labels = ax.get_legend_handles_labels()
        entries = dict(zip(labels, handles, strict=True))
    for dashes, meaning in (lines or {}).items():
        entries[meaning] = Line2D([], [], color="black", linewidth=1.2, linestyle=dashes)
    rows = max(1, math.ceil(len(entries) / columns))
    columns = max(1, math.ceil(len(entries) / rows))
    look: dict[str, Any] = {"ncols": columns, "frameon": False, "fontsize": 9}
    figure.legend(entries.values(), entries, loc="outside lower center", **look)


def picture(ax: Axes, values: ArrayLike, label: str, **look: Any) -> Any:
    """Draw a table of values between 0 and 1, row 0 on top. Returns the image, for a colour bar."""
    table = np.asarray(values, float)
    remember(ax, label, "picture", np.arange(table.size), table.ravel())
    look = {"cmap": "Greys", "aspect": "auto", "interpolation": "nearest", **look}
    return ax.imshow(table, vmin=0, vmax=1, **look)


def _visible(ax: Axes, y: ArrayLike) -> np.ndarray:
    values = np.asarray(y, float)
    return np.where(values > 0, values, np.nan) if ax.get_yscale() == "log" else values
