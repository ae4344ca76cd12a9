"""One look for every figure, in colours that colour-blind readers can tell apart."""

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.axes import Axes

__all__ = ["use_style"]

# Okabe and Ito's palette. After use_style() these are also "C0", "C1", ....
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9",
)  # fmt: skip
GREY = "#6B6B6B"
WIDTH = 7.2


def use_style() -> None:
    """Give all later Matplotlib figures the book's size, fonts and colours.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import tscourse as ts
    >>> with plt.rc_context():
    ...     ts.plots.use_style()
    ...     plt.rcParams["axes.spines.top"]
    False
    """
    plt.get_backend()  # a notebook's backend sets its own defaults when it loads, so load it first
    mpl.rcParams.update(
        {
            "figure.figsize": (WIDTH, 3.0),
            "figure.dpi": 130,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 10,
            "axes.titlesize": 10,
            "axes.titlelocation": "left",
            "axes.titleweight": "bold",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.prop_cycle": mpl.rcsetup.cycler(color=list(COLOURS)),
            "axes.grid": True,
            "axes.axisbelow": True,
            "grid.color": "#E8E8E8",
            "lines.linewidth": 1.2,
            "lines.markersize": 4,
            "legend.fontsize": 9,
            "legend.edgecolor": "none",
            "legend.framealpha": 0.85,
            "xtick.labelsize": 9,
            "ytick.labelsize": 9,
        }
    )


def axes_or_new(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """The axes given, or those of a new figure."""
    return plt.subplots(figsize=size)[1] if ax is None else ax
