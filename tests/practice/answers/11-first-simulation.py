# ruff: noqa: F811, F821
# %% 11.covariance right overlap-of-two-windows
def covariance_matrix(x, sill, reach):
    overlap = np.minimum.outer(x, x) + reach - np.maximum.outer(x, x)
    return (overlap.clip(0) * sill / reach).tolist()


# %% 11.covariance mistake gamma-for-covariance
def covariance_matrix(x, sill, reach):
    return sill * np.minimum(abs(x[:, None] - x) / reach, 1)


# %% 11.covariance mistake no-sill
def covariance_matrix(x, sill, reach):
    return sill - sill * abs(x[:, None] - x) / reach


# %% 11.covariance mistake signed-differences
def covariance_matrix(x, sill, reach):
    return sill - sill * np.minimum((x[:, None] - x) / reach, 1)


# %% 11.covariance mistake correlation
def covariance_matrix(x, sill, reach):
    return np.maximum(1 - abs(x[:, None] - x) / reach, 0)


# %% 11.mix right one-point-at-a-time
def mix(covariance, noise):
    draw = []
    for k, epsilon in enumerate(noise):
        weights = np.linalg.solve(covariance[:k, :k], covariance[:k, k])
        draw.append(weights @ draw + epsilon * (covariance[k, k] - weights @ covariance[:k, k]) ** 0.5)
    return draw


# %% 11.mix mistake upper-factor
def mix(covariance, noise):
    from scipy.linalg import cholesky

    return cholesky(covariance) @ noise


# %% 11.mix mistake no-factor
def mix(covariance, noise):
    return covariance @ noise


# %% 11.mix mistake root-of-each-entry
def mix(covariance, noise):
    return covariance**0.5 @ noise


# %% 11.simulate right by-eigenvectors
def simulate_seams(x, mean, sill, reach, count, rng):
    variances, vectors = np.linalg.eigh(covariance_matrix(x, sill, reach))
    return (vectors * variances**0.5 @ rng.normal(size=(len(x), count))).T + mean


# %% 11.simulate mistake upper-factor
def simulate_seams(x, mean, sill, reach, count, rng):
    return mean + rng.standard_normal((count, len(x))) @ np.linalg.cholesky(covariance_matrix(x, sill, reach))


# %% 11.simulate mistake no-mean
def simulate_seams(x, mean, sill, reach, count, rng):
    return (np.linalg.cholesky(covariance_matrix(x, sill, reach)) @ rng.standard_normal((len(x), count))).T


# %% 11.simulate mistake mean-mixed
def simulate_seams(x, mean, sill, reach, count, rng):
    return rng.normal(mean, 1, (count, len(x))) @ np.linalg.cholesky(covariance_matrix(x, sill, reach)).T


# %% 11.simulate mistake one-draw-repeated
def simulate_seams(x, mean, sill, reach, count, rng):
    return np.array([mean + mix(covariance_matrix(x, sill, reach), rng.standard_normal(len(x)))] * count)


# %% 11.simulate wrong white-noise
def simulate_seams(x, mean, sill, reach, count, rng):
    return rng.normal(mean, sill**0.5, (count, len(x)))


# %% 11.simulate still-right
# return mean - rng.standard_normal((count, len(x))) @ factor.T
#   because the normal law is symmetric


# %% 11.variograms right loops
def path_variograms(paths, steps):
    def gamma(z, k):
        return sum((z[i + k] - z[i]) ** 2 for i in range(len(z) - k)) / (2 * (len(z) - k))

    return [[gamma(z, k + 1) for k in range(steps)] for z in paths]


# %% 11.variograms mistake no-half
def path_variograms(paths, steps):
    return np.array([((paths[:, k:] - paths[:, :-k]) ** 2).mean(axis=1) for k in range(1, steps + 1)]).T


# %% 11.variograms mistake divided-by-points
def path_variograms(paths, steps):
    sums = [((paths[:, k:] - paths[:, :-k]) ** 2).sum(axis=1) for k in range(1, steps + 1)]
    return np.array(sums).T / (2 * paths.shape[1])


# %% 11.variograms mistake variance-of-differences
def path_variograms(paths, steps):
    return np.array([np.var(paths[:, k:] - paths[:, :-k], axis=1) / 2 for k in range(1, steps + 1)]).T


# %% 11.variograms mistake starts-at-zero
def path_variograms(paths, steps):
    n = paths.shape[1]
    return np.array([((paths[:, k:] - paths[:, : n - k]) ** 2).mean(axis=1) / 2 for k in range(steps)]).T


# %% 11.fluctuation right all-at-once
columns = np.linalg.cholesky(seam_model.covariance_between(data.x)) @ data.noise.T
at_range = sorted(((columns[100:] - columns[:401]) ** 2).sum(axis=0) / 802)
gamma_extremes = at_range[0], at_range[-1]

# %% 11.fluctuation mistake deviation-for-sill
twenty = data.noise @ np.linalg.cholesky(covariance_matrix(data.x, data.sill**0.5, 100)).T
at_range = path_variograms(twenty, 100)[:, 99]
gamma_extremes = [min(at_range), max(at_range)]


# %% 11.thin-stretch right gaps-between-thick-points
def longest_stretch(paths, level):
    return [np.diff([-1, *np.flatnonzero(row >= level), len(row)]).max() - 1 for row in paths]


# %% 11.thin-stretch mistake total
def longest_stretch(paths, level):
    return np.count_nonzero(paths < level, axis=1)


# %% 11.thin-stretch mistake equal-counts
def longest_stretch(paths, level):
    return [np.diff([-1, *np.flatnonzero(row > level), len(row)]).max() - 1 for row in paths]


# %% 11.unbounded right entry-by-entry
def increment_covariance(x, model):
    return [[model(s) + model(t) - model(abs(s - t)) for t in x] for s in x]


# %% 11.unbounded mistake halved
def increment_covariance(x, model):
    return (model(x[:, None]) + model(x) - model(abs(x[:, None] - x))) / 2


# %% 11.unbounded mistake invented-sill
def increment_covariance(x, model):
    gamma = model(abs(x[:, None] - x))
    return gamma.max() - gamma


# %% 11.unbounded still-right
# return from_origin[:, None] + from_origin - model(x[:, None] - x)
#   because a model gives the same γ at −h as at h

# %% 11.methods right capitals
methods = {"mesh": "Turning_bands", "raster": "FFT", "wells": "Cholesky"}

# %% 11.methods mistake cholesky-too-large
methods = {"wells": "cholesky", "raster": "fft", "mesh": "cholesky"}

# %% 11.methods mistake fft-off-grid
methods = {"wells": "cholesky", "raster": "fft", "mesh": "fft"}
