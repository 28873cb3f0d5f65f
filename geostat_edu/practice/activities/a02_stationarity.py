"""Six processes to simulate and classify, and the error bar of one record's mean."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from geostat_edu import processes
from geostat_edu._inputs import Array
from geostat_edu.practice import Assignment, Choice, Function, Mistake, Value, fresh_generator, laws

Case = dict[str, Any]
Three = tuple[Array, Array, Array]


def _between(rng: np.random.Generator, **ranges: tuple[float, float]) -> Case:
    return {name: round(rng.uniform(*ends), 2) for name, ends in ranges.items()}


def _noise_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"count": count, "n": n, "rng": fresh_generator(rng)} | _between(rng, step=(2, 3), drift=(0.3, 0.9))
        for count, n in [(3, 5), (120, 21)]
    ]


def _noise_and_walk(
    count: int, n: int, step: float, drift: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    times = np.arange(n)
    return processes.WhiteNoise().draw(times, count, rng), processes.RandomWalk(step, drift).draw(
        times, count, rng
    )


def _fair_tosses(up: NDArray[np.bool_]) -> list[Any]:
    """The share of heads, and agreement within pairs of rows and of columns that do not overlap."""
    counted = [up, up[0:-1:2] == up[1::2], up[:, 0:-1:2] == up[:, 1::2]]
    return [laws.binomial(each.sum(), each.size, 0.5) for each in counted]


def _noise_law(got: tuple[Array, Array], step: float, drift: float) -> dict[str, Any]:
    noise, walk = got
    tosses = (np.diff(walk) - drift) / step
    return {
        "the noise": [*laws.standard_normal(noise), *_fair_tosses(noise > 0)],
        "the walk": [not walk[:, 0].any(), np.allclose(abs(tosses), 1), *_fair_tosses(tosses > 0)],
    }


def _law_cases(rng: np.random.Generator) -> list[Case]:
    memories = [(0.3, 0.9), (-0.9, -0.3), (1.1, 1.5), (-1.5, -1.1), (-1, -1), (1, 1)]
    # As a NumPy number, a ρ of ±1 gives infinity in a formula that forgot it, and the mistake can be named.
    return [_between(rng, constant=(2, 9)) | {"rho": np.round(rng.uniform(*ends), 2)} for ends in memories]


def _stationary_law(constant: float, rho: float) -> Array:
    try:
        process = processes.Autoregressive(rho, constant)
    except ValueError:
        return np.full(2, np.nan)
    return np.append(process.mean(0), process.variance(0))


def _autoregressive_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"count": count, "n": n, "rng": fresh_generator(rng)} | _between(rng, constant=(1, 3), rho=ends)
        for count, n, ends in [(4, 5, (-0.7, -0.4)), (800, 4, (0.85, 0.92))]
    ]


def _start(got: Array, constant: float, rho: float, power: float = 1) -> Array:
    """The first column is normal, with the stationary mean and this power of the stationary variance."""
    mean, variance = _stationary_law(constant, rho)
    return laws.standard_normal((got[:, 0] - mean) / variance ** (power / 2))


def _recursion(got: Array, constant: float, rho: float) -> list[Any]:
    shocks = got[:, 1:] - constant - rho * got[:, :-1]
    pairs = zip(shocks.T, got.T, strict=False)
    fresh = [laws.independent(shock, before) for shock, before in pairs if np.ptp(before)]
    return [*laws.standard_normal(shocks), *fresh]


def _wave_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"count": count, "n": n, "rng": fresh_generator(rng)}
        | _between(rng, omega=(0.4, 0.8), amplitude=(2, 4))
        for count, n in [(3, 5), (800, 4)]
    ]


def _waves(count: int, n: int, omega: float, amplitude: float, rng: np.random.Generator) -> Three:
    times = np.arange(n)
    return (
        processes.GaussianWave(omega).draw(times, count, rng),
        processes.RandomAmplitudeCosine(omega).draw(times, count, rng),
        processes.RandomPhaseCosine(omega, amplitude).draw(times, count, rng),
    )


def _parts(paths: Array, omega: float) -> tuple[Array, Array, bool]:
    """Each path's parts in cos ωt and sin ωt, from its first two values, and whether that is all of it."""
    turning = np.exp(-1j * omega * np.arange(paths.shape[1]))
    a, b = paths[:, 0], (paths[:, 1] - paths[:, 0] * np.cos(omega)) / np.sin(omega)
    return a, b, bool(np.allclose(np.outer(a + 1j * b, turning).real, paths))


