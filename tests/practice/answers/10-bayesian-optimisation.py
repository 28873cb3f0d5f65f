# ruff: noqa: F811, F821
# %% 10.bound right a-list
def upper_bound(estimate, variance, q):
    return [z + (q * q * v) ** 0.5 for z, v in zip(estimate, variance, strict=True)]


# %% 10.bound mistake variance-for-deviation
def upper_bound(estimate, variance, q):
    return estimate + q * variance


# %% 10.bound mistake lower-bound
def upper_bound(estimate, variance, q):
    return estimate - q * variance**0.5


# %% 10.bound wrong calls-the-engine
def upper_bound(estimate, variance, q):
    return ge.upper_confidence_bound(estimate, variance**0.5, q)


# %% 10.probability right a-floor-under-the-deviation
def improvement_chance(estimate, variance, best):
    return norm.sf(best, estimate, np.sqrt(variance) + 1e-12) * ((variance > 0) | (estimate != best))


# %% 10.probability mistake variance-for-deviation
def improvement_chance(estimate, variance, best):
    return np.where(variance > 0, norm.cdf((estimate - best) / (variance + 1e-12)), estimate > best)


# %% 10.probability mistake wrong-tail
def improvement_chance(estimate, variance, best):
    return norm.cdf((best - estimate) / np.sqrt(variance + 1e-20))


# %% 10.probability mistake known-values
def improvement_chance(estimate, variance, best):
    return norm.sf(best, estimate, np.sqrt(variance))


# %% 10.improvement right through-the-probability
def expected_gain(estimate, variance, best):
    deviation = np.sqrt(variance) + 1e-12
    return (estimate - best) * norm.sf(best, estimate, deviation) + variance * norm.pdf(
        best, estimate, deviation
    )


# %% 10.improvement mistake no-maximum
def expected_gain(estimate, variance, best):
    return estimate - best


# %% 10.improvement mistake maximum-outside
def expected_gain(estimate, variance, best):
    return np.maximum(estimate - best, 0)


# %% 10.improvement mistake variance-for-deviation
def expected_gain(estimate, variance, best):
    u = (estimate - best) / (variance + 1e-12)
    return (estimate - best) * norm.cdf(u) + variance * norm.pdf(u)


# %% 10.improvement mistake first-term-only
def expected_gain(estimate, variance, best):
    return (estimate - best) * norm.cdf((estimate - best) / np.sqrt(variance + 1e-20))


# %% 10.improvement mistake known-values
def expected_gain(estimate, variance, best):
    u = (estimate - best) / np.sqrt(variance + 1e-20)
    return np.sqrt(variance) * (u * norm.cdf(u) + norm.pdf(u))


# %% 10.choose right pairs
def choose(candidates, scores, measured):
    return max((score, site) for site, score in zip(candidates, scores, strict=True) if site not in measured)[
        1
    ]


# %% 10.choose mistake shifted-index
def choose(candidates, scores, measured):
    undrilled = ~np.isin(candidates, measured)
    return candidates[np.argmax(scores[undrilled])]


# %% 10.choose mistake measured-again
def choose(candidates, scores, measured):
    return candidates[np.argmax(scores * ~np.isin(candidates, measured))]


# %% 10.choose mistake index-for-site
def choose(candidates, scores, measured):
    return np.argmax(np.where(np.isin(candidates, measured), -np.inf, scores))


# %% 10.first-move right with-the-engine
gains = ge.expected_improvement(kriged.estimate, kriged.variance**0.5, record)
first_move = int(gains.argmax()), float(gains.max())

# %% 10.first-move mistake ordinary-kriging
unknown_mean = ge.ordinary_kriging(data.start, drill(data.start), data.x, data.model)
gains = expected_gain(unknown_mean.estimate, unknown_mean.variance, record)
first_move = [data.x[gains.argmax()], gains.max()]


# %% 10.search right own-kriging
def search(measure, start, candidates, model, q, budget, tolerance):
    new = []
    while len(new) < budget and (len(new) < 2 or abs(new[-1] - new[-2]) > tolerance):
        sites = np.append(start, new)
        towards = model.covariance(sites[:, None] - candidates)
        weights = np.linalg.solve(model.covariance(sites[:, None] - sites), towards)
        variance = (model.sill - (weights * towards).sum(axis=0)).clip(0)
        new.append(choose(candidates, measure(sites) @ weights + q * variance**0.5, sites))
    return [*start, *new]


# %% 10.search mistake start-left-out
def search(measure, start, candidates, model, q, budget, tolerance):
    new = []
    while len(new) < budget and (len(new) < 2 or abs(new[-1] - new[-2]) > tolerance):
        sites = np.append(start, new)
        known = ge.simple_kriging(sites, measure(sites), candidates, model, mean=0)
        new.append(choose(candidates, upper_bound(known.estimate, known.variance, q), sites))
    return new


# %% 10.search mistake no-step-rule
def search(measure, start, candidates, model, q, budget, tolerance):
    sites = start
    for _ in range(budget):
        known = ge.simple_kriging(sites, measure(sites), candidates, model, mean=0)
        sites = np.append(sites, choose(candidates, upper_bound(known.estimate, known.variance, q), sites))
    return sites


# %% 10.search mistake stops-early
def search(measure, start, candidates, model, q, budget, tolerance):
    sites = start
    while len(sites) < budget:
        known = ge.simple_kriging(sites, measure(sites), candidates, model, mean=0)
        sites = np.append(sites, choose(candidates, upper_bound(known.estimate, known.variance, q), sites))
        if abs(sites[-1] - sites[-2]) <= tolerance:
            break
    return sites


# %% 10.optimism right with-arrays
readings = [drill(sites) for sites in runs.values()]
outcomes = np.column_stack([list(map(max, readings)), [sum(run) / len(run) for run in readings]])

# %% 10.optimism mistake transposed
readings = [drill(sites) for sites in runs.values()]
outcomes = [[run.max() for run in readings], [run.mean() for run in readings]]

# %% 10.symptoms right capitals
symptoms = {"depends on the unit": "Variance", "spreads": "Q=100", "stays": "Q=0", "creeps": "Probability"}

# %% 10.symptoms mistake q-reversed
symptoms = {"creeps": "probability", "stays": "q=100", "spreads": "q=0", "depends on the unit": "variance"}
