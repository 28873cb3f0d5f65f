"""The spectral density, which Bochner's theorem requires to be nowhere negative."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._inputs import Array, as_numbers, positive, require_finite, whole_number
from ..models import (
    BoundedLinear,
    Cubic,
    DeWijs,
    Exponential,
    Gaussian,
    HoleEffect,
    Linear,
    Matern,
    Model,
    Nugget,
    Power,
    Spherical,
)
from ._search import is_anisotropic
from .validity import function_values


def spectral_density(
    model: Model | Callable[[Array], ArrayLike],
    frequency: ArrayLike,
    dimension: int = 1,
    *,
    reach: float | None = None,
) -> Array:
    """S(ω) = (2π)⁻ᵈ ∫ C(h) cos(ω·h) dh, so that γ(h) = ∫ (1 - cos ω·h) S(ω) dω, in d dimensions.

    `frequency` is |ω|, in radians per unit of distance. The second equation gives unbounded models a density
    too. A nugget spreads its variance over all frequencies, so thinly that it adds nothing here. A model is
    not checked against the dimension: where it is invalid, its density shows it by going negative.

    In place of an isotropic model, give a *covariance* as a function of distance, with the `reach` beyond
    which it is zero or negligible.

    >>> float(spectral_density(Exponential(sill=np.pi, scale=1), 2).round(6))  # 1 / (1 + ω²)
    0.2
    >>> bool(spectral_density(BoundedLinear(1, 1), 7, dimension=2) < 0)
    True
    """
    if whole_number(dimension, "dimension") > 3:
        raise ValueError(f"dimension must be 1, 2 or 3, not {dimension}.")
    given = np.abs(as_numbers(frequency, "frequency"))
    require_finite(given.ravel()[:, None] if given.size else np.zeros(1), "frequency")
    omega = given.ravel()
    if isinstance(model, Model):
        density = np.sum([_of_structure(s, omega, dimension) for s in model.structures], axis=0)
    elif reach is None or isinstance(model, type) or not callable(model):
        raise ValueError(
            "Give a model with its numbers, or a covariance function and reach=, the distance at which it "
            "ends."
        )
    else:
        density = _by_quadrature(model, positive(reach, "reach"), omega, dimension)
    return density.reshape(given.shape)[()]


def _of_structure(model: Model, omega: Array, d: int) -> Array:
    if is_anisotropic(model):
        raise ValueError(f"The density of {model} depends on direction. Give the isotropic model.")
    if isinstance(model, Nugget):
        return np.zeros_like(omega)
    if isinstance(model, Spherical | Cubic | BoundedLinear):
        return _by_quadrature(model.covariance, model.scale, omega, d)
    if isinstance(model, Gaussian):
        a = model.scale
        return np.asarray(model.sill * (a * a / (4 * np.pi)) ** (d / 2) * np.exp(-((a * omega) ** 2) / 4))
    if isinstance(model, Exponential | Matern):
        a, nu = model.scale, getattr(model, "smoothness", 0.5)
        at_zero = model.sill * a**d * math.gamma(nu + d / 2) / (math.gamma(nu) * np.pi ** (d / 2))
        return np.asarray(at_zero * (1 + (a * omega) ** 2) ** -(nu + d / 2))
    if isinstance(model, HoleEffect):
        if d == 3:
            raise ValueError(
                f"In three dimensions {model} has no density: all its variance is at |ω| = 1/scale."
            )
        room = 1 - (model.scale * omega) ** 2
        inside = (
            model.scale / 2 if d == 1 else model.scale**2 / (2 * np.pi * np.sqrt(np.where(room > 0, room, 1)))
        )
        return np.where(room > 0, model.sill * inside, 0.0)
    if isinstance(model, Linear | Power):
        theta = getattr(model, "exponent", 1.0)
        factor = model.slope * theta * 2 ** (theta - 1) / math.gamma(1 - theta / 2)
    elif isinstance(model, DeWijs):  # the limit of 3α (h^θ - 1)/θ as θ tends to 0
        theta, factor = 0.0, 1.5 * model.alpha
    else:
        raise ValueError(f"No spectral density is known for {model}. Give a covariance function and reach=.")
    with np.errstate(divide="ignore"):  # with no sill, the density is infinite at ω = 0
        return np.asarray(factor * math.gamma((d + theta) / 2) / np.pi ** (d / 2) * omega ** -(d + theta))


def _by_quadrature(covariance: Callable[[Array], ArrayLike], reach: float, omega: Array, d: int) -> Array:
    """Integrate over shells of radius h, on which cos(ω·h) averages cos ωh, J₀(ωh) or sin(ωh)/ωh."""
    wave, area = [(np.cos, 2), (special.j0, 2 * np.pi), (lambda x: np.sinc(x / np.pi), 4 * np.pi)][d - 1]
    # Gauss-Legendre panels, short enough to follow the fastest wave.
    panels = 64 + int(reach * omega.max(initial=0) / 2)
    if panels > 100_000:
        raise ValueError(f"frequency reaches {omega.max():g}; keep it below {1e5 / reach:g} for this range.")
    nodes, weights = special.roots_legendre(8)
    h = (np.arange(panels)[:, None] + (nodes + 1) / 2).ravel() * reach / panels
    shells = area * h ** (d - 1) * np.tile(weights, panels) * reach / (2 * panels)
    weighted = function_values(covariance, h, "The covariance") * shells / (2 * np.pi) ** d
    return np.array([weighted @ wave(w * h) for w in omega])
