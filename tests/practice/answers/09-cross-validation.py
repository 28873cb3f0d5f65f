# ruff: noqa: F811, F821
# %% 09.leave-one-out right with-covariances-alone
def leave_one_out(sites, values, model):
    estimates, variances = [], []
    for i in range(len(sites)):
        rest = np.delete(sites, i, axis=0)
        matrix = np.pad(model.covariance(cdist(rest, rest)), (0, 1), constant_values=1)
        matrix[-1, -1] = 0
        wanted = np.append(model.covariance(cdist(rest, sites)[:, i]), 1)
        solved = np.linalg.solve(matrix, wanted)
        estimates.append(solved[:-1] @ np.delete(values, i))
        variances.append(model.sill - solved @ wanted)
    return estimates, variances


# %% 09.leave-one-out mistake site-left-in
def leave_one_out(sites, values, model):
    result = ge.ordinary_kriging(sites, values, sites, model)
    return result.estimate, result.variance


# %% 09.leave-one-out mistake deviation-for-variance
def leave_one_out(sites, values, model):
    masks = ~np.eye(len(sites), dtype=bool)
    results = [ge.ordinary_kriging(sites[rest], values[rest], sites[~rest], model) for rest in masks]
    return [r.estimate[0] for r in results], [r.deviation[0] for r in results]


# %% 09.leave-one-out wrong calls-cross-validate
def leave_one_out(sites, values, model):
    result = ge.cross_validate(sites, values, model)
    return result.estimate, result.variance


# %% 09.closed-form right through-the-weights
def errors_from_inverse(inverse, values):
    errors, variances = [], []
    for i, value in enumerate(values):
        weights = -np.delete(inverse[i, :-1], i) / inverse[i, i]
        errors.append(weights @ np.delete(values, i) - value)
        variances.append(1 / abs(inverse[i, i]))
    return errors, variances


# %% 09.closed-form mistake signs-of-covariances
def errors_from_inverse(inverse, values):
    diagonal = np.diag(inverse)[:-1]
    return -(inverse[:-1, :-1] @ values) / diagonal, 1 / diagonal


# %% 09.closed-form mistake sign-of-error
def errors_from_inverse(inverse, values):
    diagonal = np.diag(inverse)[:-1]
    return inverse[:-1, :-1] @ values / diagonal, -1 / diagonal


# %% 09.scores right plain-python
def scores(estimates, values):
    e = [a - b for a, b in zip(estimates, values, strict=True)]
    return {
        "rmse": (sum(x * x for x in e) / len(e)) ** 0.5,
        "mae": sum(map(abs, e)) / len(e),
        "bias": sum(e) / len(e),
    }


# %% 09.scores mistake root-of-mae
def scores(estimates, values):
    e = estimates - values
    return {"bias": e.mean(), "mae": np.sqrt(np.abs(e).mean()), "rmse": np.sqrt((e**2).mean())}


# %% 09.scores mistake no-root-on-rmse
def scores(estimates, values):
    e = estimates - values
    return {"bias": e.mean(), "mae": np.abs(e).mean(), "rmse": (e**2).mean()}


# %% 09.scores mistake deviation-for-rmse
def scores(estimates, values):
    e = estimates - values
    return {"bias": e.mean(), "mae": np.abs(e).mean(), "rmse": e.std()}


# %% 09.scores mistake sign-of-bias
def scores(estimates, values):
    e = values - estimates
    return {"bias": e.mean(), "mae": np.abs(e).mean(), "rmse": np.sqrt((e**2).mean())}


# %% 09.nearest right second-in-order
def nearest_other(sites, values):
    return [values[np.argsort(np.hypot(*(sites - site).T))[1]] for site in sites]


# %% 09.nearest mistake site-left-in
def nearest_other(sites, values):
    return values[cdist(sites, sites).argmin(axis=1)]


# %% 09.outside right squares
def share_outside(errors, variances):
    return sum(e**2 > 1.959964**2 * v for e, v in zip(errors, variances, strict=True)) / len(errors)


# %% 09.outside mistake no-absolute-value
def share_outside(errors, variances):
    return np.mean(errors > 1.96 * np.sqrt(variances))


# %% 09.outside mistake variance-for-deviation
def share_outside(errors, variances):
    return np.mean(np.abs(errors) > 1.96 * variances)


# %% 09.outside mistake share-inside
def share_outside(errors, variances):
    return np.mean(np.abs(errors) <= 1.96 * np.sqrt(variances))


# %% 09.outside mistake two-deviations
def share_outside(errors, variances):
    return np.mean(np.abs(errors) > 2 * np.sqrt(variances))


# %% 09.rescale right by-the-closed-form
misses, promised = errors_from_inverse(inverse_for(data.sites, data.model), data.values)
sill_factor = (misses / promised) @ misses / len(misses)

# %% 09.rescale mistake root-of-factor
sill_factor = np.sqrt(np.mean(ge.cross_validate(data.sites, data.values, data.model).standardised ** 2))

# %% 09.rescale mistake factor-upside-down
sill_factor = 1 / np.mean(ge.cross_validate(data.sites, data.values, data.model).standardised ** 2)

# %% 09.rescale mistake ratio-of-means
checked = ge.cross_validate(data.sites, data.values, data.model)
sill_factor = np.mean(checked.error**2) / np.mean(checked.variance)

# %% 09.typo right by-the-closed-form
misses, promised = errors_from_inverse(inverse_for(data.sites, data.model), data.typed)
row = int(np.argsort(misses**2 / promised)[-1])
suspect = [row, misses[row] / promised[row] ** 0.5, data.typed[row] + misses[row]]

# %% 09.typo mistake no-absolute-value
checked = ge.cross_validate(data.sites, data.typed, data.model)
row = checked.standardised.argmax()
suspect = (row, checked.standardised[row], checked.estimate[row])

# %% 09.typo mistake typed-height
checked = ge.cross_validate(data.sites, data.typed, data.model)
row = checked.outliers(1)[0]
suspect = (row, checked.standardised[row], data.typed[row])

# %% 09.typo mistake sign-of-error
checked = ge.cross_validate(data.sites, data.typed, data.model)
row = checked.outliers(1)[0]
suspect = (row, abs(checked.standardised[row]), checked.estimate[row])

# %% 09.claims right a-list
supported = ["d", "a"]

# %% 09.claims mistake rmse-judges-the-sill
supported = {"A", "B", "D"}

# %% 09.claims mistake beyond-the-survey
supported = {"A", "C", "D"}

# %% 09.claims mistake outlier-is-a-blunder
supported = {"A", "D", "E"}

# %% 09.claims mistake accuracy-for-honesty
supported = {"A"}
