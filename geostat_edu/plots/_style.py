"""The house style."""

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.axes import Axes

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072b2", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, YELLOW, GREY = "#cc79a7", "#56b4e9", "#f0e442", "#666666"

# Colour maps: for a variable, for the size of an error, and for what may fall either side of zero.
VALUES, ERRORS, SIGNED = "viridis", "magma_r", "RdBu_r"


def use_style() -> None:
    """Give every later figure the book's size, type and colours."""
    mpl.rcParams.update(
        {
            "figure.figsize": (7, 3.4),
            "figure.constrained_layout.use": True,
            "figure.constrained_layout.w_pad": 0.08,
            "figure.constrained_layout.h_pad": 0.06,
            "font.size": 11,
            "axes.titlesize": 11,
            # A title at a fixed height spares matplotlib a search for free space at every redraw.
            "axes.titley": 1.0,
            "axes.prop_cycle": mpl.rcsetup.cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY]),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.edgecolor": "#444444",
            "axes.formatter.useoffset": False,
            "axes.formatter.limits": (-5, 8),
            "xtick.labelsize": 10,
            "ytick.labelsize": 10,
            "legend.fontsize": 10,
            "legend.frameon": False,
            "lines.linewidth": 1.8,
            "lines.markersize": 5,
            "image.cmap": VALUES,
            "image.origin": "lower",
        }
    )


def axes_or_new(ax: Axes | None) -> Axes:
    return plt.subplots()[1] if ax is None else ax


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
