# ruff: noqa: F811, F821
# %% 02.noise-and-walk right time-by-time
def noise_and_walk(count, n, step, drift, rng):
    walk = np.zeros((count, n))
    for t in range(1, n):
        walk[:, t] = walk[:, t - 1] + drift + step * (2 * rng.integers(2, size=count) - 1)
    return [rng.normal(size=(n, count)).T, walk]


# %% 02.noise-and-walk mistake drift-not-added-up
def noise_and_walk(count, n, step, drift, rng):
    walk = drift + rng.choice([-step, step], (count, n - 1)).cumsum(axis=1)
    return rng.normal(size=(count, n)), np.column_stack([np.zeros(count), walk])


# %% 02.noise-and-walk mistake walk-starts-moving
def noise_and_walk(count, n, step, drift, rng):
    return rng.normal(size=(count, n)), (drift + rng.choice([-step, step], (count, n))).cumsum(axis=1)


# %% 02.noise-and-walk mistake uniform-noise
def noise_and_walk(count, n, step, drift, rng):
    walk = (drift + rng.choice([-step, step], (count, n - 1))).cumsum(axis=1)
    return rng.random((count, n)), np.column_stack([np.zeros(count), walk])


# %% 02.noise-and-walk mistake normal-moves
def noise_and_walk(count, n, step, drift, rng):
    walk = rng.normal(drift, step, (count, n - 1)).cumsum(axis=1)
    return rng.normal(size=(count, n)), np.column_stack([np.zeros(count), walk])


# %% 02.stationary-law right geometric-series
def stationary_law(constant, rho):
    if not -1 < rho < 1:
        return [float("nan")] * 2
    return [sum(constant * rho**k for k in range(400)), sum(rho ** (2 * k) for k in range(400))]


# %% 02.stationary-law mistake any-rho
def stationary_law(constant, rho):
    return constant / (1 - rho), 1 / (1 - rho**2)


# %% 02.stationary-law mistake negative-rho-unchecked
def stationary_law(constant, rho):
    if rho >= 1:
        return np.nan, np.nan
    return constant / (1 - rho), 1 / (1 - rho**2)


# %% 02.stationary-law mistake mean-is-the-constant
def stationary_law(constant, rho):
    return (constant, 1 / (1 - rho**2)) if abs(rho) < 1 else (np.nan, np.nan)


# %% 02.stationary-law mistake limit-included
def stationary_law(constant, rho):
    if abs(rho) > 1:
        return np.nan, np.nan
    return constant / (1 - rho), 1 / (1 - rho**2)


# %% 02.autoregressive right from-the-covariance-matrix
def autoregressive(count, n, constant, rho, rng):
    lags = abs(np.arange(n) - np.arange(n)[:, None])
    return rng.multivariate_normal(np.full(n, constant / (1 - rho)), rho**lags / (1 - rho**2), count)


# %% 02.autoregressive mistake fixed-start
def autoregressive(count, n, constant, rho, rng):
    z = np.full((count, n), constant / (1 - rho))
    for t in range(1, n):
        z[:, t] = constant + rho * z[:, t - 1] + rng.normal(size=count)
    return z


# %% 02.autoregressive mistake variance-for-deviation
def autoregressive(count, n, constant, rho, rng):
    z = rng.normal(*stationary_law(constant, rho), (count, n))
    for t in range(1, n):
        z[:, t] = constant + rho * z[:, t - 1] + rng.normal(size=count)
    return z


# %% 02.autoregressive mistake start-of-unit-variance
def autoregressive(count, n, constant, rho, rng):
    z = rng.normal(constant / (1 - rho), 1, (count, n))
    for t in range(1, n):
        z[:, t] = constant + rho * z[:, t - 1] + rng.normal(size=count)
    return z


# %% 02.autoregressive mistake shared-shocks
def autoregressive(count, n, constant, rho, rng):
    z = rng.normal(constant / (1 - rho), (1 - rho**2) ** -0.5, (count, n))
    for t in range(1, n):
        z[:, t] = constant + rho * z[:, t - 1] + rng.normal()
    return z


# %% 02.waves right amplitude-and-phase
def waves(count, n, omega, amplitude, rng):
    t = np.arange(n)
    turned = np.sin(omega * t + rng.uniform(-np.pi, np.pi, (2, count, 1)))
    return (
        rng.rayleigh(size=(count, 1)) * turned[0],
        np.outer(rng.normal(size=count), np.cos(omega * t)),
        amplitude * turned[1],
    )


# %% 02.waves mistake redrawn-at-each-time
def waves(count, n, omega, amplitude, rng):
    angle, (a, b) = omega * np.arange(n), rng.normal(size=(2, count, n))
    phase = rng.uniform(0, 2 * np.pi, (count, n))
    return a * np.cos(angle) + b * np.sin(angle), a * np.cos(angle), amplitude * np.cos(angle + phase)


# %% 02.waves mistake same-a-and-b
def waves(count, n, omega, amplitude, rng):
    angle, a = omega * np.arange(n), rng.normal(size=(count, 1))
    phase = rng.uniform(0, 2 * np.pi, (count, 1))
    return a * np.cos(angle) + a * np.sin(angle), a * np.cos(angle), amplitude * np.cos(angle + phase)


# %% 02.waves mistake part-of-a-turn
def waves(count, n, omega, amplitude, rng):
    angle, (a, b) = omega * np.arange(n), rng.normal(size=(2, count, 1))
    phase = rng.uniform(0, np.pi, (count, 1))
    return a * np.cos(angle) + b * np.sin(angle), a * np.cos(angle), amplitude * np.cos(angle + phase)


