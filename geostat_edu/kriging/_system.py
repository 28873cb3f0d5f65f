"""The one kriging system:  Γw + Fμ = γ₀  and  Fᵀw = f₀,  with variance  w·γ₀ + μ·f₀ − γ₀₀.

The bordered matrix has zeros on its diagonal and columns of very different sizes, so it is not solved as it
stands. Four steps turn it into a Cholesky factorisation, which is quicker and shows when a model fails:

1. Make the drift's columns orthonormal: Q = FT. The constraints become Qᵀw = φ, with φ = Tᵀf₀.
2. Write w = Qφ + u. The first part meets the constraints, and u is an authorised combination: u = Pu,
   where P = I − QQᵀ.
3. Multiply the first equation by P, which removes μ: −PΓP u = −r, with r = P(γ₀ − ΓQφ).
4. −PΓP is the covariance of authorised combinations. Adding a multiple of QQᵀ leaves u unchanged and makes
   the matrix positive definite, so it is LLᵀ.

Right-hand sides are rows. A leading axis, where there is one, runs over many small systems at once.
"""

from functools import cached_property

import numpy as np
from scipy.linalg import blas, cholesky, lapack

from .._inputs import Array

_LOST_IN_ROUNDING = 1e-13  # a pivot this small, beside Γ's entries, has hardly a correct digit
_DEPENDENT = 1e-8  # what is left of a drift term that the terms before it already explain


class SingularSystemError(ValueError):
    """Some datum adds nothing, to rounding, to what the others say."""


class System:
    """The factors of Γ (..., n, n) and F (..., n, p). Γ is overwritten.

    `unit` rescales each datum, so that variables in different units weigh alike in the arithmetic.
    """

    def __init__(self, gamma: Array, drift: Array, unit: Array | None = None) -> None:
        self._unit = None if unit is None else unit[..., None, :]
        if unit is not None:
            gamma *= unit[..., :, None] * unit[..., None, :]
        self._basis, self._transform, self._unseen = _orthonormalise(drift, self._unit)  # Qᵀ, T
        self._pull = self._basis @ gamma  # QᵀΓ
        self._core = self._pull @ self._basis.mT  # QᵀΓQ
        self._total_variance = _trace(self._core) - _trace(gamma)  # the trace of −PΓP

        size = np.abs(gamma[..., :1, :]).max(axis=-1, keepdims=True)
        self._size = np.where(size > 0, size, 1.0)
        # −PΓP + size · QQᵀ = QH + HᵀQᵀ − Γ, which takes a single product.
        half = self._pull + (self._size * self._basis - self._core @ self._basis) / 2
        outer = _stack(self._basis, half).mT @ _stack(half, self._basis)
        self._factor = _factorise(np.subtract(outer, gamma, out=gamma), self._size)
        self._remover = _stack(self._basis, self._pull - self._core @ self._basis)

    @property
    def carries_drift(self) -> bool:
        """Whether the sites tell all the drift's terms apart."""
        return not self._unseen.any()

    def reaches(self, f: Array) -> Array:
        """Whether some weights meet Fᵀw = f₀, for each right-hand side."""
        return (np.abs(f @ self._unseen) < 100 * _DEPENDENT).all(axis=-1)

    def solve(self, g: Array, f: Array) -> tuple[Array, Array]:
        """The weights w and multipliers μ for γ₀ = `g` (..., m, n) and f₀ = `f` (..., m, p)."""
        g, phi = self._rescale(g), f @ self._transform
        along = g @ self._basis.mT
        weights = phi @ self._basis - self._backward(self._forward(self._residual(g, along, phi)))
        multipliers = (along - weights @ self._pull.mT) @ self._transform.mT
        return self._rescale(weights), multipliers

    def dual(self, values: Array) -> tuple[Array, Array]:
        """b and c such that the estimate is b·γ₀ + c·f₀: the system solved with the data on the right."""
        return self.solve(values, np.zeros((*values.shape[:-1], self._transform.shape[-1])))

    def reduce(self, g: Array, f: Array) -> tuple[Array, Array]:
        """w·γ₀ + μ·f₀ if the weights were only Qφ, and r. Subtract `gain(r)` for the optimal weights."""
        g, phi = self._rescale(g), f @ self._transform
        along = g @ self._basis.mT
        return np.vecdot(phi, 2 * along - phi @ self._core), self._residual(g, along, phi)

    def gain(self, residual: Array) -> Array:
        """|L⁻¹r|², the variance that u saves. `residual` is overwritten."""
        whitened = self._forward(residual)
        return np.einsum("...n,...n->...", whitened, whitened)

    def inverse_diagonal(self) -> Array:
        """Minus the diagonal of the bordered matrix's inverse: 1 / each datum's leave-one-out variance.

        It is NaN for a datum without which the others cannot carry the drift.
        """
        leverage = (self._basis**2).sum(axis=0)
        diagonal = np.einsum("ij,ij->j", self._inverse, self._inverse) - leverage / self._size
        return self._rescale(self._rescale(np.where(leverage > 1 - 1e-10, np.nan, diagonal)))[0]

    def spread(self, values: Array) -> Array:
        """The data's variance about the least-squares drift, over what the model expects it to be."""
        scaled = self._rescale(values)
        residuals = scaled - scaled @ self._basis.mT @ self._basis
        expected = np.maximum(self._total_variance, _LOST_IN_ROUNDING * self._size[..., 0, 0])
        return np.vecdot(residuals, residuals).mean(axis=-1) / expected

    def _residual(self, g: Array, along: Array, phi: Array) -> Array:
        removed = np.concatenate([along, phi], axis=-1) @ self._remover
        return np.subtract(g, removed, out=removed)

    def _rescale(self, rows: Array) -> Array:
        return rows if self._unit is None else rows * self._unit

    @cached_property
    def _inverse(self) -> Array:
        """L⁻¹. For many targets, multiplying by it is quicker than substituting."""
        return lapack.dtrtri(self._factor, lower=True)[0]

    def _forward(self, rows: Array) -> Array:
        """L⁻¹ times each row, in place."""
        if self._factor.ndim == 2:
            return blas.dtrmm(1.0, self._inverse, rows.T, lower=True, overwrite_b=True).T
        for i in range(rows.shape[-1]):
            rows[..., i] -= np.einsum("bmj,bj->bm", rows[..., :i], self._factor[:, i, :i])
            rows[..., i] /= self._factor[:, i, i, None]
        return rows

    def _backward(self, rows: Array) -> Array:
        """L⁻ᵀ times each row, in place."""
        if self._factor.ndim == 2:
            return blas.dtrsm(1.0, self._factor, rows.T, lower=True, trans_a=True, overwrite_b=True).T
        for i in reversed(range(rows.shape[-1])):
            rows[..., i] -= np.einsum("bmj,bj->bm", rows[..., i + 1 :], self._factor[:, i + 1 :, i])
            rows[..., i] /= self._factor[:, i, i, None]
        return rows


