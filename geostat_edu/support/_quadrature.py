"""The law of the lag X - Y, when X and Y are drawn uniformly in two shapes, as a list of lags and weights.

A mean variogram is a double integral, but γ depends on the lag alone, so half of the variables integrate
out in closed form. What is left is smooth except at lag 0, where γ has a corner, a jump or a logarithm.
Gauss's rule on panels that shrink geometrically towards that lag copes with all three.
"""

from collections.abc import Iterator, Sequence
from functools import cache, reduce

import numpy as np

from .._inputs import Array
from ._shapes import Disc, Point, Shape

Rule = tuple[Array, Array]

# By the number of variables: Gauss points in a panel, equal panels, growth of the graded panels,
# and the smallest panel as a share of the shortest side.
_EFFORT = {1: (10, 32, 1.5, 1e-13), 2: (6, 8, 2.0, 1e-4), 3: (5, 4, 2.5, 1e-2)}
_gauss = cache(np.polynomial.legendre.leggauss)


def lag_rules(a: Shape, b: Shape, ranges: Sequence[float], isotropic: bool) -> Iterator[Rule]:
    """Batches of (lags, weights) whose weights sum to 1 overall. `ranges` are where γ may have a corner."""
    offset = np.subtract(a.centre, b.centre)
    if isinstance(a, Point) and isinstance(b, Point):
        yield offset[None], np.ones(1)
    elif isinstance(a, Disc | Point) and isinstance(b, Disc | Point):
        yield _round_rule(offset, getattr(a, "radius", 0.0), getattr(b, "radius", 0.0))
    elif _aligned(a, b):
        yield _straight_rule(offset, a._edges, b._edges, ranges, isotropic)
    else:
        # No closed form: average the point-to-shape rule, a smooth function, over the slighter shape.
        outer, inner = sorted((a, b), key=lambda shape: (len(shape._edges), shape.measure))
        for point, share in zip(*_points_in(outer), strict=True):
            for lags, weights in lag_rules(Point(point), inner, ranges, isotropic):
                yield lags, share * weights


def _aligned(a: Shape, b: Shape) -> bool:
    """Whether the shapes have straight edges, each parallel or perpendicular to all the others."""
    if isinstance(a, Disc) or isinstance(b, Disc):
        return False
    one, other = _unit(a._edges), _unit(b._edges)
    cosines = np.abs(one @ other.T)
    return bool(np.all((cosines < 1e-9) | (cosines > 1 - 1e-14)))


def _unit(edges: Array) -> Array:
    return edges / np.linalg.norm(edges, axis=1, keepdims=True)


def _panels(edges: Array, order: int) -> Rule:
    nodes, weights = _gauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def _graded(low: float, high: float, peak: float, finest: float, corners: Array, variables: int) -> Rule:
    """Gauss's rule on [low, high], with panels that stop at `corners` and shrink to `finest` at `peak`."""
    order, equal, growth, _ = _EFFORT[variables]
    steps = finest * growth ** np.arange(np.log((high - low) / finest) / np.log(growth))
    edges = np.concatenate([np.linspace(low, high, equal + 1), corners, [peak], peak - steps, peak + steps])
    return _panels(np.unique(edges.clip(low, high)), order)


def _straight_rule(
    offset: Array, edges_a: Array, edges_b: Array, ranges: Sequence[float], isotropic: bool
) -> Rule:
    """Along each axis the lag is the sum of two uniform variables, whose density is a trapezium."""
    own = _unit(edges_a)
    axes = np.vstack([own, *(axis for axis in _unit(edges_b) if np.all(np.abs(own @ axis) < 0.5))])
    lengths = np.array([np.abs(edges @ axes.T).sum(axis=0) for edges in (edges_a, edges_b)])
    shorter, longer = np.sort(lengths, axis=0)
    centres, reach = axes @ offset, (shorter + longer) / 2
    across = offset - centres @ axes
    nearest = np.clip(0, centres - reach, centres + reach)
    gap = np.linalg.norm(across + nearest @ axes)
    finest = max(gap / 2, _EFFORT[len(axes)][3] * longer.min())

    lags, densities = across, []
    for axis, centre, half, short, long, peak in zip(
        axes, centres, reach, shorter, longer, nearest, strict=True
    ):
        corners = np.r_[centre - half + short, centre + half - short, ranges, np.negative(ranges)]
        # An isotropic γ is the same on both sides of 0, so one half of a centred axis is enough.
        low = 0 if isotropic and centre == 0 else centre - half
        t, weights = _graded(low, centre + half, peak, finest, corners, len(axes))
        if short > 1e-9 * long:
            weights = weights * np.minimum(1, (half - np.abs(t - centre)) / short)
        lags = lags[..., None, :] + t[:, None] * axis
        densities.append(weights / weights.sum())
    return lags.reshape(-1, len(offset)), reduce(np.multiply.outer, densities).ravel()


def _round_rule(offset: Array, radius_a: float, radius_b: float) -> Rule:
    """Around the offset, the lag's density at distance r is the area shared by two discs r apart."""
    reach, apart = radius_a + radius_b, float(np.hypot(*offset))
    finest = max((apart - reach) / 2, _EFFORT[2][3] * reach)
    # The shared area varies as a power 3/2 where the circles touch.
    touching = np.add.outer([abs(radius_a - radius_b), reach], reach * np.array([-0.03, -0.005, 0, 0.005]))
    r, radial = _graded(0, reach, min(apart, reach), finest, touching.ravel(), 2)
    turn, angular = _graded(-np.pi, np.pi, 0, finest / reach, np.linspace(-np.pi, np.pi, 17), 2)
    if min(radius_a, radius_b) > 0:
        radial = radial * _lens_area(r, radius_a, radius_b)
    angle = turn + np.arctan2(-offset[1], -offset[0])
    lags = offset + r[:, None, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    weights = np.outer(r * radial, angular).ravel()
    return lags.reshape(-1, 2), weights / weights.sum()


def _lens_area(apart: Array, radius_a: float, radius_b: float) -> Array:
    area = np.zeros_like(apart)
    for own, other in ((radius_a, radius_b), (radius_b, radius_a)):
        angle = np.arccos(np.clip((apart**2 + own**2 - other**2) / (2 * apart * own), -1, 1))
        area += own**2 * (angle - np.sin(2 * angle) / 2)
    return area


def _points_in(shape: Shape) -> Rule:
    """Points of a segment, a rectangle or a disc, weighted to give the mean of a smooth function."""
    if isinstance(shape, Disc):
        r, radial = _panels(np.array([0, shape.radius]), 8)
        angle = np.linspace(0, 2 * np.pi, 18, endpoint=False) + 0.1
        points = (r[:, None, None] * np.column_stack([np.cos(angle), np.sin(angle)])).reshape(-1, 2)
        weights = np.repeat(r * radial, len(angle))
    else:
        sides = len(shape._edges)
        u, along = _panels(np.linspace(-0.5, 0.5, 17 if sides == 1 else 4), 4)
        points = np.stack(np.meshgrid(*[u] * sides), axis=-1).reshape(-1, sides) @ shape._edges
        weights = reduce(np.multiply.outer, [along] * sides).ravel()
    return points + shape.centre, weights / weights.sum()
