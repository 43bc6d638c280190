"""The look of all figures: symbols for simulation, lines for theory, one colour for each K.

What these functions draw is remembered, so that `Study.figure` can save it as a table.
"""

from __future__ import annotations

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
        """Let Jupyter show the figure as a cell's last line, though pyplot is not loaded."""
        content = io.BytesIO()
        self.savefig(content, format="png")
        return content.getvalue()


def k_style(k: int) -> dict[str, Any]:
    """Return the look of an in-degree, which is the same in all figures.

    Parameters
    ----------
    k : int
        The in-degree K.

    Returns
    -------
    dict
        `color`, `marker` and `label`, as keywords for `simulation`, `theory` or `density`.

    Examples
    --------
    >>> plots.k_style(2)
    {'color': '#D55E00', 'marker': 's', 'label': 'K = 2'}
    """
    colour = _K_COLOURS[(k - 1) % len(_K_COLOURS)]
    marker = _MARKERS[(k - 1) % len(_MARKERS)]
    return {"color": colour, "marker": marker, "label": f"K = {k}"}


def style(index: int, label: str) -> dict[str, Any]:
    """Return a look for series that differ in more than K. Its colours are none of `k_style`'s.

    Parameters
    ----------
    index : int
        The number of the series, from 0. Colours repeat after seven.
    label : str
        The name of the series, in the legend and in the figure's saved data.

    Returns
    -------
    dict
        `color`, `marker` and `label`, as keywords for `simulation`, `theory` or `density`.

    Examples
    --------
    >>> plots.style(0, "wild type")
    {'color': '#332288', 'marker': 'o', 'label': 'wild type'}
    """
    colour = _COLOURS[index % len(_COLOURS)]
    marker = _MARKERS[index % len(_MARKERS)]
    return {"color": colour, "marker": marker, "label": label}


def panels(
    titles: Sequence[str] = ("",), columns: int = 2, height: float = 3.6, **settings: Any
) -> tuple[Figure, list[Axes]]:
    """Make a figure with one panel for each title. It does not use pyplot.

    Parameters
    ----------
    titles : sequence of str
        The panels' titles. If there are several, they get the letters (a), (b), ...
    columns : int
        The largest number of panels side by side.
    height : float
        The height of a row in inches. A single column is a sixth higher.
    **settings
        Properties of all panels, as for `Axes.set`: `xlabel`, `yscale` and so on.

    Returns
    -------
    figure : matplotlib.figure.Figure
        Show it with `Study.figure`, or as the last line of a cell.
    axes : list of matplotlib.axes.Axes
        The panels, row by row.

    Examples
    --------
    >>> fig, (left, right) = plots.panels(["K = 1", "K = 2"], xlabel="noise $p$")
    >>> right.get_title(loc="left")
    '(b) K = 2'
    """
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
    """Draw the mean of samples as symbols, with its standard error.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    x : array_like, shape (points,)
        Where the symbols stand.
    samples : array_like, shape (networks, points)
        One row for each independent network.
    label : str
        The name of the series, in the legend and in the figure's saved data.
    **look
        Keywords for `Axes.errorbar`, such as those of `k_style`.

    Examples
    --------
    >>> fig, (ax,) = plots.panels()
    >>> plots.simulation(ax, [0.1, 0.2], [[0.30, 0.39], [0.32, 0.41]], **plots.k_style(2))
    """
    mean, error = mean_and_error(samples)
    remember(ax, label, "simulation", x, mean, error)
    look = {"marker": "o", "markersize": 4, "linestyle": "none", "elinewidth": 0.9, **look}
    # On a logarithmic axis, a bar that reaches zero would run off the bottom of the panel.
    downward = np.where(_visible(ax, mean - 1.01 * error) > -np.inf, error, 0)
    ax.errorbar(x, _visible(ax, mean), np.array([downward, error]), label=label, **look)


