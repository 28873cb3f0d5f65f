"""The same jobs in other packages. Each function prepares a job and returns it, ready to be timed."""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from geostat_edu._inputs import Array

NUGGET, SILL, SCALE = 0.1, 0.9, 1000.0
Job = Callable[[], Array]


def pykrige_map(sites: Array, values: Array, axis: Array) -> Job:
    from pykrige.ok import OrdinaryKriging

    def job() -> Array:
        parameters = {"psill": SILL, "range": 3 * SCALE, "nugget": NUGGET}
        kriging = OrdinaryKriging(*sites.T, values, "exponential", parameters)
        return np.array(kriging.execute("grid", axis, axis))

    return job


def in_gstat(call: str, sites: Array, values: Array, axis: Array, repeats: int) -> tuple[float, Array]:
    """The best time of `call`, taken inside R so that start-up and files do not count, and its columns."""
    script = f"""
        suppressMessages({{library(sp); library(gstat)}})
        survey <- read.table("survey.txt", col.names = c("x", "y", "z")); coordinates(survey) <- ~x + y
        axis <- scan("axis.txt", quiet = TRUE)
        grid <- expand.grid(x = axis, y = axis); coordinates(grid) <- ~x + y
        model <- vgm({SILL}, "Exp", {SCALE}, {NUGGET})
        best <- Inf
        for (i in 1:{repeats}) best <- min(best, system.time(answer <- {call})[["elapsed"]])
        write.table(answer, "answer.txt", row.names = FALSE, col.names = FALSE)
        cat(best)
    """
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "survey.txt", np.column_stack([sites, values]))
        np.savetxt(folder / "axis.txt", axis)
        (folder / "job.R").write_text(script, encoding="utf-8")
        seconds = float(subprocess.check_output(["Rscript", "job.R"], cwd=folder))
        return seconds, np.loadtxt(folder / "answer.txt").T


def _gstlearn_inputs(sites: Array, values: Array) -> tuple:
    import gstlearn as gl

    survey = gl.Db.create()
    survey["x"], survey["y"], survey["z"] = *sites.T.copy(), values
    survey.setLocators(["x", "y"], gl.ELoc.X)
    survey.setLocator("z", gl.ELoc.Z)
    model = gl.Model.createFromParam(gl.ECov.EXPONENTIAL, range=SCALE, sill=SILL, flagRange=False)
    model.addCovFromParam(gl.ECov.NUGGET, sill=NUGGET)
    model.setDriftIRF(0)
    return gl, survey, model


def gstlearn_leave_one_out(sites: Array, values: Array) -> Job:
    def job() -> Array:
        gl, survey, model = _gstlearn_inputs(sites, values)
        gl.xvalid(survey, model, gl.NeighUnique.create(), flag_xvalid_est=-1, flag_xvalid_std=-1)
        estimate, deviation = (survey[name] for name in survey.getAllNames()[-2:])
        return np.array([estimate, deviation**2])

    return job


def gstlearn_simulations(sites: Array, values: Array, axis: Array, count: int) -> Job:
    def job() -> Array:
        gl, survey, model = _gstlearn_inputs(sites, values)
        grid = gl.DbGrid.create(nx=[len(axis)] * 2, dx=[axis[1] - axis[0]] * 2, x0=[axis[0]] * 2)
        gl.simtub(survey, grid, model, gl.NeighUnique.create(), nbsimu=count, seed=1)
        return np.array([grid[name] for name in grid.getAllNames()[-count:]]).reshape(count, len(axis), -1)

    return job
