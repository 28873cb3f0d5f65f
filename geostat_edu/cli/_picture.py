"""The four panels of `geostat-edu krige --picture`."""

from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import plots
from .._inputs import Array
from ..data import Survey
from ..data._errors import printable
from ..data._output import replacing
from ._mapping import Mapping
from ._places import Places, unbroken


def save_picture(path: Path, survey: Survey, places: Places, mapping: Mapping) -> None:
    name = printable(survey.columns[2], 30)
    # A column called "$ per t" is text, not a formula.
    with rc_context({"text.parse_math": False}):
        plots.use_style()
        figure = Figure(figsize=(11, 9))
        (estimates, errors), (variogram, validation) = figure.subplots(2, 2, height_ratios=(5, 4))
        _draw_map(estimates, survey, places, mapping.estimate, name, plots.VALUES)
        _draw_map(errors, survey, places, np.sqrt(mapping.variance), name, plots.ERRORS)
        estimates.set_title("Estimate")
        errors.set_title("Kriging standard deviation")
        unit = "m" if survey.projection else ""
        cutoff = None if mapping.variogram else float(np.ptp(survey.sites, axis=0).max())
        plots.variogram(mapping.variogram, mapping.model, ax=variogram, cutoff=cutoff, unit=unit)
        variogram.set_title("Variogram of the residuals" if mapping.has_drift else "Variogram")
        plots.validation(mapping.validation, ax=validation, label=name)
        validation.set_title(f"Cross-validation: {validation.get_title()}")
        with replacing(path) as draft:
            figure.savefig(draft, format=path.suffix[1:].lower(), dpi=110)


def _draw_map(ax: Axes, survey: Survey, places: Places, values: Array, name: str, colours: str) -> None:
    points = unbroken(places.coordinates, survey)
    sites = unbroken(survey.coordinates, survey) if len(survey.sites) <= 2000 else None
    try:
        plots.map(places.grid or points, values, ax=ax, label=name, cmap=colours, sites=sites)
    except ValueError:  # the targets are not the cells of a grid
        plots.sites(points, values, ax=ax, label=name, cmap=colours)
    ax.set(xlabel=printable(survey.columns[0], 30), ylabel=printable(survey.columns[1], 30))
    if survey.projection:
        ax.set_aspect(1 / max(np.cos(np.radians(survey.projection.latitude)), 0.1))
