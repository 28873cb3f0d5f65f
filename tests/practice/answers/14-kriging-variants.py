# ruff: noqa: F811, F821
# %% 14.simple right by-conditioning
def krige_simple(sites, values, target, model, mean):
    everything = np.vstack([target, sites])
    precision = np.linalg.inv(model.sill - model.between(everything, everything))
    weights = -precision[0, 1:] / precision[0, 0]
    left_over = 1 - sum(weights)
    return [weights @ values + left_over * mean, 1 / precision[0, 0], left_over]


# %% 14.simple mistake mean-left-out
def krige_simple(sites, values, target, model, mean):
    c = model.covariance_between(sites, [target])[:, 0]
    w = np.linalg.solve(model.covariance_between(sites, sites), c)
    return w @ values, model.sill - w @ c, 1 - w.sum()


# %% 14.simple mistake partial-sill
def krige_simple(sites, values, target, model, mean):
    c = model.covariance_between(sites, [target])[:, 0]
    w = np.linalg.solve(model.covariance_between(sites, sites), c)
    return mean + w @ (values - mean), model.sill - model.nugget - w @ c, 1 - w.sum()


# %% 14.simple mistake sum-of-weights
def krige_simple(sites, values, target, model, mean):
    c = model.covariance_between(sites, [target])[:, 0]
    w = np.linalg.solve(model.covariance_between(sites, sites), c)
    return mean + w @ (values - mean), model.sill - w @ c, w.sum()


# %% 14.mean right bordered-system
def krige_mean(sites, values, model):
    system = np.pad(model.covariance_between(sites, sites), (0, 1), constant_values=1)
    system[-1, -1] = 0
    solution = np.linalg.inv(system)[-1]
    return solution[:-1] @ values, -solution[-1]


# %% 14.mean mistake plain-average
def krige_mean(sites, values, model):
    return np.mean(values), np.var(values, ddof=1) / len(values)


# %% 14.mean mistake independent-samples
def krige_mean(sites, values, model):
    votes = np.linalg.inv(model.covariance_between(sites, sites)).sum(axis=0)
    return np.average(values, weights=votes), model.sill / len(values)


# %% 14.mean wrong calls-the-engine
def krige_mean(sites, values, model):
    result = ge.mean_kriging(sites, values, model)
    return result.estimate, result.variance


# %% 14.ordinary right through-the-data-term
def ordinary_from_pieces(simple, mean, kriged):
    from_data = simple[0] - simple[2] * mean
    return [from_data + simple[2] * kriged[0], np.hypot(simple[1] ** 0.5, simple[2] * kriged[1] ** 0.5) ** 2]


# %% 14.ordinary mistake factor-dropped
def ordinary_from_pieces(simple, mean, kriged):
    return simple[0] + simple[2] * (kriged[0] - mean), simple[1] + kriged[1]


# %% 14.ordinary mistake factor-not-squared
def ordinary_from_pieces(simple, mean, kriged):
    return simple[0] + simple[2] * (kriged[0] - mean), simple[1] + simple[2] * kriged[1]


# %% 14.ordinary mistake two-means
def ordinary_from_pieces(simple, mean, kriged):
    return simple[0] + simple[2] * kriged[0], simple[1] + simple[2] ** 2 * kriged[1]


# %% 14.gammas right loops
def block_gammas(sites, points, model):
    to_block = [np.mean([model(np.hypot(*(site - point))) for point in points]) for site in sites]
    pairs = model.between(points, points)
    np.fill_diagonal(pairs, model.nugget)
    return to_block, pairs.mean()


# %% 14.gammas mistake nugget-lost
def block_gammas(sites, points, model):
    return model.between(sites, points).mean(axis=1), model.between(points, points).mean()


# %% 14.gammas mistake nugget-twice
def block_gammas(sites, points, model):
    return model.between(sites, points).mean(axis=1), model.between(points, points).mean() + model.nugget


# %% 14.gammas mistake diagonal-left-out
def block_gammas(sites, points, model):
    pairs = model.between(points, points)[np.triu_indices(len(points), 1)]
    return model.between(sites, points).mean(axis=1), pairs.mean()


# %% 14.gammas mistake centre-for-block
def block_gammas(sites, points, model):
    return model(np.linalg.norm(sites - points.mean(axis=0), axis=1)), 0.0


# %% 14.block right through-covariances
def krige_block(sites, values, points, model):
    to_block, within = block_gammas(sites, points, model)
    c = model.sill - np.asarray(to_block)
    w = np.linalg.solve(model.covariance_between(sites, sites), c)
    simple = (w @ values, model.sill - within - w @ c, 1 - w.sum())
    return ordinary_from_pieces(simple, 0, krige_mean(sites, values, model))


# %% 14.block mistake last-term-lost
def krige_block(sites, values, points, model):
    system = np.pad(model.between(sites, sites), (0, 1), constant_values=1)
    system[-1, -1] = 0
    side = np.append(block_gammas(sites, points, model)[0], 1)
    solution = np.linalg.solve(system, side)
    return solution[:-1] @ values, solution @ side


