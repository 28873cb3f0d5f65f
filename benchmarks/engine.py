"""The engine beside the fastest peer at each job: python -m benchmarks.engine [job ...]

Needs the `peers` extra, and R with gstat (Debian's r-cran-gstat). docs/performance.md has the figures.
"""

import multiprocessing
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

import geostat_edu as ge
from benchmarks import engine_peers as peers
from geostat_edu._inputs import Array

MODEL = ge.Nugget(peers.NUGGET) + ge.Exponential(peers.SILL, peers.SCALE)
AXIS = np.linspace(25, 9975, 200)
GRID = ge.Grid(AXIS, AXIS)
REPEATS = 3


def survey(count: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(count)
    sites = rng.uniform(0, 10_000, (count, 2))
    return sites, np.sin(sites / 1000).sum(axis=1) + rng.normal(0, 0.5, count)


def best_times(*jobs: Callable[[], Any]) -> list[tuple[float, Any]]:
    """Each job's best time, and its answer. The jobs take turns, so that a slow spell falls on all alike."""
    best: list[tuple[float, Any]] = [(np.inf, None)] * len(jobs)
    for _ in range(REPEATS):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            answer = job()
            best[index] = min(best[index][0], time.perf_counter() - start), answer
    return best


def report(job: str, ours: float, peer: str, theirs: float, aim: float) -> None:
    print(
        f"{job:<42}{ours:6.3f} s   {peer:<9}{theirs:6.2f} s   {theirs / ours:6.1f}x (aim {aim}x)", flush=True
    )


def kriging() -> None:
    sites, values = survey(1000)
    (ours, result), (theirs, expected) = best_times(
        lambda: ge.ordinary_kriging(sites, values, GRID, MODEL), peers.pykrige_map(sites, values, AXIS)
    )
    assert_allclose([result.estimate, result.variance], expected, atol=1e-8)
    report("Ordinary kriging, 1,000 sites", ours, "PyKrige", theirs, 2.5)


def neighbours() -> None:
    sites, values = survey(20_000)
    [(ours, result)] = best_times(lambda: ge.ordinary_kriging(sites, values, GRID, MODEL, neighbours=24))
    call = "krige(z ~ 1, survey, grid, model, nmax = 24, debug.level = 0)@data"
    theirs, expected = peers.in_gstat(call, sites, values, AXIS, REPEATS)
    assert_allclose([result.estimate.ravel(), result.variance.ravel()], expected, atol=1e-8)
    report("The 24 nearest of 20,000 sites", ours, "gstat", theirs, 3)


def variogram() -> None:
    sites, values = survey(20_000)
    [(ours, result)] = best_times(lambda: ge.experimental_variogram(sites, values, lag=250, cutoff=5000))
    call = "variogram(z ~ 1, survey, width = 250, cutoff = 5000)[, 1:3]"
    theirs, expected = peers.in_gstat(call, sites, values, AXIS, REPEATS)
    # The engine keeps a pair within 1e-9 of a class's edge inside it, which moves a few pairs in 100 million.
    assert_allclose([result.pairs, result.distance, result.gamma], expected, rtol=1e-6)
    report("Variogram of 20,000 sites", ours, "gstat", theirs, 4)


def validation() -> None:
    sites, values = survey(1000)
    (ours, result), (theirs, expected) = best_times(
        lambda: ge.cross_validate(sites, values, MODEL), peers.gstlearn_leave_one_out(sites, values)
    )
    assert_allclose([result.estimate, result.variance], expected, atol=1e-8)
    report("Leave-one-out, 1,000 sites", ours, "gstlearn", theirs, 50)


def simulation() -> None:
    sites, values = survey(150)
    (ours, draws), (theirs, others) = best_times(
        lambda: ge.simulate(GRID, MODEL, count=50, seed=1, sites=sites, values=values),
        peers.gstlearn_simulations(sites, values, AXIS, 50),
    )
    report("50 simulations conditioned on 150 sites", ours, "gstlearn", theirs, 20)
    kriged = ge.ordinary_kriging(sites, values, GRID, MODEL)
    for name, sample in [("geostat_edu", draws), ("gstlearn", others)]:
        spread = np.sqrt(np.mean(sample.var(axis=0, ddof=1) / kriged.variance))
        miss = np.sqrt(np.mean((sample.mean(axis=0) - kriged.estimate) ** 2 / kriged.variance))
        print(
            f"  {name}: spread {spread:.3f} kriging deviations (1 is right), mean off by {miss:.3f} (0.141)"
        )
        assert abs(spread - 1) < 0.1 and miss < 0.2


def _map(side: int) -> None:
    axis = np.linspace(0, 10_000, side)
    ge.ordinary_kriging(*survey(1000), ge.Grid(axis, axis), MODEL)


def _variogram(count: int) -> None:
    ge.experimental_variogram(*survey(count), lag=250, cutoff=5000)


def _measure(job: Callable[[int], None], size: int) -> tuple[float, float]:
    start = time.perf_counter()
    job(size)
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    return time.perf_counter() - start, int(status.split("VmHWM:")[1].split()[0]) / 1024


def scaling() -> None:
    """Time and peak memory, each in a new process (Linux only)."""
    for name, job, size in [
        ("99,856 targets from 1,000 sites", _map, 316),
        ("1,000,000 targets from 1,000 sites", _map, 1000),
        ("Variogram of 50,000 sites", _variogram, 50_000),
    ]:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, megabytes = pool.apply(_measure, (job, size))
        print(f"{name:<42}{seconds:6.2f} s   peak memory {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (kriging, neighbours, variogram, validation, simulation, scaling)}
    if unknown := set(sys.argv[1:]) - set(jobs):
        sys.exit(f"There is no job {unknown.pop()}. Choose from: {', '.join(jobs)}.")
    for chosen in sys.argv[1:] or jobs:
        jobs[chosen]()
