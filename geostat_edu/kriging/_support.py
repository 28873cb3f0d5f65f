"""What is observed or wanted (points, blocks, displaced sites), and the mean variogram between two such."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._inputs import Array, Indices, Mask
from ..models import Model, Nugget
from ..targets import Blocks, Grid, Targets, as_targets

_NODES_PER_AXIS = {1: 32, 2: 6, 3: 4}  # of the Gauss-Hermite rule for a displaced site


@dataclass(frozen=True)
class Clouds:
    """A table of shapes, each a weighted cloud of offsets from a centre."""

    offsets: Array  # (shapes, q, d)
    shares: Array  # (shapes, q)
    is_point: Mask  # (shapes,)


@dataclass(frozen=True)
class Supports:
    """An array of supports. It is indexed and broadcast as a NumPy array is."""

    axes: tuple[Array, ...]  # the centres, one array a coordinate
    covariates: tuple[Array, ...] = ()  # the external drift there
    mix: tuple[Array, ...] = ()  # with several variables, the coefficient of each
    clouds: Clouds | None = None  # None for points
    cloud: Indices | None = None  # each support's row in `clouds`

    @classmethod
    def of(cls, where: Targets, dimension: int | None, name: str) -> tuple["Supports", tuple[int, ...]]:
        """The supports of points, a grid or blocks, and the shape of a result on them."""
        if not isinstance(where, Blocks):
            points, shape = as_targets(where, dimension, name)
            return cls(tuple(np.ascontiguousarray(points.T))), shape
        centres, _ = cls.of(where.centres, dimension, name)
        clouds = Clouds(where.offsets, where.shares, np.zeros(len(where.offsets), dtype=bool))
        return replace(
            centres, clouds=clouds, cloud=np.arange(len(centres)) % len(where.offsets)
        ), where.shape

    @classmethod
    def joined(cls, parts: "list[Supports]") -> "Supports":
        """One list of supports out of one for each variable."""
        variable = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        axes = tuple(map(np.concatenate, zip(*(part.axes for part in parts), strict=True)))
        joined = cls(axes, mix=tuple(np.eye(len(parts))[:, variable]))
        if all(part.clouds is None for part in parts):
            return joined
        width = max(part.points_each for part in parts)
        offsets = np.zeros((len(joined), width, len(axes)))
        shares, is_point = np.zeros((len(joined), width)), np.zeros(len(joined), dtype=bool)
        for index, part in enumerate(parts):
            rows, columns = variable == index, slice(part.points_each)
            offsets[rows, columns], shares[rows, columns], is_point[rows] = part.spread()
        return replace(joined, clouds=Clouds(offsets, shares, is_point), cloud=np.arange(len(joined)))

    def displaced(self, deviation: Array) -> "Supports":
        """These points, each moved by a normal error of the given deviation along every axis."""
        dimension = len(self.axes)
        nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES_PER_AXIS[dimension])
        shares = Grid(*[weights / weights.sum()] * dimension).points.prod(axis=1)
        sizes, cloud = np.unique(deviation, return_inverse=True)
        offsets = sizes[:, None, None] * Grid(*[nodes] * dimension).points
        return replace(
            self, clouds=Clouds(offsets, np.tile(shares, (len(sizes), 1)), sizes == 0), cloud=cloud
        )

    def __len__(self) -> int:
        return len(self.axes[0])

    def __getitem__(self, index: Any) -> "Supports":
        return Supports(
            tuple(axis[index] for axis in self.axes),
            tuple(covariate[index] for covariate in self.covariates),
            tuple(coefficient[index] for coefficient in self.mix),
            self.clouds,
            None if self.cloud is None else self.cloud[index],
        )

    @property
    def centres(self) -> Array:
        return np.stack(self.axes, axis=-1)

    @property
    def points_each(self) -> int:
        return 1 if self.clouds is None else self.clouds.offsets.shape[1]

    def spread(self) -> tuple[Array, Array, Mask]:
        """Offsets (..., q, d), shares (..., q) and which supports are points, ready to broadcast."""
        if self.clouds is None:
            return np.zeros((1, len(self.axes))), np.ones(1), np.array(True)
        rows: Any = 0 if len(self.clouds.offsets) == 1 else self.cloud
        return self.clouds.offsets[rows], self.clouds.shares[rows], self.clouds.is_point[rows]


def mean_gamma(model: Model, a: Supports, b: Supports) -> Array:
    """γ̄(a, b): the mean of γ between a point of one support and a point of the other."""
    lags = [x - y for x, y in zip(a.axes, b.axes, strict=True)]
    if a.clouds is None and b.clouds is None:
        return model._at_lags(lags)
    if a.points_each > b.points_each:
        return mean_gamma(model, b, a)  # loop over the smaller cloud
    (a_offsets, a_shares, a_is_point), (b_offsets, b_shares, b_is_point) = a.spread(), b.spread()

    # Two points of a block almost never coincide, so the nugget counts in full unless both are one point.
    same_point = a_is_point & b_is_point & np.all([lag == 0 for lag in lags], axis=0)
    mean = model.nugget * ~same_point
    continuous = [structure for structure in model.structures if not isinstance(structure, Nugget)]
    for i in range(a.points_each):
        shift = a_offsets[..., i, None, :] - b_offsets
        shifted = [lag[..., None] + shift[..., axis] for axis, lag in enumerate(lags)]
        for structure in continuous:
            mean += a_shares[..., i] * np.einsum("...q,...q->...", structure._at_lags(shifted), b_shares)
    return np.asarray(mean)


@dataclass(frozen=True)
class Gamma:
    """The entries of Γ, γ₀ and γ₀₀, for one variable or several.

    Weights that sum to 1 cancel any constant added to γ. When they need not (simple kriging, or when only a
    part of Z is wanted), `from_sill` puts γ − sill = −C in its place, and the same system serves.
    """

    models: tuple[Model, ...]
    matrices: Array | None = None  # with several variables, the sills of each model
    from_sill: bool = False

    def __call__(self, a: Supports, b: Supports) -> Array:
        total = None
        for index, model in enumerate(self.models):
            term = mean_gamma(model, a, b)
            if self.from_sill:
                term -= sum(structure.sill for structure in model.structures if structure.bounded)
            if self.matrices is not None:
                term *= sum(
                    x * np.tensordot(row, b.mix, 1)
                    for x, row in zip(a.mix, self.matrices[index], strict=True)
                )
            total = term if total is None else total + term
        return np.zeros(np.broadcast(a.axes[0], b.axes[0]).shape) if total is None else total
