# ruff: noqa: F811, F821
# %% 01.path right loop
def shoreline(storms, step):
    positions = [0]
    for storm in storms:
        positions.append(positions[-1] + (step if storm else -step))
    return positions


# %% 01.path mistake no-start
def shoreline(storms, step):
    return np.cumsum(np.where(storms, step, -step))


# %% 01.path mistake never-back
def shoreline(storms, step):
    return np.append(0, np.cumsum(storms * step))


# %% 01.path mistake moves-not-added
def shoreline(storms, step):
    return np.append(0, np.where(storms, step, -step))


# %% 01.walks right choice-month-by-month
def draw_walks(count, months, step, chance, rng):
    walks = np.zeros((count, months + 1))
    for t in range(months):
        walks[:, t + 1] = walks[:, t] + rng.choice([-step, step], count, p=[1 - chance, chance])
    return walks


# %% 01.walks mistake one-walk-repeated
def draw_walks(count, months, step, chance, rng):
    storms = rng.random(months) < chance
    return np.array([shoreline(storms, step) for _ in range(count)])


# %% 01.walks mistake summed-across-walks
def draw_walks(count, months, step, chance, rng):
    moves = np.where(rng.random((count, months)) < chance, step, -step)
    return np.column_stack([np.zeros(count), moves.cumsum(axis=0)])


# %% 01.walks mistake fair-coin
def draw_walks(count, months, step, chance, rng):
    return [shoreline(rng.integers(2, size=months) == 1, step) for _ in range(count)]


# %% 01.walks mistake chance-reversed
def draw_walks(count, months, step, chance, rng):
    return [shoreline(rng.random(months) > chance, step) for _ in range(count)]


# %% 01.walks wrong normal-moves
def draw_walks(count, months, step, chance, rng):
    return np.pad(rng.normal(0, step, (count, months)).cumsum(axis=1), [(0, 0), (1, 0)])


# %% 01.walks wrong one-toss-a-walk
def draw_walks(count, months, step, chance, rng):
    share = np.arange(count) < round(chance * count)
    return [shoreline(np.full(months, storm), step) for storm in rng.permutation(share)]


# %% 01.two-times right by-the-formula
def two_times(walks, s, t):
    pair = walks[:, [s, t]]
    centred = pair - pair.mean(axis=0)
    return list(pair.mean(axis=0)), centred.T @ centred / (len(walks) - 1)


# %% 01.two-times mistake divisor
def two_times(walks, s, t):
    return walks[:, [s, t]].mean(axis=0), np.cov(walks[:, s], walks[:, t], bias=True)


# %% 01.two-times mistake month-early
def two_times(walks, s, t):
    return walks[:, [s - 1, t - 1]].mean(axis=0), np.cov(walks[:, s - 1], walks[:, t - 1])


# %% 01.two-times mistake rows-for-columns
def two_times(walks, s, t):
    return [walks[s].mean(), walks[t].mean()], np.cov(walks[s], walks[t])


# %% 01.moments right through-the-binomial
def exact_moments(s, t, step, chance):
    v, drift = 4 * step**2 * chance * (1 - chance), step * chance - step * (1 - chance)
    return [drift * s, drift * t], [[v * s, v * min(s, t)], [v * min(s, t), v * t]]


# %% 01.moments mistake fair-variance
def exact_moments(s, t, step, chance):
    return step * (2 * chance - 1) * np.array([s, t]), step**2 * np.minimum.outer([s, t], [s, t])


# %% 01.moments mistake step-not-squared
def exact_moments(s, t, step, chance):
    v = 4 * step * chance * (1 - chance)
    return step * (2 * chance - 1) * np.array([s, t]), v * np.minimum.outer([s, t], [s, t])


# %% 01.moments mistake independent-times
def exact_moments(s, t, step, chance):
    return step * (2 * chance - 1) * np.array([s, t]), 4 * step**2 * chance * (1 - chance) * np.diag([s, t])


# %% 01.moments mistake s-taken-as-earlier
def exact_moments(s, t, step, chance):
    v = 4 * step**2 * chance * (1 - chance)
    return step * (2 * chance - 1) * np.array([s, t]), v * np.array([[s, s], [s, t]])


# %% 01.law right month-by-month
def exact_law(t, step, chance):
    probabilities = [1.0]
    for _ in range(t):
        probabilities = np.convolve(probabilities, [1 - chance, chance])
    return step * np.arange(-t, t + 1, 2), probabilities


# %% 01.law mistake calm-months-forgotten
def exact_law(t, step, chance):
    return step * np.arange(t + 1), stats.binom.pmf(np.arange(t + 1), t, chance)


# %% 01.law mistake one-order-only
def exact_law(t, step, chance):
    j = np.arange(t + 1)
    return step * (2 * j - t), chance**j * (1 - chance) ** (t - j)


# %% 01.road right month-by-month
def chance_reached(walks, distance):
    return [(walks[:, : t + 1] >= distance).any(axis=1).mean() for t in range(walks.shape[1])]


# %% 01.road mistake that-month-only
def chance_reached(walks, distance):
    return (walks >= distance).mean(axis=0)


# %% 01.road mistake touching-not-counted
def chance_reached(walks, distance):
    return (np.maximum.accumulate(walks, axis=1) > distance).mean(axis=0)


# %% 01.road mistake either-direction
def chance_reached(walks, distance):
    return (np.maximum.accumulate(abs(walks), axis=1) >= distance).mean(axis=0)


# %% 01.longer right another-order
four_times_longer = {
    "correlation": "Same",
    "standard error": "times 2",
    "deviation": "times 2",
    "mean": "times 4",
}

# %% 01.longer mistake deviations-add
four_times_longer = {
    "mean": "times 4",
    "deviation": "times 4",
    "correlation": "same",
    "standard error": "times 4",
}

# %% 01.longer mistake months-for-walks
four_times_longer = {
    "mean": "times 4",
    "deviation": "times 2",
    "correlation": "same",
    "standard error": "halved",
}

# %% 01.forecast right from-the-moves
moves = np.diff(data.record)
forecast = [data.record[-1] + 60 * moves.mean(), np.sqrt(60) * moves.std()]

# %% 01.forecast mistake past-still-random
moves = np.diff(data.record)
forecast = [180 * moves.mean(), np.sqrt(180) * moves.std()]

# %% 01.forecast mistake starts-from-zero
moves = np.diff(data.record)
forecast = [60 * moves.mean(), np.sqrt(60) * moves.std()]

# %% 01.forecast mistake variance-for-deviation
moves = np.diff(data.record)
forecast = [data.record[-1] + 60 * moves.mean(), 60 * moves.var()]

# %% 01.forecast mistake horizon-too-long
moves = np.diff(data.record)
forecast = [data.record[-1] + 180 * moves.mean(), np.sqrt(180) * moves.std()]

# %% 01.forecast mistake fair-variance
forecast = [data.record[-1] + 60 * np.diff(data.record).mean(), data.step * np.sqrt(60)]

# %% 01.forecast still-right
# ahead, spread = exact_moments(60, 181, data.step, stormy_share)
#   because only the moments of the first time are used
# forecast = (data.record[-1] + ahead[0], np.sqrt(spread[1][0]))
#   because the covariance equals the variance at the earlier time
# forecast = (data.record[-1] + ahead[0], np.sqrt(spread[0][1]))
#   because the covariance equals the variance at the earlier time
