"""Products and Cholesky factors, for one large matrix or for a stack of small ones.

LAPACK is quick on a large matrix, but on a small one the call costs more than the arithmetic. So a stack is
kept in Fortran order, with the same entry of every matrix side by side, and each step of the textbook
algorithm is taken for all of them at once.
"""

from functools import cached_property

import numpy as np
from scipy.linalg import blas, lapack

from .._inputs import Array


def product(a: Array, b: Array) -> Array:
    """a @ b."""
    if a.ndim > 2:
        return np.einsum("sij,sjk->sik", a, b, order="F")
    return a @ b


def dot(a: Array, b: Array) -> Array:
    """The scalar product of each row of a with the same row of b."""
    return np.einsum("...n,...n->...", a, b)


class OneFactor:
    """The lower triangle L with LLᵀ = leftᵀ right − gamma, which takes gamma's place in memory.

    If there is none, `diagonal` is NaN.
    """

    def __init__(self, left: Array, right: Array, gamma: Array) -> None:
        matrix = (
            blas.dgemm(1.0, left.T, right, beta=-1.0, c=gamma.T, overwrite_c=True)
            if len(left)
            else np.negative(gamma, out=gamma).T
        )
        self._lower, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True)
        self.diagonal = np.diag(self._lower) * (np.nan if failed else 1)

    def forward(self, rows: Array) -> Array:
        """L⁻¹ times each row, in place. For many rows, a product is quicker than substitution."""
        return blas.dtrmm(1.0, self._inverse, rows.T, lower=True, overwrite_b=True).T

    def backward(self, rows: Array) -> Array:
        """L⁻ᵀ times each row, in place."""
        return blas.dtrsm(1.0, self._lower, rows.T, lower=True, trans_a=True, overwrite_b=True).T

    def inverse_diagonal(self) -> Array:
        """The diagonal of (LLᵀ)⁻¹."""
        return dot(self._inverse.T, self._inverse.T)

    @cached_property
    def _inverse(self) -> Array:
        return lapack.dtrtri(self._lower, lower=True)[0]


class StackedFactors:
    """`OneFactor` for each of a stack of matrices, a column at a time."""

    def __init__(self, left: Array, right: Array, gamma: Array) -> None:
        lower = self._lower = gamma
        with np.errstate(all="ignore"):  # a failure shows in the diagonal
            for j in range(gamma.shape[-1]):
                column = np.einsum("ski,sk->si", left[:, :, j:], right[:, :, j], order="F")
                column -= gamma[:, j:, j]
                column -= np.einsum("sik,sk->si", lower[:, j:, :j], lower[:, j, :j], order="F")
                np.multiply(column, 1 / np.sqrt(column[:, :1]), out=lower[:, j:, j])
        self.diagonal = np.diagonal(lower, axis1=1, axis2=2)

    def forward(self, rows: Array) -> Array:
        for i in range(rows.shape[-1]):
            known = np.einsum("smj,sj->sm", rows[..., :i], self._lower[:, i, :i])
            rows[..., i] = (rows[..., i] - known) / self.diagonal[:, i, None]
        return rows

    def backward(self, rows: Array) -> Array:
        for i in reversed(range(rows.shape[-1])):
            known = np.einsum("smj,sj->sm", rows[..., i + 1 :], self._lower[:, i + 1 :, i])
            rows[..., i] = (rows[..., i] - known) / self.diagonal[:, i, None]
        return rows
