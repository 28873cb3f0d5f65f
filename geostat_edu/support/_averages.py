"""The mean variogram γ̄(A, B), and the functions that are only special cases of it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_sites, positive
from ..models import DeWijs, Model
from ..models._model import as_model
from ._quadrature import lag_rules
from ._shapes import Box, Point, Rectangle, Segment, Shape

Support = Shape | Sequence[Shape] | ArrayLike


def as_shapes(support: Support, name: str) -> list[Shape]:
    """A support as a list of its parts: it is one shape, several shapes, or an array of sites."""
    if isinstance(support, Shape):
        return [support]
    if isinstance(support, list | tuple) and any(isinstance(part, Shape) for part in support):
        for row, part in enumerate(support):
            if not isinstance(part, Shape):
                raise TypeError(
                    f"{name} mixes shapes with {part!r} (row {row}). Write a point as Point(...)."
                )
        return list(support)
    return [Point(site) for site in as_sites(support, name)]  # type: ignore[arg-type]


def pair_means(model: Model, a: list[Shape], b: list[Shape]) -> Array:
    """The matrix of γ̄ between each part of `a` and each part of `b`."""
    if as_model(model).order > 0:
        raise ValueError(f"{model} is a generalised covariance, and these averages need a variogram.")
    dimensions = sorted({shape.dimension for shape in a + b})
    if len(dimensions) > 1:
        raise ValueError(
            f"The supports have {' and '.join(map(str, dimensions))} coordinates, and must agree. "
            "In the plane, write a point as Point((x, y)) and a segment as Segment((x0, y0), (x1, y1))."
        )
    model.check_dimension(dimensions[0])
    logarithmic = any(isinstance(structure, DeWijs) for structure in model.structures)
    if logarithmic and any(isinstance(shape, Point) for shape in set(a) & set(b)):
        raise ValueError(
            "Under de Wijs's model a point has an infinite variance. "
            "Give each sample its true size, as a Segment, Disc, Rectangle or Box."
        )
    if all(isinstance(shape, Point) for shape in a + b):
        return model.between([point.centre for point in a], [point.centre for point in b])

    ranges = [structure.scale for structure in model.structures if hasattr(structure, "scale")]
    # Regular layouts repeat the same pair of shapes at the same offset: integrate it once.
    known: dict[tuple[object, ...], float] = {}

    def mean(one: Shape, other: Shape) -> float:
        offset = np.subtract(one.centre, other.centre)
        key = (
            type(one),
            type(other),
            one._edges.tobytes(),
            other._edges.tobytes(),
            max((*offset,), (*-offset,)),
        )
        if key not in known:
            rules = lag_rules(one, other, ranges, model._isotropic)
            known[key] = sum(float(weights @ model.at_lags(lags)) for lags, weights in rules)
        return known[key]

    return np.array([[mean(one, other) for other in b] for one in a])


def mean_variogram(model: Model, a: Support, b: Support | None = None) -> float:
    """γ̄(A, B): the mean of γ(x - y) as x sweeps A and y sweeps B. With no `b`, it is γ̄(A, A).

    A support is a shape, a list of shapes, or an array of sites; the parts of a list count equally.
    A nugget counts in full, except between a point and itself. The result is good to about nine digits along
    a line and five in the plane or in space, and to about three with a zonal or strongly anisotropic model
    set askew to the shapes, or a hole effect that swings many times within them.

    >>> import geostat_edu as ge
    >>> round(mean_variogram(ge.Linear(1), Segment(0, 3)), 9)
    1.0
    >>> round(mean_variogram(ge.Linear(1), Point((0, 0)), Rectangle(1, 1)), 6)
    0.382598
    """
    parts = as_shapes(a, "a")
    return float(pair_means(model, parts, parts if b is None else as_shapes(b, "b")).mean())


def regularised_variogram(model: Model, support: Shape, lags: ArrayLike) -> Array:
    """The variogram of the averages over a support v: γ_v(h) = γ̄(v, v + h) - γ̄(v, v).

    `lags` holds distances, taken along a segment's own direction and along x for any other shape,
    or else one lag vector in each row.

    >>> import geostat_edu as ge
    >>> regularised_variogram(ge.Linear(1), Segment(0, 1), [0, 0.5, 2]).round(6)
    array([0.      , 0.208333, 1.666667])
    """
    if not isinstance(support, Shape):
        raise TypeError(f"support must be one shape, such as Segment(0, 1), but it is {support!r}.")
    shape = np.shape(lags)[:1]
    vectors = as_sites(lags, "lags")
    if np.ndim(lags) < 2:
        along = (
            support._edges[0] / support.measure
            if isinstance(support, Segment)
            else np.eye(support.dimension)[0]
        )
        vectors = vectors * along
    means = pair_means(model, [support], [support, *(support.moved(vector) for vector in vectors)])[0]
    return np.maximum(means[1:] - means[0], 0).reshape(shape)


def auxiliary_chi(model: Model, length: float, width: float | None = None) -> float:
    """χ(l), the mean of γ between a segment and one of its ends: (1/l) ∫₀ˡ γ(h) dh.

    With a `width` it is χ(l; w), the mean between an l × w rectangle and one of its sides of length w.

    >>> import geostat_edu as ge
    >>> round(auxiliary_chi(ge.Linear(1), 6), 9)
    3.0
    """
    positive(length, "length")
    if width is None:
        return mean_variogram(model, Point((0.0,)), Segment((0.0,), (length,)))
    positive(width, "width")
    return mean_variogram(
        model, Segment((0, 0), (0, width)), Rectangle(length, width, (length / 2, width / 2))
    )


def auxiliary_f(
    model: Model, length: float, width: float | None = None, height: float | None = None
) -> float:
    """F(l), the mean of γ within a segment: (2/l²) ∫₀ˡ (l - h) γ(h) dh; or within a rectangle or a box.

    >>> import geostat_edu as ge
    >>> round(auxiliary_f(ge.Linear(1), 6), 9), round(auxiliary_f(ge.Linear(1), 1, 1), 6)
    (2.0, 0.521405)
    """
    sides = {"length": length, "width": width, "height": height}
    return mean_variogram(model, straight_shape([positive(v, k) for k, v in sides.items() if v is not None]))


def auxiliary_h(model: Model, length: float, width: float) -> float:
    """H(l, w), the mean of γ between a rectangle and one of its corners.

    >>> import geostat_edu as ge
    >>> round(auxiliary_h(ge.Linear(1), 1, 1), 6)
    0.765196
    """
    rectangle = Rectangle(positive(length, "length"), positive(width, "width"))
    return mean_variogram(model, Point((length / 2, width / 2)), rectangle)


def linear_equivalent(support: Support) -> float:
    """The length l of the segment that has the same mean of ln h as the support: ln l - 3/2 = mean of ln h.

    Under de Wijs's model, supports with the same linear equivalent have the same dispersion variance.

    >>> round(linear_equivalent(Rectangle(1, 1)), 3)
    2.004
    """
    return float(np.exp(mean_variogram(DeWijs(1 / 3), support) + 1.5))


def straight_shape(sides: Sequence[float]) -> Shape:
    """The segment, rectangle or box with these sides, centred on the origin."""
    if len(sides) == 1:
        return Segment((-sides[0] / 2,), (sides[0] / 2,))
    return Rectangle(sides[0], sides[1]) if len(sides) == 2 else Box(sides[0], sides[1], sides[2])
