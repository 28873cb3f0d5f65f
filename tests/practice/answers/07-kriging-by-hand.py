# ruff: noqa: F811, F821
# %% 07.variogram right element-by-element
def bounded_linear(h, nugget, slope, reach):
    def one(distance):
        return nugget + slope * min(distance, reach) if distance else 0.0

    return np.vectorize(one)(h)


# %% 07.variogram mistake nugget-at-zero
def bounded_linear(h, nugget, slope, reach):
    return nugget + slope * np.minimum(h, reach)


# %% 07.variogram mistake no-sill
def bounded_linear(h, nugget, slope, reach):
    return nugget * (h > 0) + slope * h


# %% 07.variogram wrong calls-the-engine
def bounded_linear(h, nugget, slope, reach):
    return (ge.Nugget(nugget) + ge.BoundedLinear(slope * reach, reach))(h)


# %% 07.matrix right lists
def kriging_matrix(distances, model):
    rows = [[*model(row), 1] for row in distances]
    return [*rows, [1] * len(rows) + [0]]


# %% 07.matrix mistake nugget-on-diagonal
def kriging_matrix(distances, model):
    n = len(distances)
    gamma = model(distances) + model(1e-12) * np.eye(n)
    return np.block([[gamma, np.ones((n, 1))], [np.ones(n), 0]])


# %% 07.matrix mistake one-in-the-corner
def kriging_matrix(distances, model):
    return np.pad(model(distances), (0, 1), constant_values=1)


# %% 07.matrix mistake no-border
def kriging_matrix(distances, model):
    return model(distances)


# %% 07.matrix mistake distances-for-gamma
def kriging_matrix(distances, model):
    n = len(distances)
    return np.block([[distances, np.ones((n, 1))], [np.ones(n), 0]])


# %% 07.weights right by-elimination
def kriging_weights(distances, to_target, model):
    inverse = np.linalg.inv(model(distances))
    free = inverse @ model(to_target)
    mu = (free.sum() - 1) / inverse.sum()
    return [list(free - mu * inverse.sum(axis=1)), mu]


# %% 07.weights mistake sign-of-mu
def kriging_weights(distances, to_target, model):
    solution = np.linalg.solve(kriging_matrix(distances, model), [*model(to_target), 1])
    return solution[:-1], -solution[-1]


# %% 07.weights mistake weights-sum-to-zero
def kriging_weights(distances, to_target, model):
    solution = np.linalg.solve(kriging_matrix(distances, model), [*model(to_target), 0])
    return solution[:-1], solution[-1]


# %% 07.weights mistake rescaled-weights
def kriging_weights(distances, to_target, model):
    weights = np.linalg.solve(model(distances), model(to_target))
    return weights / weights.sum(), 0.0


# %% 07.variance right through-covariances
def kriging_variance(distances, to_target, model):
    weights, _ = kriging_weights(distances, to_target, model)
    sill = 100
    return sill - 2 * weights @ (sill - model(to_target)) + weights @ (sill - model(distances)) @ weights


# %% 07.variance mistake sign-of-mu
def kriging_variance(distances, to_target, model):
    weights, mu = kriging_weights(distances, to_target, model)
    return weights @ model(to_target) - mu


# %% 07.variance mistake no-mu
def kriging_variance(distances, to_target, model):
    return kriging_weights(distances, to_target, model)[0] @ model(to_target)


# %% 07.variance mistake deviation-for-variance
def kriging_variance(distances, to_target, model):
    weights, mu = kriging_weights(distances, to_target, model)
    return np.sqrt(weights @ model(to_target) + mu)


# %% 07.error-variance right double-loop
def error_variance(weights, distances, to_target, model):
    between, towards = model(distances), model(to_target)
    total = 0.0
    for i, first in enumerate(weights):
        for j, second in enumerate(weights):
            total += first * second * (towards[i] + towards[j] - between[i, j])
    return total


# %% 07.error-variance mistake no-factor-two
def error_variance(weights, distances, to_target, model):
    return weights @ model(to_target) - weights @ model(distances) @ weights


# %% 07.error-variance mistake signs-of-covariances
def error_variance(weights, distances, to_target, model):
    return weights @ model(distances) @ weights - 2 * weights @ model(to_target)


# %% 07.what-changes right capitals
what_changes = {"shifted": "Neither", "nugget": "Both", "doubled": "Variance", "deeper": "Estimate"}

# %% 07.what-changes mistake variance-follows-values
what_changes = {"deeper": "both", "doubled": "variance", "nugget": "both", "shifted": "neither"}

# %% 07.what-changes mistake weights-follow-the-sill
what_changes = {"deeper": "estimate", "doubled": "both", "nugget": "both", "shifted": "neither"}

# %% 07.interval right with-the-engine
kriged = ge.ordinary_kriging(data.sites, data.values, [data.target], data.model)
depth_interval = kriged.estimate + 1.959964 * np.sqrt(kriged.variance) * [-1, 1]

# %% 07.interval mistake variance-for-deviation
kriged = ge.ordinary_kriging(data.sites, data.values, [data.target], data.model)
depth_interval = kriged.estimate + 1.96 * kriged.variance * [-1, 1]

# %% 07.interval mistake one-deviation
kriged = ge.ordinary_kriging(data.sites, data.values, [data.target], data.model)
depth_interval = kriged.estimate + np.sqrt(kriged.variance) * [-1, 1]


# %% 07.map right target-by-target
def krige(sites, values, targets, model):
    between = cdist(sites, sites)
    estimates, variances = [], []
    for to_target in cdist(targets, sites):
        weights, mu = kriging_weights(between, to_target, model)
        estimates.append(weights @ values)
        variances.append(weights @ model(to_target) + mu)
    return estimates, variances


# %% 07.map mistake sign-of-mu
def krige(sites, values, targets, model):
    gamma_0 = model(cdist(sites, targets))
    right = np.vstack([gamma_0, np.ones(len(targets))])
    solution = np.linalg.solve(kriging_matrix(cdist(sites, sites), model), right)
    return values @ solution[:-1], (solution[:-1] * gamma_0).sum(axis=0) - solution[-1]


# %% 07.map wrong calls-the-engine
def krige(sites, values, targets, model):
    result = ge.ordinary_kriging(sites, values, targets, model)
    return result.estimate, result.variance


# %% 07.weights mistake distances-for-gamma
def kriging_weights(distances, to_target, model):
    unknowns = np.linalg.solve(kriging_matrix(distances, model), np.append(to_target, 1))
    return unknowns[:-1], unknowns[-1]


# %% 07.variance mistake distances-for-gamma
def kriging_variance(distances, to_target, model):
    weights, mu = kriging_weights(distances, to_target, model)
    return weights @ to_target + mu


# %% 07.interval mistake two-deviations
plot = cdist(data.sites, data.sites), cdist([data.target], data.sites)[0], data.model
depth_interval = kriging_weights(*plot)[0] @ data.values + np.array([-2, 2]) * kriging_variance(*plot) ** 0.5
