"""Nodes and arrows on a circle: `plots.wiring` and `plots.transitions`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from ._figure_data import remember
from .network import Network

_INDIGO = "#332288"
_ROSE = "#CC6677"
_BEND = 0.15  # of an arrow
_LONGEST_NAME_IN_A_DISC = 5


def wiring(ax: Axes, net: Network, *, signs: bool = False) -> None:
    """Draw a small network on a circle, with an arrow from each input to the node that reads it.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    net : Network
        The network. Up to about 14 nodes stay legible.
    signs : bool
        If true, an input that can only switch its reader off gets a bar for a head, and one that
        can do both, or neither, gets a dotted line.

    Examples
    --------
    >>> figure, (ax,) = plots.panels()
    >>> plots.wiring(ax, rbnlib.Network([[1], [0]], [[1, 0], [1, 0]]), signs=True)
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
    """Draw a few states on a circle, with a labelled arrow for each rate that is not zero.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    rates : array_like, shape (count, count)
        `rates[a, b]` is the rate from state a to state b.
    labels : list of str
        The states' names. Up to about six stay legible.

    Examples
    --------
    >>> figure, (ax,) = plots.panels()
    >>> plots.transitions(ax, [[0, 2], [1, 0]], ["resting", "dividing"])
    """
    table = np.asarray(rates, float)
    discs = _discs(ax, labels)
    centres = [np.array(disc.center) for disc in discs]
    moves = np.argwhere(table)
    places = _label_places(centres, moves)
    box = {"color": "white", "pad": 0.5}
    for (a, b), place in zip(moves, places, strict=True):
        width = 0.6 + 2.4 * table[a, b] / table.max()
        _arrow(ax, discs[a], discs[b], color=_INDIGO, linewidth=width)
        ax.annotate(f"{table[a, b]:.2g}", tuple(place), ha="center", va="center", size=8, bbox=box)
    ax.set(xlabel="from", ylabel="to")
    remember(ax, "rates", "picture", np.arange(table.size), table.ravel())


def _label_places(centres: list[np.ndarray], moves: np.ndarray) -> list[np.ndarray]:
    """For each arrow, a point on it that is far from discs, other labels and other arrows."""
    t = np.linspace(0.25, 0.65, 33)[:, None]
    candidates = [_on_arc(centres[a], centres[b], t, t) for a, b in moves]
    t = np.linspace(0, 1, 80)[:, None]
    arcs = [_on_arc(centres[a], centres[b], t, t) for a, b in moves]

    def distance(points: np.ndarray, others: ArrayLike) -> np.ndarray:
        gaps = points[:, None] - np.reshape(others, (-1, 2))
        return np.linalg.norm(gaps, axis=2).min(axis=1, initial=np.inf)

    places = [points[len(points) // 2] for points in candidates]
    for _ in range(3):  # a label that has moved makes room for the others
        for i, points in enumerate(candidates):
            to_labels = distance(points, places[:i] + places[i + 1 :])
            to_discs = distance(points, centres) - 0.1
            to_arrows = distance(points, arcs[:i] + arcs[i + 1 :])
            # A label may touch another arrow if it must, but never other writing.
            room = np.minimum.reduce([to_labels, to_discs, 0.15 + to_arrows])
            places[i] = points[room.round(6).argmax()]
    return places


def _signed_look(table: np.ndarray, place: int) -> dict[str, Any]:
    """The look of a link from the input at this place of a rule."""
    halves = table.reshape(2**place, 2, -1)
    can_raise = np.any(halves[:, 1] > halves[:, 0])
    can_lower = np.any(halves[:, 1] < halves[:, 0])
    if can_raise == can_lower:
        return {"color": "grey", "linestyle": ":"}
    if can_raise:
        return {"color": _INDIGO}
    return {"color": _ROSE, "arrowstyle": "|-|, widthA=0, widthB=0.35", "gap": 0.05}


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
