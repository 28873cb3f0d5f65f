"""Runs a problem's targets through the system, a chunk at a time."""

import inspect
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from .._chunks import CHUNK_ENTRIES, in_chunks, slices
from .._inputs import Array, Indices
from ._algebra import dot, product
from ._assembly import Patch, require_drift, why_no_drift
from ._limit import require_room
from ._neighbourhood import NOBODY, Search, keep_only
from ._problem import Problem, Wanted, self_gamma

_BATCH_ENTRIES = 2**24  # of γ₀ in one triangular product: 128 MB
_STACK_ENTRIES = 2**22  # of Γ in one stack of neighbourhoods

WILD = (
    "cannot be trusted: the data are much rougher than the model allows, so the map swings beyond them. "
    "Add a nugget, as in model + ge.Nugget(0.01 * np.var(values)), or use a rougher model."
)


class KrigingWarning(UserWarning):
    """Some targets have no estimate, or one that should not be trusted."""


def warn(message: str) -> None:
    """Warn in the name of the first caller outside this package."""
    package, level, frame = str(Path(__file__).parents[1]) + os.sep, 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, KrigingWarning, stacklevel=level)


def _variables(problem: Problem) -> list[Indices]:
    """The rows of each variable that a search may return."""
    masks = problem.observed.mix or (np.ones(len(problem.observed)),)
    return [rows for mask in masks if len(rows := np.flatnonzero(mask[: problem.searched]))]


def uses_all_data(problem: Problem) -> bool:
    return problem.searched is None and problem.rules._takes_all(max(map(len, _variables(problem))))