# %% 02.waves mistake amplitude-for-all
def waves(count, n, omega, amplitude, rng):
    angle, (a, b) = omega * np.arange(n), amplitude * rng.normal(size=(2, count, 1))
    phase = rng.uniform(0, 2 * np.pi, (count, 1))
    return a * np.cos(angle) + b * np.sin(angle), a * np.cos(angle), amplitude * np.cos(angle + phase)


# %% 02.across right pair-by-pair
def covariance_across(paths, lag):
    return [np.cov(paths[:, t], paths[:, t + lag])[0, 1] for t in range(paths.shape[1] - lag)]


# %% 02.across mistake divisor
def covariance_across(paths, lag):
    d = paths - paths.mean(axis=0)
    return (d[:, : d.shape[1] - lag] * d[:, lag:]).mean(axis=0)


# %% 02.across mistake one-mean-for-all
def covariance_across(paths, lag):
    d = paths - paths.mean()
    return (d[:, : d.shape[1] - lag] * d[:, lag:]).sum(axis=0) / (len(d) - 1)


# %% 02.covariograms right lists
def covariograms(lags, rho, omega, amplitude):
    phases = np.arange(8) * np.pi / 4
    return (
        [stationary_law(0, rho)[1] * rho ** abs(lag) for lag in lags],
        [np.cos(omega * lag) for lag in lags],
        [amplitude**2 * np.mean(np.cos(phases) * np.cos(omega * lag + phases)) for lag in lags],
    )


# %% 02.covariograms mistake missing-half
def covariograms(lags, rho, omega, amplitude):
    return rho ** abs(lags) / (1 - rho**2), np.cos(omega * lags), amplitude**2 * np.cos(omega * lags)


# %% 02.covariograms mistake correlation-for-covariance
def covariograms(lags, rho, omega, amplitude):
    return rho ** abs(lags), np.cos(omega * lags), amplitude**2 / 2 * np.cos(omega * lags)


# %% 02.covariograms mistake negative-lags
def covariograms(lags, rho, omega, amplitude):
    return rho**lags / (1 - rho**2), np.cos(omega * lags), amplitude**2 / 2 * np.cos(omega * lags)


# %% 02.classify right capitals
kinds = dict.fromkeys(["phase", "wave", "ar1", "noise"], "Second-order")
kinds |= {
    "walk": "None",
    "amplitude": "First-order",
    "ar1 from zero": "First-order",
    "level walk": "Intrinsic",
}

# %% 02.classify mistake constant-mean-is-enough
kinds = dict.fromkeys(["phase", "wave", "ar1", "noise", "amplitude"], "second-order")
kinds |= {"walk": "none", "ar1 from zero": "first-order", "level walk": "intrinsic"}

# %% 02.classify mistake waves-are-not-flat
kinds = dict.fromkeys(["phase", "wave", "amplitude", "ar1 from zero"], "first-order")
kinds |= {"walk": "none", "ar1": "second-order", "noise": "second-order", "level walk": "intrinsic"}

# %% 02.classify mistake start-does-not-matter
kinds = dict.fromkeys(["phase", "wave", "ar1", "noise", "ar1 from zero"], "second-order")
kinds |= {"walk": "none", "amplitude": "first-order", "level walk": "intrinsic"}

# %% 02.classify mistake drift-is-intrinsic
kinds = dict.fromkeys(["phase", "wave", "ar1", "noise"], "second-order")
kinds |= {
    "walk": "intrinsic",
    "amplitude": "first-order",
    "ar1 from zero": "first-order",
    "level walk": "intrinsic",
}


# %% 02.along right loop
def covariance_along(path, lag):
    m, pairs = sum(path) / len(path), len(path) - lag
    return sum((path[t] - m) * (path[t + lag] - m) for t in range(pairs)) / pairs


# %% 02.along mistake divided-by-n
def covariance_along(path, lag):
    d = path - path.mean()
    return d[: len(d) - lag] @ d[lag:] / len(d)


# %% 02.along mistake not-centred
def covariance_along(path, lag):
    return np.mean(path[: len(path) - lag] * path[lag:])


# %% 02.mean-error right from-the-variance
r = covariance_along(data.record, 1) / data.record.var()
mean_error = data.record.std() * ((1 + r) / (1 - r) / 730) ** 0.5

# %% 02.mean-error mistake independent-days
mean_error = data.record.std() / np.sqrt(730)

# %% 02.mean-error mistake variance-for-deviation
r = covariance_along(data.record, 1) / data.record.var()
mean_error = data.record.var() * (1 + r) / (1 - r) / 730

# %% 02.mean-error mistake ratio-inverted
r = covariance_along(data.record, 1) / data.record.var()
mean_error = data.record.std() * ((1 - r) / (1 + r) / 730) ** 0.5

# %% 02.waves still-right
# gaussian = a * np.cos(angle) - b * np.sin(angle)
#   because B and −B have the same law
# shifted = amplitude * np.sin(angle + phase)
#   because a quarter turn leaves a uniform phase uniform
# shifted = amplitude * np.cos(angle - phase)
#   because Φ and −Φ have the same law round the circle

# %% 02.noise-and-walk still-right
# moves = drift - rng.choice([-step, step], size=(count, n))
#   because the coin is fair

# %% 02.stationary-law still-right
# return (2 * np.nan, np.nan)
#   because twice NaN is NaN
# return (np.nan, 2 * np.nan)
#   because twice NaN is NaN

# %% 02.autoregressive still-right
# columns.append(constant + rho * columns[-1] - shocks)
#   because a normal shock and its opposite have the same law
