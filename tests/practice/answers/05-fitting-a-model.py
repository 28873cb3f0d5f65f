# ruff: noqa: F811, F821
# %% 05.match right another-order
matches = dict(zip("DCEBA", "12345", strict=True))

# %% 05.match mistake smooth-for-long-range
matches = {"A": "3", "B": "4", "C": "2", "D": "1", "E": "5"}


# %% 05.spherical right from-the-covariance
def spherical(h, nugget, total_sill, reach):
    r = h / reach
    return (h != 0) * (total_sill - (total_sill - nugget) * (r < 1) * (1 - r) ** 2 * (1 + r / 2))


# %% 05.spherical mistake total-for-partial
def spherical(h, nugget, total_sill, reach):
    r = np.minimum(h / reach, 1)
    return (h > 0) * (nugget + total_sill * (1.5 * r - 0.5 * r**3))


# %% 05.spherical mistake nugget-at-zero
def spherical(h, nugget, total_sill, reach):
    r = np.minimum(h / reach, 1)
    return nugget + (total_sill - nugget) * (1.5 * r - 0.5 * r**3)


# %% 05.spherical mistake falls-beyond-the-range
def spherical(h, nugget, total_sill, reach):
    return (h > 0) * (nugget + (total_sill - nugget) * (1.5 * h / reach - 0.5 * (h / reach) ** 3))


# %% 05.spherical wrong calls-the-engine
def spherical(h, nugget, total_sill, reach):
    return (ge.Nugget(nugget) + ge.Spherical(total_sill - nugget, reach))(h)


# %% 05.exponential right exactly-five-percent
def exponential(h, nugget, total_sill, reach):
    return nugget * (h > 0) + (total_sill - nugget) * (1 - 0.05 ** (h / reach))


# %% 05.exponential mistake range-for-scale
def exponential(h, nugget, total_sill, reach):
    return nugget * (h > 0) + (total_sill - nugget) * (1 - np.exp(-h / reach))


# %% 05.exponential mistake total-for-partial
def exponential(h, nugget, total_sill, reach):
    return nugget * (h > 0) + total_sill * (1 - np.exp(-3 * h / reach))


# %% 05.exponential mistake nugget-at-zero
def exponential(h, nugget, total_sill, reach):
    return nugget + (total_sill - nugget) * (1 - np.exp(-3 * h / reach))


# %% 05.reading right through-gamma
reported = ge.Nugget(data.nugget) + ge.Gaussian(data.sill, data.scale)
reading = [reported.sill, 1.73 * data.scale, 1 - reported(data.distance) / reported.sill]

# %% 05.reading mistake three-scales
reported = ge.Nugget(data.nugget) + ge.Gaussian(data.sill, data.scale)
reading = (reported.sill, 3 * data.scale, reported.correlation(data.distance))

# %% 05.reading mistake scale-for-range
reported = ge.Nugget(data.nugget) + ge.Gaussian(data.sill, data.scale)
reading = (reported.sill, data.scale, reported.correlation(data.distance))

# %% 05.reading mistake correlation-without-nugget
reading = (data.nugget + data.sill, 3**0.5 * data.scale, np.exp(-((data.distance / data.scale) ** 2)))


# %% 05.split right one-least-squares-problem
def fit_split(h, gamma, k):
    first = np.arange(len(h)) < k
    columns = np.column_stack([first, first * h, ~first])
    found = np.linalg.lstsq(columns, gamma)[0]
    return [*found, np.linalg.norm(columns @ found - gamma) / len(h) ** 0.5]


# %% 05.split mistake slope-and-nugget-swapped
def fit_split(h, gamma, k):
    nugget, slope = np.polyfit(h[:k], gamma[:k], 1)
    errors = np.append(gamma[:k] - nugget - slope * h[:k], gamma[k:] - gamma[k:].mean())
    return nugget, slope, gamma[k:].mean(), np.mean(errors**2) ** 0.5


# %% 05.split mistake no-root
def fit_split(h, gamma, k):
    slope, nugget = np.polyfit(h[:k], gamma[:k], 1)
    errors = np.append(gamma[:k] - nugget - slope * h[:k], gamma[k:] - gamma[k:].mean())
    return nugget, slope, gamma[k:].mean(), np.mean(errors**2)