def _orthonormalise(drift: Array, unit: Array | None) -> tuple[Array, Array, Array]:
    """Gram-Schmidt on F's columns. Returns Qᵀ, T, and the combinations of terms that vanish at every site."""
    count, terms = drift.shape[-2:]
    scale = np.ones((1, count)) if unit is None else unit
    floor = _DEPENDENT * np.linalg.norm(scale * (drift.mT != 0), axis=-1)
    # Each row carries its own recipe beside it, so that the same steps build T.
    recipes = np.broadcast_to(np.eye(terms), (*drift.shape[:-2], terms, terms))
    rows = np.concatenate([drift.mT * scale, recipes], axis=-1)
    unseen = np.zeros(recipes.shape)
    for j in range(terms):
        row, earlier = rows[..., j : j + 1, :], rows[..., :j, :]
        for _ in range(2 if j else 0):  # the second pass removes the rounding of the first
            row -= row[..., :count] @ earlier[..., :count].mT @ earlier
        norm = np.linalg.norm(row[..., :count], axis=-1, keepdims=True)
        dependent = norm <= floor[..., j, None, None]
        unseen[..., j] = (row[..., count:] * dependent)[..., 0, :]
        row /= np.where(dependent, np.inf, norm)
    return np.ascontiguousarray(rows[..., :count]), rows[..., count:].mT, unseen


def _factorise(matrix: Array, size: Array) -> Array:
    try:
        if matrix.ndim == 2:
            factor = cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        else:
            factor = np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise SingularSystemError from None
    if not (np.diagonal(factor, axis1=-2, axis2=-1) ** 2 > _LOST_IN_ROUNDING * size[..., 0]).all():
        raise SingularSystemError
    return factor


def _stack(upper: Array, lower: Array) -> Array:
    return np.concatenate([upper, lower], axis=-2)


def _trace(matrix: Array) -> Array:
    return np.einsum("...ii->...", matrix)
