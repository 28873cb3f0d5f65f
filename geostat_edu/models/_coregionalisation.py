"""A joint model for several variables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, require_finite
from ._model import Model, Nested, as_model


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Coregionalisation:
    """The linear model of coregionalisation: γᵢⱼ(h) = Σₛ Bₛ[i, j] γₛ(h).

    Each term is a pair (γₛ, Bₛ). Give γₛ a sill of 1, so that Bₛ holds the direct and cross sills. The model
    is valid when every Bₛ is positive semi-definite, and anything else is refused.

    >>> from geostat_edu import Nugget, Spherical
    >>> model = Coregionalisation(
    ...     (Nugget(1), [[0.35, 5], [5, 250]]),
    ...     (Spherical(1, 0.8), [[0.5, 13], [13, 650]]),
    ... )
    >>> model(2.0).tolist()
    [[0.85, 18.0], [18.0, 900.0]]
    >>> model.direct(1)
    Nugget(sill=250) + Spherical(sill=650, scale=0.8)
    """

    structures: tuple[Model, ...]
    matrices: Array  # (structures, variables, variables)

    def __init__(self, *terms: tuple[Model, ArrayLike]) -> None:
        if not terms or not all(isinstance(term, Sequence) and len(term) == 2 for term in terms):
            raise ValueError(
                "Give pairs of a structure and its matrix: (Spherical(1, 50), [[2, 1], [1, 3]])."
            )
        pairs = [
            (structure, _as_matrix(matrix, model))
            for model, matrix in terms
            for structure in as_model(model, "Each term's structure").structures
        ]
        if len({matrix.shape for _, matrix in pairs}) > 1:
            raise ValueError("The matrices differ in size. Give each one a row and a column a variable.")
        self.__dict__.update(
            structures=tuple(structure for structure, _ in pairs),
            matrices=np.array([matrix for _, matrix in pairs]),
        )
        self.matrices.flags.writeable = False

    @property
    def variables(self) -> int:
        """How many variables the model describes."""
        return self.matrices.shape[1]

    def __call__(self, h: ArrayLike) -> Array:
        """All the direct and cross variograms at the distances h: shape (*h.shape, variables, variables)."""
        return np.einsum("s...,sij->...ij", [structure(h) for structure in self.structures], self.matrices)

    def direct(self, variable: int) -> Model:
        """The variogram of one variable."""
        if not -self.variables <= variable < self.variables:
            raise ValueError(
                f"The model has {self.variables} variables, counted from 0, so no variable {variable}."
            )
        return self.combination(np.eye(self.variables)[variable])

    def combination(self, coefficients: ArrayLike) -> Model:
        """The variogram of αA + βB + ..., given (α, β, ...)."""
        mix = as_numbers(coefficients, "coefficients")
        if mix.shape != (self.variables,):
            raise ValueError(f"coefficients needs {self.variables} numbers, one a variable.")
        sills = np.maximum(mix @ self.matrices @ mix, 0)
        terms = tuple(structure * sill for structure, sill in zip(self.structures, sills, strict=True))
        return Nested(terms) if len(terms) > 1 else terms[0]

    def __repr__(self) -> str:
        terms = zip(self.structures, self.matrices.tolist(), strict=True)
        return f"Coregionalisation({', '.join(map(repr, terms))})"


def _as_matrix(entries: ArrayLike, structure: Model) -> Array:
    name = f"The matrix of {structure}"
    matrix = as_numbers(entries, name)
    require_finite(matrix, name)
    if matrix.ndim != 2 or not matrix.size or matrix.shape != matrix.T.shape:
        raise ValueError(f"{name} must be square, with a row and a column a variable.")
    deviation = np.sqrt(np.abs(np.diag(matrix)))
    deviation[deviation == 0] = 1
    correlation = matrix / np.outer(deviation, deviation)  # so that the units do not matter
    if not np.allclose(correlation, correlation.T, rtol=0, atol=1e-9):
        raise ValueError(f"{name} must be symmetric: give the same cross sill on both sides of the diagonal.")
    if np.linalg.eigvalsh(correlation)[0] < -1e-9 or matrix[np.diag(matrix) == 0].any():
        raise ValueError(
            f"{name} is not positive semi-definite, so some combination of the variables would have a "
            "negative variance. Keep each cross sill within √(sill_A · sill_B), or use fit_coregionalisation."
        )
    return (matrix + matrix.T) / 2
