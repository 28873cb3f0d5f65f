"""Fit a model to experimental variograms by weighted least squares, and choose its family."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from .._inputs import Array
from ..models import Exponential, Matern, Model, Nugget, Power, Spherical
from ._search import Family, assemble, is_anisotropic, plan_search
from ._table import Table, Variograms


@dataclass(frozen=True)
class VariogramFit:
    """A fitted `model`, and its `misfit`: the weighted sum of squares that the fit minimised."""

    model: Model
    misfit: float


def fit_variogram(variogram: Variograms, *families: Family, fixed: str | Collection[str] = ()) -> Model:
    """The model that minimises Σ (N_k / h_k²) (γ̂_k - γ(h_k))², with no negative sill.

    The weights favour well-filled classes and short distances, which matter most to kriging.

    Args:
        variogram: one experimental variogram, or several in different directions. From three directions or
            more the anisotropy is fitted too; two are taken to be its axes.
        families: the structures to add up, each a family (``ge.Spherical``) or a starting model
            (``ge.Nugget(0.1) + ge.Spherical(0.5, 900)``). With none, the first of `compare_families`.
        fixed: parameters of a starting model to leave alone: "nugget", "scale", "exponent", "smoothness",
            "azimuth", "ratio" or "vertical_ratio".

    A structure whose sill comes out as zero is dropped. A practical range lies between the first distance and
    ten times the last; one at the upper limit says that the variogram has not levelled off. A variogram that
    does not rise beyond its own noise gives a pure nugget rather than a range that the data cannot show.

    >>> from geostat_edu import ExperimentalVariogram
    >>> h = np.arange(10.0, 200, 10)
    >>> table = ExperimentalVariogram(h, (Nugget(1) + Spherical(4, 120))(h), np.full(19, 200))
    >>> model = fit_variogram(table, Nugget, Spherical)
    >>> round(model.nugget, 4), round(model.sill, 4), round(model.practical_range, 4)
    (1.0, 5.0, 120.0)
    """
    if not families:
        if fixed:
            raise ValueError("fixed= needs a starting model whose values it can hold.")
        return compare_families(variogram)[0].model
    table = Table(variogram)
    model = _fit(table, families, fixed).model
    # On a flat variogram least squares is free to pick any range, so check that this one was seen.
    first, last = table.distance.min(), table.distance.max()
    seen = first * 1.001 < model.practical_range <= last
    climbs = model(first) < 0.75 * model(last) and not 3 * last < model.practical_range < np.inf
    return model if fixed or seen or climbs or table.rises() else _pure_nugget(table).model


def compare_families(variogram: Variograms, *families: Family) -> list[VariogramFit]:
    """Fit a nugget plus each family in turn, and list the fits from the least misfit to the greatest.

    With no family named, those tried are the ones that krige stably: spherical, exponential and, for smooth
    fields, Matérn of smoothness 3/2; and the power model if the best of these has not levelled off by twice
    the last distance. The Gaussian model is left out, as a slightly small nugget makes its maps overshoot.
    A variogram with no structure gives one fit, the pure nugget.

    >>> from geostat_edu import ExperimentalVariogram
    >>> h = np.arange(10.0, 200, 10)
    >>> table = ExperimentalVariogram(h, Exponential(4, 30)(h), np.full(19, 200))
    >>> type(compare_families(table)[0].model.structures[-1]).__name__
    'Exponential'
    """
    table = Table(variogram)
    if not families and not table.rises():
        return [_pure_nugget(table)]

    def with_nugget(family: Family, fixed: Collection[str] = ()) -> VariogramFit:
        has_nugget = family is Nugget or any(isinstance(s, Nugget) for s in _given_structures(family))
        return _fit(table, [family] if has_nugget else [Nugget, family], fixed)

    fits = [with_nugget(family) for family in families or (Spherical, Exponential)]
    if not families:
        fits.append(with_nugget(Matern(1, table.distance.mean(), 1.5), ["smoothness"]))
        if min(fits, key=lambda fit: fit.misfit).model.practical_range > 2 * table.distance.max():
            fits.append(with_nugget(Power))
    return sorted(fits, key=lambda fit: fit.misfit)


def _given_structures(family: Family) -> Sequence[Model]:
    return family.structures if isinstance(family, Model) else ()


def _fit(table: Table, families: Sequence[Family], fixed: str | Collection[str]) -> VariogramFit:
    """For given shapes the best sills solve a linear problem, so only the shapes are searched for."""
    from scipy.optimize import nnls

    search = plan_search(families, table.distance, table.dimension, fixed, *table.anisotropy())
    if table.lags is None and any(map(is_anisotropic, search.templates)):
        raise ValueError(
            "An anisotropic model cannot be fitted to a variogram that mixes all directions. "
            "Fit it to directional_variograms(sites, values)."
        )
    if not table.gamma.any():
        return _pure_nugget(table)
    free = np.isnan(search.held)
    unknowns = int(free.sum()) + len(search.parameters)
    if len(table.gamma) < unknowns:
        raise ValueError(
            f"{len(table.gamma)} classes cannot determine {unknowns} parameters. "
            "Use a shorter lag, a longer cutoff or a simpler model."
        )
    root_weights = np.sqrt(table.weights)
    root_weights /= np.linalg.norm(root_weights * table.gamma)  # so that tolerances have no unit

    def solve(vector: Array) -> tuple[Array, Array]:
        columns = np.column_stack([root_weights * table.predicted(shape) for shape in search.shapes(vector)])
        amounts = np.nan_to_num(search.held)
        wanted = root_weights * table.gamma
        if free.any():
            sizes = np.linalg.norm(columns[:, free], axis=0) + np.finfo(float).tiny
            shares = nnls(columns[:, free] / sizes, wanted - columns @ amounts)[0]
            amounts[free] = np.where(shares > 1e-12, shares, 0) / sizes
        return amounts, wanted - columns @ amounts

    vector = search.least_squares(lambda vector: solve(vector)[1])
    return _judged(table, assemble(search.shapes(vector), solve(vector)[0]))


def _pure_nugget(table: Table) -> VariogramFit:
    # Weighted by pairs alone, since short distances have nothing more to say than long ones.
    return _judged(table, Nugget(float(np.average(table.gamma, weights=table.pairs))))


def _judged(table: Table, model: Model) -> VariogramFit:
    return VariogramFit(model, float(table.weights @ (table.gamma - table.predicted(model)) ** 2))