# %% 14.block mistake mean-of-variances
def krige_block(sites, values, points, model):
    kriged = krige_mean(sites, values, model)
    each = [ordinary_from_pieces(krige_simple(sites, values, p, model, 0), 0, kriged) for p in points]
    return tuple(np.mean(each, axis=0))


# %% 14.tonnage right with-the-engine
panel = ge.ordinary_kriging(data.sites, data.thickness, ge.Blocks.from_points([data.panel]), data.model)
tonnage_interval = [168_000 * bound[0] for bound in panel.interval(0.95)]

# %% 14.tonnage still-right
# tonnage_interval = 120001 * 1.4 * np.array([panel_mean - margin, panel_mean + margin])
#   because one square metre in the panel is within the tolerance, which lets a student round to ten tonnes

# %% 14.tonnage mistake cubic-metres
middle, spread = krige_block(data.sites, data.thickness, data.panel, data.model)
tonnage_interval = 120_000 * (middle + np.array([-1.96, 1.96]) * spread**0.5)

# %% 14.tonnage mistake another-level
middle, spread = krige_block(data.sites, data.thickness, data.panel, data.model)
tonnage_interval = 168_000 * (middle + np.array([-1.645, 1.645]) * spread**0.5)

# %% 14.tonnage mistake variance-scaled-once
middle, spread = 168_000 * np.array(krige_block(data.sites, data.thickness, data.panel, data.model))
tonnage_interval = middle + np.array([-1.96, 1.96]) * spread**0.5


# %% 14.drift right drift-then-residuals
def krige_drift(sites, values, target, model, drift, target_drift):
    inverse = np.linalg.inv(model.covariance_between(sites, sites))
    c = model.covariance_between(sites, [target])[:, 0]
    covariance = np.linalg.inv(drift.T @ inverse @ drift)
    beta = covariance @ drift.T @ inverse @ values
    w = inverse @ c
    r = target_drift - drift.T @ w
    return w @ values + r @ beta, model.sill - w @ c + r @ covariance @ r


# %% 14.drift mistake first-multiplier-only
def krige_drift(sites, values, target, model, drift, target_drift):
    n, p = drift.shape
    gamma_0 = model.between(sites, [target])[:, 0]
    system = np.block([[model.between(sites, sites), drift], [drift.T, np.zeros((p, p))]])
    solution = np.linalg.solve(system, [*gamma_0, *target_drift])
    return solution[:n] @ values, solution[:n] @ gamma_0 + solution[n]


# %% 14.drift mistake multipliers-summed
def krige_drift(sites, values, target, model, drift, target_drift):
    n, p = drift.shape
    gamma_0 = model.between(sites, [target])[:, 0]
    system = np.block([[model.between(sites, sites), drift], [drift.T, np.zeros((p, p))]])
    solution = np.linalg.solve(system, [*gamma_0, *target_drift])
    return solution[:n] @ values, solution[:n] @ gamma_0 + solution[n:].sum()


# %% 14.drift mistake least-squares-drift
def krige_drift(sites, values, target, model, drift, target_drift):
    beta = np.linalg.pinv(drift) @ values
    estimate, variance, _ = krige_simple(sites, values - drift @ beta, target, model, 0)
    return target_drift @ beta + estimate, variance


# %% 14.throw right by-kriging-the-coefficient
columns = seam_drift(data.sites)
system = np.block(
    [[data.depth_model.between(data.sites, data.sites), columns], [columns.T, np.zeros((4, 4))]]
)
solution = np.linalg.solve(system, np.eye(28)[-1])
fault_throw = [solution[:24] @ data.depth, solution[-1] ** 0.5]

# %% 14.throw mistake variance-for-deviation
fit = ge.estimate_drift(data.sites, data.depth, data.depth_model, drift=seam_drift(data.sites)[:, 3])
fault_throw = (fit.coefficients[3], fit.covariance[3, 3])

# %% 14.throw mistake west-minus-east
fit = ge.estimate_drift(data.sites, data.depth, data.depth_model, drift=1 - seam_drift(data.sites)[:, 3])
fault_throw = (fit.coefficients[3], fit.covariance[3, 3] ** 0.5)

# %% 14.throw mistake dip-left-out
fit = ge.estimate_drift(data.sites, data.depth, data.depth_model, 0, drift=seam_drift(data.sites)[:, 3])
fault_throw = (fit.coefficients[1], fit.covariance[1, 1] ** 0.5)

# %% 14.throw mistake least-squares
columns = seam_drift(data.sites)
beta, squares = np.linalg.lstsq(columns, data.depth)[:2]
fault_throw = (beta[3], np.sqrt(squares[0] / 20 * np.linalg.inv(columns.T @ columns)[3, 3]))

# %% 14.methods right in-capitals
methods = {"scores": "Simple", "well": "Ordinary", "field": "Block", "frost": "Drift"}

# %% 14.methods mistake mean-without-a-sill
methods = {"frost": "drift", "well": "simple", "scores": "simple", "field": "block"}
