# ruff: noqa: F811, F821
# %% 13.reading right hypotenuse
def reading_deviation(deviation, unit):
    return np.hypot(deviation, unit / 2 / 3**0.5)


# %% 13.reading mistake deviations-added
def reading_deviation(deviation, unit):
    return deviation + unit / np.sqrt(12)


# %% 13.reading mistake unit-not-squared
def reading_deviation(deviation, unit):
    return np.sqrt(deviation**2 + unit / 12)


# %% 13.reading mistake variance-for-deviation
def reading_deviation(deviation, unit):
    return deviation**2 + unit**2 / 12


# %% 13.covariance right lists
def error_covariance(positions, deviations, scale):
    both = list(zip(positions, deviations, strict=True))
    return [[s * t * np.exp(-abs(x - y) / scale) for x, s in both] for y, t in both]


# %% 13.covariance mistake correlations
def error_covariance(positions, deviations, scale):
    return np.exp(-abs(positions[:, None] - positions) / scale)


# %% 13.covariance mistake one-deviation-twice
def error_covariance(positions, deviations, scale):
    return deviations * deviations * np.exp(-abs(positions[:, None] - positions) / scale)


# %% 13.covariance mistake signed-distance
def error_covariance(positions, deviations, scale):
    return np.outer(deviations, deviations) * np.exp(-(positions[:, None] - positions) / scale)


# %% 13.level right double-sum
def mean_level(heights, lengths, covariance):
    total = np.sum(np.outer(lengths, lengths) * covariance)
    return [np.average(heights, weights=lengths), total**0.5 / sum(lengths)]


# %% 13.level mistake covariances-ignored
def mean_level(heights, lengths, covariance):
    w = lengths / lengths.sum()
    return w @ heights, np.sqrt(w**2 @ np.diag(covariance))


# %% 13.level mistake pairs-counted-once
def mean_level(heights, lengths, covariance):
    w = lengths / lengths.sum()
    return w @ heights, np.sqrt(w @ np.triu(covariance) @ w)


# %% 13.level mistake weights-not-normalised
def mean_level(heights, lengths, covariance):
    return lengths @ heights, np.sqrt(lengths @ covariance @ lengths)


# %% 13.level mistake variance-for-deviation
def mean_level(heights, lengths, covariance):
    w = lengths / lengths.sum()
    return w @ heights, w @ covariance @ w


# %% 13.slopes right differenced-twice
def slope_covariance(positions, covariance):
    return np.diff(np.diff(covariance, axis=0), axis=1) / np.outer(np.diff(positions), np.diff(positions))


# %% 13.slopes mistake drops-for-slopes
def slope_covariance(positions, covariance):
    a = np.diff(np.eye(len(positions)), axis=0)
    return a @ covariance @ a.T


# %% 13.slopes mistake covariances-ignored
def slope_covariance(positions, covariance):
    a = np.diff(np.eye(len(positions)), axis=0) / np.diff(positions)[:, None]
    return a * np.diag(covariance) @ a.T


# %% 13.slopes mistake reaches-independent
def slope_covariance(positions, covariance):
    v = np.diag(covariance)
    return np.diag((v[1:] + v[:-1] - 2 * np.diag(covariance, 1)) / np.diff(positions) ** 2)


# %% 13.correlation right another-order
with_more_correlation = {"hump": "Smaller", "slope": "Smaller", "level": "Larger", "peg": "Same"}

# %% 13.correlation mistake correlation-always-hurts
with_more_correlation = {"peg": "same", "level": "larger", "slope": "larger", "hump": "larger"}

# %% 13.correlation mistake hump-is-a-sum
with_more_correlation = {"peg": "same", "level": "larger", "slope": "smaller", "hump": "larger"}


# %% 13.ponding right bed-by-bed
def ponding_chances(beds):
    table = [[row[i + 1] >= row[i] for i in range(len(row) - 1)] for row in beds]
    return np.sum(table, axis=0) / len(beds), sum(map(any, table)) / len(beds)


# %% 13.ponding mistake chances-added
def ponding_chances(beds):
    each = (np.diff(beds) >= 0).mean(axis=0)
    return each, each.sum()


# %% 13.ponding mistake reaches-independent
def ponding_chances(beds):
    each = (np.diff(beds) >= 0).mean(axis=0)
    return each, 1 - np.prod(1 - each)


# %% 13.ponding mistake level-reach-flows
def ponding_chances(beds):
    rises = np.diff(beds) > 0
    return rises.mean(axis=0), rises.any(axis=1).mean()


