"""Variograms, profiles and validation charts."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ._style import BLUE, GREY, ORANGE, axes_or_new, with_unit


def variogram(
    experimental: Any = None,
    model: Any = None,
    *,
    ax: Axes | None = None,
    cutoff: float | None = None,
    unit: str = "m",
    value_unit: str = "",
    label: str | None = None,
    colour: str | None = None,
    pairs: bool = False,
) -> Axes:
    """An experimental variogram as dots, a model as a curve up to `cutoff`, or both.

    `unit` is that of the distances and `value_unit` that of γ, such as "m²". With `pairs`, each dot carries
    its number of pairs. `label` names the curve, or else the dots, for a legend.
    """
    if model is None and callable(experimental):
        experimental, model = None, experimental
    if experimental is None and model is None:
        raise ValueError("Give an experimental variogram, a model, or both.")
    if experimental is None and cutoff is None:
        raise ValueError("Say how far to draw the model, such as cutoff=1000.")
    ax = axes_or_new(ax)
    if experimental is not None:
        distance, gamma = np.asarray(experimental.distance), np.asarray(experimental.gamma)
        shown = np.isfinite(distance) & np.isfinite(gamma)
        dots = {"color": colour or "black"} if model is not None else {"color": colour, "label": label}
        ax.plot(distance[shown], gamma[shown], "o", zorder=3, **dots)
        if pairs:
            for h, value, count in np.column_stack([distance, gamma, experimental.pairs])[shown]:
                ax.annotate(
                    f"{count:.0f}", (h, value), (0, 5), textcoords="offset points", ha="center", size=8
                )
        cutoff = cutoff or 1.05 * distance[shown].max(initial=0) or 1.0
    assert cutoff is not None
    if model is not None:
        # The curve starts just beyond zero, where a nugget has already made its jump.
        lags = np.linspace(cutoff * 1e-6, cutoff, 300)
        ax.plot(lags, model(lags), color=colour, label=label)
    ax.set(xlim=(0, cutoff), xlabel=with_unit("Distance h", unit), ylabel=with_unit("γ(h)", value_unit))
    # Zero stays in view, yet a later curve on the same axes can still raise the top.
    ax.update_datalim([(0, 0)])
    ax.lines[-1].sticky_edges.y.append(0)
    ax.autoscale_view(scalex=False)
    return ax


def profile(
    x: ArrayLike,
    estimate: ArrayLike,
    variance: ArrayLike | None = None,
    *,
    sites: ArrayLike | None = None,
    values: ArrayLike | None = None,
    ax: Axes | None = None,
    label: str = "Value",
    unit: str = "m",
    colour: str = BLUE,
) -> Axes:
    """An estimate along a line, in a band of ±1.96 standard deviations, with the data as dots.

    `label` names the variable and its unit, such as "Height (m)"; `unit` is that of x.
    """
    if (sites is None) != (values is None):
        raise ValueError("Give both sites and values to show the data, or neither.")
    ax = axes_or_new(ax)
    x, estimate = np.ravel(x), np.ravel(estimate)
    if variance is not None:
        half = 1.96 * np.sqrt(np.maximum(np.ravel(variance), 0))
        ax.fill_between(
            x, estimate - half, estimate + half, color=colour, alpha=0.2, lw=0, label="95% interval"
        )
    ax.plot(x, estimate, color=colour, label="estimate")
    if sites is not None and values is not None:
        ax.plot(np.ravel(sites), np.ravel(values), "o", color="black", label="data", zorder=3)
    ax.set(xlim=(x.min(), x.max()), xlabel=with_unit("Position x", unit), ylabel=label)
    return ax


def validation(result: Any, *, ax: Axes | None = None, label: str = "value") -> Axes:
    """Measured against estimated values from `cross_validate`, about the line on which they would agree.

    `label` names the variable and its unit, such as "height (m)".
    """
    ax = axes_or_new(ax)
    both = np.concatenate([result.values, result.estimate])
    low, high = np.nanmin(both), np.nanmax(both)
    margin = 0.05 * (high - low) or 1.0
    limits = (low - margin, high + margin)
    ax.axline((low, low), slope=1, color=GREY, lw=1)
    ax.plot(result.estimate, result.values, "o", color=BLUE, ms=4, alpha=0.7, mew=0)
    ax.set(xlim=limits, ylim=limits, aspect="equal", xlabel=f"Estimated {label}", ylabel=f"Measured {label}")
    ax.set_title(f"RMSE {result.rmse:.3g}")
    return ax


def standardised_errors(result: Any, *, ax: Axes | None = None, limit: float = 4.0) -> Axes:
    """The histogram of the standardised errors from `cross_validate`, under the standard normal density.

    Errors beyond ±`limit` are counted in the outermost bars, so that no outlier drops out of sight.
    """
    ax = axes_or_new(ax)
    errors = np.asarray(result.standardised, dtype=float)
    errors = np.clip(errors[~np.isnan(errors)], -limit, limit)
    density, edges = np.histogram(errors, np.linspace(-limit, limit, 25), density=True)
    ax.stairs(density, edges, fill=True, color=BLUE, alpha=0.6, label="errors")
    e = np.linspace(-limit, limit, 200)
    ax.plot(e, np.exp(-(e**2) / 2) / np.sqrt(2 * np.pi), color=ORANGE, label="standard normal")
    ax.set(xlim=(-limit, limit), xlabel="Standardised error", ylabel="Density")
    return ax