def theory(
    ax: Axes, x: ArrayLike, y: ArrayLike, label: str, legend: bool = False, **look: Any
) -> None:
    """Draw a line.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    x, y : array_like, shape (points,)
        The points of the line.
    label : str
        The name of the series, in the figure's saved data.
    legend : bool
        Whether the line enters the legend. Usually it shares the colour of a symbol that does.
    **look
        Keywords for `Axes.plot`, such as those of `k_style`. A marker is ignored.

    Examples
    --------
    >>> fig, (ax,) = plots.panels()
    >>> p = np.linspace(0, 0.5, 51)
    >>> plots.theory(ax, p, theory.hamming(2, p), **plots.k_style(2))
    """
    remember(ax, label, "theory", x, y)
    look = {"color": "black", "linewidth": 1.2, **look, "marker": ""}
    ax.plot(x, _visible(ax, y), label=label if legend else None, **look)


def density(
    ax: Axes, edges: ArrayLike, samples: ArrayLike, predicted: ArrayLike, label: str, **look: Any
) -> None:
    """Draw measured and predicted shares of nodes as densities, at the centres of the same bins.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    edges : array_like, shape (bins + 1,)
        The edges of the bins.
    samples : array_like, shape (networks, bins)
        The measured share in each bin, as from `stats.shares`. It is drawn as symbols.
    predicted : array_like, shape (bins,)
        The expected share in each bin, as from `Distribution.shares`. It is drawn as a line.
    label : str
        The name of the series, in the legend and in the figure's saved data.
    **look
        Keywords for the symbols, as in `simulation`.

    Examples
    --------
    >>> fig, (ax,) = plots.panels()
    >>> plots.density(ax, [0, 0.5, 1], [[0.7, 0.3], [0.8, 0.2]], [0.75, 0.25], "K = 2")
    """
    bounds = np.asarray(edges)
    centres = (bounds[1:] + bounds[:-1]) / 2
    widths = np.diff(bounds)
    simulation(ax, centres, np.asarray(samples) / widths, label, **{"markersize": 2.5, **look})
    theory(ax, centres, np.asarray(predicted) / widths, label, linewidth=0.6, zorder=3)


def key(
    figure: Figure, ax: Axes | None, lines: Mapping[Any, str] | None = None, columns: int = 5
) -> None:
    """Put a legend under the panels, where it covers no data.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure, from `panels`.
    ax : matplotlib.axes.Axes or None
        The panel whose series are listed.
    lines : dict, optional
        A meaning for each line style, to be listed too.
    columns : int
        The largest number of entries side by side.

    Examples
    --------
    >>> fig, (ax,) = plots.panels()
    >>> plots.key(fig, ax, {"-": "exact", "--": "approximation"})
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
    """Draw a table of values between 0 and 1 in shades of grey, with row 0 on top.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel.
    values : array_like, shape (rows, columns)
        The table. 0 is white, and 1 is black.
    label : str
        The name of the series, in the figure's saved data.
    **look
        Keywords for `Axes.imshow`, such as `cmap`.

    Returns
    -------
    matplotlib.image.AxesImage
        The image, for a colour bar.

    Examples
    --------
    >>> fig, (ax,) = plots.panels(xlabel="time", ylabel="node")
    >>> states = rbnlib.trajectory(rbnlib.random_network(20, 2, seed=1), 30, seed=2)
    >>> image = plots.picture(ax, states.T, "states")
    """
    table = np.asarray(values, float)
    remember(ax, label, "picture", np.arange(table.size), table.ravel())
    look = {"cmap": "Greys", "aspect": "auto", "interpolation": "nearest", **look}
    return ax.imshow(table, vmin=0, vmax=1, **look)


def _visible(ax: Axes, y: ArrayLike) -> np.ndarray:
    values = np.asarray(y, float)
    return np.where(values > 0, values, np.nan) if ax.get_yscale() == "log" else values
