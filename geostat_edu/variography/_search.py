"""What a fit may change in a model, written as a vector that an optimiser can move.

A model is Σ c_s g_s(h). The amounts c_s (sills and slopes) enter linearly, and each fit finds them in
its own way. This module looks after the rest: the shapes g_s.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, fields, replace
from functools import reduce
from itertools import product
from operator import add
from typing import Any

import numpy as np

from .._inputs import Array
from ..models import Model, Nugget, Zonal

Family = type[Model] | Model

_FIXABLE = ("nugget", "scale", "exponent", "smoothness", "azimuth", "ratio", "vertical_ratio")
_AMOUNTS = ("sill", "slope", "alpha")
# Data say nothing of a range far beyond their longest distance, so the search stops at this multiple.
LONGEST_RANGE = 10


@dataclass(frozen=True)
class _Parameter:
    """A positive parameter is searched through its logarithm; an azimuth, in radians."""

    name: str
    structures: tuple[int, ...]
    guesses: Sequence[float]
    bounds: tuple[float, float]
    unit: float = 1.0
    only_guesses: bool = False

    def encode(self, value: float) -> float:
        return float(np.radians(value) if self.name == "azimuth" else np.log(value / self.unit))

    def decode(self, number: float) -> float:
        if self.only_guesses:
            return min(self.guesses, key=lambda guess: abs(self.encode(guess) - number))
        return float(np.degrees(number) % 180 if self.name == "azimuth" else np.exp(number) * self.unit)


@dataclass(frozen=True)
class Search:
    """Structures of amount 1, the parameters free to move, and the amounts held fixed (NaN where free)."""

    templates: tuple[Model, ...]
    parameters: tuple[_Parameter, ...]
    held: Array

    def shapes(self, vector: Array) -> list[Model]:
        changes: list[dict[str, float]] = [{} for _ in self.templates]
        for parameter, number in zip(self.parameters, vector, strict=True):
            for index in parameter.structures:
                changes[index][parameter.name] = parameter.decode(number)
        return [_changed(template, change) for template, change in zip(self.templates, changes, strict=True)]

    @property
    def bounds(self) -> Array:
        """Shape (2, parameters): the lower bounds, then the upper."""
        return np.array([[p.encode(limit) for limit in p.bounds] for p in self.parameters]).reshape(-1, 2).T

    def starts(self, most: int) -> Array:
        """Every combination of the parameters' guesses, or an arbitrary but repeatable `most` of them."""
        guesses = [[p.encode(guess) for guess in p.guesses] for p in self.parameters]
        if np.prod([len(g) for g in guesses], dtype=float) <= most:
            vectors = np.array(list(product(*guesses)))
        else:
            generator = np.random.default_rng(0)
            vectors = np.column_stack([generator.choice(g, most) for g in guesses])
        return np.clip(vectors, *self.bounds)

    def least_squares(self, residuals: Callable[[Array], Array]) -> Array:
        """The vector of least squared residuals. There are local minima, so several starts are refined."""
        from scipy.optimize import least_squares

        starts = sorted(self.starts(120), key=lambda vector: np.sum(residuals(vector) ** 2))
        if not self.parameters:
            return np.empty(0)
        fits = [
            least_squares(
                residuals, start, bounds=self.bounds, ftol=1e-12, xtol=1e-10, gtol=1e-13, max_nfev=60
            )
            for start in starts[:3]
        ]
        return np.asarray(min(fits, key=lambda fit: fit.cost).x)


