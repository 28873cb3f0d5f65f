# ruff: noqa: F811, F821
# %% 06.scatter right heights-first-and-transposed
def scatter_bumps(count, number, length, rng):
    heights = rng.normal(size=(number, count)).T
    return [length * rng.random((number, count)).T, heights]


# %% 06.scatter mistake shared-centres
def scatter_bumps(count, number, length, rng):
    return np.tile(rng.uniform(0, length, number), (count, 1)), rng.normal(size=(count, number))


# %% 06.scatter mistake uniform-heights
def scatter_bumps(count, number, length, rng):
    return rng.uniform(0, length, (count, number)), rng.random((count, number))


# %% 06.scatter mistake length-ignored
def scatter_bumps(count, number, length, rng):
    return rng.random((count, number)), rng.normal(size=(count, number))


# %% 06.scatter wrong shared-heights
def scatter_bumps(count, number, length, rng):
    return rng.uniform(0, length, (count, number)), np.tile(rng.normal(size=number), (count, 1))


# %% 06.paths right bump-by-bump
def add_bumps(x, centres, heights, width):
    total = np.zeros((len(centres), len(x)))
    for centre, height in zip(centres.T, heights.T, strict=True):
        total += height[:, None] / np.exp((x - centre[:, None]) ** 2 / width**2)
    return total


# %% 06.paths mistake half-in-exponent
def add_bumps(x, centres, heights, width):
    return (heights[..., None] * np.exp(-0.5 * ((x - centres[..., None]) / width) ** 2)).sum(axis=1)


# %% 06.paths mistake width-not-squared
def add_bumps(x, centres, heights, width):
    return (heights[..., None] * np.exp(-((x - centres[..., None]) ** 2) / width)).sum(axis=1)


# %% 06.paths mistake mean-of-bumps
def add_bumps(x, centres, heights, width):
    return (heights[..., None] * np.exp(-(((x - centres[..., None]) / width) ** 2))).mean(axis=1)


# %% 06.sieve right a-list-and-strict-bounds
def fits(at_sites, values, tolerance):
    return [all(values - tolerance < row) and all(row < values + tolerance) for row in at_sites]


# %% 06.sieve mistake no-absolute-value
def fits(at_sites, values, tolerance):
    return (at_sites - values <= tolerance).all(axis=1)


# %% 06.sieve mistake any-site
def fits(at_sites, values, tolerance):
    return (abs(at_sites - values) <= tolerance).any(axis=1)


# %% 06.sieve mistake mean-miss
def fits(at_sites, values, tolerance):
    return abs(at_sites - values).mean(axis=1) <= tolerance


# %% 06.summary right from-sums
def mean_and_spread(paths):
    mean = sum(paths) / len(paths)
    return [mean, (sum((path - mean) ** 2 for path in paths) / (len(paths) - 1)) ** 0.5]


# %% 06.summary mistake variance-for-deviation
def mean_and_spread(paths):
    return paths.mean(axis=0), paths.var(axis=0, ddof=1)


# %% 06.summary mistake divided-by-count
def mean_and_spread(paths):
    return paths.mean(axis=0), paths.std(axis=0)


# %% 06.summary mistake along-each-path
def mean_and_spread(paths):
    return paths.mean(axis=1), paths.std(axis=1, ddof=1)


# %% 06.risk right one-minus-safe
def chance_above(paths, level):
    return 1 - (paths < level).all(axis=1).mean()


# %% 06.risk mistake share-of-points
def chance_above(paths, level):
    return (paths > level).mean()


# %% 06.risk mistake worst-position
def chance_above(paths, level):
    return (paths > level).mean(axis=0).max()


# %% 06.risk mistake hollows-counted
def chance_above(paths, level):
    return (abs(paths) > level).any(axis=1).mean()


# %% 06.risk wrong from-the-mean-path
def chance_above(paths, level):
    return float(paths.mean(axis=0).max() > level)