# %% 13.ponding mistake downhill-ponds
def ponding_chances(beds):
    falls = np.diff(beds) <= 0
    return falls.mean(axis=0), falls.any(axis=1).mean()


# %% 13.sighting right along-and-across
def sighting_covariance(distance, angle, distance_deviation, angle_deviation):
    theta = angle * np.pi / 180
    along = distance_deviation * np.array([np.cos(theta), np.sin(theta)])
    across = distance * angle_deviation * np.pi / 180 * np.array([-np.sin(theta), np.cos(theta)])
    return np.outer(along, along) + np.outer(across, across)


# %% 13.sighting mistake deviation-in-degrees
def sighting_covariance(distance, angle, distance_deviation, angle_deviation):
    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    j = np.array([[c, -distance * s], [s, distance * c]])
    return j @ np.diag([distance_deviation**2, angle_deviation**2]) @ j.T


# %% 13.sighting mistake angle-in-degrees
def sighting_covariance(distance, angle, distance_deviation, angle_deviation):
    c, s = np.cos(angle), np.sin(angle)
    j = np.array([[c, -distance * s], [s, distance * c]])
    return j @ np.diag([distance_deviation**2, np.radians(angle_deviation) ** 2]) @ j.T


# %% 13.sighting mistake deviations-not-squared
def sighting_covariance(distance, angle, distance_deviation, angle_deviation):
    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    j = np.array([[c, -distance * s], [s, distance * c]])
    return j @ np.diag([distance_deviation, np.radians(angle_deviation)]) @ j.T


# %% 13.sighting mistake covariance-alone-wrong
def sighting_covariance(distance, angle, distance_deviation, angle_deviation):
    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    j = np.array([[c, distance * s], [s, distance * c]])
    return j @ np.diag([distance_deviation**2, np.radians(angle_deviation) ** 2]) @ j.T


# %% 13.budget right from-the-identity
def error_budget(measured, truth):
    bias, square = np.mean(measured) - np.mean(truth), np.mean((measured - truth) ** 2)
    return [bias, (square - bias**2) ** 0.5, square**0.5]


# %% 13.budget mistake sign-of-bias
def error_budget(measured, truth):
    e = truth - measured
    return e.mean(), e.std(), np.sqrt(np.mean(e**2))


# %% 13.budget mistake parts-added
def error_budget(measured, truth):
    e = measured - truth
    return e.mean(), e.std(), e.mean() + e.std()


# %% 13.budget mistake divisor
def error_budget(measured, truth):
    e = measured - truth
    return e.mean(), e.std(ddof=1), np.sqrt(np.mean(e**2))


# %% 13.fall right with-weights
w = np.array([1, 0, 0, 0, 0, 0, 0, 0, -1])
total = error_covariance(data.positions, data.deviations, data.scale) + np.eye(9) / 1200
fall_interval = [w @ data.heights + k * (w @ total @ w) ** 0.5 for k in (-1.959964, 1.959964)]

# %% 13.fall mistake rounding-forgotten
w = np.array([1, 0, 0, 0, 0, 0, 0, 0, -1])
total = error_covariance(data.positions, data.deviations, data.scale)
fall_interval = [w @ data.heights + k * (w @ total @ w) ** 0.5 for k in (-1.96, 1.96)]

# %% 13.fall mistake ends-independent
spread = np.hypot(*reading_deviation(data.deviations[[0, -1]], 0.1))
fall_interval = [data.heights[0] - data.heights[-1] + k * spread for k in (-1.96, 1.96)]

# %% 13.fall mistake rounding-correlated
w = np.array([1, 0, 0, 0, 0, 0, 0, 0, -1])
total = error_covariance(data.positions, reading_deviation(data.deviations, 0.1), data.scale)
fall_interval = [w @ data.heights + k * (w @ total @ w) ** 0.5 for k in (-1.96, 1.96)]

# %% 13.fall mistake rounding-once
w = np.array([1, 0, 0, 0, 0, 0, 0, 0, -1])
total = error_covariance(data.positions, data.deviations, data.scale)
fall_interval = [w @ data.heights + k * (w @ total @ w + 0.1**2 / 12) ** 0.5 for k in (-1.96, 1.96)]

# %% 13.fall still-right
# fall_interval = fall + 1.96 * np.sqrt(fall_variance) / np.array([-1, 1])
#   because dividing by ±1 is multiplying by it
