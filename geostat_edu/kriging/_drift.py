"""The columns of F: polynomials in the coordinates, and external variables."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.special import comb

from .._inputs import Array, Indices
from ._support import Supports


def drift_exponents(dimension: int, degree: int, covariates: int = 0) -> Indices:
    """A row of exponents for each term: 1, x, y, x², xy, y² ..., then the external variables.

    Degree −1 has no term at all, which is simple kriging.
    """
    variables = dimension + covariates
    products = [
        np.bincount(np.array(factors, dtype=int), minlength=variables)
        for total in range(degree + 1)
        for factors in itertools.combinations_with_replacement(range(dimension), total)
    ]
    return np.array([*products, *np.eye(variables)[dimension:]], dtype=np.intp).reshape(-1, variables)


def term_names(exponents: Indices, dimension: int) -> tuple[str, ...]:
    names = [*"xyz"[:dimension], *(f"drift[{k}]" for k in range(exponents.shape[1] - dimension))]
    return tuple(
        " ".join(
            name if power == 1 else f"{name}^{power}" for name, power in zip(names, row, strict=True) if power
        )
        or "1"
        for row in exponents
    )


@dataclass(frozen=True)
class Drift:
    """The drift's terms, in coordinates centred on one set of sites and scaled to their extent.

    The terms span the same functions as raw ones, but x² at x = 500,000 no longer swallows every digit.
    """

    exponents: Indices
    origin: Array  # (variables, ..., 1)
    extent: Array

    @classmethod
    def around(cls, sites: Supports, exponents: Indices) -> "Drift":
        if not exponents.any():
            return cls(exponents, np.zeros((exponents.shape[1], 1)), np.ones((exponents.shape[1], 1)))
        variables = np.array([*sites.axes, *sites.covariates])
        origin = variables.mean(axis=-1, keepdims=True)
        # A spread that is only the rounding of large coordinates must not be blown up into a signal.
        magnitude = np.abs(variables).max(axis=-1, keepdims=True)
        magnitude[: len(sites.axes)] = magnitude[: len(sites.axes)].max(axis=0)
        extent = np.maximum(np.abs(variables - origin).max(axis=-1, keepdims=True), 1e-6 * magnitude)
        return cls(exponents, origin, np.where(extent > 0, extent, 1.0))

    def __call__(self, where: Supports) -> Array:
        """The mean of each term over each support: shape (..., p). Each variable has terms of its own."""
        terms = np.ones((*where.axes[0].shape, len(self.exponents)), order="F")
        if self.exponents.any():
            offsets, shares, _ = where.spread()
            shifts = [*np.moveaxis(offsets, -1, 0), *[0.0] * len(where.covariates)]
            scaled = [
                ((variable - origin)[..., None] + shift) / extent[..., None]
                for variable, shift, origin, extent in zip(
                    (*where.axes, *where.covariates), shifts, self.origin, self.extent, strict=True
                )
            ]
            for column, powers in enumerate(self.exponents):
                product = shares
                for axis in np.flatnonzero(powers):
                    product = product * scaled[axis] ** powers[axis]
                terms[..., column] = product.sum(axis=-1)
        if not where.mix:
            return terms
        return np.concatenate([terms * coefficient[..., None] for coefficient in where.mix], axis=-1)

    def to_raw(self, coefficients: Array) -> Array:
        """Rows of coefficients for these terms, as coefficients of the raw ones (the binomial theorem)."""
        change = np.ones((len(self.exponents),) * 2)
        for powers, origin, extent in zip(self.exponents.T, self.origin, self.extent, strict=True):
            mine, raw = powers[:, None], powers[None, :]
            shifted = (-origin[..., None]) ** np.maximum(mine - raw, 0)
            change = change * comb(mine, raw) * shifted / extent[..., None] ** mine
        variables = coefficients.shape[-1] // max(len(self.exponents), 1)
        parts = np.split(coefficients, max(variables, 1), axis=-1)
        return np.concatenate([part @ change for part in parts], axis=-1)
