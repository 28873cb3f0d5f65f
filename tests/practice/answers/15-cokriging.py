# ruff: noqa: F811, F821
# %% 15.cross-variogram right loops
def cross_gamma(sites, a, b, lag, classes):
    products = [[] for _ in range(classes)]
    for i in range(len(a)):
        for j in range(i):
            k = int(np.linalg.norm(sites[i] - sites[j]) // lag)
            if k < classes:
                products[k].append((a[i] - a[j]) * (b[i] - b[j]))
    return [np.mean(each) / 2 for each in products]


# %% 15.cross-variogram mistake no-half
def cross_gamma(sites, a, b, lag, classes):
    products, k = np.subtract.outer(a, a) * np.subtract.outer(b, b), np.ceil(cdist(sites, sites) / lag)
    return [products[k == each + 1].mean() for each in range(classes)]


# %% 15.cross-variogram mistake opposite-directions
def cross_gamma(sites, a, b, lag, classes):
    products, k = (a[:, None] - a) * (b - b[:, None]), np.ceil(cdist(sites, sites) / lag)
    return [products[k == each + 1].mean() / 2 for each in range(classes)]


# %% 15.cross-variogram mistake signs-lost
def cross_gamma(sites, a, b, lag, classes):
    products, k = pdist(a[:, None]) * pdist(b[:, None]), pdist(sites) // lag
    return [products[k == each].mean() / 2 for each in range(classes)]


# %% 15.validity right one-at-a-time
def least_eigenvalue(sills):
    return min(min(np.linalg.eig(matrix)[0].real) for matrix in sills)


# %% 15.validity mistake total-sills
def least_eigenvalue(sills):
    return np.linalg.eigvalsh(sills.sum(axis=0))[0]


# %% 15.validity mistake direct-sills-only
def least_eigenvalue(sills):
    return min(np.diag(matrix).min() for matrix in sills)


# %% 15.matrix right entry-by-entry
def cokriging_matrix(sites_a, sites_b, model):
    listed = [(x, 0) for x in sites_a] + [(x, 1) for x in sites_b]
    table = model(cdist([x for x, _ in listed], [x for x, _ in listed]))
    rows = [
        [table[i, j, p, q] for j, (_, q) in enumerate(listed)] + [1 - p, p] for i, (_, p) in enumerate(listed)
    ]
    return [*rows, [1 - p for _, p in listed] + [0, 0], [p for _, p in listed] + [0, 0]]


# %% 15.matrix mistake one-condition
def cokriging_matrix(sites_a, sites_b, model):
    both = (sites_a, sites_b)
    gamma = np.block([[model(cdist(both[p], both[q]))[..., p, q] for q in (0, 1)] for p in (0, 1)])
    matrix = np.pad(gamma, (0, 1), constant_values=1)
    matrix[-1, -1] = 0
    return matrix


# %% 15.matrix mistake cross-nugget-at-zero
def cokriging_matrix(sites_a, sites_b, model):
    both = (sites_a, sites_b)
    gamma = np.block(
        [[model(cdist(both[p], both[q]) + 1e-12 * (p != q))[..., p, q] for q in (0, 1)] for p in (0, 1)]
    )
    border = np.repeat(np.eye(2), [len(sites_a), len(sites_b)], axis=0)
    return np.block([[gamma, border], [border.T, np.zeros((2, 2))]])


# %% 15.cokrige right target-by-target
def cokrige(sites_a, a, sites_b, b, targets, model):
    matrix = np.array(cokriging_matrix(sites_a, sites_b, model))
    estimates, variances = [], []
    for target in targets:
        to_a, to_b = (model(np.linalg.norm(each - target, axis=1)) for each in (sites_a, sites_b))
        gamma = np.append(to_a[:, 0, 0], to_b[:, 0, 1])
        u = np.linalg.solve(matrix, [*gamma, 1, 0])[:-2]
        estimates.append(u @ [*a, *b])
        variances.append(2 * u @ gamma - u @ matrix[:-2, :-2] @ u)
    return estimates, variances


# %% 15.cokrige mistake secondary-sums-to-one
def cokrige(sites_a, a, sites_b, b, targets, model):
    to_a, to_b = model(cdist(sites_a, targets)), model(cdist(sites_b, targets))
    sides = np.vstack([to_a[..., 0, 0], to_b[..., 0, 1], np.outer([1, 1], np.ones(len(targets)))])
    solved = np.linalg.solve(cokriging_matrix(sites_a, sites_b, model), sides)
    return np.append(a, b) @ solved[:-2], (solved * sides).sum(axis=0)


# %% 15.cokrige mistake direct-on-the-right
def cokrige(sites_a, a, sites_b, b, targets, model):
    to_a, to_b = model(cdist(sites_a, targets)), model(cdist(sites_b, targets))
    sides = np.vstack([to_a[..., 0, 0], to_b[..., 1, 1], np.outer([1, 0], np.ones(len(targets)))])
    solved = np.linalg.solve(cokriging_matrix(sites_a, sites_b, model), sides)
    return np.append(a, b) @ solved[:-2], (solved * sides).sum(axis=0)


# %% 15.cokrige mistake sign-of-mu
def cokrige(sites_a, a, sites_b, b, targets, model):
    to_a, to_b = model(cdist(sites_a, targets)), model(cdist(sites_b, targets))
    sides = np.vstack([to_a[..., 0, 0], to_b[..., 0, 1], np.outer([1, 0], np.ones(len(targets)))])
    solved = np.linalg.solve(cokriging_matrix(sites_a, sites_b, model), sides)
    return np.append(a, b) @ solved[:-2], (solved * sides)[:-2].sum(axis=0) - solved[-2]


# %% 15.cokrige wrong calls-the-engine
def cokrige(sites_a, a, sites_b, b, targets, model):
    result = ge.cokriging([sites_a, sites_b], [a, b], targets, model)
    return result.estimate, result.variance


# %% 15.reduces-to right other-order
reduces_to = {"dense": "Neither", "nugget": "Regression", "shared": "Kriging", "uncorrelated": "Kriging"}

# %% 15.reduces-to mistake strong-correlation-must-help
reduces_to = {"shared": "neither", "uncorrelated": "kriging", "nugget": "regression", "dense": "neither"}

# %% 15.reduces-to mistake regression-is-enough
reduces_to = {"shared": "kriging", "uncorrelated": "kriging", "nugget": "regression", "dense": "regression"}


# %% 15.regression right standard-scores
def regress(a, b, sills):
    deviation_a, deviation_b = np.sqrt(np.diag(sills))
    rho = sills[1, 0] / deviation_a / deviation_b
    return [np.mean(a) + rho * deviation_a * (each - np.mean(b)) / deviation_b for each in b]


# %% 15.regression mistake wrong-variance
def regress(a, b, sills):
    return a.mean() + sills[0, 1] / sills[0, 0] * (b - b.mean())


# %% 15.regression mistake correlation-for-slope
def regress(a, b, sills):
    return a.mean() + sills[0, 1] / np.sqrt(sills[0, 0] * sills[1, 1]) * (b - b.mean())


# %% 15.regression mistake not-centred
def regress(a, b, sills):
    return a.mean() + sills[0, 1] / sills[1, 1] * b


# %% 15.two-steps right by-transitivity
def fill_then_krige(sites_a, a, sites_b, b, targets, model):
    direct = ge.cokriging([sites_a, sites_b], [a, b], targets, model)
    sites = [*sites_a, *sites_b]
    ideal = ge.ordinary_kriging(sites, np.zeros(len(sites)), targets, model.direct(0))
    return [direct.estimate, ideal.variance, direct.variance]


# %% 15.two-steps mistake trusts-the-second-kriging
def fill_then_krige(sites_a, a, sites_b, b, targets, model):
    filled, _ = cokrige(sites_a, a, sites_b, b, sites_b, model)
    second = ge.ordinary_kriging([*sites_a, *sites_b], [*a, *filled], targets, model.direct(0))
    return second.estimate, second.variance, second.variance


# %% 15.two-steps mistake filled-by-regression
def fill_then_krige(sites_a, a, sites_b, b, targets, model):
    filled = regress(a, b, model(1000.0))
    second = ge.ordinary_kriging([*sites_a, *sites_b], [*a, *filled], targets, model.direct(0))
    return second.estimate, second.variance, cokrige(sites_a, a, sites_b, b, targets, model)[1]


# %% 15.grade right metal-less-grade-times-ore
def seam_grade(weights, thickness, grades, sills, unit_variance):
    t = np.average(grades, weights=weights * thickness)
    sill = sills[0, 0] - 2 * t * sills[0, 1] + t**2 * sills[1, 1]
    return t, (sill * unit_variance) ** 0.5 / np.sum(weights * thickness)


# %% 15.grade mistake kriged-the-grades
def seam_grade(weights, thickness, grades, sills, unit_variance):
    return weights @ grades, np.sqrt(unit_variance * np.var(grades))


# %% 15.grade mistake no-cross-term
def seam_grade(weights, thickness, grades, sills, unit_variance):
    metal, ore = weights @ (thickness * grades), weights @ thickness
    relative = unit_variance * (sills[0, 0] / metal**2 + sills[1, 1] / ore**2)
    return metal / ore, metal / ore * np.sqrt(relative)


# %% 15.grade mistake variance-for-deviation
def seam_grade(weights, thickness, grades, sills, unit_variance):
    metal, ore = weights @ (thickness * grades), weights @ thickness
    mix = np.array([1 / metal, -1 / ore])
    return metal / ore, (metal / ore) ** 2 * unit_variance * mix @ sills @ mix


# %% 15.grade mistake relative-deviation
def seam_grade(weights, thickness, grades, sills, unit_variance):
    metal, ore = weights @ (thickness * grades), weights @ thickness
    mix = np.array([1 / metal, -1 / ore])
    return metal / ore, np.sqrt(unit_variance * mix @ sills @ mix)


# %% 15.panel right variogram-of-the-difference
metal = ge.ordinary_kriging(data.sites, data.thickness * data.grades, data.panel, data.structure).estimate[0]
ore = ge.ordinary_kriging(data.sites, data.thickness, data.panel, data.structure).estimate[0]
of_d = ge.Coregionalisation((data.structure, data.sills)).combination([1 / metal, -1 / ore])
relative = ge.ordinary_kriging(data.sites, data.grades, data.panel, of_d).deviation[0]
grade_interval = [metal / ore * (1 + q * relative) for q in (-1.959964, 1.959964)]

# %% 15.panel mistake one-deviation
block = ge.ordinary_kriging(data.sites, data.grades, data.panel, data.structure)
t, s = seam_grade(block.weights[0], data.thickness, data.grades, data.sills, block.variance[0])
grade_interval = (t - s, t + s)

# %% 15.panel mistake two-deviations
block = ge.ordinary_kriging(data.sites, data.grades, data.panel, data.structure)
t, s = seam_grade(block.weights[0], data.thickness, data.grades, data.sills, block.variance[0])
grade_interval = (t - 2 * s, t + 2 * s)

# %% 15.panel mistake centre-for-panel
point = ge.ordinary_kriging(data.sites, data.grades, [[50, 50]], data.structure)
t, s = seam_grade(point.weights[0], data.thickness, data.grades, data.sills, point.variance[0])
grade_interval = (t - 1.96 * s, t + 1.96 * s)
