# ruff: noqa: F811, F821
# %% 16.covariogram right loops
def covariogram_at(raster, east, north, cell):
    total = 0
    for (j, i), value in np.ndenumerate(raster):
        if 0 <= j + north < raster.shape[0] and 0 <= i + east < raster.shape[1]:
            total += value * raster[j + north, i + east]
    return total * cell * cell


# %% 16.covariogram mistake wraps-round
def covariogram_at(raster, east, north, cell):
    return cell**2 * np.sum(raster * np.roll(raster, (north, east), axis=(0, 1)))


# %% 16.covariogram mistake cell-not-squared
def covariogram_at(raster, east, north, cell):
    wide = np.pad(raster, 9)
    return cell * np.sum(wide * np.roll(wide, (north, east), axis=(0, 1)))


# %% 16.covariogram mistake mean-of-pairs
def covariogram_at(raster, east, north, cell):
    wide = np.pad(raster, 9)
    pairs = (raster.shape[0] - abs(north)) * (raster.shape[1] - abs(east))
    return cell**2 * np.sum(wide * np.roll(wide, (north, east), axis=(0, 1))) / pairs


# %% 16.covariogram mistake axes-swapped
def covariogram_at(raster, east, north, cell):
    wide = np.pad(raster, 9)
    return cell**2 * np.sum(wide * np.roll(wide, (east, north), axis=(0, 1)))


# %% 16.covariogram mistake sign-ignored
def covariogram_at(raster, east, north, cell):
    j, i = abs(north), abs(east)
    return cell**2 * np.sum(raster[j:, i:] * raster[: raster.shape[0] - j, : raster.shape[1] - i])


# %% 16.shore right counting-changes
def shore_length(mask, cell):
    m = np.pad(mask, 1)
    straight = (m[1:] != m[:-1]).sum() + (m[:, 1:] != m[:, :-1]).sum()
    oblique = (m[1:, 1:] != m[:-1, :-1]).sum() + (m[1:, :-1] != m[:-1, 1:]).sum()
    return np.pi * cell * (straight + oblique / 2**0.5) / 8


# %% 16.shore mistake mean-slope
def shore_length(mask, cell):
    def slope(i, j):
        return (mask.sum() * cell**2 - covariogram_at(1.0 * mask, i, j, cell)) / (cell * np.hypot(i, j))

    return (slope(1, 0) + slope(1, 1) + slope(0, 1) + slope(-1, 1)) / 4


# %% 16.shore mistake short-diagonal
def shore_length(mask, cell):
    shared = [covariogram_at(1.0 * mask, i, j, cell) for i, j in [(1, 0), (1, 1), (0, 1), (-1, 1)]]
    return np.pi * (mask.sum() * cell**2 - np.mean(shared)) / cell


# %% 16.totals right by-remainders
def grid_totals(raster, every, cell):
    totals = np.zeros((every, every))
    for (j, i), value in np.ndenumerate(raster):
        totals[j % every, i % every] += value * (every * cell) ** 2
    return totals.tolist()


# %% 16.totals mistake area-of-a-cell
def grid_totals(raster, every, cell):
    return [[cell**2 * raster[j::every, i::every].sum() for i in range(every)] for j in range(every)]


# %% 16.totals mistake transposed
def grid_totals(raster, every, cell):
    mesh = (every * cell) ** 2
    return [[mesh * raster[j::every, i::every].sum() for j in range(every)] for i in range(every)]


# %% 16.variance right over-signed-lags
def section_variance(g, every, step):
    return step * sum(g[abs(k)] * (every * (k % every == 0) - 1) for k in range(1 - len(g), len(g)))


# %% 16.variance mistake one-sided
def section_variance(g, every, step):
    return every * step * g[::every].sum() - step * g.sum()


# %% 16.variance mistake zero-lag-twice
def section_variance(g, every, step):
    return 2 * (every * step * g[::every].sum() - step * g.sum())