def _wave_law(got: Three, omega: float, amplitude: float) -> dict[str, Any]:
    (a, b, first), (size, sine, second), (x, y, third) = (_parts(paths, omega) for paths in got)
    # A missing arc shows best near the place where the circle is cut, so it is cut at two.
    turns = np.arctan2(y, x) / (2 * np.pi)
    uniform = [laws.distribution((turns + cut) % 1, lambda share: share) for cut in (0, 0.5)]
    return {
        "the Gaussian wave": [
            first,
            *laws.standard_normal(a),
            *laws.standard_normal(b),
            laws.independent(a, b),
        ],
        "the random amplitude": [second, np.allclose(sine, 0), *laws.standard_normal(size)],
        "the random phase": [third, np.allclose(np.hypot(x, y), amplitude), *uniform],
    }


def _ensemble_cases(rng: np.random.Generator) -> list[Case]:
    walk = processes.BrownianMotion(drift=1)
    return [
        {"paths": walk.draw(np.arange(1, n + 1), count, rng).round(2), "lag": lag}
        for count, n, lag in [(4, 5, 1), (20, 12, 3), (6, 4, 0)]
    ]


def _across(paths: Array, lag: int) -> Array:
    return processes.ensemble_statistics(paths).covariance.diagonal(lag)


def _covariogram_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {"lags": np.array(lags)} | _between(rng, rho=(0.5, 0.9), omega=(0.2, 0.7), amplitude=(2.2, 4))
        for lags in ([0, 1, 2], [-4, -1, 0, 3, 7])
    ]


def _covariograms(lags: Array, rho: float, omega: float, amplitude: float) -> Three:
    return (
        processes.Autoregressive(rho).covariance(0, lags)[0],
        processes.GaussianWave(omega).covariance(0, lags)[0],
        processes.RandomPhaseCosine(omega, amplitude).covariance(0, lags)[0],
    )


def _path_cases(rng: np.random.Generator) -> list[Case]:
    process = processes.Autoregressive(0.7, constant=3)
    return [
        {"path": process.draw(np.arange(n), seed=rng)[0].round(2), "lag": lag}
        for n, lag in [(6, 1), (50, 4), (9, 0)]
    ]


def _along(path: Array, lag: int) -> float:
    return processes.path_covariance(path, lag)[-1]


def _gauge(rng: np.random.Generator) -> Case:
    rho = rng.uniform(0.75, 0.9)
    process = processes.Autoregressive(rho, rng.uniform(200, 300) * (1 - rho), rng.uniform(3, 8))
    return {"record": process.draw(np.arange(730), seed=rng)[0]}


def _mean_error(record: Array) -> float:
    variance, next_day = processes.path_covariance(record, 1)
    return np.sqrt(variance * (variance + next_day) / (variance - next_day) / len(record))


_KINDS = {
    "noise": "second-order", "walk": "none", "level walk": "intrinsic",
    "ar1": "second-order", "ar1 from zero": "first-order",
    "wave": "second-order", "amplitude": "first-order", "phase": "second-order",
}  # fmt: skip

