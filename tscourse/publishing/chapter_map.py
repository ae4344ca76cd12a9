"""Which chapters need which, and the picture of it in the preface."""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from tscourse.plots.style import BLUE, GREY, WIDTH, axes_or_new

_HALF_WIDTH, _HALF_HEIGHT = 0.41, 0.25


class Chapter(NamedTuple):
    topic: str
    needs: tuple[int, ...]
    column: int
    row: int


CHAPTERS = {
    1: Chapter("Stationarity", (), 0, 0),
    2: Chapter("Linear\nprocesses", (1,), 1, 0),
    3: Chapter("Sample\nACF", (2,), 2, 0),
    4: Chapter("Linear\nprediction", (3,), 3, 0),
    5: Chapter("ACF and\nPACF", (4,), 4, 0),
    6: Chapter("Estimation", (5,), 5, 0),
    7: Chapter("Forecasting", (6,), 6, 0),
    8: Chapter("The\nspectrum", (3,), 2, 1),
    9: Chapter("Spectral\nestimation", (6, 8), 2, 2),
    10: Chapter("Trend and\nseason", (7, 8), 4, 1),
    11: Chapter("Unit roots", (10,), 3, 2),
    12: Chapter("ARCH and\nGARCH", (7,), 6, 2),
    13: Chapter("Stochastic\nvolatility", (12,), 6, 3),
    14: Chapter("Your own\nseries", (9, 11, 12), 4, 3),
    15: Chapter("Regression", (11,), 2, 3),
    16: Chapter("Exponential\nsmoothing", (10,), 4, 2),
    17: Chapter("Automatic\nforecasting", (11, 16), 3, 3),
    18: Chapter("State\nspace", (13, 16), 5, 3),
    19: Chapter("Vector auto-\nregression", (9, 11), 1, 3),
    20: Chapter("Cointe-\ngration", (19,), 0, 3),
}


def prerequisites(number: int) -> set[int]:
    """Every chapter that this one rests on, directly or through others."""
    direct = CHAPTERS[number].needs
    return set(direct).union(*map(prerequisites, direct))


def draw(ax: Axes | None = None) -> Axes:
    """A box for each chapter, and an arrow to it from each that it needs."""
    rows = max(chapter.row for chapter in CHAPTERS.values()) + 1
    ax = axes_or_new(ax, (WIDTH, 1.05 * rows))
    boxes = {}
    for number, chapter in CHAPTERS.items():
        boxes[number] = FancyBboxPatch(
            (chapter.column - _HALF_WIDTH, chapter.row - _HALF_HEIGHT),
            2 * _HALF_WIDTH,
            2 * _HALF_HEIGHT,
            boxstyle="round,pad=0,rounding_size=0.05",
            facecolor="#F0F6FA",
            edgecolor=BLUE,
        )
        ax.add_patch(boxes[number])
        label = f"$\\mathbf{{{number}}}$\n{chapter.topic}"
        ax.text(chapter.column, chapter.row, label, ha="center", va="center", size=8.5)
        for need in chapter.needs:
            start = CHAPTERS[need]
            arrow = FancyArrowPatch(
                (start.column, start.row),
                (chapter.column, chapter.row),
                patchA=boxes[need],
                patchB=boxes[number],
                shrinkA=0,
                shrinkB=0,
                arrowstyle="-|>",
                mutation_scale=10,
                color=GREY,
            )
            ax.add_patch(arrow)
    ax.set(xlim=(-0.45, 6.45), ylim=(rows - 0.68, -0.32))
    ax.set_axis_off()
    return ax