# %% 16.variance mistake mean-square
def section_variance(g, every, step):
    return every * step * (g[0] + 2 * g[every::every].sum())


# %% 16.area right counting-runs
def area_and_error(hits, mesh):
    def runs(rows):
        return sum(len("".join("x" if hit else " " for hit in row).split()) for row in rows)

    few, many = min(runs(hits), runs(hits.T)), max(runs(hits), runs(hits.T))
    area = hits.sum() * mesh**2
    return [area, area * ((few / 6 + 0.0609 * many**2 / few) / hits.sum() ** 2) ** 0.5]


# %% 16.area mistake sides-not-halved
def area_and_error(hits, mesh):
    n2, n1 = sorted(np.diff(np.pad(hits, 1), axis=k).sum() for k in (0, 1))
    return hits.sum() * mesh**2, mesh**2 * (n2 / 6 + 0.061 * n1**2 / n2) ** 0.5


# %% 16.area mistake larger-is-n2
def area_and_error(hits, mesh):
    n1, n2 = sorted(np.diff(np.pad(hits, 1), axis=k).sum() / 2 for k in (0, 1))
    return hits.sum() * mesh**2, mesh**2 * (n2 / 6 + 0.061 * n1**2 / n2) ** 0.5


# %% 16.area mistake relative-error
def area_and_error(hits, mesh):
    n2, n1 = sorted(np.diff(np.pad(hits, 1), axis=k).sum() / 2 for k in (0, 1))
    return hits.sum() * mesh**2, (n2 / 6 + 0.061 * n1**2 / n2) ** 0.5 / hits.sum()


# %% 16.area mistake variance-for-deviation
def area_and_error(hits, mesh):
    n2, n1 = sorted(np.diff(np.pad(hits, 1), axis=k).sum() / 2 for k in (0, 1))
    return hits.sum() * mesh**2, mesh**4 * (n2 / 6 + 0.061 * n1**2 / n2)


# %% 16.area mistake edge-forgotten
def area_and_error(hits, mesh):
    n2, n1 = sorted(np.diff(hits, axis=k).sum() / 2 for k in (0, 1))
    return hits.sum() * mesh**2, mesh**2 * (n2 / 6 + 0.061 * n1**2 / n2) ** 0.5


# %% 16.area still-right
# framed = np.pad(hits, 2)
#   because a wider frame of land has the same shore

# %% 16.plan right rounded-constant
size = covariogram_at(1.0 * (data.depths > 0), 0, 0, data.cell)
survey_plan = [
    size,
    (np.pi * (data.goal * size) ** 2 / 0.228 / shore_length(data.depths > 0, data.cell)) ** (1 / 3),
]

# %% 16.plan mistake perimeter-for-slope
size = np.sum(data.depths > 0) * data.cell**2
survey_plan = (size, ((data.goal * size) ** 2 / 0.2277 / shore_length(data.depths > 0, data.cell)) ** (1 / 3))

# %% 16.plan mistake square-root
size = np.sum(data.depths > 0) * data.cell**2
survey_plan = (size, data.goal * size / (0.2277 * shore_length(data.depths > 0, data.cell) / np.pi) ** 0.5)

# %% 16.halving right from-powers
halving = {key: f"1/{2**power}" for key, power in [("lines", 3), ("random", 2), ("area", 3), ("length", 2)]}

# %% 16.halving mistake grid-as-random
halving = {"length": "1/2", "area": "1/4", "random": "1/4", "lines": "1/2"}


# %% 16.halving mistake lines-as-points
halving = {"length": "1/4", "area": "1/8", "random": "1/4", "lines": "1/4"}


# %% 16.covariogram mistake north-reversed
def covariogram_at(raster, east, north, cell):
    wide = np.pad(raster, 9)
    return cell**2 * np.sum(wide * np.roll(wide, (-north, east), axis=(0, 1)))


# %% 16.totals mistake every-not-squared
def grid_totals(raster, every, cell):
    return [[every * cell**2 * raster[j::every, i::every].sum() for i in range(every)] for j in range(every)]
