"""The look of all figures: symbols for simulation, lines for theory, one colour for each K."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, FancyArrowPatch
from numpy.typing import ArrayLike

from ._drawn import remember
from ._network import Network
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
_BEND = 0.15  # of an arrow


def k_style(k: int) -> dict[str, Any]:
    """The colour, symbol and label of in-degree `k`."""
    colour, marker = _K_COLOURS[(k - 1) % len(_K_COLOURS)], _MARKERS[(k - 1) % len(_MARKERS)]
    return {"color": colour, "marker": marker, "label": f"K = {k}"}


def style(index: int, label: str) -> dict[str, Any]:
    """A colour and a symbol for the series number `index`, where series differ in more than K."""
    colour, marker = _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]
    return {"color": colour, "marker": marker, "label": label}


def panels(
    titles: Sequence[str] = ("",), columns: int = 2, height: float = 3.6, **settings: Any
) -> tuple[Figure, list[Axes]]:
    """A figure with one panel for each title. `settings`, such as xlabel, apply to all of them."""
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    size = (6.2, 4.2 / 3.6 * height * rows) if columns == 1 else (9.6, height * rows)
    figure = Figure(figsize=size, layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(len(titles))]
    for letter, (ax, title) in enumerate(zip(axes, titles, strict=True), ord("a")):
        prefix = f"({chr(letter)}) " if 1 < len(titles) <= 26 else ""
        ax.set_title(prefix + title, loc="left", fontsize=10, parse_math=False)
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
    centres, widths = (bounds[1:] + bounds[:-1]) / 2, np.diff(bounds)
    simulation(ax, centres, np.asarray(samples) / widths, label, **{"markersize": 2.5, **look})
    theory(ax, centres, np.asarray(predicted) / widths, label, linewidth=0.6, zorder=3)


def key(
    figure: Figure, ax: Axes | None, lines: Mapping[Any, str] | None = None, columns: int = 5
) -> None:
    """Put the legend of `ax` under the panels, where it covers no data.

    `lines` adds a meaning for each line style, as in {"--": "approximation"}.
    """
    entries = dict(zip(*reversed(ax.get_legend_handles_labels()), strict=True)) if ax else {}
    for dashes, meaning in (lines or {}).items():
        entries[meaning] = Line2D([], [], color="black", linewidth=1.2, linestyle=dashes)
    rows = max(1, -(-len(entries) // columns))
    columns = max(1, -(-len(entries) // rows))
    look: dict[str, Any] = {"ncols": columns, "frameon": False, "fontsize": 9}
    figure.legend(entries.values(), entries, loc="outside lower center", **look)


def picture(ax: Axes, values: ArrayLike, label: str, **look: Any) -> Any:
    """Draw a table of values between 0 and 1, row 0 on top. Returns the image, for a colour bar."""
    table = np.asarray(values, float)
    remember(ax, label, "picture", np.arange(table.size), table.ravel())
    look = {"cmap": "Greys", "aspect": "auto", "interpolation": "nearest", **look}
    return ax.imshow(table, vmin=0, vmax=1, **look)


def wiring(ax: Axes, net: Network) -> None:
    """Draw a small network on a circle, with an arrow from each input to the node that reads it."""
    discs = _discs(ax, net.names)
    links = [(source, node) for node in range(net.n) for source in net.inputs[node]]
    for a, b in links:
        if a == b:
            ax.add_patch(Circle(1.2 * np.array(discs[a].center), 0.12, fill=False, zorder=0))
        else:
            _arrow(ax, discs[a], discs[b], color="black")
    ax.set(xlabel="input", ylabel="reader")
    remember(ax, "links", "picture", *np.reshape(links, (-1, 2)).T)


def transitions(ax: Axes, rates: ArrayLike, labels: Sequence[str]) -> None:
    """Draw a few states on a circle, with an arrow for each of `rates[a, b]` that is not zero."""
    table = np.asarray(rates, float)
    discs = _discs(ax, labels)
    taken = [np.array(disc.center) for disc in discs]
    for a, b in np.argwhere(table):
        width = 0.6 + 2.4 * table[a, b] / table.max()
        _arrow(ax, discs[a], discs[b], color=_COLOURS[0], linewidth=width)
        # The number goes to that point of the arc which is farthest from all other writing.
        t, chord = np.linspace(0.28, 0.68, 21)[:, None], taken[b] - taken[a]
        arc = taken[a] + t * chord + 2 * t * (1 - t) * _BEND * np.array([chord[1], -chord[0]])
        room = np.linalg.norm(arc[:, None] - taken, axis=2).min(axis=1)
        taken.append(arc[room.round(6).argmax()])
        box = {"color": "white", "pad": 0.5}
        ax.annotate(
            f"{table[a, b]:.2g}", tuple(taken[-1]), ha="center", va="center", size=8, bbox=box
        )
    ax.set(xlabel="from", ylabel="to")
    remember(ax, "rates", "picture", np.arange(table.size), table.ravel())


def _discs(ax: Axes, names: Sequence[str]) -> list[Circle]:
    angles = np.linspace(np.pi / 2, -3 * np.pi / 2, len(names), endpoint=False)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    discs = [Circle(place, 0.17, facecolor="#E8EEF4", edgecolor="black") for place in places]
    for disc, name in zip(discs, names, strict=True):
        ax.add_patch(disc)
        ax.annotate(name, disc.center, ha="center", va="center", parse_math=False)
    ax.set(xlim=(-1.4, 1.4), ylim=(-1.2, 1.4), aspect="equal")
    ax.set_axis_off()
    return discs


def _arrow(ax: Axes, start: Circle, end: Circle, **look: Any) -> None:
    arrow = FancyArrowPatch(start.center, end.center, patchA=start, patchB=end, **look)
    arrow.set(arrowstyle="-|>", connectionstyle=f"arc3,rad={_BEND}", mutation_scale=14)
    ax.add_patch(arrow)


def _visible(ax: Axes, y: ArrayLike) -> np.ndarray:
    values = np.asarray(y, float)
    return np.where(values > 0, values, np.nan) if ax.get_yscale() == "log" else values
