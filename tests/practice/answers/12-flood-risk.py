# ruff: noqa: F811, F821
# %% 12.area right map-by-map
def flooded_area(heights, level, cell_area):
    if heights.ndim == 2:
        return [flooded_area(row, level, cell_area) for row in heights]
    return sum(cell_area for height in heights if height < level)


# %% 12.area mistake cells-for-area
def flooded_area(heights, level, cell_area):
    return (heights < level).sum(axis=-1)


# %% 12.area mistake level-included
def flooded_area(heights, level, cell_area):
    return (heights <= level).sum(axis=-1) * cell_area


# %% 12.area mistake all-maps-together
def flooded_area(heights, level, cell_area):
    return (heights < level).sum() * cell_area


# %% 12.variogram right by-hand
first, second = np.triu_indices(150, 1)
classes = np.ceil(np.hypot(*(data.sites[first] - data.sites[second]).T) / 400)
squares = (data.values[first] - data.values[second]) ** 2
survey_gamma = [squares[classes == k].mean() / 2 for k in range(1, 11)]

# %% 12.variogram mistake no-half
first, second = np.triu_indices(150, 1)
classes = np.ceil(np.hypot(*(data.sites[first] - data.sites[second]).T) / 400)
survey_gamma = [np.mean((data.values[first] - data.values[second])[classes == k] ** 2) for k in range(1, 11)]

# %% 12.variogram mistake distances
survey_gamma = ge.experimental_variogram(data.sites, data.values, lag=400, cutoff=4000).distance


# %% 12.kriged right from-the-weights
def kriged_area(sites, values, cells, model, level, cell_area):
    weights = ge.ordinary_kriging(sites, values, cells, model).weights
    return len(cells[weights @ values < level]) * cell_area


# %% 12.kriged mistake dry-area
def kriged_area(sites, values, cells, model, level, cell_area):
    return cell_area * (ge.ordinary_kriging(sites, values, cells, model).estimate > level).sum()


# %% 12.condition right two-krigings
def condition(free, index, values, weights):
    return [weights @ values + draw - weights @ draw[index] for draw in free]


# %% 12.condition mistake data-for-residuals
def condition(free, index, values, weights):
    return free + weights @ values


# %% 12.condition mistake residuals-reversed
def condition(free, index, values, weights):
    return free + (free[:, index] - values) @ weights.T


# %% 12.condition mistake data-pasted-in
def condition(free, index, values, weights):
    draws = free.copy()
    draws[:, index] = values
    return draws


# %% 12.interval right by-sorting
def area_summary(draws, level, cell_area, coverage):
    areas = sorted(cell_area * np.count_nonzero(draw < level) for draw in draws)
    low, high = np.interp([-coverage, coverage], np.linspace(-1, 1, len(areas)), areas)
    return sum(areas) / len(areas), low, high


# %% 12.interval mistake one-tail
def area_summary(draws, level, cell_area, coverage):
    areas = flooded_area(draws, level, cell_area)
    return areas.mean(), np.quantile(areas, 1 - coverage), np.quantile(areas, coverage)


# %% 12.interval mistake always-90
def area_summary(draws, level, cell_area, coverage):
    areas = flooded_area(draws, level, cell_area)
    return areas.mean(), np.quantile(areas, 0.05), np.quantile(areas, 0.95)


# %% 12.interval mistake area-of-the-mean
def area_summary(draws, level, cell_area, coverage):
    ends = np.quantile(flooded_area(draws, level, cell_area), [0.5 - coverage / 2, 0.5 + coverage / 2])
    return [flooded_area(draws.mean(axis=0), level, cell_area), *ends]


# %% 12.scores right by-counting
def to_scores(values):
    return norm.ppf([np.mean(values < value) + np.mean(values == value) / 2 for value in values])


# %% 12.scores mistake standardised
def to_scores(values):
    return (values - np.mean(values)) / np.std(values)


# %% 12.scores mistake order-for-ranks
def to_scores(values):
    return norm.ppf((np.argsort(values) + 0.5) / len(values))


# %% 12.scores mistake ties-broken
def to_scores(values):
    return norm.ppf((values.argsort().argsort() + 0.5) / len(values))


# %% 12.scores mistake no-half
def to_scores(values):
    return norm.ppf(rankdata(values) / len(values))


# %% 12.levels right standardised-first
def draw_levels(law, mean, deviation, count, rng):
    standard = {
        "fixed": np.zeros(count),
        "uniform": (rng.random(count) - 0.5) * 12**0.5,
        "normal": rng.standard_normal(count),
        "exponential": rng.standard_exponential(count) - 1,
    }
    return list(mean + deviation * standard[law])


# %% 12.levels mistake uniform-too-narrow
def draw_levels(law, mean, deviation, count, rng):
    return {
        "fixed": np.full(count, mean),
        "uniform": rng.uniform(mean - deviation, mean + deviation, count),
        "normal": rng.normal(mean, deviation, count),
        "exponential": mean - deviation + rng.exponential(deviation, count),
    }[law]


# %% 12.levels mistake exponential-not-centred
def draw_levels(law, mean, deviation, count, rng):
    return {
        "fixed": np.full(count, mean),
        "uniform": mean + deviation * 3**0.5 * rng.uniform(-1, 1, count),
        "normal": rng.normal(mean, deviation, count),
        "exponential": mean + rng.exponential(deviation, count),
    }[law]


# %% 12.levels still-right
# return mean - deviation * np.sqrt(3) * rng.uniform(-1, 1, count)
#   because that uniform law is symmetric


# %% 12.probability right draw-by-draw
def flood_probability(draws, levels):
    return sum(draw < level for draw, level in zip(draws, levels, strict=True)) / len(draws)


# %% 12.probability mistake mean-level
def flood_probability(draws, levels):
    return (draws < levels.mean()).mean(axis=0)


# %% 12.probability mistake dry
def flood_probability(draws, levels):
    return (levels < draws.T).mean(axis=1)


# %% 12.power-line right pylon-by-pylon
def line_risk(ground, levels, height):
    cut = (levels[:, None] > ground + height).any(axis=1)
    return [cut.sum() / len(cut), -np.quantile((ground - levels[:, None]).min(axis=1), 0.05)]


# %% 12.power-line mistake weakest-pylon
def line_risk(ground, levels, height):
    depths = levels[:, None] - ground
    return (depths > height).mean(axis=0).max(), np.quantile(depths, 0.95, axis=0).max()


# %% 12.power-line mistake independent-pylons
def line_risk(ground, levels, height):
    depths = levels[:, None] - ground
    return 1 - np.prod(1 - (depths > height).mean(axis=0)), np.quantile(depths.max(axis=1), 0.95)


# %% 12.power-line mistake height-for-each-pylon
def line_risk(ground, levels, height):
    depths = levels[:, None] - ground
    return (depths > height).any(axis=1).mean(), np.quantile(depths, 0.95, axis=0).max()


# %% 12.power-line mistake two-tails
def line_risk(ground, levels, height):
    needed = levels - ground.min(axis=1)
    return (needed > height).mean(), np.quantile(needed, 0.975)
