"""Fit the linear model of coregionalisation to all the direct and cross variograms at once."""

from collections.abc import Collection
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, as_numbers, as_sites, as_values
from ..models import Coregionalisation, Nugget, Spherical
from ._search import Family, is_anisotropic, plan_search
from ._table import Table
from .experimental import cross_variogram


def fit_coregionalisation(
    sites: ArrayLike,
    variables: ArrayLike,
    *families: Family,
    lag: float | None = None,
    cutoff: float | None = None,
    fixed: str | Collection[str] = (),
) -> Coregionalisation:
    """The valid model Γ(h) = Σ B_s g_s(h) that best fits the matrices Γ̂_k of direct and cross variograms.

    It minimises Σ (N_k / h_k²) ‖Γ̂_k - Γ(h_k)‖², with each variable in units of its own variogram's mean so
    that none dominates. Every B_s is kept positive semi-definite, which fitting the variograms one by one
    does not ensure.

    Args:
        sites: where all the variables were measured. If some were also measured elsewhere, leave those out.
        variables: a list with one array of values for each variable, or a table with a column for each.
        families, fixed: the structures g_s, as in `fit_variogram`; by default a nugget and a spherical.
        lag, cutoff: as in `experimental_variogram`.

    >>> generator = np.random.default_rng(1)
    >>> a, noise = generator.normal(size=(2, 500))
    >>> model = fit_coregionalisation(np.arange(500), [a, noise - 2 * a], Nugget)
    >>> (model.matrices[0] / a.var()).round()
    array([[ 1., -2.],
           [-2.,  5.]])
    """
    sites = as_sites(sites)
    columns = _as_columns(variables, len(sites))
    count = len(columns)
    if not count:
        raise ValueError("variables is empty. Give one array for each variable: [cadmium, zinc].")
    variograms = {
        (i, j): cross_variogram(sites, columns[i], columns[j], lag, cutoff)
        for i, j in combinations_with_replacement(range(count), 2)
    }
    table = Table(variograms[0, 0])
    gamma = np.empty((len(table.distance), count, count))
    for (i, j), variogram in variograms.items():
        gamma[:, i, j] = gamma[:, j, i] = variogram.gamma
    spreads = np.sqrt(np.average(gamma, axis=0, weights=table.pairs).diagonal())
    if not spreads.all():
        raise ValueError(
            f"Variable {spreads.argmin()} is constant, so it says nothing of the others. Leave it out."
        )
    units = np.outer(spreads, spreads)

    search = plan_search(families or (Nugget, Spherical), table.distance, sites.shape[1], fixed)
    if any(map(is_anisotropic, search.templates)) or not np.isnan(search.held).all():
        raise ValueError("fit_coregionalisation takes isotropic structures, and cannot hold a nugget fixed.")
    if len(gamma) < len(search.templates) + len(search.parameters):
        raise ValueError(
            f"{len(gamma)} classes are too few for this model. Use a shorter lag or a longer cutoff."
        )
    if not (fixed or any(Table(variograms[i, i]).rises() for i in range(count))):
        return Coregionalisation((Nugget(1), np.average(gamma, axis=0, weights=table.pairs)))
    root_weights = np.sqrt(table.weights / table.weights.sum())
    wanted = root_weights[:, None, None] * gamma / units

    def solve(vector: Array) -> tuple[Array, Array]:
        shapes = np.array([root_weights * shape(table.distance) for shape in search.shapes(vector)])
        matrices = _valid_matrices(shapes, wanted)
        return matrices, (wanted - np.tensordot(shapes.T, matrices, 1)).ravel()

    vector = search.least_squares(lambda vector: solve(vector)[1])
    return Coregionalisation(*zip(search.shapes(vector), solve(vector)[0] * units, strict=True))


def _valid_matrices(shapes: Array, wanted: Array) -> Array:
    """The positive semi-definite B_s that bring Σ_s shapes[s, k] B_s closest to wanted[k].

    Plain least squares is the answer when it happens to be valid. Otherwise take one structure at a time: fit
    its matrix to what the others leave, and set its negative eigenvalues to zero. The problem is convex.
    """
    overlaps, projections = shapes @ shapes.T, np.tensordot(shapes, wanted, 1)
    free = np.tensordot(np.linalg.pinv(overlaps, hermitian=True), projections, 1)
    matrices = np.array([_nearest_valid(matrix) for matrix in free])
    for _ in range(200):
        before = matrices.copy()
        for s, overlap in enumerate(overlaps):
            left_over = projections[s] - (matrices.T @ overlap)
            matrices[s] = _nearest_valid(matrices[s] + left_over / overlap[s])
        if abs(matrices - before).max() <= 1e-10 * abs(matrices).max():
            break
    return matrices


def _nearest_valid(matrix: Array) -> Array:
    eigenvalues, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * np.maximum(eigenvalues, 0) @ vectors.T)


def _as_columns(variables: ArrayLike, count: int) -> list[Array]:
    if isinstance(variables, list | tuple) and len(variables) != count:
        return [as_values(variable, count, f"variables[{i}]") for i, variable in enumerate(variables)]
    table = as_numbers(variables, "variables")
    if table.ndim != 2:
        raise ValueError("variables must be a list of arrays, one for each variable: [cadmium, zinc].")
    return list(as_values(table if len(table) == count else table.T, count, "variables", columns=True).T)