def for_each_neighbourhood(problem: Problem, wanted: Wanted, work: Callable[[Patch, Indices], None]) -> None:
    """Call `work(patch, targets)` on stacks of targets with equally many neighbours, and at least one."""
    centres = problem.observed.centres
    if problem.rules._takes_all(len(centres)):
        require_room(len(centres[: problem.searched]))
    searches = [Search(problem.rules, centres, rows) for rows in _variables(problem)]
    points_each = max(problem.observed.points_each, wanted.supports.points_each)
    columns = problem.values.size // len(centres)

    def search_and_work(chunk: slice) -> None:
        skip = None if wanted.left_out is None else wanted.left_out[chunk]
        found = [search(wanted.supports[chunk].centres, skip) for search in searches]
        rows = np.hstack(found if wanted.added is None else [*found, wanted.added[chunk, None]])
        if len(found) > 1 or wanted.added is not None:
            rows = keep_only(rows, rows != NOBODY)
        counts = (rows != NOBODY).sum(axis=1)
        require_room(counts.max())
        for count in np.unique(counts[counts > 0]):
            alike = np.flatnonzero(counts == count)
            for part in slices(len(alike), _STACK_ENTRIES // (count * max(count, points_each, columns))):
                work(Patch(problem, rows[alike[part], :count]), chunk.start + alike[part])

    # In smaller chunks the threads mostly wait for each other; long lists of neighbours leave no choice.
    short_lists = problem.rules.count is not None and problem.rules.count <= 100
    in_chunks(search_and_work, len(wanted.supports), 5000 if short_lists else 1000)


class _Answers:
    """The arrays that the chunks fill in. A target that no chunk reaches stays NaN."""

    def __init__(self, problem: Problem, wanted: Wanted) -> None:
        count = len(wanted.supports)
        self.estimate = np.full((count, problem.values.size // len(problem.values)), np.nan)
        self.variance = np.full(count, np.nan)
        self.has_neighbours = np.zeros(count, dtype=bool)
        self.unreached = np.zeros(count, dtype=bool)
        self.wild = np.zeros(count, dtype=bool)


def wild_estimates(patch: Patch, dual: Array, estimate: Array, wanted: Wanted | None = None) -> Any:
    """Which estimates leave the data's range because the data are far rougher than the model allows.

    −b·z / n is about 1 for data that follow the model, and about `spread` if only the sill is off.
    """
    misfit = -dot(dual, patch.values).mean(axis=-1) / dual.shape[-1]
    spread = patch.system.spread(patch.values)
    varies = np.ptp(patch.values, axis=(-2, -1)) > 0
    beyond_chance = 2 + 20 / np.sqrt(dual.shape[-1])
    rough = varies & (misfit > beyond_chance * np.maximum(spread, np.minimum(1, 100 * spread)))
    if not rough.any():
        return False
    middle, width = _usual_range(patch, wanted)
    outside = (np.abs(estimate - middle) > 0.75 * width).any(axis=-1)
    drowned_in_rounding = misfit > 1e10 * spread
    return (rough[..., None] & (outside | drowned_in_rounding[..., None])).ravel()


def _usual_range(patch: Patch, wanted: Wanted | None) -> tuple[Any, Any]:
    """The middle and the width of the range that the data give to what is wanted."""
    problem = patch.problem
    if wanted is not None and wanted.supports.mix and problem.unit is not None:
        # Each variable has its own units, and may pass its swing, counted in deviations, to the others.
        each = [(problem.values[rows], problem.unit[rows].max()) for rows in _variables(problem)]
        swing = max(np.ptp(z) * unit for z, unit in each)
        mix = np.array([coefficient[0] for coefficient in wanted.supports.mix[: len(each)]])
        middles, widths = np.transpose([((z.min() + z.max()) / 2, swing / unit) for z, unit in each])
        return mix @ middles, np.abs(mix) @ widths
    low, high = patch.values.min(axis=-1)[..., None, :], patch.values.max(axis=-1)[..., None, :]
    if wanted is not None and not wanted.with_drift:  # a component is a departure from the mean
        return 0.0, 2 * (high - low)
    return (low + high) / 2, high - low


def _from_all_data(problem: Problem, wanted: Wanted, answers: _Answers, with_variance: bool) -> None:
    patch = Patch(problem)
    b, c = patch.system.dual(patch.values)
    count, size = len(wanted.supports), max(1, _BATCH_ENTRIES // len(problem.observed))
    residuals = np.empty((min(size, count) * with_variance, len(problem.observed)))
    for batch in slices(count, size):

        def fill(rows: slice, start: int = batch.start) -> None:
            index = slice(start + rows.start, start + rows.stop)
            g, f = patch.right_hand_side(wanted, index)
            answers.estimate[index] = g @ b.T + f @ c.T
            if with_variance:
                answers.variance[index], residuals[rows] = patch.system.reduce(g, f)

        entries = len(problem.observed) * max(problem.observed.points_each, wanted.supports.points_each)
        in_chunks(fill, batch.stop - batch.start, 2 * CHUNK_ENTRIES // entries)
        if with_variance:
            answers.variance[batch] -= patch.system.gain(residuals[: batch.stop - batch.start])
    answers.has_neighbours[:] = True
    answers.wild[:] = wild_estimates(patch, b, answers.estimate, wanted)


def _from_neighbours(problem: Problem, wanted: Wanted, answers: _Answers, with_variance: bool) -> None:
    def work(patch: Patch, index: Indices) -> None:
        g, f = patch.right_hand_side(wanted, index)
        b, c = patch.system.dual(patch.values)
        estimate = product(g, b.mT) + product(f, c.mT)
        answers.estimate[index] = estimate[:, 0]
        if with_variance:
            variance, residual = patch.system.reduce(g, f)
            answers.variance[index] = (variance - patch.system.gain(residual))[:, 0]
        answers.has_neighbours[index] = True
        answers.unreached[index] = ~patch.system.reaches(f)[:, 0]
        answers.wild[index] = wild_estimates(patch, b, estimate, wanted)

    for_each_neighbourhood(problem, wanted, work)
    if answers.unreached.any():
        require_drift(problem)


def estimate_and_variance(
    problem: Problem, wanted: Wanted, with_variance: bool = True, report: Callable[[str], None] = warn
) -> tuple[Array, Array]:
    answers = _Answers(problem, wanted)
    (_from_all_data if uses_all_data(problem) else _from_neighbours)(problem, wanted, answers, with_variance)
    answers.estimate[answers.unreached] = answers.variance[answers.unreached] = np.nan
    answers.estimate += problem.mean * wanted.with_drift
    own = self_gamma(wanted.gamma, wanted.supports) if wanted.own is None else wanted.own
    variance = np.maximum(answers.variance - own, 0) * (not problem.flat)  # below 0 only by rounding
    if message := _trouble(problem, answers):
        report(message)
    return answers.estimate.reshape(wanted.shape + problem.values.shape[1:]), variance.reshape(wanted.shape)


def _trouble(problem: Problem, answers: _Answers) -> str:
    troubles = [
        (~answers.has_neighbours, "have no site within the radius, and are NaN. Widen the radius."),
        (answers.unreached, f"are NaN, because their neighbours {why_no_drift(problem)}"),
        (answers.wild & ~answers.unreached, WILD),
    ]
    return " ".join(f"{hit.sum():,} of {len(hit):,} targets {text}" for hit, text in troubles if hit.any())
