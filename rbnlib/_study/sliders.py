"""A figure with sliders: live in a kernel, and as frames drawn beforehand in the offline pages."""

from __future__ import annotations

import base64
import inspect
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any

from .. import _figure_data
from . import display

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FRAMES = "application/vnd.rbnlib.frames+json"
_MOST_FRAMES = 50


class Explorer:
    def __init__(
        self, draw: Callable[..., Figure], caption: str, choices: Mapping[str, Sequence[Any]]
    ) -> None:
        import ipywidgets

        parameters = inspect.signature(draw).parameters
        sliders = {
            name: ipywidgets.SelectionSlider(
                options=[(display.brief(value), value) for value in values],
                value=parameters[name].default if parameters[name].default in values else values[0],
                description=name,
                continuous_update=False,
            )
            for name, values in choices.items()
        }
        self._draw = draw
        self._choices = choices
        self._sliders = sliders
        self._first = self._draw_as_set()
        # The picture is an ordinary output, not part of the widget, so Jupyter saves it.
        display.sliders(ipywidgets.HBox(list(sliders.values())), list(sliders))
        self._picture = display.Picture(self._first, _png(self._first), caption)
        for slider in sliders.values():
            slider.observe(self._redraw, "value")

    def _draw_as_set(self) -> Figure:
        return self._draw(**{name: slider.value for name, slider in self._sliders.items()})

    def _redraw(self, change: object) -> None:
        figure = self._draw_as_set()
        self._picture.replace(figure, _png(figure))

    def add_frames(self) -> None:
        """Call this last, since drawing may use up a notebook's random numbers."""
        try:
            frames = self._frames()
        except Exception as error:  # the results of the notebook stand without them
            warnings.warn(f"a slider stays still in the report: {error}", stacklevel=3)
            return
        sliders = [
            {"name": name, "labels": [label for label, _ in one.options], "index": one.index}
            for name, one in self._sliders.items()
        ]
        self._picture.add({FRAMES: {"sliders": sliders, "frames": frames}})

    def _frames(self) -> list[str]:
        if math.prod(map(len, self._choices.values())) > _MOST_FRAMES:
            raise ValueError(f"it has more than {_MOST_FRAMES} settings")
        if _figure_data.checksums(self._draw_as_set()) != _figure_data.checksums(self._first):
            raise ValueError("its function no longer draws the same figure")
        frames = []
        # Finding a layout takes longer than drawing, so frames with the same ticks share one.
        layouts: dict[str, list[Any]] = {}
        for values in product(*self._choices.values()):
            figure = self._draw(**dict(zip(self._choices, values, strict=True)))
            labels = _margin_texts(figure)
            if labels in layouts:
                figure.set_layout_engine(None)
                for ax, position in zip(figure.axes, layouts[labels], strict=True):
                    ax.set_position(position)
            frames.append(base64.b64encode(_png(figure)).decode())
            layouts[labels] = [ax.get_position(original=True) for ax in figure.axes]
        return frames


def _margin_texts(figure: Figure) -> str:
    """The texts that decide how wide the figure's margins must be."""
    texts = []
    for ax in figure.axes:
        ticks = [label.get_text() for label in ax.get_yticklabels()]
        texts.append((ticks, ax.get_ylabel()))
    return repr(texts)


def _png(figure: Figure) -> bytes:
    return display.render(figure, "png", dpi=display.SCREEN_DOTS_PER_INCH)