ASSIGNMENT = Assignment(
    "02-stationarity",
    title="Stationarity",
    minutes=120,
    data=_gauge,
    questions=[
        Function(
            "02.noise-and-walk",
            "noise_and_walk",
            marks=2,
            parts={"the noise": 1, "the walk": 1},
            section="ch03-walk",
            cases=_noise_cases,
            answer=_noise_and_walk,
            law=_noise_law,
            by_hand=True,
            mistakes=[
                Mistake(
                    "drift-not-added-up",
                    "The drift belongs to every move, so by time t it has added up to `drift` × t. Put it "
                    "inside the running sum.",
                    when=lambda got, step: np.allclose(abs(np.diff(got[1][:, 1:])), step),
                ),
                Mistake(
                    "walk-starts-moving",
                    "Your walk has already moved at time 0. It starts at 0, so n positions take n − 1 moves.",
                    when=lambda got, step, drift: np.allclose(abs(got[1][:, 0] - drift), step),
                ),
                Mistake(
                    "uniform-noise",
                    "Your noise lies between 0 and 1: `rng.random` is uniform. Use `rng.standard_normal`.",
                    when=lambda got: ((got[0] > 0) & (got[0] < 1)).all(),
                    section="ch03-white-noise",
                ),
                Mistake(
                    "normal-moves",
                    "Your moves are normal draws. This walk tosses a coin: apart from the drift, every move "
                    "is exactly +`step` or −`step`.",
                    when=lambda got, step, drift: laws.standard_normal((np.diff(got[1]) - drift) / step),
                ),
            ],
        ),
        Function(
            "02.stationary-law",
            "stationary_law",
            marks=2,
            section="ch04-autoregressive",
            cases=_law_cases,
            answer=_stationary_law,
            by_hand=True,
            mistakes=[
                Mistake(
                    "any-rho",
                    "AR(1) needs |ρ| < 1. Beyond that the formula gives a negative variance, because there "
                    "is no stationary law to describe.",
                    when=lambda got, right, rho: (
                        got[1] < 0 if abs(rho) > 1 else abs(rho) == 1 or np.allclose(got, right)
                    ),
                ),
                Mistake(
                    "negative-rho-unchecked",
                    "The condition is on the size of ρ. At −1 and below, the zigzag grows without end.",
                    when=lambda got, right, rho: (
                        rho == -1 or (got[1] < 0 if rho < -1 else np.allclose(got, right, equal_nan=True))
                    ),
                ),
                Mistake(
                    "mean-is-the-constant",
                    "The mean is more than the constant, since each value also inherits a share of the "
                    "last. Solve m = c + ρm.",
                    lambda right, rho: right * [1 - rho, 1],
                ),
                Mistake(
                    "limit-included",
                    "There is no stationary law at ρ = 1 or −1 either: the variance grows for ever, as a "
                    "walk's does. The condition |ρ| < 1 is strict.",
                    when=lambda got, right, rho: (
                        np.isinf(got[1]) if abs(rho) == 1 else np.allclose(got, right, equal_nan=True)
                    ),
                ),
            ],
        ),
        Function(
            "02.autoregressive",
            "autoregressive",
            marks=2,
            parts={"the start": 1, "the recursion": 1},
            section="ch04-autoregressive",
            cases=_autoregressive_cases,
            answer=lambda count, n, constant, rho, rng: processes.Autoregressive(rho, constant).draw(
                np.arange(n), count, rng
            ),
            law=lambda got, constant, rho: {
                "the start": _start(got, constant, rho),
                "the recursion": _recursion(got, constant, rho),
            },
            by_hand=True,
            mistakes=[
                Mistake(
                    "fixed-start",
                    "All your paths start from one value, so the variance at time 0 is zero and has to "
                    "grow. Draw each start from the stationary law.",
                    when=lambda got, constant, rho: [np.ptp(got[:, 0]) == 0, *_recursion(got, constant, rho)],
                ),
                Mistake(
                    "variance-for-deviation",
                    "Your starts are too spread out. `rng.normal` takes a standard deviation, not a "
                    "variance.",
                    when=lambda got, constant, rho: _start(got, constant, rho, power=2),
                ),
                Mistake(
                    "start-of-unit-variance",
                    "Your starts have the variance of one shock. The stationary variance is larger, as it "
                    "holds the remains of all the earlier ones.",
                    when=lambda got, constant, rho: _start(got, constant, rho, power=0),
                ),
                Mistake(
                    "shared-shocks",
                    "All your paths get the same shock at each time, so they merge. Draw `count` shocks "
                    "at each turn, one for each path.",
                    when=lambda got, rho: (
                        np.ptp(got[:, 0]) > 0
                        and np.allclose(np.ptp(got[:, 1:] - rho * got[:, :-1], axis=0), 0)
                        and np.ptp(got[0, 1:] - rho * got[0, :-1]) > 1e-6
                    ),
                ),
            ],
        ),
        Function(
            "02.waves",
            "waves",
            marks=3,
            parts={"the Gaussian wave": 1, "the random amplitude": 1, "the random phase": 1},
            section="ch04-waves",
            cases=_wave_cases,
            answer=_waves,
            law=_wave_law,
            by_hand=True,
            mistakes=[
                Mistake(
                    "redrawn-at-each-time",
                    "Your paths are not cosines. A, B and Φ are drawn once for each path, not once for each "
                    "time: give them the shape (count, 1).",
                    when=lambda got, omega: (
                        np.isfinite(got).all()
                        and not any(_parts(paths, omega)[2] or np.ptp(paths) == 0 for paths in got)
                    ),
                ),
                Mistake(
                    "same-a-and-b",
                    "Your A and B are the same number. They must be drawn independently.",
                    when=lambda got, omega: got[0].any() and np.allclose(*_parts(got[0], omega)[:2]),
                ),
                Mistake(
                    "part-of-a-turn",
                    "Your phases cover only part of the circle. They must be uniform over a whole turn, "
                    "from 0 to 2π.",
                    when=lambda got, omega: (_parts(got[2], omega)[1] < 0).all(),
                ),
                Mistake(
                    "amplitude-for-all",
                    "`amplitude` is the r of the third process only. In the other two, A and B are "
                    "standard normals.",
                    when=lambda got, amplitude: laws.standard_normal(got[1][:, 0] / amplitude),
                ),
            ],
        ),
        Function(
            "02.across",
            "covariance_across",
            marks=2,
            section="ch03-ensembles",
            cases=_ensemble_cases,
            answer=_across,
            by_hand=True,
            mistakes=[
                Mistake(
                    "divisor",
                    "Divide by count − 1, not by count.",
                    lambda right, paths: right * (1 - 1 / len(paths)),
                ),
                Mistake(
                    "one-mean-for-all",
                    "You subtracted one mean from everything, which takes stationarity for granted. Each "
                    "time has its own: use `axis=0`.",
                    lambda right, paths, lag: (
                        right
                        + len(paths)
                        / (len(paths) - 1)
                        * np.outer(*[paths.mean(axis=0) - paths.mean()] * 2).diagonal(lag)
                    ),
                ),
            ],
        ),
        Function(
            "02.covariograms",
            "covariograms",
            marks=3,
            parts={"AR(1)": 1, "the Gaussian wave": 1, "the random phase": 1},
            section="ch04-examples",
            cases=_covariogram_cases,
            answer=_covariograms,
            by_hand=True,
            mistakes=[
                Mistake(
                    "missing-half",
                    "The random-phase cosine has covariance (r²/2) cos ωτ, not r² cos ωτ. It reaches ±r "
                    "only at its crests, and cos² averages ½.",
                    lambda right: (*right[:2], 2 * right[2]),
                    section="ch04-waves",
                ),
                Mistake(
                    "correlation-for-covariance",
                    "Your AR(1) covariogram is 1 at lag 0: that is the correlation. Multiply it by the "
                    "stationary variance.",
                    lambda right, rho: (right[0] * (1 - rho**2), *right[1:]),
                    section="ch04-autoregressive",
                ),
                Mistake(
                    "negative-lags",
                    "A covariogram is even, C(−τ) = C(τ). Raise ρ to the size of the lag.",
                    lambda right, rho, lags: (right[0] * rho ** (lags - abs(lags)), *right[1:]),
                    section="ch04-covariogram",
                ),
            ],
        ),
        Choice(
            "02.classify",
            "kinds",
            marks=4,
            parts=dict.fromkeys(_KINDS, 0.5),
            section="ch04-examples",
            options=["second-order", "intrinsic", "first-order", "none"],
            answer=_KINDS,
            mistakes=[
                Mistake(
                    "constant-mean-is-enough",
                    "A constant mean is only the first order. Look at the variance of the cosine of random "
                    "amplitude, where all its paths cross zero.",
                    when=lambda got: got["amplitude"] == "second-order",
                    section="ch04-waves",
                ),
                Mistake(
                    "waves-are-not-flat",
                    "A stationary process may oscillate. What must not change with time are its mean and "
                    "covariance across the paths.",
                    when=lambda got: got["wave"] != "second-order" and got["phase"] != "second-order",
                    section="ch04-stationarity",
                ),
                Mistake(
                    "start-does-not-matter",
                    "An AR(1) that starts at 0 has no variance at time 0, and gains it later. Its "
                    "increments change too.",
                    when=lambda got: got["ar1 from zero"] in ("second-order", "intrinsic"),
                    section="ch04-autoregressive",
                ),
                Mistake(
                    "drift-is-intrinsic",
                    "The intrinsic hypothesis asks for increments of mean zero, and a drift gives them a "
                    "mean.",
                    when=lambda got: got["walk"] == "intrinsic",
                    section="ch04-intrinsic",
                ),
            ],
        ),
        Function(
            "02.along",
            "covariance_along",
            marks=2,
            section="ch04-ergodicity",
            cases=_path_cases,
            answer=_along,
            by_hand=True,
            mistakes=[
                Mistake(
                    "divided-by-n",
                    "Divide by the number of pairs, n − lag, not by n.",
                    lambda right, path, lag: right * (1 - lag / len(path)),
                ),
                Mistake(
                    "not-centred",
                    "Subtract the path's mean before you multiply.",
                    lambda path, lag: processes.path_covariance(path, lag, mean=0)[-1],
                ),
            ],
        ),
        Value(
            "02.mean-error",
            "mean_error",
            marks=2,
            section="ch04-ergodicity",
            answer=_mean_error,
            mistakes=[
                Mistake(
                    "independent-days",
                    "That would be right for independent days. These resemble each other, so the record is "
                    "worth far fewer than 730.",
                    lambda record: record.std() / np.sqrt(len(record)),
                ),
                Mistake(
                    "variance-for-deviation",
                    "That is the variance of the mean. Take its square root.",
                    lambda right: right**2,
                ),
                Mistake(
                    "ratio-inverted",
                    "Your error bar is shorter than for independent days. The record is worth n(1 − ρ)/(1 + "
                    "ρ) of those, and C(0) is divided by that number.",
                    lambda right, record: record.var() / len(record) / right,
                ),
            ],
        ),
    ],
)
