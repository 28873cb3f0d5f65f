"""What a sampling design is worth, worked out before any sample is taken."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._inputs import positive, whole_number
from ..models import Model
from ._averages import straight_shape
from ._shapes import Box, Point, Rectangle, Segment, Shape
from ._variances import dispersion_variance, estimation_variance, extension_variance


def sampling_variance(
    model: Model, field: Segment | Rectangle | Box, cells: int | Sequence[int], design: str = "regular"
) -> float:
    """The exact variance of the error made in taking the mean of n point samples for the field's mean.

    The field V is cut into n equal cells v; `cells` is their number along each side. The `design` is
      "regular":    a sample at the centre of each cell; about σ²_E(centre, v) / n
      "stratified": a sample anywhere in each cell;      γ̄(v, v) / n
      "random":     n samples anywhere in the field;     γ̄(V, V) / n

    >>> import geostat_edu as ge
    >>> line = Segment(0, 30)
    >>> [round(sampling_variance(ge.Linear(1), line, 5, d), 9) for d in ("regular", "stratified", "random")]
    [0.2, 0.4, 2.0]
    """
    if not isinstance(field, Segment | Rectangle | Box):
        raise TypeError(f"field must be a Segment, a Rectangle or a Box, but it is {field!r}.")
    counts = np.array([whole_number(count, "cells") for count in np.atleast_1d(cells).tolist()])
    if len(counts) != len(field._edges):
        raise ValueError(f"cells must give one count for each of the field's {len(field._edges)} side(s).")
    edges, n = field._edges / counts[:, None], int(counts.prod())
    point = Point(field.centre)
    if design == "regular":
        steps = np.indices(tuple(counts)).reshape(len(counts), -1).T - (counts - 1) / 2
        return estimation_variance(model, [point.moved(shift) for shift in steps @ edges], field)
    if design == "stratified":
        cell = (
            Segment(0 * edges[0], edges[0]) if len(edges) == 1 else straight_shape(edges.diagonal().tolist())
        )
        return dispersion_variance(model, point, cell) / n
    if design == "random":
        return dispersion_variance(model, point, field) / n
    raise ValueError(f'design must be "regular", "stratified" or "random", but it is {design!r}.')


@dataclass(frozen=True)
class LineDesign:
    """Parallel lines across a field, each sampled at even intervals, and the two parts of their error."""

    lines: int
    samples_per_line: int
    line_term: float
    slice_term: float

    @property
    def variance(self) -> float:
        """The estimation variance of the field's mean: the sum of the two terms."""
        return self.line_term + self.slice_term


def line_design(
    model: Model, field: Rectangle, lines: int, samples_per_line: int, sample_length: float = 0
) -> LineDesign:
    """The estimation variance of a field crossed by lines that run along x, as a line and a slice term.

        σ² ≈ σ²_E(sample, its stretch of line) / (all the samples) + σ²_E(line, its slice) / lines

    The elementary errors are taken to be uncorrelated. That is close when samples are nearer to one another
    along a line than the lines are, and the lines are longer than they are far apart; otherwise use
    `estimation_variance`. Samples are points, or stretches of the line `sample_length` long.

    >>> import geostat_edu as ge
    >>> design = line_design(ge.Linear(1), Rectangle(100, 60), lines=3, samples_per_line=20)
    >>> round(design.line_term, 4), round(design.slice_term, 4)
    (0.0139, 0.0921)
    """
    lines, samples_per_line = whole_number(lines, "lines"), whole_number(samples_per_line, "samples_per_line")
    _check_layout(field, sample_length)
    if samples_per_line * sample_length > field.width * (1 + 1e-9):
        raise ValueError(
            f"{samples_per_line} samples of length {sample_length} do not fit on a line of {field.width}."
        )
    stretch = _along_x(field.width / samples_per_line)
    line_term = extension_variance(model, _along_x(sample_length), stretch) / (lines * samples_per_line)
    # A nugget averages out along a line, and so leaves the slice term alone.
    one_slice = Rectangle(field.width, field.height / lines)
    slice_term = extension_variance(model, _along_x(field.width), one_slice) / lines
    return LineDesign(lines, samples_per_line, line_term, slice_term)


def best_line_design(
    model: Model,
    field: Rectangle,
    budget: float,
    line_cost: float,
    sample_cost: float,
    sample_length: float = 0,
) -> LineDesign:
    """The `line_design` of least variance that the budget can buy.

    A design costs lines × (line_cost + samples_per_line × sample_cost). Only those whose samples are no
    further apart than their lines are compared, since the two terms describe no others.

    >>> import geostat_edu as ge
    >>> best = best_line_design(ge.Linear(1), Rectangle(100, 60), budget=200, line_cost=20, sample_cost=1)
    >>> best.lines, best.samples_per_line
    (6, 13)
    """
    for name, amount in (("budget", budget), ("line_cost", line_cost), ("sample_cost", sample_cost)):
        positive(amount, name)
    _check_layout(field, sample_length)
    design = partial(line_design, model, field, sample_length=sample_length)
    room = int(field.width / sample_length + 1e-9) if sample_length else np.inf
    designs = []
    for lines in range(1, int(budget / line_cost) + 1):
        samples = int(min((budget / lines - line_cost) / sample_cost + 1e-9, room))
        if samples * field.height < lines * field.width * (1 - 1e-9):
            break
        designs.append(design(lines, samples))
    if not designs:
        raise ValueError(
            f"A budget of {budget} does not buy one line with samples at most {field.height} apart "
            "(the field's height). Raise the budget, or run the lines along the field's shorter side."
        )
    return min(designs, key=lambda candidate: candidate.variance)


def _check_layout(field: Rectangle, sample_length: float) -> None:
    if not isinstance(field, Rectangle):
        raise TypeError(f"field must be a Rectangle, but it is {field!r}.")
    if sample_length != 0:
        positive(sample_length, "sample_length")


def _along_x(length: float) -> Shape:
    return Segment((-length / 2, 0), (length / 2, 0)) if length else Point((0, 0))
