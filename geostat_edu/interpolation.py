"""Interpolation without probability (chapter 1).

Each method is a set of weights, ẑ(x₀) = Σ w_i z_i, that depends on where the sites are and never on how
the variable behaves. None of them comes with an error bar.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._chunks import CHUNK_ENTRIES, in_chunks
from ._inputs import Array, Indices, as_survey, not_negative, whole_number
from .kriging._drift import drift_exponents
from .kriging._duplicates import first_equal_row
from .targets import Grid, as_targets

__all__ = [
    "Interpolation",
    "TrendSurface",
    "inverse_distance",
    "nearest_neighbour",
    "piecewise_linear",
    "trend_surface",
]

_MOST_WEIGHTS = 250_000_000

# For some targets, a row each: the weights, and the sites that they go to (None for all, in order).
_Rule = Callable[[Array], tuple[Array, Indices | None]]


@dataclass(frozen=True, eq=False)
class Interpolation:
    """The `estimate` at each target and, after `weights=True`, the `weights`, of shape (*targets, n)."""

    estimate: Array
    weights: Array | None


@dataclass(frozen=True, eq=False)
class TrendSurface(Interpolation):
    """Also the `coefficients` of the `terms` (1, x, y, x², xy, y², ...) and the data's `residuals`."""

    coefficients: Array
    terms: tuple[str, ...]
    residuals: Array


def nearest_neighbour(
    sites: ArrayLike, values: ArrayLike, targets: ArrayLike | Grid, *, weights: bool = False
) -> Interpolation:
    """The nearest site has weight 1 and all others 0. The map is flat on each site's Voronoi cell.

    >>> nearest_neighbour([0, 10], [5, 7], [4, 6]).estimate
    array([5., 7.])
    """
    from scipy.spatial import KDTree

    x, z = _distinct_survey(sites, values)
    tree = KDTree(x)

    def rule(points: Array) -> tuple[Array, Indices]:
        return np.ones((len(points), 1)), tree.query(points, k=[1])[1]

    return _weigh(rule, 1, x, z, targets, weights)


def piecewise_linear(
    sites: ArrayLike, values: ArrayLike, targets: ArrayLike | Grid, *, weights: bool = False
) -> Interpolation:
    """Linear on each segment, Delaunay triangle or tetrahedron of sites, and NaN outside them all.

    The d + 1 corners around x₀ take its barycentric weights, which solve Σ w_i x_i = x₀ and Σ w_i = 1.

    >>> piecewise_linear([[0, 0], [4, 0], [0, 4]], [10, 18, 14], [[1, 2]], weights=True).weights
    array([[0.25, 0.25, 0.5 ]])
    """
    x, z = _distinct_survey(sites, values)
    dimension = x.shape[1]
    if np.linalg.matrix_rank(x - x[0], tol=1e-15 * len(x) * abs(x).max()) < dimension:
        raise _no_simplex(dimension)
    rule = _hat_functions(x[:, 0]) if dimension == 1 else _barycentric(x)
    result = _weigh(rule, dimension**2 + 1, x, z, targets, weights)
    if outside := np.isnan(result.estimate).sum():
        warnings.warn(
            f"{outside} of {result.estimate.size} targets lie outside the sites' convex hull, and are NaN. "
            "nearest_neighbour, inverse_distance and kriging all reach beyond it.",
            stacklevel=2,
        )
    return result


def inverse_distance(
    sites: ArrayLike,
    values: ArrayLike,
    targets: ArrayLike | Grid,
    *,
    power: float = 2,
    neighbours: int | None = None,
    weights: bool = False,
) -> Interpolation:
    """w_i = d_i^-p / Σ d_j^-p, with d_i the distance from site i to the target and p the power.

    The sum runs over all sites, or over the nearest `neighbours`. On a site, that site takes all the weight.

    >>> inverse_distance([0, 3], [10, 20], [1], weights=True).weights
    array([[0.8, 0.2]])
    """
    from scipy.spatial import KDTree, distance

    x, z = _distinct_survey(sites, values)
    power = not_negative(power, "power")
    used = len(x) if neighbours is None else min(whole_number(neighbours, "neighbours"), len(x))
    tree = KDTree(x) if used < len(x) else None

    def rule(points: Array) -> tuple[Array, Indices | None]:
        d, index = (
            (distance.cdist(points, x), None) if tree is None else tree.query(points, range(1, used + 1))
        )
        # Relative to the nearest site no power can overflow, and a distance of 0 needs no special formula.
        closeness = np.divide(d.min(axis=1, keepdims=True), d, out=np.ones_like(d), where=d > 0)
        w = closeness**power if power else (closeness > 0).astype(float)
        return w / w.sum(axis=1, keepdims=True), index

    return _weigh(rule, used, x, z, targets, weights)


