"""The one kriging system:  Γw + Fμ = γ₀  and  Fᵀw = f₀,  with variance  w·γ₀ + μ·f₀ − γ₀₀.

The bordered matrix has zeros on its diagonal and columns of very different sizes, so it is not solved as it
stands. Four steps turn it into a Cholesky factorisation, which is quicker and shows when a model fails:

1. Make the drift's columns orthonormal: Q = FT. The constraints become Qᵀw = φ, with φ = Tᵀf₀.
2. Write w = Qφ + u. The first part meets the constraints, and u is an authorised combination: u = Pu,
   where P = I − QQᵀ.
3. Multiply the first equation by P, which removes μ: −PΓP u = −r, with r = P(γ₀ − ΓQφ).
4. −PΓP is the covariance of authorised combinations. Adding a multiple of QQᵀ leaves u unchanged and makes
   the matrix positive definite, so it is LLᵀ.

Right-hand sides are rows. A leading axis, where there is one, runs over many small systems at once;
`_algebra.py` does the arithmetic either way.
"""

import numpy as np

from .._inputs import Array, Mask
from ._algebra import OneFactor, StackedFactors, dot, product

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
        self._pull = product(self._basis, gamma)  # QᵀΓ
        self._core = product(self._pull, self._basis.mT)  # QᵀΓQ
        self._total_variance = _trace(self._core) - _trace(gamma)  # the trace of −PΓP

        size = np.abs(gamma[..., :1, :]).max(axis=-1, keepdims=True)
        self._size = np.where(size > 0, size, 1.0)
        # −PΓP + size · QQᵀ = QH + HᵀQᵀ − Γ, which takes a single product.
        within = product(self._core, self._basis)
        half = self._pull + (self._size * self._basis - within) / 2
        factorise = OneFactor if gamma.ndim == 2 else StackedFactors
        self._factor = factorise(_stack(self._basis, half), _stack(half, self._basis), gamma)
        if not (self._factor.diagonal > np.sqrt(_LOST_IN_ROUNDING * self._size[..., 0])).all():
            raise SingularSystemError
        self._remover = _stack(self._basis, self._pull - within)

    @property
    def carries_drift(self) -> bool:
        """Whether the sites tell all the drift's terms apart."""
        return not self._unseen.any()

    def reaches(self, f: Array) -> Mask:
        """Whether some weights meet Fᵀw = f₀, for each right-hand side."""
        return np.asarray((np.abs(product(f, self._unseen)) < 100 * _DEPENDENT).all(axis=-1))

    def solve(self, g: Array, f: Array) -> tuple[Array, Array]:
        """The weights w and multipliers μ for γ₀ = `g` (..., m, n) and f₀ = `f` (..., m, p)."""
        g, phi = self._rescale(g), product(f, self._transform)
        along = product(g, self._basis.mT)
        whitened = self._factor.forward(self._residual(g, along, phi))
        weights = product(phi, self._basis) - self._factor.backward(whitened)
        multipliers = product(along - product(weights, self._pull.mT), self._transform.mT)
        return self._rescale(weights), multipliers

    def dual(self, values: Array) -> tuple[Array, Array]:
        """b and c such that the estimate is b·γ₀ + c·f₀: the system solved with the data on the right."""
        return self.solve(values, np.zeros((*values.shape[:-1], self._transform.shape[-1]), order="F"))

    def reduce(self, g: Array, f: Array) -> tuple[Array, Array]:
        """w·γ₀ + μ·f₀ if the weights were only Qφ, and r. Subtract `gain(r)` for the optimal weights."""
        g, phi = self._rescale(g), product(f, self._transform)
        along = product(g, self._basis.mT)
        return dot(phi, 2 * along - product(phi, self._core)), self._residual(g, along, phi)

    def gain(self, residual: Array) -> Array:
        """|L⁻¹r|², the variance that u saves. `residual` is overwritten."""
        whitened = self._factor.forward(residual)
        return dot(whitened, whitened)

    def inverse_diagonal(self) -> Array:
        """Minus the diagonal of the bordered matrix's inverse: 1 / each datum's leave-one-out variance.

        It is NaN for a datum without which the others cannot carry the drift.
        """
        assert isinstance(self._factor, OneFactor)
        leverage = (self._basis**2).sum(axis=0)
        diagonal = self._factor.inverse_diagonal() - leverage / self._size
        return self._rescale(self._rescale(np.where(leverage > 1 - 1e-10, np.nan, diagonal)))[0]

    def spread(self, values: Array) -> Array:
        """The data's variance about the least-squares drift, over what the model expects it to be."""
        scaled = self._rescale(values)
        residuals = scaled - product(product(scaled, self._basis.mT), self._basis)
        expected = np.maximum(self._total_variance, _LOST_IN_ROUNDING * self._size[..., 0, 0])
        return dot(residuals, residuals).mean(axis=-1) / expected

    def _residual(self, g: Array, along: Array, phi: Array) -> Array:
        removed = product(np.concatenate([along, phi], axis=-1), self._remover)
        return np.subtract(g, removed, out=removed)

    def _rescale(self, rows: Array) -> Array:
        return rows if self._unit is None else rows * self._unit


def tells_terms_apart(drift: Array, unit: Array | None) -> bool:
    """`System.carries_drift` from F alone, for data too many to share one system."""
    return not _orthonormalise(drift, None if unit is None else unit[None])[2].any()


def _orthonormalise(drift: Array, unit: Array | None) -> tuple[Array, Array, Array]:
    """Gram-Schmidt on F's columns. Returns Qᵀ, T, and the combinations of terms that vanish at every site."""
    count, terms = drift.shape[-2:]
    scale = np.ones((1, count)) if unit is None else unit
    floor = _DEPENDENT * np.linalg.norm(scale * (drift.mT != 0), axis=-1)
    # Each row carries its own recipe beside it, so that the same steps build T.
    recipes = np.broadcast_to(np.eye(terms), (*drift.shape[:-2], terms, terms))
    rows = np.asfortranarray(np.concatenate([drift.mT * scale, recipes], axis=-1))
    unseen = np.zeros(recipes.shape, order="F")
    for j in range(terms):
        row, earlier = rows[..., j : j + 1, :], rows[..., :j, :]
        for _ in range(2 if j else 0):  # the second pass removes the rounding of the first
            row -= product(product(row[..., :count], earlier[..., :count].mT), earlier)
        norm = np.linalg.norm(row[..., :count], axis=-1, keepdims=True)
        dependent = norm <= floor[..., j, None, None]
        unseen[..., j] = (row[..., count:] * dependent)[..., 0, :]
        row /= np.where(dependent, np.inf, norm)
    return rows[..., :count], rows[..., count:].mT, unseen


def _stack(upper: Array, lower: Array) -> Array:
    return np.concatenate([upper, lower], axis=-2)


def _trace(matrix: Array) -> Array:
    return np.einsum("...ii->...", matrix)