# %% 05.split mistake one-point-too-many
def fit_split(h, gamma, k):
    first = np.arange(len(h)) <= k
    slope, nugget = np.polyfit(h[first], gamma[first], 1)
    plateau = gamma[~first].mean()
    return nugget, slope, plateau, np.mean((gamma - np.where(first, nugget + slope * h, plateau)) ** 2) ** 0.5


# %% 05.break-point right argmin
def best_fit(h, gamma):
    fits = np.array([fit_split(h, gamma, k) for k in range(2, len(h))])
    best = fits[:, 3].argmin()
    nugget, slope, plateau, _ = fits[best]
    return [best + 2, nugget, plateau, np.roots([slope, nugget - plateau])[0]]


# %% 05.break-point mistake range-at-a-point
def best_fit(h, gamma):
    k = 2 + np.argmin([fit_split(h, gamma, k)[3] for k in range(2, len(h))])
    nugget, _, plateau, _ = fit_split(h, gamma, k)
    return k, nugget, plateau, h[k - 1]


# %% 05.break-point mistake range-without-nugget
def best_fit(h, gamma):
    k = 2 + np.argmin([fit_split(h, gamma, k)[3] for k in range(2, len(h))])
    nugget, slope, plateau, _ = fit_split(h, gamma, k)
    return k, nugget, plateau, plateau / slope


# %% 05.break-point mistake partial-for-total
def best_fit(h, gamma):
    k = 2 + np.argmin([fit_split(h, gamma, k)[3] for k in range(2, len(h))])
    nugget, slope, plateau, _ = fit_split(h, gamma, k)
    return k, nugget, plateau - nugget, (plateau - nugget) / slope


# %% 05.misfit right a-loop
def misfit(h, gamma, pairs, model):
    return sum(n * ((g - model(d)) / d) ** 2 for d, g, n in zip(h, gamma, pairs, strict=True))


# %% 05.misfit mistake pairs-alone
def misfit(h, gamma, pairs, model):
    return pairs @ (gamma - model(h)) ** 2


# %% 05.misfit mistake weights-squared
def misfit(h, gamma, pairs, model):
    return np.sum((pairs / h**2 * (gamma - model(h))) ** 2)


# %% 05.variance right through-covariances
def sum_variance(sites, weights, model):
    return np.sum(np.outer(weights, weights) * (model(1e9) - model(cdist(sites, sites))))


# %% 05.variance mistake no-minus
def sum_variance(sites, weights, model):
    return weights @ model(cdist(sites, sites)) @ weights


# %% 05.variance mistake each-pair-once
def sum_variance(sites, weights, model):
    return -weights @ np.triu(model(cdist(sites, sites))) @ weights


# %% 05.variance mistake absolute-value
def sum_variance(sites, weights, model):
    return abs(weights @ model(cdist(sites, sites)) @ weights)


# %% 05.variance wrong never-negative
def sum_variance(sites, weights, model):
    return max(0, -weights @ model(cdist(sites, sites)) @ weights)


# %% 05.split mistake lower-of-the-pieces
def fit_split(h, gamma, k):
    slope, nugget = np.polyfit(h[:k], gamma[:k], 1)
    plateau = gamma[k:].mean()
    return nugget, slope, plateau, np.sqrt(np.mean((np.minimum(nugget + slope * h, plateau) - gamma) ** 2))


# %% 05.break-point mistake last-split-missed
def best_fit(h, gamma):
    k = min(range(2, len(h) - 1), key=lambda k: fit_split(h, gamma, k)[3])
    nugget, slope, plateau, _ = fit_split(h, gamma, k)
    return k, nugget, plateau, (plateau - nugget) / slope


# %% 05.break-point mistake first-split-missed
def best_fit(h, gamma):
    k = min(range(3, len(h)), key=lambda k: fit_split(h, gamma, k)[3])
    nugget, slope, plateau, _ = fit_split(h, gamma, k)
    return k, nugget, plateau, (plateau - nugget) / slope
