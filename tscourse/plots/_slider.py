"""A figure with sliders that needs no running Python: every frame is computed beforehand.

It displays as SVG with range inputs, and as a picture of its starting frame where there is no
HTML, such as in print. Labels are plain Unicode text, not TeX.
"""

import io
import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import jinja2
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from tscourse.plots.style import BLUE, WIDTH

Kind = Literal["line", "dashed", "points", "stems"]


@dataclass(frozen=True)
class Control:
    """A slider over ``values``, which starts at the one nearest ``start``."""

    label: str
    values: Sequence[float]
    start: float

    @property
    def position(self) -> int:
        return int(np.abs(np.asarray(self.values) - self.start).argmin())

    @property
    def texts(self) -> list[str]:
        return [f"{value + 0:.4g}".replace("-", "−") for value in self.values]


@dataclass(frozen=True)
class Style:
    """How one trace is drawn, and its entry in the legend."""

    kind: Kind = "line"
    colour: str = BLUE
    label: str = ""


@dataclass(frozen=True)
class Panel:
    """Axes with fixed limits, and the style of each trace that a frame puts on them."""

    title: str
    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    styles: Sequence[Style] = (Style(),)
    square: bool = False


@dataclass(frozen=True)
class Frame:
    """For each panel, an (x, y) pair for each of its styles; and a sentence about this setting.

    A trace may be empty, and NaN breaks a line. Traces that repeat between frames cost nothing.
    """

    traces: Sequence[Sequence[tuple[ArrayLike, ArrayLike]]]
    note: str = ""


@dataclass(frozen=True, repr=False)
class Slider:
    """``frame`` is called with one value from each control, for every combination of them."""

    description: str
    controls: Sequence[Control]
    panels: Sequence[Panel]
    frame: Callable[..., Frame]

    def __repr__(self) -> str:
        return f"<Slider: {self.description}>"

    def _repr_html_(self) -> str:
        boxes = [_Box(panel, wide=len(self.panels) == 1) for panel in self.panels]
        # A frame is a list of positions in one pool of distinct coordinate lists and notes.
        pool: dict[object, int] = {}
        frames = []
        for values in itertools.product(*(control.values for control in self.controls)):
            frame = self.frame(*values)
            parts = [
                coordinates
                for box, traces in zip(boxes, frame.traces, strict=True)
                for _, trace in zip(box.panel.styles, traces, strict=True)
                for coordinates in box.pixels(*trace)
            ]
            frames.append([pool.setdefault(part, len(pool)) for part in (frame.note, *parts)])
        data = json.dumps([list(pool), frames], separators=(",", ":"), ensure_ascii=False)
        return _template().render(slider=self, boxes=boxes, start=self._start(), data=data)

    def _repr_png_(self) -> bytes:
        frame, count = self._start(), len(self.panels)
        figure = Figure((WIDTH, 3.0 if count < 3 else 2.7), layout="constrained")
        axes = figure.subplots(1, count, squeeze=False)[0]
        for ax, panel, traces in zip(axes, self.panels, frame.traces, strict=True):
            _draw(ax, panel, traces)
        setting = ", ".join(f"{c.label} = {c.texts[c.position]}" for c in self.controls)
        figure.supxlabel(f"{setting}. {frame.note}", fontsize=9, wrap=True)
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=150)
        return picture.getvalue()

    def _start(self) -> Frame:
        return self.frame(*(control.values[control.position] for control in self.controls))


def _draw(ax: Axes, panel: Panel, traces: Sequence[tuple[ArrayLike, ArrayLike]]) -> None:
    for style, (x, y) in zip(panel.styles, traces, strict=True):
        if style.kind == "stems":
            ax.vlines(x, 0, y, color=style.colour)
        form = {"line": "-", "dashed": "--"}.get(style.kind, "o")
        ax.plot(x, y, form, color=style.colour, markersize=3, label=style.label)
    ax.set(title=panel.title, xlabel=panel.xlabel, ylabel=panel.ylabel)
    ax.set(xlim=panel.xlim, ylim=panel.ylim, box_aspect=1 if panel.square else None)
    if any(style.label for style in panel.styles):
        ax.legend(fontsize=7)


class _Box:
    """A panel's plotting area, in the whole-number coordinates of its SVG."""

    def __init__(self, panel: Panel, wide: bool) -> None:
        self.panel = panel
        self.height = 380
        # Any wider, and a lone panel's labels would be too small to read on a phone.
        self.width = self.height if panel.square else 840 if wide else 480

    def pixels(self, x: ArrayLike, y: ArrayLike) -> list[tuple[int | None, ...]]:
        (left, right), (bottom, top) = self.panel.xlim, self.panel.ylim
        across = (np.asarray(x, dtype=float) - left) / (right - left) * self.width
        down = (top - np.asarray(y, dtype=float)) / (top - bottom) * self.height
        return [
            tuple(None if v != v else int(v) for v in values.clip(-9999, 9999).round().tolist())
            for values in (across, down)
        ]

    def ticks(self, axis: int) -> list[tuple[Any, str]]:
        low, high = (self.panel.xlim, self.panel.ylim)[axis]
        values = np.asarray(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)).round(10)
        values = values[(low <= values) & (values <= high)] + 0
        labels = [f"{value:g}".replace("-", "−") for value in values]
        return list(zip(self.pixels(values, values)[axis], labels, strict=True))

    @property
    def zero(self) -> int | None:
        return self.pixels([0], [0])[1][0]

    def path(self, kind: Kind, trace: tuple[ArrayLike, ArrayLike]) -> str:
        """The starting frame's SVG path, as the template's script writes the later ones."""
        steps, pen = [], "M"
        for x, y in zip(*self.pixels(*trace), strict=True):
            if x is None or y is None:
                pen = "M"
                continue
            forms = {"points": f"M{x} {y}h0", "stems": f"M{x} {self.zero}V{y}"}
            steps.append(forms.get(kind, f"{pen}{x} {y}"))
            pen = "L"
        return "".join(steps)


@cache
def _template() -> jinja2.Template:
    source = Path(__file__).with_name("slider.html").read_text(encoding="utf-8")
    return jinja2.Template(source, autoescape=True, trim_blocks=True, lstrip_blocks=True)
