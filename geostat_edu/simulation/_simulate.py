"""The one call: check the request, draw without the data, then bend each draw through the data."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._inputs import Array, Indices, Seed, as_survey, finite, one_each, whole_number
from ..kriging import ordinary_kriging, simple_kriging, universal_kriging
from ..kriging._duplicates import first_equal_row
from ..kriging._limit import require_room
from ..kriging._neighbourhood import as_neighbourhood
from ..models import Model, Nugget
from ..models._model import as_model
from ..models._unbounded import has_de_wijs
from ..targets import Blocks, Grid, Targets, as_targets
from . import _normal_scores
from ._unconditional import Method, draw_structures

_MOST_NUMBERS = 100_000_000
_PATH_NEIGHBOURS = 32


def simulate(
    targets: Targets,
    model: Model,
    count: int = 1,
    seed: Seed = None,
    *,
    sites: ArrayLike | None = None,
    values: ArrayLike | None = None,
    mean: float | None = None,
    degree: int | None = None,
    error_variance: ArrayLike = 0.0,
    neighbours: Any = None,
    normal_scores: bool = False,
    method: Method = "auto",
) -> Array:
    """Draws of a Gaussian process with this variogram, as an array of shape (count, *targets).

    **Without data** the draws vary around `mean`, or 0. An unbounded model fixes increments only, so each
    draw then starts from `mean` at the first target.

    **With `sites` and `values`**, which may lie anywhere, a free draw S covers targets and sites together.
    Its misfit at the sites is kriged away::

        Z_c(x) = S(x) + Σ wᵢ(x) (zᵢ − S(xᵢ))

    Each draw passes through the data. Their mean tends to the kriging estimate, and their variance to the
    kriging variance. Kriging is ordinary; simple if `mean` is given; universal if `degree` is.
    `error_variance` and `neighbours` are as in kriging. With `normal_scores=True` the values are replaced by
    their scores and the draws are transformed back: `model`, `mean` and `error_variance` then describe
    the scores.

    `method` says how S is drawn:

    - "cholesky": exact, for up to 8,000 points.
    - "fft": circulant embedding, exact on an evenly spaced `Grid`. Sites between the nodes are then drawn
      from the nodes around them.
    - "turning_bands": any number of points anywhere. The variogram is right to about 1% from the usual
      spacing of the points upwards.
    - "sequential": each point from its 32 nearest (or `neighbours`) along a random path. It errs by a few
      per cent, and by more for very smooth models and the hole effect.
    - "auto": Cholesky up to 2,000 points, then FFT where it applies, then Cholesky up to 4,000 points, and
      otherwise turning bands.

    >>> import geostat_edu as ge
    >>> model = ge.Spherical(sill=4, scale=30)
    >>> simulate(ge.Grid(range(60), range(40)), model, count=3, seed=1).shape
    (3, 40, 60)
    >>> draws = simulate([0, 5, 10], model, count=2000, seed=1, sites=[0, 10], values=[3, 7])
    >>> draws.mean(axis=0).round(1).tolist(), draws.std(axis=0).round(1).tolist()
    ([3.0, 5.0, 7.0], [0.0, 1.0, 0.0])
    """
    count, rng = whole_number(count, "count"), np.random.default_rng(seed)
    mean = None if mean is None else finite(mean, "mean")
    if method not in get_args(Method):
        raise ValueError(f"method must be one of {', '.join(map(repr, get_args(Method)))}, not {method!r}.")
    if (sites is None) != (values is None):
        raise ValueError("Give both sites and values for a conditional simulation, or neither.")
    is_count = isinstance(neighbours, int | np.integer)
    on_path = whole_number(neighbours, "neighbours") if is_count else _PATH_NEIGHBOURS

    if sites is None or values is None:
        options = {
            "degree": degree is not None,
            "error_variance": bool(np.any(error_variance)),
            "normal_scores": normal_scores,
            "neighbours": neighbours is not None and not (is_count and method == "sequential"),
        }
        for name in filter(options.get, options):
            raise ValueError(f"{name} is about the data. Give sites and values too, or leave it out.")
        draws, _ = _free_draws(targets, None, model, count, rng, method, on_path, need_level=True)
        if not model.bounded:
            draws -= draws.reshape(count, -1)[:, 0].reshape((count,) + (1,) * (draws.ndim - 1)).copy()
        return draws + (mean or 0.0)

    sites, values = as_survey(sites, values)
    noise = one_each(error_variance, len(sites), "error_variance")
    krige = _kriging(as_model(model), mean, degree, noise, neighbours)
    if as_neighbourhood(neighbours)._takes_all(len(sites)):  # before the draws, which may take minutes
        require_room(len(sites))
    transform = _normal_scores.normal_scores(values) if normal_scores else None
    # The transform is not linear, so a block is the mean of its points after they are transformed back.
    where = _block_points(targets) if transform and isinstance(targets, Blocks) else targets

    draws, at_sites = _free_draws(
        where, sites, model, count, rng, method, on_path, need_level=mean is not None
    )
    if noise.any():  # the free draw is measured as badly as the truth was
        at_sites += np.sqrt(noise) * rng.standard_normal(at_sites.shape)
    misfit = (transform.scores if transform else values) - at_sites
    draws += np.moveaxis(krige(sites, misfit.T, where).estimate, -1, 0)
    if transform:
        draws = transform.back(draws)
    return _block_means(draws, targets) if isinstance(targets, Blocks) and transform else draws


def _kriging(
    model: Model, mean: float | None, degree: int | None, noise: Array, neighbours: Any
) -> Callable[..., Any]:
    options: dict[str, Any] = {
        "model": model,
        "variance": False,
        "neighbours": neighbours,
        "error_variance": noise,
    }
    if mean is not None and degree is not None:
        raise ValueError("Give mean if the mean is known, or degree if it is an unknown drift, but not both.")
    if mean is not None:
        return partial(simple_kriging, mean=mean, **options)
    if degree is None and model.order < 1:
        return partial(ordinary_kriging, **options)
    return partial(universal_kriging, degree=model.order if degree is None else degree, **options)


def _free_draws(
    targets: Targets,
    sites: Array | None,
    model: Model,
    count: int,
    rng: np.random.Generator,
    method: Method,
    neighbours: int,
    need_level: bool,
) -> tuple[Array, Array]:
    """Unconditional draws at the targets, and the same draws at the sites."""
    dimension = None if sites is None else sites.shape[1]
    if isinstance(targets, Grid):  # before its nodes are listed
        _require_room(count, math.prod(targets.shape))
    wanted, shape = as_targets(_block_points(targets) if isinstance(targets, Blocks) else targets, dimension)
    structures = _continuous_structures(model, wanted.shape[1])
    _require_room(count, len(wanted) + (0 if sites is None else len(sites)))
    # A target that is also a site is one point, with one value.
    points, point_of = _distinct(wanted if sites is None else np.vstack([wanted, sites]))
    all_distinct = point_of[len(wanted) - 1] == point_of[: len(wanted)].max() == len(wanted) - 1
    grid = targets if isinstance(targets, Grid) and all_distinct else None

    draws = draw_structures(structures, points, grid, count, rng, method, neighbours, need_level)
    at_targets = slice(len(wanted)) if all_distinct else point_of[: len(wanted)]
    # The nugget averages out over a block, so the blocks are taken before it is added.
    blocks = _block_means(draws[:, at_targets], targets) if isinstance(targets, Blocks) else None
    if model.nugget:
        draws += rng.normal(0, np.sqrt(model.nugget), draws.shape)
    at_sites = draws[:, point_of[len(wanted) :]]
    return draws[:, at_targets].reshape(count, *shape) if blocks is None else blocks, at_sites


def _require_room(count: int, points: int) -> None:
    if count * points > _MOST_NUMBERS:
        raise ValueError(
            f"{count:,} draws at {points:,} points exceed the limit of {_MOST_NUMBERS:,} numbers. "
            "Use fewer targets, or simulate in batches with different seeds and keep what you need of each."
        )


def _continuous_structures(model: Model, dimension: int) -> list[Model]:
    as_model(model).check_dimension(dimension)
    if has_de_wijs(model):
        raise ValueError(
            "The de Wijs model has no values at points, so it cannot be simulated. "
            "Use Power with a small exponent, which behaves much like it."
        )
    return [term for term in model.structures if not isinstance(term, Nugget) and term != term * 0]


def _distinct(points: Array) -> tuple[Array, Indices]:
    """The distinct points in their order of appearance, and which of them each point is."""
    first = first_equal_row(points)
    kept = first == np.arange(len(points))
    return points[kept], (np.cumsum(kept) - 1)[first]


def _block_points(blocks: Blocks) -> Array:
    return (blocks.centres[:, None] + blocks.offsets).reshape(-1, blocks.centres.shape[1])


def _block_means(draws: Array, blocks: Blocks) -> Array:
    means = (draws.reshape(len(draws), len(blocks.centres), -1) * blocks.shares).sum(axis=2)
    return means.reshape(len(draws), *blocks.shape)
