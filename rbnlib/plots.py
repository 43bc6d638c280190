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
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.path import Path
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
_LONGEST_NAME_IN_A_DISC = 5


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


def wiring(ax: Axes, net: Network, *, signs: bool = False) -> None:
    """Draw a small network on a circle, with an arrow from each input to the node that reads it.

    With `signs`, an input that can only switch its reader off gets a bar for a head, and one that
    can do both, or neither, gets a dotted line.
    """
    discs = _discs(ax, net.names)
    links = []
    for node, sources in enumerate(net.inputs):
        for place, source in enumerate(sources):
            look = _signed_look(net.tables[node], place) if signs else {"color": "black"}
            if source == node:
                _loop(ax, discs[node], **look)
            else:
                _arrow(ax, discs[source], discs[node], **look)
            links.append((source, node))
    ax.set(xlabel="input", ylabel="reader")
    remember(ax, "links", "picture", *np.reshape(links, (-1, 2)).T)


def transitions(ax: Axes, rates: ArrayLike, labels: Sequence[str]) -> None:
    """Draw a few states on a circle, with an arrow for each of `rates[a, b]` that is not zero."""
    table = np.asarray(rates, float)
    discs = _discs(ax, labels)
    written = [np.array(disc.center) for disc in discs]
    box = {"color": "white", "pad": 0.5}
    for a, b in np.argwhere(table):
        width = 0.6 + 2.4 * table[a, b] / table.max()
        _arrow(ax, discs[a], discs[b], color=_COLOURS[0], linewidth=width)
        place = _free_place(written[a], written[b], written)
        ax.annotate(f"{table[a, b]:.2g}", tuple(place), ha="center", va="center", size=8, bbox=box)
        written.append(place)
    ax.set(xlabel="from", ylabel="to")
    remember(ax, "rates", "picture", np.arange(table.size), table.ravel())


def _free_place(start: np.ndarray, end: np.ndarray, written: list[np.ndarray]) -> np.ndarray:
    """The point of an arrow's arc that is farthest from all other writing."""
    t = np.linspace(0.28, 0.68, 21)[:, None]
    arc = _on_arc(start, end, t, t)
    room = np.linalg.norm(arc[:, None] - written, axis=2).min(axis=1)
    return arc[room.round(6).argmax()]


def _signed_look(table: np.ndarray, place: int) -> dict[str, Any]:
    """The look of a link from the input at this place of a rule."""
    halves = table.reshape(2**place, 2, -1)
    can_raise = np.any(halves[:, 1] > halves[:, 0])
    can_lower = np.any(halves[:, 1] < halves[:, 0])
    if can_raise == can_lower:
        return {"color": "grey", "linestyle": ":"}
    if can_raise:
        return {"color": _COLOURS[0]}
    return {"color": _COLOURS[4], "arrowstyle": "|-|, widthA=0, widthB=0.35", "gap": 0.05}


def _discs(ax: Axes, names: Sequence[str]) -> list[Circle]:
    """Names stand in their discs if all of them fit, and otherwise outside the circle."""
    angles = np.linspace(np.pi / 2, -3 * np.pi / 2, len(names), endpoint=False)
    places = np.column_stack([np.cos(angles), np.sin(angles)])
    names_fit = len(names) <= 12 and max(map(len, names)) <= _LONGEST_NAME_IN_A_DISC
    radius = 0.17 if names_fit else 0.09
    discs = [Circle(place, radius, facecolor="#E8EEF4", edgecolor="black") for place in places]
    for disc, name, (x, y) in zip(discs, names, places.round(6), strict=True):
        ax.add_patch(disc)
        if names_fit:
            ax.annotate(name, disc.center, ha="center", va="center", parse_math=False)
        else:
            side = {1: "left", 0: "center", -1: "right"}[np.sign(x)]
            distance = 1.23 if x else 1.3
            look: dict[str, Any] = {"ha": side, "va": "center", "size": 8, "parse_math": False}
            ax.text(distance * x, distance * y, f"{name:.24}", **look)
    ax.set(xlim=(-1.4, 1.4), ylim=(-1.2 if names_fit else -1.4, 1.4), aspect="equal")
    ax.set_axis_off()
    return discs


def _arrow(ax: Axes, start: Circle, end: Circle, gap: float = 0.025, **look: Any) -> None:
    """Draw the part of the arc that lies between the discs. Matplotlib's own clipping is slow."""
    if start is end:
        return
    a, b = np.array(start.center), np.array(end.center)
    speed = np.linalg.norm(b - a) * np.hypot(1, 2 * _BEND)  # along the arc, at either end
    first = (start.radius + 0.025) / speed
    last = 1 - (end.radius + gap) / speed
    corners = [_on_arc(a, b, s, t) for s, t in [(first, first), (first, last), (last, last)]]
    path = Path(corners, [Path.MOVETO, Path.CURVE3, Path.CURVE3])
    look = {"arrowstyle": "-|>", "mutation_scale": 14, "in_layout": False, **look}
    ax.add_artist(FancyArrowPatch(path=path, **look))


def _on_arc(start: np.ndarray, end: np.ndarray, s: Any, t: Any) -> np.ndarray:
    """For s = t, a point of the bent arrow, from 0 to 1. Otherwise, where their tangents meet."""
    chord = end - start
    sideways = np.array([chord[1], -chord[0]])
    return start + (s + t) / 2 * chord + (s + t - 2 * s * t) * _BEND * sideways


def _loop(ax: Axes, disc: Circle, color: str, linestyle: str = "-", **head: Any) -> None:
    """A ring behind the disc of a node that reads itself. It has no head."""
    scale = disc.radius / 0.17
    centre = (1 + 0.2 * scale) * np.array(disc.center)
    ax.add_patch(Circle(centre, 0.12 * scale, fill=False, zorder=0, color=color, ls=linestyle))


def _visible(ax: Axes, y: ArrayLike) -> np.ndarray:
    values = np.asarray(y, float)
    return np.where(values > 0, values, np.nan) if ax.get_yscale() == "log" else values
