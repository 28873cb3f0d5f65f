# ruff: noqa: F811, F821
# %% 08.grid right lists
def grid_nodes(sites, step):
    axes = []
    for coordinates in sites.T:
        axes.append([min(coordinates)])
        while axes[-1][-1] < max(coordinates):
            axes[-1].append(axes[-1][-1] + step)
    return [(x, y) for y in axes[1] for x in axes[0]]


# %% 08.grid mistake column-by-column
def grid_nodes(sites, step):
    x, y = (np.arange(c.min(), c.max() + step, step) for c in sites.T)
    return np.array([(east, north) for east in x for north in y])


# %% 08.grid mistake stops-short
def grid_nodes(sites, step):
    x, y = (np.arange(c.min(), c.max(), step) for c in sites.T)
    return np.array([(east, north) for north in y for east in x])


# %% 08.inverse right by-blocks
def invert_system(sites, model):
    inner = np.linalg.inv(model.between(sites, sites))
    sums, total = inner.sum(axis=1), inner.sum()
    return np.block(
        [[inner - np.outer(sums, sums) / total, sums[:, None] / total], [sums / total, -1 / total]]
    )


# %% 08.inverse mistake not-inverted
def invert_system(sites, model):
    n = len(sites)
    return np.block([[model(cdist(sites, sites)), np.ones((n, 1))], [np.ones(n), 0]])


# %% 08.inverse mistake no-border
def invert_system(sites, model):
    return np.linalg.inv(model(cdist(sites, sites)))


# %% 08.inverse mistake one-in-the-corner
def invert_system(sites, model):
    return np.linalg.inv(np.pad(model(cdist(sites, sites)), (0, 1), constant_values=1))


# %% 08.krige right dual-form-in-a-loop
def krige_with(inverse, sites, values, targets, model):
    dual = inverse @ np.append(values, 0)
    rows = [np.append(model(np.hypot(*(sites - target).T)), 1) for target in targets]
    return [row @ dual for row in rows], [row @ inverse @ row for row in rows]


# %% 08.krige mistake sign-of-mu
def krige_with(inverse, sites, values, targets, model):
    gamma = model(cdist(sites, targets))
    solved = inverse @ np.vstack([gamma, np.ones(len(targets))])
    return values @ solved[:-1], (solved[:-1] * gamma).sum(axis=0) - solved[-1]


# %% 08.krige mistake no-mu
def krige_with(inverse, sites, values, targets, model):
    gamma = model(cdist(sites, targets))
    solved = inverse @ np.vstack([gamma, np.ones(len(targets))])
    return values @ solved[:-1], (solved[:-1] * gamma).sum(axis=0)


# %% 08.weakest right with-the-engine
nodes_400 = grid_nodes(data.sites, 400)
spread = ge.ordinary_kriging(data.sites, data.values, nodes_400, data.model).deviation
sigma, east, north = max(zip(spread, *nodes_400.T, strict=True))
weakest_node = [east, north, sigma]

# %% 08.weakest mistake variance-for-deviation
nodes_400 = grid_nodes(data.sites, 400)
spread = krige_with(invert_system(data.sites, data.model), data.sites, data.values, nodes_400, data.model)[1]
weakest_node = (*nodes_400[spread.argmax()], spread.max())


# %% 08.candidates right a-tuple
candidates = ("c", "a")

# %% 08.candidates mistake bounded-linear-in-the-plane
candidates = {"A", "B", "C"}

# %% 08.candidates mistake faster-than-h-squared
candidates = {"A", "C", "D"}

# %% 08.candidates mistake needs-a-sill
candidates = {"A"}


# %% 08.accuracy right with-the-engine
def accuracy(sites, values, check_sites, check_values, model):
    result = ge.ordinary_kriging(sites, values, check_sites, model)
    return (
        np.linalg.norm([result.estimate - check_values, result.deviation], axis=1) / len(check_sites) ** 0.5
    )


# %% 08.accuracy mistake no-roots
def accuracy(sites, values, check_sites, check_values, model):
    heights, variances = krige_with(invert_system(sites, model), sites, values, check_sites, model)
    return np.mean((heights - check_values) ** 2), variances.mean()


# %% 08.accuracy mistake spread-of-errors
def accuracy(sites, values, check_sites, check_values, model):
    heights, variances = krige_with(invert_system(sites, model), sites, values, check_sites, model)
    return np.std(heights - check_values), np.sqrt(variances.mean())


# %% 08.accuracy mistake mean-deviation
def accuracy(sites, values, check_sites, check_values, model):
    heights, variances = krige_with(invert_system(sites, model), sites, values, check_sites, model)
    return np.sqrt(np.mean((heights - check_values) ** 2)), np.sqrt(variances).mean()


# %% 08.promises right another-order
promises = {"cubic times 4": "About right", "cubic": "Too hopeful", "spherical": "Too cautious"}

# %% 08.promises mistake hopeful-for-cautious
promises = {"spherical": "too hopeful", "cubic": "too cautious", "cubic times 4": "about right"}

# %% 08.promises mistake deviation-scales-as-variance
promises = {"spherical": "too cautious", "cubic": "too hopeful", "cubic times 4": "too cautious"}


# %% 08.condition right from-the-variogram
def condition_number(sites, model, nugget):
    h = cdist(sites, sites)
    singular = np.linalg.svd(model.sill + nugget - (model(h) + nugget * (h > 0)), compute_uv=False)
    return singular.max() / singular.min()


# %% 08.condition mistake nugget-everywhere
def condition_number(sites, model, nugget):
    return np.linalg.cond(model.covariance(cdist(sites, sites)) + nugget)


# %% 08.condition mistake variogram-for-covariance
def condition_number(sites, model, nugget):
    return np.linalg.cond((model + ge.Nugget(nugget))(cdist(sites, sites)))


# %% 08.condition mistake nugget-on-the-variogram
def condition_number(sites, model, nugget):
    return np.linalg.cond(model(cdist(sites, sites)) + nugget * np.eye(len(sites)))


# %% 08.rescue right by-the-dual-form
rescued_errors = np.zeros(5)
for k in range(5):
    rescued = ge.Gaussian(18_000, 1000) + ge.Nugget(10**k)
    dual = invert_system(data.sites, rescued) @ np.append(data.values, 0)
    misses = rescued(cdist(data.check_sites, data.sites)) @ dual[:-1] + dual[-1] - data.check_values
    rescued_errors[k] = np.sqrt(np.mean(misses**2))

# %% 08.rescue mistake checked-on-the-sites
rescued_errors = [
    accuracy(data.sites, data.values, data.sites[:9], data.values[:9], smooth + ge.Nugget(c))[0]
    for c in nuggets
]

# %% 08.rescue mistake nugget-unused
rescued_errors = [accuracy(data.sites, data.values, data.check_sites, data.check_values, smooth)[0]] * 5