def plan_search(
    families: Sequence[Family],
    distances: Array,
    dimension: int | None,
    fixed: str | Collection[str] = (),
    anisotropy: Collection[str] = (),
    axes: Sequence[float] = (),
) -> Search:
    """Decide what moves, between which bounds and from which guesses.

    `distances` are those that the data cover, and `anisotropy` names the parameters of direction that they
    can tell; if the azimuth is not among them, `axes` may list the only values to try for it. Structures
    share one anisotropy, unless some start with their own: then only those turn.
    """
    fixed = {fixed} if isinstance(fixed, str) else set(fixed)
    if unknown := fixed - set(_FIXABLE):
        raise ValueError(f"fixed= takes names among {', '.join(_FIXABLE)}; not {sorted(unknown)}.")
    entries = [entry for family in families for entry in _structures(family)]
    templates = tuple(_changed(structure, {_amount_name(structure): 1.0}) for structure, _ in entries)
    held = np.full(len(entries), np.nan)
    parameters, sharing = [], []
    turning = [name for name in anisotropy if name not in fixed]
    for index, (structure, given) in enumerate(entries):
        if dimension is not None:
            templates[index].check_dimension(dimension)
        is_nugget = isinstance(structure, Nugget)
        own = ["nugget"] if is_nugget else [name for name in _FIXABLE[1:4] if name in _names(structure)]
        if not given and (unset := fixed.intersection(own)):
            raise ValueError(
                f"fixed= holds the {unset.pop()} at its starting value, but {type(structure).__name__} has "
                "none: "
                f"pass a model, ge.{type(structure).__name__}(...), in place of the family."
            )
        if is_nugget:
            held[index] = structure.sill if "nugget" in fixed else np.nan
            continue
        parameters += [_shape(name, index, structure, given, distances) for name in own if name not in fixed]
        if not is_anisotropic(structure):
            sharing.append(index)
        elif not isinstance(structure, Zonal):
            parameters += [_direction(name, (index,), [getattr(structure, name)]) for name in turning]
    if sharing and not any(map(is_anisotropic, templates)):
        parameters += [_direction(name, tuple(sharing)) for name in turning]
        if axes and "ratio" in turning and "azimuth" not in fixed:
            parameters.append(
                _Parameter("azimuth", tuple(sharing), axes, (-np.inf, np.inf), only_guesses=True)
            )
    return Search(templates, tuple(parameters), held)


def assemble(shapes: Sequence[Model], amounts: Array) -> Model:
    """Σ c_s g_s. A structure fitted to nothing is left out, for its range means nothing; a nugget stays."""
    terms = [
        _changed(shape, {_amount_name(shape): float(amount)})
        for shape, amount in zip(shapes, amounts, strict=True)
        if amount > 0 or isinstance(shape, Nugget)
    ]
    return reduce(add, terms) if terms else Nugget(0.0)


def is_anisotropic(structure: Any) -> bool:
    return isinstance(structure, Zonal) or any(
        getattr(structure, name, 1) != 1 for name in ("ratio", "vertical_ratio")
    )


def _structures(family: Any) -> list[tuple[Model, bool]]:
    """Each structure, and whether the user gave its starting values."""
    if isinstance(family, Model):
        return [(structure, True) for structure in family.structures]
    if not (isinstance(family, type) and issubclass(family, Model)) or family in (Model, Zonal):
        raise TypeError(
            "Name families one by one (ge.Nugget, ge.Spherical), or give a starting model "
            f"(ge.Nugget(0.1) + ge.Spherical(0.5, 900)); got {family!r}."
        )
    needed = [name for name in _names(family) if name in (*_AMOUNTS, "scale", "exponent", "smoothness")]
    return [(family(**dict.fromkeys(needed, 1.0)), False)]


def _shape(name: str, index: int, structure: Any, given: bool, distances: Array) -> _Parameter:
    structure = _inner(structure)
    unit = 1.0
    if name == "scale":
        # Work in practical ranges, which mean the same in every family.
        per_range = structure.scale / structure.practical_range
        shortest, unit = distances.min() * per_range, distances.max() * per_range
        guesses, bounds = [*np.geomspace(1.5 * shortest, 2 * unit, 10)], (shortest, LONGEST_RANGE * unit)
    elif name == "exponent":
        guesses, bounds = [0.5, 1.5], (0.02, 1.98)
    else:
        guesses, bounds = [0.5, 1.5], (0.2, 5.0)
    if given:
        start = getattr(structure, name)
        guesses = [start, *guesses]
        if name != "scale":
            bounds = (min(bounds[0], start), max(bounds[1], start))
    return _Parameter(name, (index,), guesses, bounds, unit)


def _direction(name: str, indices: tuple[int, ...], start: Sequence[float] = ()) -> _Parameter:
    guesses, bounds = {
        "azimuth": ([0.0, 45, 90, 135], (-np.inf, np.inf)),
        "ratio": ([0.6], (0.01, 1.0)),
        "vertical_ratio": ([0.05, 0.5], (1e-4, 1.0)),
    }[name]
    return _Parameter(name, indices, start or guesses, bounds)


def _inner(structure: Any) -> Any:
    return structure.structure if isinstance(structure, Zonal) else structure


def _names(structure: Any) -> list[str]:
    return [field.name for field in fields(_inner(structure))]


def _amount_name(structure: Model) -> str:
    return next(name for name in _names(structure) if name in _AMOUNTS)


def _changed(structure: Any, changes: dict[str, Any]) -> Model:
    if isinstance(structure, Zonal):
        changes = {"structure": _changed(structure.structure, changes)}
    return replace(structure, **changes) if changes else structure