# %% 06.covariance right by-integration
def bump_covariance(first, second, width, density):
    u = np.arange(-1000, 2500, 10.0)
    left, right = (np.exp(-(((x[:, None] - u) / width) ** 2)) for x in (first, second))
    return density * 10 * left @ right.T


# %% 06.covariance mistake shape-of-one-bump
def bump_covariance(first, second, width, density):
    return density * width * (np.pi / 2) ** 0.5 * np.exp(-(((first[:, None] - second) / width) ** 2))


# %% 06.covariance mistake correlation
def bump_covariance(first, second, width, density):
    return np.exp(-0.5 * ((first[:, None] - second) / width) ** 2)


# %% 06.covariance mistake variance-of-our-channel
def bump_covariance(first, second, width, density):
    return 12.53 * np.exp(-0.5 * ((first[:, None] - second) / width) ** 2)


# %% 06.rate right with-scipy
def acceptance_rate(covariance, values, tolerance):
    from scipy.stats import multivariate_normal

    return multivariate_normal(cov=covariance).pdf(values) * (2 * tolerance) ** values.size


# %% 06.rate mistake half-the-window
def acceptance_rate(covariance, values, tolerance):
    from scipy.stats import multivariate_normal

    return multivariate_normal(cov=covariance).pdf(values) * tolerance**values.size


# %% 06.rate mistake one-window
def acceptance_rate(covariance, values, tolerance):
    from scipy.stats import multivariate_normal

    return multivariate_normal(cov=covariance).pdf(values) * 2 * tolerance


# %% 06.rate mistake one-factor-of-two-pi
def acceptance_rate(covariance, values, tolerance):
    bell = np.exp(-0.5 * values @ np.linalg.solve(covariance, values))
    return (2 * tolerance) ** len(values) * bell / np.sqrt(2 * np.pi * np.linalg.det(covariance))


# %% 06.rate mistake independent-sites
def acceptance_rate(covariance, values, tolerance):
    variances = np.diag(covariance)
    return np.prod(2 * tolerance * np.exp(-(values**2) / (2 * variances)) / np.sqrt(2 * np.pi * variances))


# %% 06.budget right a-matrix-each
trials_needed = []
for used in (3, 4):
    some = data.sites[:used]
    matrix = bump_covariance(some, some, data.width, data.density)
    trials_needed.append(np.ceil(200 / acceptance_rate(matrix, data.values[:used], data.tolerance)))

# %% 06.budget mistake for-one-path
matrix = bump_covariance(data.sites, data.sites, data.width, data.density)
trials_needed = [1 / acceptance_rate(matrix[:n, :n], data.values[:n], data.tolerance) for n in (3, 4)]


# %% 06.kriging right conditional-covariance
def krige_bumps(sites, values, targets, width, density):
    points, n = np.append(sites, targets), len(sites)
    joint = bump_covariance(points, points, width, density)
    gain = joint[n:, :n] @ np.linalg.inv(joint[:n, :n])
    return gain @ values, np.diag(joint[n:, n:] - gain @ joint[:n, n:])


# %% 06.kriging mistake variance-explained
def krige_bumps(sites, values, targets, width, density):
    right = bump_covariance(sites, targets, width, density)
    w = np.linalg.solve(bump_covariance(sites, sites, width, density), right)
    return values @ w, (w * right).sum(axis=0)


# %% 06.kriging mistake deviation-for-variance
def krige_bumps(sites, values, targets, width, density):
    left, right = (bump_covariance(sites, other, width, density) for other in (sites, targets))
    w = np.linalg.solve(left, right)
    return values @ w, np.sqrt(left[0, 0] - (w * right).sum(axis=0))


# %% 06.kriging mistake weights-sum-to-one
def krige_bumps(sites, values, targets, width, density):
    left, right = (bump_covariance(sites, other, width, density) for other in (sites, targets))
    w = np.linalg.solve(left, right)
    w /= w.sum(axis=0)
    return values @ w, left[0, 0] - (w * right).sum(axis=0)