def trend_surface(
    sites: ArrayLike, values: ArrayLike, targets: ArrayLike | Grid, *, degree: int = 1, weights: bool = False
) -> TrendSurface:
    """The polynomial of this degree that is closest to the data in least squares.

    With F its terms at the sites and f₀ those at the target, the coefficients are (FᵀF)⁻¹Fᵀz and the weights
    F(FᵀF)⁻¹f₀. It does not pass through the data, so sites may repeat.

    >>> line = trend_surface([-1, 4, 3, 10], [6, 0, 1, 12], [0])
    >>> line.terms, line.coefficients.round(6)
    (('1', 'x'), array([2.104839, 0.66129 ]))
    """
    x, z = as_survey(sites, values)
    degree, dimension = whole_number(degree, "degree", minimum=0), x.shape[1]
    if len(x) < (needed := math.comb(degree + dimension, dimension)):
        raise ValueError(
            f"A trend of degree {degree} has {needed} coefficients here, too many for {len(x)} sites. "
            "Lower the degree."
        )
    powers = drift_exponents(dimension, degree)
    # Powers of raw map coordinates differ too little from site to site for the arithmetic to tell them apart.
    centre, unit = x.mean(axis=0), np.where(np.ptp(x, axis=0) > 0, np.ptp(x, axis=0) / 2, 1)

    def terms_at(points: Array) -> Array:
        return (((points - centre) / unit)[:, None, :] ** powers).prod(axis=2)

    u, singular, vt = np.linalg.svd(terms_at(x), full_matrices=False)
    # Sites on a line stray from it by the rounding of their coordinates, which must not pass for a spread.
    if singular[-1] < singular[0] * max(1e-12, 1e-15 * (abs(centre) / unit).max()):
        raise ValueError(
            f"These sites cannot carry a trend of degree {degree}: many such surfaces fit them equally well, "
            "as many planes do through sites on one line. Lower the degree, or add sites elsewhere."
        )
    least_squares = (vt.T / singular) @ u.T  # (FᵀF)⁻¹Fᵀ
    fitted = least_squares @ z
    points, shape = as_targets(targets, dimension)
    if weights:
        _require_room(len(points), len(x))
    parts = in_chunks(lambda rows: terms_at(points[rows]) @ fitted, len(points), CHUNK_ENTRIES // needed)
    return TrendSurface(
        estimate=np.concatenate(parts).reshape(shape),
        weights=(terms_at(points) @ least_squares).reshape(*shape, -1) if weights else None,
        coefficients=_in_raw_coordinates(fitted, powers, centre, unit),
        terms=tuple(_name(term) for term in powers),
        residuals=z - terms_at(x) @ fitted,
    )


def _weigh(
    rule: _Rule, cost: int, x: Array, z: Array, targets: ArrayLike | Grid, keep: bool
) -> Interpolation:
    """Σ w_i z_i at every target, in chunks sized by the `cost` in numbers of one target."""
    points, shape = as_targets(targets, x.shape[1])
    if keep:
        _require_room(len(points), len(x))
    kept = np.zeros((len(points), len(x))) if keep else None

    def work(rows: slice) -> Array:
        w, index = rule(points[rows])
        if kept is not None:
            np.put_along_axis(kept[rows], np.arange(len(x))[None] if index is None else index, w, axis=1)
            kept[rows][np.isnan(w[:, 0])] = np.nan
        return w @ z if index is None else (w * z[index]).sum(axis=1)

    estimate = np.concatenate(in_chunks(work, len(points), CHUNK_ENTRIES // cost))
    return Interpolation(estimate.reshape(shape), None if kept is None else kept.reshape(*shape, -1))


def _hat_functions(x: Array) -> _Rule:
    order = np.argsort(x)
    knots = x[order]

    def rule(points: Array) -> tuple[Array, Indices]:
        right = np.searchsorted(knots, points[:, 0]).clip(1, len(x) - 1)
        share = (points[:, 0] - knots[right - 1]) / (knots[right] - knots[right - 1])
        share[(share < -1e-12) | (share > 1 + 1e-12)] = np.nan
        return np.column_stack([1 - share, share]), order[np.column_stack([right - 1, right])]

    return rule


def _barycentric(x: Array) -> _Rule:
    from scipy.spatial import Delaunay, QhullError

    centre = x.mean(axis=0)
    try:
        mesh = Delaunay(x - centre)
    except QhullError:
        raise _no_simplex(x.shape[1]) from None
    inverse, last_corner = mesh.transform[:, :-1], mesh.transform[:, -1]

    def rule(points: Array) -> tuple[Array, Indices]:
        simplex = mesh.find_simplex(points - centre, tol=1e-10)
        w = np.einsum("mij,mj->mi", inverse[simplex], points - centre - last_corner[simplex])
        w[simplex < 0] = np.nan
        return np.column_stack([w, 1 - w.sum(axis=1)]), mesh.simplices[simplex]

    return rule


def _no_simplex(dimension: int) -> ValueError:
    needed = ("two sites", "three sites that are not on one line", "four sites that are not in one plane")
    return ValueError(
        f"Piecewise-linear interpolation needs {needed[dimension - 1]}. "
        "Add sites, drop a coordinate, or use inverse_distance."
    )


def _name(term: Indices) -> str:
    raised = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
    factors = (
        axis + str(p).translate(raised) * int(p > 1) for axis, p in zip("xyz", term, strict=False) if p
    )
    return "".join(factors) or "1"


def _in_raw_coordinates(fitted: Array, powers: Indices, centre: Array, unit: Array) -> Array:
    """Expand each ((x - centre)/unit)^p by the binomial theorem, and gather the terms in x^q."""
    from scipy.special import comb

    p, q = powers[None, :], powers[:, None]
    return (comb(p, q) * (-centre) ** np.maximum(p - q, 0) / unit**p).prod(axis=2) @ fitted


def _distinct_survey(sites: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    x, z = as_survey(sites, values)
    twin = first_equal_row(x)
    if (repeats := twin != np.arange(len(x))).any():
        row = np.argmax(repeats)
        raise ValueError(
            f"Rows {twin[row]} and {row} of sites are the same place, and a surface cannot pass through two "
            "values there. Average them with ge.average_duplicates, or krige and state a measurement error."
        )
    return x, z


def _require_room(targets: int, sites: int) -> None:
    if targets * sites > _MOST_WEIGHTS:
        raise ValueError(
            f"The weights of {sites:,} sites at {targets:,} targets exceed the limit of {_MOST_WEIGHTS:,} "
            "numbers. Ask for weights at fewer targets; the estimates alone have no such limit."
        )
